"""Reading a table's rows, and gathering all that is wrong with them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Generic, TypeVar

from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Refusal, RowFault, WrongRows
from emporion_shared.sheets.columns import NO, YES, Column
from emporion_shared.sheets.numbers import is_in_doubt, read_cell
from emporion_shared.tables.table import Cells, Table

T = TypeVar("T")

_NUMBER = re.compile(r"-?\d{1,30}(\.\d{1,30})?", re.ASCII)


class Faults:
    def __init__(self) -> None:
        self._found: dict[tuple[str, int, str | None], RowFault] = {}

    def add(self, table: str, row: int, refusal: Refusal, column: str | None = None) -> None:
        """The first fault of a cell is enough."""
        refusal.field = column or refusal.field
        self._found.setdefault((table, row, refusal.field), RowFault(table, row, refusal))

    @contextmanager
    def of(self, table: str, row: int, column: str | None = None) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.add(table, row, refusal, column)

    def __len__(self) -> int:
        return len(self._found)

    def raise_if_any(self) -> None:
        if self._found:
            tables = list(dict.fromkeys(table for table, _, _ in self._found))
            found = self._found.values()
            raise WrongRows(sorted(found, key=lambda f: (tables.index(f.table), f.row)))


class Directory(Generic[T]):
    """Finds a thing by its id, or else by a code or name that only it has, in any case."""

    def __init__(self, things: Iterable[T], names_of: Callable[[T], Sequence[str]]) -> None:
        self._by_id: dict[str, T] = {}
        self._by_name: dict[str, list[T]] = {}
        for thing in things:
            names = names_of(thing)
            self._by_id[names[0]] = thing
            for name in {name.casefold() for name in names}:
                self._by_name.setdefault(name, []).append(thing)

    def find(self, typed: str) -> T | None:
        named = self._by_name.get(typed.strip().casefold(), [])
        if typed not in self._by_id and len(named) > 1:
            words = text("Several are called {name}; give the code instead", name=quoted(typed))
            raise Refusal("ambiguous_name", words)
        return self._by_id.get(typed) or next(iter(named), None)


def check_columns(table: Table, cells: Cells) -> None:
    known = [column.name for column in table.columns]
    for name in sorted(cells.keys() - known):
        words = text(
            "This table has no column {name}; it has {known}",
            name=quoted(name),
            known=", ".join(known),
        )
        raise Refusal("unknown_column", words)
    for column in table.columns:
        if column.required and not cells.get(column.name):
            raise missing(column)


def missing(column: Column) -> Refusal:
    return Refusal(
        "missing_cell", text("{column} is missing", column=column.title), field=column.name
    )


def number(cell: str) -> Decimal:
    if is_in_doubt(cell):
        return read_cell(cell)  # which says what it could be
    if not _NUMBER.fullmatch(cell):
        raise Refusal("not_a_number", text("{typed} is not a number", typed=quoted(cell)))
    return Decimal(cell)


def not_negative(value: int) -> int:
    if value < 0:
        raise Refusal("negative", text("This cannot be negative"))
    return value


def flag(cell: str) -> bool:
    return choice(cell, (YES, NO)) == YES


def choice(cell: str, choices: Iterable[str]) -> str:
    if cell not in choices:
        words = text("{typed} is not one of {known}", typed=quoted(cell), known=", ".join(choices))
        raise Refusal("unknown_choice", words)
    return cell


def unknown(typed: str, what: Text, rule: str | None = None) -> Refusal:
    words = text("{typed} is not {what}", typed=quoted(typed), what=what)
    return Refusal("unknown_subject", words, rule)
