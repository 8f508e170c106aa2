"""Days in a sheet, which puts either the day or the month first throughout."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time
from functools import cache

from emporion_shared.language import quoted, text
from emporion_shared.sheets.cells import Cell, WrongCell, shown
from emporion_shared.sheets.words import folded

_FIRST_YEAR = 1905  # Excel shows a small number as a day of 1900 or 1904
_MIDNIGHT = re.compile(r"[T ]\s*(0?0:00(:00(\.0+)?)?|12:00(:00)?\s*(AM|π\.?μ\.?))\Z", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", re.ASCII)
# 26-06-10 could start with its year, so dashes need all four digits.
_YEAR_LAST = re.compile(r"(\d\d?)([/.]|-(?=\d\d?-\d{4}))(\d\d?)\2(\d{4}|\d\d)", re.ASCII)
_DAY_NUMBER = re.compile(r"[45]\d{4}")  # as Excel counts days, from either of two epochs
_NAMED = (
    re.compile(r"(?:\D+ )?(?P<day>\d\d?)(?:st|nd|rd|th)? ?(?P<month>\D+?) ?(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?:\D+ )?(?P<month>\D+) (?P<day>\d\d?)(?:st|nd|rd|th)? (?P<year>\d{4})"),
)
_MONTHS = (
    "january february march april may june july august september october november december",
    "ιανουαριου φεβρουαριου μαρτιου απριλιου μαιου ιουνιου ιουλιου αυγουστου σεπτεμβριου"
    " οκτωβριου νοεμβριου δεκεμβριου",
)


class DayReader:
    def __init__(
        self,
        cells: Iterable[Cell],
        looks_european: Callable[[], bool],
        expected: date | None = None,
    ) -> None:
        """`cells` are those of all the sheet's day columns. `expected` decides if they do not."""
        self._expected = str(expected)
        self._looks_european = cache(looks_european)
        self._dotted = False
        self._day_first: set[bool] = set()  # what the days that have one reading show
        for cell in cells:
            if found := _YEAR_LAST.fullmatch(_MIDNIGHT.sub("", shown(cell))):
                self._dotted |= found[2] == "."
                day_first, month_first = _both_orders(found)
                if bool(day_first) != bool(month_first):
                    self._day_first.add(bool(day_first))

    def read(self, cell: Cell, typed: str) -> str:
        if isinstance(cell, datetime) and cell.time() != time():
            raise WrongCell(text("{typed} has a time; give the day alone", typed=quoted(typed)))
        bare = _MIDNIGHT.sub("", typed)
        if found := _YEAR_FIRST.fullmatch(bare):
            day = _day(*(part for part in found.groups() if part))
        elif found := _YEAR_LAST.fullmatch(bare):
            day = self._in_order(typed, *_both_orders(found))
        else:
            day = _named_day(folded(bare[:60]))
        if not day and _DAY_NUMBER.fullmatch(typed):
            words = text("{typed} is a number; format the cell as a date", typed=quoted(typed))
            raise WrongCell(words)
        if not day:
            raise WrongCell(text("{typed} is not a day such as 2026-06-10", typed=quoted(typed)))
        return day

    def _in_order(self, typed: str, day_first: str, month_first: str) -> str:
        if not day_first or not month_first or day_first == month_first:
            return day_first or month_first
        if len(self._day_first) == 1:
            return day_first if True in self._day_first else month_first
        if not self._day_first and (self._dotted or self._looks_european()):
            return day_first
        if not self._day_first and self._expected in (day_first, month_first):
            return self._expected
        words = text(
            "{typed} could be {one} or {other}; type the one that you mean",
            typed=quoted(typed), one=day_first, other=month_first,
        )  # fmt: skip
        raise WrongCell(words)


def _both_orders(found: re.Match[str]) -> tuple[str, str]:
    first, _, second, year = found.groups()
    return _day(year, second, first), _day(year, first, second)


def _named_day(words: str) -> str:
    for found in filter(None, (form.fullmatch(words) for form in _NAMED)):
        months = [
            number
            for names in _MONTHS
            for number, name in enumerate(names.split(), 1)
            if name.startswith(found["month"])
        ]
        if len(months) == 1 and len(found["month"]) >= 3:
            return _day(found["year"], str(months[0]), found["day"])
    return ""


def _day(year: str, month: str, day: str) -> str:
    """In its plain form, or "" if there is no such day."""
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        return ""
    return found.isoformat() if found.year >= _FIRST_YEAR else ""
