"""Ids start with their delivery day, so that an old one can be found without an index."""

from datetime import date


def make_id(day: date, kind: str, number: int) -> str:
    """`kind` is "O" for an order, "T" for a trade, "R" for a request and "M" for a message."""
    return f"{day:%Y%m%d}-{kind}{number}"


def day_in(identifier: str) -> date | None:
    try:
        return date.fromisoformat(identifier[:8])
    except ValueError:
        return None
