"""Numbers and dates in the language being spoken: 1,234.56 or 1.234,56."""

from datetime import date
from decimal import Decimal

from emporion_shared.language import DATE, Figure, Text, text

_MONTHS = (
    text("January"), text("February"), text("March"), text("April"), text("May"), text("June"),
    text("July"), text("August"), text("September"), text("October"), text("November"),
    text("December"),
)  # fmt: skip


def local_number(value: Decimal | float, decimals: int) -> str:
    return Figure(f"{value:z,.{decimals}f}")


def local_day(day: date) -> str:
    """2026-06-10, or 10/06/2026."""
    return Figure(f"{day:%Y-%m-%d}", DATE)


def month_text(day: date) -> Text:
    return text("{month} {year}", month=_MONTHS[day.month - 1], year=day.year)


def local_month(day: date) -> str:
    """June 2026, or Ιούνιος 2026."""
    return month_text(day).translated()


def decimal_mark() -> str:
    return str(Figure("."))
