"""Numbers in a sheet, which has one decimal mark throughout."""

import re
from collections.abc import Iterable
from decimal import Decimal
from math import isfinite

from emporion_shared.language import quoted, text
from emporion_shared.sheets.cells import Cell, Percentage, WrongCell, shown, without_noise
from emporion_shared.sheets.numbers import LONGEST, plain, readings
from emporion_shared.sheets.units import UNIT, contradiction

# Most cells need no more than trimming, at a fraction of the general cost.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = {mark: re.compile(rf"(0|-?[1-9][0-9]{{0,14}})\{mark}[0-9]{{1,12}}") for mark in ".,"}
_WITH_UNIT = re.compile(rf"([-+−–(]?)\s*({UNIT})?\s*(.*?)\s*({UNIT})?(\)?)", re.IGNORECASE)
_DIGITS = re.compile(r"([-+−–]?[0-9.,\s'’]+)(?:[eE]([-+]?[0-9]{1,2}))?")
_NOISY_DECIMALS = 13  # as a program prints a float, and nobody types


class AmbiguousNumber(WrongCell):
    pass


class NumberReader:
    def __init__(self, cells: Iterable[Cell], mark: str | None) -> None:
        """`cells` are those of all the sheet's number columns."""
        self.mark = mark or _mark_of(cells)

    def read_ordinary(self, cells: Iterable[Cell]) -> list[str]:
        """The plain forms of decimals that are surely right, and "" for any other cell."""
        decimal = _DECIMAL[self.mark].fullmatch if self.mark else lambda _: None
        return [
            (cell.replace(",", ".").rstrip("0").rstrip(".") if decimal(cell) else "")
            if type(cell) is str
            else (without_noise(cell) if type(cell) is float and isfinite(cell) else "")
            for cell in cells
        ]

    def read(self, cell: Cell, typed: str, unit: str) -> str:
        if isinstance(cell, str):
            if self.mark and _DECIMAL[self.mark].fullmatch(typed):
                return typed.replace(",", ".").rstrip("0").rstrip(".")
            if _WHOLE.fullmatch(typed):
                return typed
            point, comma, stated = _parse(typed)
            if stated and (point or comma):
                _check_unit(typed, stated, unit)
            return point if point and point == comma else self._choose(typed, point, comma)
        if isinstance(cell, Percentage):
            _check_unit(typed, "%", unit)
            return typed.removesuffix("%")
        if isinstance(cell, float | int) and isfinite(cell):
            return typed
        raise WrongCell(text("{typed} is a date or a time, not a number", typed=quoted(typed)))

    def _choose(self, typed: str, point: str, comma: str) -> str:
        if not point and not comma:
            raise WrongCell(text("{typed} is not a number", typed=quoted(typed)))
        if self.mark is None and point and comma:
            small, large = sorted((point, comma), key=lambda number: abs(Decimal(number)))
            words = text(
                "{typed} could be {small} or {large}, and the sheet does not show its decimal mark",
                typed=quoted(typed), small=small, large=large,
            )  # fmt: skip
            raise AmbiguousNumber(words)
        if number := {".": point, ",": comma, None: point or comma}[self.mark]:
            return number
        words = text(
            "{typed} is not a number with the decimal mark {mark}",
            typed=quoted(typed), mark=quoted(self.mark),
        )  # fmt: skip
        raise WrongCell(words)


def _mark_of(cells: Iterable[Cell]) -> str | None:
    """The mark, if the cells tell and agree."""
    mark = None
    seen: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or ("." not in cell and "," not in cell):
            continue
        if (mark and _DECIMAL[mark].fullmatch(cell)) or cell in seen:
            continue
        seen.add(cell)
        point, comma, _ = _parse(shown(cell))
        if bool(point) != bool(comma):
            told = "." if point else ","
            if mark not in (None, told):
                return None
            mark = told
    return mark


def _check_unit(typed: str, stated: str, wanted: str) -> None:
    if stated == "%" and wanted != "%":
        words = text(
            "{typed} is a percentage; this column takes plain numbers", typed=quoted(typed)
        )
        raise WrongCell(words)
    if cause := contradiction(stated, wanted):
        raise WrongCell(cause)


def _parse(typed: str) -> tuple[str, str, str]:
    """The number under a decimal point and under a decimal comma, or "", and any unit with it."""
    if len(typed) > LONGEST or not (parts := _WITH_UNIT.fullmatch(typed)):
        return "", "", ""
    sign, before, digits, after, closing = parts.groups("")
    if (sign, closing) == ("(", ")"):  # an accountant's negative
        sign, closing = "-", ""
    elif not sign and digits.endswith("-") and digits[:1].isdigit():
        sign, digits = "-", digits[:-1]
    if (before and after) or not (bare := _DIGITS.fullmatch(sign + digits + closing)):
        return "", "", ""
    found = {mark: _scaled(number, bare[2]) for mark, number in readings(bare[1]).items()}
    if bare[2] and len(found) > 1:  # 4.205E+02 has no thousands
        found = {mark: number for mark, number in found.items() if mark in bare[1]} or found
    return found.get(".", ""), found.get(",", ""), before or after


def _scaled(number: Decimal, exponent: str | None) -> str:
    digits = plain(Decimal(f"{number:f}e{exponent or 0}")) if number else "0"
    noisy = len(digits.partition(".")[2]) >= _NOISY_DECIMALS
    return without_noise(float(digits)) if noisy else digits
