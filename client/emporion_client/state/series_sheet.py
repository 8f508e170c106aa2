"""One day of a table as a grid: periods down, and a line of values for each subject and column."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from emporion_shared.delivery import MTU_LENGTHS, mtu_count, quarters
from emporion_shared.messages.tables import Subject, TableContent
from emporion_shared.sheets.columns import NO, YES, Column, Holds
from emporion_shared.sheets.numbers import tidy
from emporion_shared.sheets.words import folded
from emporion_shared.tables.periods import quarters_named
from emporion_shared.tables.table import Cells, Table

Typed = dict[str, dict[int, str]]  # by a line's name and quarter-hour
VARIES = "…"

_FLAGS = dict.fromkeys(("yes", "y", "1", "x", "true", "ναι"), YES)
_FLAGS |= dict.fromkeys(("no", "n", "0", "false", "οχι"), NO)


@dataclass(frozen=True, slots=True)
class Line:
    subject: Subject
    column: Column

    @property
    def name(self) -> str:
        return line_name(self.subject.key.values(), self.column.name)


def line_name(key: Iterable[str], column: str) -> str:
    return "/".join([*key, column])


class SeriesSheet:
    """What is typed lies over what was sent, and that over what counts when nothing was."""

    def __init__(
        self, table: Table, where: Cells, day: date, content: TableContent, typed: Typed
    ) -> None:
        self.table, self.where, self.day, self.content = table, where, day, content
        self.lines = [
            Line(subject, table.column(name))
            for subject in content.subjects
            for name in subject.columns
        ]
        self._sent, self._fallback = self._spread(content.rows), self._spread(content.fallback)
        self.typed = self._differing(typed)

    def periods(self, minutes: int) -> list[range]:
        return [quarters(n, minutes) for n in range(1, mtu_count(self.day, minutes) + 1)]

    def cell(self, line: Line, during: range) -> str:
        """Empty if nothing is typed or sent there."""
        return _one_of(self._own(line.name), during)

    def counting(self, line: Line, during: range) -> str:
        return _one_of(self._fallback.get(line.name, {}) | self._filled(line.name), during)

    def number(self, line: Line, during: range) -> Decimal | None:
        cell = {YES: "1", NO: "0"}.get(counting := self.counting(line, during), counting)
        try:
            return value if (value := Decimal(cell)).is_finite() else None
        except ArithmeticError:
            return None

    def edited(self, line: Line, during: range) -> bool:
        return not self.typed.get(line.name, {}).keys().isdisjoint(during)

    def in_use(self, subject: Subject) -> bool:
        names = (line_name(subject.key.values(), column) for column in subject.columns)
        return any(name in self._sent or name in self.typed for name in names)

    def with_cells(self, cells: Iterable[tuple[Line, range, str]], mark: str | None) -> Typed:
        typed = {name: dict(values) for name, values in self.typed.items()}
        for line, during, cell in cells:
            if cell != VARIES:
                flag = line.column.holds is Holds.FLAG
                plain = _FLAGS.get(folded(cell), cell.strip()) if flag else tidy(cell, 0, mark)
                typed.setdefault(line.name, {}).update(dict.fromkeys(during, plain))
        return self._differing(typed)

    def changes(self, minutes: int) -> list[tuple[Line, range, Cells]]:
        """A row for each period that was edited, so that a refusal finds its cell."""
        found = []
        for line in self.lines:
            if typed := self.typed.get(line.name):
                values = self._own(line.name) if self.table.replaces else typed
                for during, cells in self._periods_of(values, minutes):
                    if during.start in values:
                        row = self.where | line.subject.key | cells
                        found.append((line, during, row | {line.column.name: values[during.start]}))
        return found

    def rows(self, subjects: Iterable[Subject], minutes: int) -> Iterator[tuple[Subject, Cells]]:
        """Every period with what counts in it: an export, and a template."""
        for subject in subjects:
            lines = [line for line in self.lines if line.subject is subject]
            values = {
                line: self._fallback.get(line, {}) | self._filled(line)
                for line in (each.name for each in lines)
            }
            every = range(1, mtu_count(self.day, 15) + 1)
            shape = {q: repr([by.get(q) for by in values.values()]) for q in every}
            for during, cells in self._periods_of(shape, minutes):
                own = {line.column.name: values[line.name].get(during.start, "") for line in lines}
                yield subject, self.where | subject.key | cells | own

    def _periods_of(self, values: Mapping[int, str], longest: int) -> Iterator[tuple[range, Cells]]:
        minutes = next(
            length
            for length in MTU_LENGTHS
            if length <= longest
            and all(len({values.get(q) for q in during}) == 1 for during in self.periods(length))
        )
        for mtu, during in enumerate(self.periods(minutes), 1):
            yield during, {"mtu": str(mtu), "minutes": str(minutes)}

    def _own(self, name: str) -> dict[int, str]:
        return self._sent.get(name, {}) | self.typed.get(name, {})

    def _filled(self, name: str) -> dict[int, str]:
        return {quarter: cell for quarter, cell in self._own(name).items() if cell}

    def _differing(self, typed: Typed) -> Typed:
        """A cell that is typed back to what was sent is no longer an edit."""
        kept = {
            line.name: {
                quarter: cell
                for quarter, cell in typed.get(line.name, {}).items()
                if cell != self._sent.get(line.name, {}).get(quarter, "")
            }
            for line in self.lines
        }
        return {name: cells for name, cells in kept.items() if cells}

    def _spread(self, rows: Iterable[Cells]) -> Typed:
        spread: Typed = {}
        for row in rows:
            during = quarters_named(row, self.day, self.content.minutes)
            key = [row[column.name] for column in self.table.keys]
            for column in self.table.values:
                if cell := row.get(column.name):
                    spread.setdefault(line_name(key, column.name), {}).update(
                        dict.fromkeys(during, cell)
                    )
        return spread


def _one_of(values: Mapping[int, str], during: range) -> str:
    found = {values.get(quarter, "") for quarter in during}
    return found.pop() if len(found) == 1 else VARIES
