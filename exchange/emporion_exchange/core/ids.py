"""Ids start with their delivery day, so that an old one can be found without an index."""

import re
from datetime import date


def make_id(day: date, kind: str, number: int) -> str:
    """The kinds: Order, Trade, Request, Message, ledger Line, oBjection and Invoice."""
    return f"{day.isoformat().replace('-', '')}-{kind}{number}"


def day_in(identifier: str) -> date | None:
    try:
        return date.fromisoformat(identifier[:8])
    except ValueError:
        return None


def line_in(identifier: str) -> int | None:
    """Its index among the day's transfers."""
    found = re.fullmatch(r"\d{8}-L([1-9]\d{0,8})", identifier, re.ASCII)
    return int(found[1]) - 1 if found else None
