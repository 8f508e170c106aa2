"""Numbers as traders type and paste them: with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

from emporion_shared.language import Localised, quoted, text
from emporion_shared.locales import decimal_mark
from emporion_shared.refusals import Refusal

LONGEST = 40

_UNITS = re.compile(r"€/MWh|EUR/MWh|MWh?|EUR|€|%", re.IGNORECASE)
_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
_IN_DOUBT = "?"  # after a typed 1.250, which would otherwise pass for a plain number
_SURELY_DECIMAL = {mark: re.compile(rf"\{mark}\d\d[1-9]") for mark in ".,"}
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
    """Either mark will do. "1,250" and "1.250" are asked about.

    "1.255" is a decimal in English, and "1,255" in Greek; the other of the two is asked about.
    """
    found, own = readings(typed), decimal_mark()
    if own in found and _SURELY_DECIMAL[own].search(typed):
        return found[own]
    return _only_reading(typed, field)


def read_cell(cell: str, field: str | None = None) -> Decimal:
    """What `tidy` left in a cell, which means the same in every language."""
    if _PLAIN.fullmatch(cell) and len(cell) <= LONGEST:
        return Decimal(cell)
    return _only_reading(_as_typed(cell), field)


def _only_reading(typed: str, field: str | None) -> Decimal:
    found = readings(typed)
    if not found:
        words = text("{typed} is not a number", typed=quoted(typed))
        raise Refusal("not_a_number", words, field=field)
    values = sorted(set(found.values()), key=abs)
    if len(values) == 1:
        return values[0]
    words = text(
        "{typed} could be {small} or {large}; type the one that you mean",
        typed=quoted(typed), small=local_plain(values[0]), large=local_plain(values[1]),
    )  # fmt: skip
    raise Refusal("ambiguous_number", words, field=field)


def first_ambiguous(cells: Iterable[str]) -> str | None:
    return next((cell for cell in cells if len(set(readings(cell).values())) > 1), None)


def decimal_mark_of(cells: Iterable[str]) -> str | None:
    """The mark that a whole paste uses, if its cells tell and agree."""
    telling = {next(iter(found)) for cell in cells if len(found := readings(cell)) == 1}
    return telling.pop() if len(telling) == 1 else None


def plain(value: Decimal, least_decimals: int = 0) -> str:
    """As a cell holds it: with a point, and no grouping."""
    whole, _, fraction = f"{value:f}".partition(".")
    fraction = fraction.rstrip("0").ljust(least_decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def local_plain(value: Decimal, least_decimals: int = 0) -> str:
    """As a field shows it: never in a form that `read_typed` would query."""
    return Localised(plain(value, least_decimals))


def shown_cell(cell: str) -> str:
    """A cell of a number, to be read or edited in the language being spoken."""
    return cell.replace(".", decimal_mark()) if _PLAIN.fullmatch(cell) else _as_typed(cell)


def is_in_doubt(cell: str) -> bool:
    return cell.endswith(_IN_DOUBT) and bool(_PLAIN.fullmatch(cell[:-1]))


def _as_typed(cell: str) -> str:
    return cell[:-1] if is_in_doubt(cell) else cell


def tidy(typed: str, least_decimals: int = 0, mark: str | None = None) -> str:
    """A number in its plain form; anything else as it was typed, for its error to be shown."""
    try:
        found = readings(typed)
        return plain(found[mark] if mark and mark in found else read_typed(typed), least_decimals)
    except Refusal:
        kept = typed.strip()[: 2 * LONGEST]
        return kept + _IN_DOUBT if _PLAIN.fullmatch(kept) and first_ambiguous([kept]) else kept
