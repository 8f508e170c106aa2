"""What the stores need of a database. Their SQL runs on both SQLite and PostgreSQL."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from emporion_shared.refusals import BadInput

ROWS_AT_A_TIME = 5000

Row = tuple[Any, ...]
Clash = Literal["fail", "replace", "ignore"]  # when a row's key is there already


class StorageError(Exception):
    """The database failed, and nothing was changed."""


class Damaged(BadInput):
    """Stored data is not as it was written."""


class LeadLost(StorageError):
    """The line to a shared database broke. A commit that was on its way may have been stored."""


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    columns: dict[str, type]
    key: tuple[str, ...]
    indexes: tuple[tuple[str, ...], ...] = ()
    ordered: bool = False  # its `rowid` tells which row came first

    @property
    def names(self) -> str:
        return quoted_names(self.columns)

    @property
    def selection(self) -> str:
        order = "rowid" if self.ordered else quoted_names(self.key)
        return f"SELECT {self.names} FROM {self.name} ORDER BY {order}"

    def insertion(self, clash: Clash) -> str:
        sql = f"INSERT INTO {self.name} ({self.names}) VALUES ({marks(self.columns)})"
        if clash == "fail":
            return sql
        anew = ", ".join(f'"{n}" = excluded."{n}"' for n in self.columns if n not in self.key)
        action = f"UPDATE SET {anew}" if clash == "replace" and anew else "NOTHING"
        return f"{sql} ON CONFLICT ({quoted_names(self.key)}) DO {action}"


@dataclass(frozen=True, slots=True)
class Part:
    """One of an exchange's stores. A table may be added to it without a new format."""

    name: str
    format: int
    tables: tuple[Table, ...]
    binding: bool = True  # else a commit does not wait for the disk

    def check_format(self, found: int, place: str) -> None:
        if found > self.format:
            raise BadInput(
                f"{place} has format {found}, and this release reads up to {self.format}; "
                "install a newer Emporion"
            )


class Database(Protocol):
    """Values are marked `?`. Every method may raise `StorageError`."""

    @property
    def place(self) -> str: ...

    def rows(self, sql: str, *values: object) -> list[Row]: ...

    def run(self, sql: str, *values: object) -> None: ...

    def insert(
        self, table: Table, rows: Iterable[Sequence[object]], clash: Clash = "fail"
    ) -> None: ...

    def atomic(self) -> AbstractContextManager[object]: ...

    def scan(self, table: Table) -> Iterator[list[Row]]:
        """All its rows as of one moment, in order, some at a time."""

    def faults(self) -> list[str]:
        """What is wrong beneath the rows, in its pages and indexes."""

    def close(self) -> None: ...


class Source(Protocol):
    """Where an exchange's parts are kept."""

    def open(self, part: Part) -> Database: ...

    def reader(self) -> "Source":
        """The same data, to be read beside a running exchange. It can be pickled."""


def quoted_names(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def marks(values: Iterable[object]) -> str:
    return ", ".join("?" for _ in values)
