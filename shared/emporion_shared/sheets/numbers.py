"""Numbers as traders type and paste them: with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

from emporion_shared.language import quoted, text
from emporion_shared.refusals import Refusal

LONGEST = 40

_UNITS = re.compile(r"€/MWh|EUR/MWh|MWh?|EUR|€|%", re.IGNORECASE)
_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_FORMS = {
    mark: re.compile(rf"[+-]?(?=.*\d)(\d*|[1-9]\d{{0,2}}(\{other}\d{{3}})+)(\{mark}\d*)?", re.ASCII)
    for mark, other in (".,", ",.")
}


def readings(typed: str) -> dict[str, Decimal]:
    """The number under each decimal mark with which it makes sense."""
    if len(typed) > LONGEST:
        return {}
    bare = _GAPS.sub("", _UNITS.sub("", typed)).replace("−", "-").replace("–", "-").strip()
    return {
        mark: Decimal(bare.replace(other, "").replace(mark, "."))
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(bare)
    }


def read_typed(typed: str, field: str | None = None) -> Decimal:
    """Either mark will do. "1,250" and "1.250" are asked about; "1.255" is a decimal."""
    found = readings(typed)
    if not found:
        words = text("{typed} is not a number", typed=quoted(typed))
        raise Refusal("not_a_number", words, field=field)
    values = sorted(set(found.values()), key=abs)
    if len(values) == 1:
        return values[0]
    if "," not in typed and not re.search(r"\.\d\d0", typed):
        return found["."]
    words = text(
        "{typed} could be {small} or {large}; type the one that you mean",
        typed=quoted(typed), small=plain(values[0]), large=plain(values[1]),
    )  # fmt: skip
    raise Refusal("ambiguous_number", words, field=field)


def first_ambiguous(cells: Iterable[str]) -> str | None:
    return next((cell for cell in cells if len(set(readings(cell).values())) > 1), None)


def decimal_mark_of(cells: Iterable[str]) -> str | None:
    """The mark that a whole paste uses, if its cells tell and agree."""
    telling = {next(iter(found)) for cell in cells if len(found := readings(cell)) == 1}
    return telling.pop() if len(telling) == 1 else None


def plain(value: Decimal, least_decimals: int = 0) -> str:
    """As a cell holds it: a point, no grouping, and never a form that `read_typed` would query."""
    whole, _, fraction = f"{value:f}".partition(".")
    fraction = fraction.rstrip("0").ljust(least_decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def tidy(typed: str, least_decimals: int = 0, mark: str | None = None) -> str:
    """A number in its plain form; anything else as it was typed, for its error to be shown."""
    try:
        found = readings(typed)
        return plain(found[mark] if mark and mark in found else read_typed(typed), least_decimals)
    except Refusal:
        return typed.strip()[: 2 * LONGEST]
