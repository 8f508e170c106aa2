"""Numbers and dates in the language being spoken: 1,234.56 or 1.234,56."""

import re
from datetime import date
from decimal import Decimal

from emporion_shared.language import DATE, Localised, Text, spoken, text

_DAY_FIRST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})", re.ASCII)
_MONTHS = (
    text("January"), text("February"), text("March"), text("April"), text("May"), text("June"),
    text("July"), text("August"), text("September"), text("October"), text("November"),
    text("December"),
)  # fmt: skip


def local_number(value: Decimal | float, decimals: int) -> str:
    return Localised(f"{value:z,.{decimals}f}")


def local_day(day: date) -> str:
    """2026-06-10, or 10/06/2026."""
    return Localised(f"{day:%Y-%m-%d}", DATE)


def shown_day(cell: str) -> str:
    """A cell that holds a day such as 2026-06-10, or anything else as it is."""
    return Localised(cell, DATE)


def plain_day(typed: str) -> str:
    """The way back. In English 10/06/2026 could be two days, and is left to be refused."""
    if spoken() == "en" or not (found := _DAY_FIRST.fullmatch(typed)):
        return typed
    return f"{found[3]}-{found[2]:0>2}-{found[1]:0>2}"


def month_text(day: date) -> Text:
    return text("{month} {year}", month=_MONTHS[day.month - 1], year=day.year)


def local_month(day: date) -> str:
    """June 2026, or Ιούνιος 2026."""
    return month_text(day).translated()


def decimal_mark() -> str:
    return str(Localised("."))
