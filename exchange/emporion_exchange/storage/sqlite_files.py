"""The default source: one private SQLite file for each part."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import sqlite_utils

from emporion_exchange.storage.database import (
    ROWS_AT_A_TIME,
    Clash,
    Damaged,
    Part,
    Row,
    StorageError,
    Table,
)
from emporion_shared.refusals import BadInput


@dataclass(frozen=True, slots=True)
class Files:
    folder: Path
    read_only: bool = False  # such a reader needs no lock, and never holds up the exchange

    def path_of(self, part: Part) -> Path:
        return self.folder / f"{part.name}.sqlite"

    def reader(self) -> "Files":
        return Files(self.folder, read_only=True)

    def open(self, part: Part) -> "SqliteFile":
        path = self.path_of(part)
        if self.read_only and not path.is_file():
            raise Damaged(f"{path} is missing")
        try:
            return SqliteFile(path, part, self.read_only)
        except (sqlite3.OperationalError, OSError) as error:
            raise BadInput(f"{path} cannot be opened: {error}") from None
        except sqlite3.Error as error:
            raise Damaged(f"{path} cannot be opened: {error}") from None


class SqliteFile:
    def __init__(self, path: Path, part: Part, read_only: bool) -> None:
        self.place = str(path)
        if not path.exists():
            path.touch(mode=0o600)
        self._database = sqlite_utils.Database(path, execute_plugins=False)
        try:
            found = self._database.execute("PRAGMA user_version").fetchone()[0]
            part.check_format(found, self.place)
            first = part.tables[0].name
            if (found or read_only) and first not in self._database.table_names():
                raise Damaged(f"{self.place} is damaged: it has no table {first}")
            if read_only:
                self._database.execute("PRAGMA query_only = ON")
            else:
                self._prepare(part)
        except BaseException:
            self.close()
            raise

    def rows(self, sql: str, *values: object) -> list[Row]:
        with _failing():
            return self._database.conn.execute(sql, values).fetchall()

    def run(self, sql: str, *values: object) -> None:
        with self.atomic():
            self._database.conn.execute(sql, values)

    def insert(self, table: Table, rows: Iterable[Sequence[object]], clash: Clash = "fail") -> None:
        with self.atomic():
            self._database.conn.executemany(table.insertion(clash), rows)

    @contextmanager
    def atomic(self) -> Iterator[None]:
        with _failing():
            if self._database.conn.in_transaction:  # a savepoint would copy each changed page
                yield
            else:
                with self._database.atomic():
                    yield

    def scan(self, table: Table) -> Iterator[list[Row]]:
        with _failing():
            if table.name not in self._database.table_names():  # it came with a later release
                return
            cursor = self._database.conn.execute(table.selection)
            while some := cursor.fetchmany(ROWS_AT_A_TIME):
                yield some

    def faults(self) -> list[str]:
        found = self.rows("PRAGMA integrity_check(5)")
        return [" ".join(said.split()) for (said,) in found if said != "ok"]

    def close(self) -> None:
        self._database.close()

    def _prepare(self, part: Part) -> None:
        database = self._database
        database.enable_wal()
        database.execute(f"PRAGMA synchronous = {'FULL' if part.binding else 'NORMAL'}")
        database.execute("PRAGMA fullfsync = ON")  # on macOS a plain fsync stops short of the disk
        there = database.table_names()
        if missing := [table for table in part.tables if table.name not in there]:
            with database.atomic():
                for table in missing:
                    key = table.key if len(table.key) > 1 else table.key[0]
                    made = database.create_table(table.name, table.columns, pk=key, strict=True)
                    for columns in table.indexes:
                        made.create_index(columns)
                database.execute(f"PRAGMA user_version = {part.format}")


@contextmanager
def _failing() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise StorageError(str(error)) from error
