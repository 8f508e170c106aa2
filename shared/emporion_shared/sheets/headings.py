"""Finding the header, and the column that each of its headings means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from emporion_shared.sheets.cells import Cell, Sheet, shown
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.units import UNIT, units_in
from emporion_shared.sheets.words import BRACKETED, folded, spelling

HEADER_WITHIN = 50  # rows that are not empty
_LONGEST_HEADING = 200

_LAST_UNIT = re.compile(rf"(?:[\s_,]in|\sσε)?[\s_,/-]({UNIT})\Z", re.IGNORECASE)


class Headings:
    """The words by which a table's columns are known."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._exact = {spelling(column.name): column for column in columns}
        self._loose: dict[str, dict[str, Column]] = {}
        for column in columns:
            for words in (column.name, *column.title.in_every_language()):
                self._learn(words, column)
        for column in columns:
            for words in column.aliases:
                self._learn(words, column)

    def _learn(self, words: str, column: Column) -> None:
        exact, loose = _keys_of(words)
        self._exact.setdefault(exact, column)
        self._loose.setdefault(loose, {})[column.name] = column

    def column_of(self, heading: str) -> Column | None:
        """Brackets count first, since they may be all that tells two columns apart."""
        if not heading or len(heading) > _LONGEST_HEADING:
            return None
        if column := self._exact.get(spelling(heading)):
            return column
        for words in (heading, _LAST_UNIT.sub("", heading)):
            if (key := spelling(folded(words))) and len(found := self._loose.get(key, {})) == 1:
                return next(iter(found.values()))
        return None

    def names_in(self, row: Sequence[Cell]) -> list[str | None]:
        return [column.name if (column := self.column_of(shown(cell))) else None for cell in row]


@lru_cache(maxsize=4096)  # each worksheet would work out the same ones
def _keys_of(words: str) -> tuple[str, str]:
    return spelling(words), spelling(folded(words))


def stated_units(heading: str) -> list[str]:
    bracketed = [unit for inside in BRACKETED.findall(heading) for unit in units_in(inside)]
    return bracketed + _LAST_UNIT.findall(heading)


@dataclass(frozen=True, slots=True)
class Header:
    line: int
    typed: list[str]
    names: list[str | None]  # of the column at each position

    def fits(self, columns: Sequence[Column]) -> bool:
        return all(column.name in self.names for column in columns if column.required)

    @property
    def ignored(self) -> list[str]:
        return [
            typed for typed, name in zip(self.typed, self.names, strict=True) if typed and not name
        ]

    @property
    def matches(self) -> int:
        return len(set(self.names) - {None})


def first_rows(sheet: Sheet) -> list[tuple[int, Sequence[Cell]]]:
    """Those that could be the header, with their lines."""
    filled = ((line, row) for line, row in enumerate(sheet.rows, 1) if any(map(shown, row)))
    return list(islice(filled, HEADER_WITHIN))


def find_header(sheet: Sheet, headings: Headings) -> Header | None:
    """The first of the rows that name the most columns."""
    candidates = (
        Header(line, [shown(cell) for cell in row], headings.names_in(row))
        for line, row in first_rows(sheet)
    )
    best = max(candidates, key=lambda header: header.matches, default=None)
    return best if best and best.matches else None
