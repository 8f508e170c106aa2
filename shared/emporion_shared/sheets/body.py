"""Telling the rows of data from the other rows under a header."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from emporion_shared.language import Text, text
from emporion_shared.sheets.cells import Cell, Sheet, shown
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.headings import Header, Headings, stated_units
from emporion_shared.sheets.results import Fault, fault_at
from emporion_shared.sheets.units import contradiction, units_in
from emporion_shared.sheets.words import folded, spelling

_TOTAL = r"(?:(?:grand |sub ?)?totals?|sum|(?:γενικο |μερικο |υπο)?συνολ[οα]|αθροισμα)"
# "Total Energies" is a name, so English needs more than a first word to make a label.
_TOTAL_LABEL = re.compile(rf"(?:.* )?{_TOTAL}|{_TOTAL} (?:for |of |[kmg]wh?$).*|συνολ[οα] .*")
_TOTAL_WORD = re.compile(rf"\b{_TOTAL}\b")


class Body:
    def __init__(
        self, sheet: Sheet, header: Header, headings: Headings, columns: dict[int, Column]
    ) -> None:
        self.lines: list[int] = []
        self.rows: list[Sequence[Cell]] = []  # each at least as wide as the header
        self.faults: list[Fault] = []
        self._header, self._headings, self._columns = header, headings, columns
        self._titles = {_filled(row) for row in sheet.rows[: header.line - 1]}
        self._openers = {spelling(words) for row in self._titles for words in row[:1]}
        self._openers.update(map(spelling, header.typed))
        self._sort(sheet)

    def _sort(self, sheet: Sheet) -> None:
        width, probe = len(self._header.typed), min(self._columns)
        suspicious: dict[Cell, bool] = {}
        for line, row in enumerate(sheet.rows[self._header.line :], self._header.line + 1):
            if len(row) < width:
                row = [*row, *[""] * (width - len(row))]
            # Looking closely at every row would double the time, so two cells decide.
            for cell in (row[0] or row[probe], row[probe]):
                if cell not in suspicious:
                    suspicious[cell] = self._is_suspicious(shown(cell))
                if suspicious[cell] or not self.rows:
                    if not self._is_data(line, row):
                        row = ()
                    break
            if row:
                self.lines.append(line)
                self.rows.append(row)

    def _is_suspicious(self, words: str) -> bool:
        if not words or spelling(words) in self._openers:
            return True
        return bool(self._headings.column_of(words) or _TOTAL_WORD.search(folded(words)))

    def _is_data(self, line: int, row: Sequence[Cell]) -> bool:
        filled = {position: words for position, cell in enumerate(row) if (words := shown(cell))}
        typed = self._header.typed
        if all(at < len(typed) and typed[at] and at not in self._columns for at in filled):
            return False  # empty, but for the columns that are ignored
        if tuple(filled.values()) in self._titles and self._columns.keys() - filled.keys():
            return False  # a title, repeated on each page
        if len(filled) > 1 and filled == {at: words for at, words in enumerate(typed) if words}:
            return False  # the header again, word for word
        return not (
            self._is_header(line, row, filled)
            or self._is_units(line, filled)
            or self._is_totals(line, filled)
        )

    def _is_header(self, line: int, row: Sequence[Cell], filled: dict[int, str]) -> bool:
        ours = [at for at in filled if at in self._columns]
        if len(ours) < min(2, len(self._columns)) or not any(
            self._headings.column_of(filled[at]) for at in ours[:2]
        ):
            return False
        names = self._headings.names_in(row)
        if all(names[at] == self._columns[at].name for at in ours):
            for at in ours:
                self._check_units(line, at, stated_units(filled[at]))
            return True
        if len(set(names) - {None}) < max(2, self._header.matches):
            return False
        words = text("These headings are not in the same order as the first ones")
        self.faults.append(fault_at(line, ours[0], None, words))
        return True

    def _is_units(self, line: int, filled: dict[int, str]) -> bool:
        """A second row of the header may give the units."""
        units = {at: unit for at, words in filled.items() if (unit := words.strip("()[] -–—"))}
        if self.rows or not all(units_in(unit) == [unit] for unit in units.values()):
            return False
        if units and not any(column.unit for at, column in self._columns.items() if at in units):
            return False
        for at in units.keys() & self._columns.keys():
            self._check_units(line, at, [units[at]])
        return True

    def _check_units(self, line: int, at: int, stated: list[str]) -> None:
        self.faults.extend(unit_faults(line, at, self._columns[at], stated))

    def _is_totals(self, line: int, filled: dict[int, str]) -> bool:
        at, label = next(iter(filled.items()))
        if not _TOTAL_LABEL.fullmatch(folded(label)):
            return False
        others = [column for n, column in self._columns.items() if n in filled and n != at]
        if any(column.holds in (Holds.TEXT, Holds.CHOICE, Holds.CHOICES) for column in others):
            return False  # a row about something that is called Total
        self.faults.append(fault_at(line, at, None, totals_words()))
        return True


def unit_faults(line: int, position: int, column: Column, stated: list[str]) -> Iterator[Fault]:
    per = column.unit.lower().partition("/")[2]  # "Price per MWh" says nothing against €/MWh
    stated = [unit for unit in stated if unit.lower() != per]
    if cause := next(filter(None, (contradiction(unit, column.unit) for unit in stated)), None):
        yield fault_at(line, position, column.name, cause)


def says_total(words: str) -> bool:
    return bool(_TOTAL_WORD.search(folded(words)))


def totals_words() -> Text:
    return text("This looks like a row of totals; delete it")


def ends_in_totals(cells: Mapping[str, Sequence[str]], columns: Sequence[Column]) -> bool:
    """A last row with no clear label gives itself away by adding up the rows above it."""
    numbers = [column.name for column in columns if column.holds is Holds.NUMBER]
    if len(cells[columns[0].name]) < 3 or len(numbers) == len(columns):
        return False
    last = {name: column[-1] for name, column in cells.items()}
    labels = [words for name, words in last.items() if words and name not in numbers]
    if not all(_TOTAL_WORD.search(folded(words)) for words in labels):
        return False
    try:
        return any(
            0 != Decimal(last[name]) == sum(Decimal(cell or 0) for cell in cells[name][:-1])
            for name in numbers
            if last[name]
        )
    except ArithmeticError:
        return False


def _filled(row: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(filter(None, map(shown, row)))
