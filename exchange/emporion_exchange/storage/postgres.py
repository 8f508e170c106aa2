"""The shared source: all the parts in one PostgreSQL database, for a leader and its stand-bys."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from emporion_exchange.storage.database import (
    ROWS_AT_A_TIME,
    Clash,
    Damaged,
    Part,
    Row,
    StorageError,
    Table,
    quoted_names,
)
from emporion_exchange.storage.postgres_line import SCHEMA, Line, settings_of
from emporion_shared.refusals import BadInput

# Text is compared byte by byte, as in SQLite.
_TYPES = {int: "bigint", float: "double precision", str: 'text COLLATE "C"', bytes: "bytea"}
_FORMATS = Table("formats", {"part": str, "format": int}, ("part",))
_SERVERS = Table("servers", {"pid": int, "url": str}, ("pid",))
_CONNECTED = "SELECT pid FROM pg_stat_activity WHERE datname = current_database()"

# PostgreSQL's text cannot hold U+0000, so that is written with a character that means nothing.
_ESCAPE = "\uffff"
_ESCAPED = re.compile(f"{_ESCAPE}(.)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class PostgresReader:
    url: str

    def reader(self) -> "PostgresReader":
        return self

    def open(self, part: Part) -> "_Tables":
        tables = _Tables(Line(settings_of(self.url), serving=False), own_line=True)
        try:
            if not tables.has(part):
                raise BadInput(f"{tables.place} holds no {part.name}")
        except BaseException:
            tables.close()
            raise
        return tables


class Postgres:
    """One server's hold on the database. Anyone reads, and only the leader writes."""

    def __init__(self, url: str) -> None:
        self._url = url
        self.line = Line(settings_of(url), serving=True)

    def reader(self) -> PostgresReader:
        return PostgresReader(self._url)

    def open(self, part: Part) -> "_Tables":
        tables = _Tables(self.line, own_line=False)
        known = tables.has(part)
        if known and not tables.exists(part.tables[0]):
            raise Damaged(f"{tables.place} is damaged: it has no table {part.tables[0].name}")
        if not (known and all(map(tables.exists, part.tables))):
            with self.line.laying_out():
                if not self.line.rows("SELECT 1 FROM pg_namespace WHERE nspname = %s", SCHEMA):
                    self.line.rows(f"CREATE SCHEMA {SCHEMA}")
                for table in (_FORMATS, _SERVERS, *part.tables):
                    tables.create(table)
                self.line.rows(_marked(_FORMATS.insertion("ignore")), part.name, part.format)
        return tables

    def announce(self, url: str) -> None:
        """Where desks reach this server, for as long as its line lasts."""
        self.line.rows(f"DELETE FROM servers WHERE pid NOT IN ({_CONNECTED})")
        ((pid,),) = self.line.rows("SELECT pg_backend_pid()")
        self.line.rows(_marked(_SERVERS.insertion("replace")), pid, url)

    def servers(self) -> list[str]:
        sql = f"SELECT DISTINCT url FROM servers WHERE pid IN ({_CONNECTED}) ORDER BY url"
        return [url for (url,) in self.line.rows(sql)]

    def close(self) -> None:
        self.line.close()


class _Tables:
    def __init__(self, line: Line, own_line: bool) -> None:
        self._line, self._own_line = line, own_line
        self.place = line.place

    def rows(self, sql: str, *values: object) -> list[Row]:
        return list(map(_as_given, self._line.rows(_marked(sql), *_as_stored(values))))

    def run(self, sql: str, *values: object) -> None:
        self._check_lead()
        self.rows(sql, *values)

    def insert(self, table: Table, rows: Iterable[Sequence[object]], clash: Clash = "fail") -> None:
        self._check_lead()
        with self.atomic(), self._line.cursor() as cursor:
            if clash != "fail":
                cursor.executemany(_marked(table.insertion(clash)), map(_as_stored, rows))
                return
            with cursor.copy(f"COPY {table.name} ({table.names}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(_as_stored(row))

    def atomic(self) -> AbstractContextManager[None]:
        return self._line.atomic()

    def scan(self, table: Table) -> Iterator[list[Row]]:
        if not self.exists(table):  # it came with a later release
            return
        self.rows(f"DECLARE scan CURSOR WITH HOLD FOR {table.selection}")
        try:
            while some := self.rows(f"FETCH {ROWS_AT_A_TIME} FROM scan"):
                yield some
        finally:
            self.rows("CLOSE scan")

    def faults(self) -> list[str]:
        return []  # PostgreSQL has its own checks of its pages

    def close(self) -> None:
        if self._own_line:
            self._line.close()

    def has(self, part: Part) -> bool:
        if not self.exists(_FORMATS):
            return False
        found = self.rows("SELECT format FROM formats WHERE part = ?", part.name)
        for (version,) in found:
            part.check_format(version, self.place)
        return bool(found)

    def exists(self, table: Table) -> bool:
        sql = "SELECT 1 FROM pg_tables WHERE schemaname = ? AND tablename = ?"
        return bool(self.rows(sql, SCHEMA, table.name))

    def create(self, table: Table) -> None:
        if self.exists(table):
            return
        columns = [f'"{name}" {_TYPES[kind]}' for name, kind in table.columns.items()]
        columns += ["rowid bigint GENERATED ALWAYS AS IDENTITY"] * table.ordered
        key = f"PRIMARY KEY ({quoted_names(table.key)})"
        self.rows(f"CREATE TABLE {table.name} ({', '.join(columns)}, {key})")
        for index in table.indexes:  # with the key, by which SQLite too orders equal entries
            names = quoted_names(dict.fromkeys((*index, *table.key)))
            self.rows(f"CREATE INDEX ON {table.name} ({names})")

    def _check_lead(self) -> None:
        if not self._line.leads:
            self.rows("SELECT 1")  # a broken line says so
            raise StorageError("only the leader may write")


def _marked(sql: str) -> str:
    return sql.replace("?", "%s")


def _as_stored(values: Iterable[object]) -> list[object]:
    return [
        each.replace(_ESCAPE, 2 * _ESCAPE).replace("\0", f"{_ESCAPE}0")
        if isinstance(each, str)
        else each
        for each in values
    ]


def _as_given(row: Row) -> Row:
    return tuple(_unescaped(v) if isinstance(v, str) and _ESCAPE in v else v for v in row)


def _unescaped(stored: str) -> Any:
    return _ESCAPED.sub(lambda found: "\0" if found[1] == "0" else found[1], stored)
