"""Every version of every publication, and the public notices. Nothing in it is ever changed."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import sqlite_utils
from pydantic import TypeAdapter

from emporion_exchange.core.facts import Note
from emporion_exchange.storage.database import open_database

FORMAT = 1

Key = tuple[str, str, str]  # period, market and kind

_KEY = "period = ? AND market = ? AND kind = ?"
_NOTE = TypeAdapter(Note)


class Entry(NamedTuple):
    period: str
    market: str
    kind: str
    version: int
    published: datetime


class PublicNotice(NamedTuple):
    id: str
    time: datetime
    level: str
    note: Note


class Archive:
    def __init__(self, path: Path) -> None:
        self._database = open_database(path, FORMAT, _create)

    def add(
        self, editions: Iterable[tuple[Entry, bytes]], notices: Iterable[PublicNotice] = ()
    ) -> None:
        """All or nothing. A notice that is there already is passed over."""
        with self._database.atomic():
            self._database.conn.executemany(
                "INSERT INTO editions VALUES (?, ?, ?, ?, ?, ?)",
                ((*entry[:4], entry.published.isoformat(), packed) for entry, packed in editions),
            )
            self._database.conn.executemany(
                "INSERT OR IGNORE INTO notices VALUES (?, ?, ?, ?, ?)",
                (
                    (id, time.isoformat(), level, note.code, _NOTE.dump_json(note).decode())
                    for id, time, level, note in notices
                ),
            )

    def read(self, key: Key, version: int | None = None) -> tuple[Entry, bytes] | None:
        """Without a version, the newest."""
        found = self._rows(
            f"SELECT * FROM editions WHERE {_KEY} AND version = coalesce(?, version) "
            "ORDER BY version DESC LIMIT 1",
            *key, version,
        )  # fmt: skip
        return (_entry(found[0]), found[0][-1]) if found else None

    def of_period(self, period: str) -> list[Entry]:
        return self._entries("period = ?", period)

    def of_kind(self, market: str, kind: str, within: str = "") -> list[Entry]:
        """Oldest first. `within` is how the periods start."""
        return self._entries(
            "kind = ? AND market = ? AND period LIKE ?", kind, market, f"{within}%"
        )

    def periods(self, *kinds: str) -> list[str]:
        marks = ", ".join("?" * len(kinds))
        sql = f"SELECT DISTINCT period FROM editions WHERE kind IN ({marks}) ORDER BY period"
        return [period for (period,) in self._rows(sql, *kinds)]

    def notices(self, most: int, skip: int = 0, without: Sequence[str] = ()) -> list[PublicNotice]:
        """Newest first, without those of some codes."""
        marks = ", ".join("?" * len(without))
        found = self._rows(
            f"SELECT id, time, level, note FROM notices WHERE code NOT IN ({marks}) "
            "ORDER BY time DESC, rowid DESC LIMIT ? OFFSET ?",
            *without, most, skip,
        )  # fmt: skip
        return [
            PublicNotice(id, datetime.fromisoformat(time), level, _NOTE.validate_json(note))
            for id, time, level, note in found
        ]

    def close(self) -> None:
        self._database.close()

    def _entries(self, condition: str, *values: object) -> list[Entry]:
        sql = (
            f"SELECT period, market, kind, version, published FROM editions WHERE {condition} "
            "ORDER BY period, rowid"
        )
        return [_entry(row) for row in self._rows(sql, *values)]

    def _rows(self, sql: str, *values: object) -> list[Any]:
        return self._database.conn.execute(sql, values).fetchall()


def _entry(row: Sequence[Any]) -> Entry:
    return Entry(row[0], row[1], row[2], row[3], datetime.fromisoformat(row[4]))


def _create(database: sqlite_utils.Database) -> None:
    for statement in (
        "CREATE TABLE editions (period TEXT, market TEXT, kind TEXT, version INTEGER, "
        "published TEXT, content BLOB, PRIMARY KEY (period, market, kind, version)) STRICT",
        "CREATE INDEX editions_by_kind ON editions (kind, market, period)",
        "CREATE TABLE notices (id TEXT PRIMARY KEY, time TEXT, level TEXT, code TEXT, note TEXT) "
        "STRICT",
        "CREATE INDEX notices_by_time ON notices (time)",
    ):
        database.execute(statement)
