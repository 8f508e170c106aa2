"""Every version of every publication, and the public notices. Nothing in it is ever changed."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from emporion_exchange.core.facts import Note
from emporion_exchange.storage.database import Part, Source, Table, marks

FORMAT = 1

_EDITIONS = Table(
    "editions",
    {"period": str, "market": str, "kind": str, "version": int, "published": str, "content": bytes},
    ("period", "market", "kind", "version"),
    indexes=(("kind", "market", "period"),),
    ordered=True,
)
_NOTICES = Table(
    "notices",
    {"id": str, "time": str, "level": str, "code": str, "note": str},
    ("id",),
    indexes=(("time",),),
    ordered=True,
)
PUBLICATIONS = Part("publications", FORMAT, (_EDITIONS, _NOTICES))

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
    def __init__(self, source: Source) -> None:
        self._database = source.open(PUBLICATIONS)

    def add(
        self, editions: Iterable[tuple[Entry, bytes]], notices: Iterable[PublicNotice] = ()
    ) -> None:
        """All or nothing. A notice that is there already is passed over."""
        with self._database.atomic():
            self._database.insert(
                _EDITIONS,
                ((*entry[:4], entry.published.isoformat(), packed) for entry, packed in editions),
            )
            self._database.insert(
                _NOTICES,
                (
                    (id, time.isoformat(), level, note.code, _NOTE.dump_json(note).decode())
                    for id, time, level, note in notices
                ),
                "ignore",
            )

    def read(self, key: Key, version: int | None = None) -> tuple[Entry, bytes] | None:
        """Without a version, the newest."""
        found = self._database.rows(
            f"SELECT {_EDITIONS.names} FROM editions WHERE {_KEY} "
            "AND version = coalesce(?, version) ORDER BY version DESC LIMIT 1",
            *key, version,
        )  # fmt: skip
        return (_entry(found[0]), found[0][-1]) if found else None

    def editions(self) -> Iterator[tuple[Entry, bytes]]:
        return ((_entry(row), row[-1]) for rows in self._database.scan(_EDITIONS) for row in rows)

    def of_period(self, period: str) -> list[Entry]:
        return self._entries("period = ?", period)

    def of_kind(self, market: str, kind: str, within: str = "") -> list[Entry]:
        """Oldest first. `within` is how the periods start."""
        return self._entries(
            "kind = ? AND market = ? AND period LIKE ?", kind, market, f"{within}%"
        )

    def periods(self, *kinds: str) -> list[str]:
        sql = f"SELECT DISTINCT period FROM editions WHERE kind IN ({marks(kinds)}) ORDER BY period"
        return [period for (period,) in self._database.rows(sql, *kinds)]

    def notices(self, most: int, skip: int = 0, without: Sequence[str] = ()) -> list[PublicNotice]:
        """Newest first, without those of some codes."""
        codes = "", *without  # the list may not be empty
        found = self._database.rows(
            f"SELECT id, time, level, note FROM notices WHERE code NOT IN ({marks(codes)}) "
            "ORDER BY time DESC, rowid DESC LIMIT ? OFFSET ?",
            *codes, most, skip,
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
        return [_entry(row) for row in self._database.rows(sql, *values)]


def _entry(row: Sequence[Any]) -> Entry:
    return Entry(row[0], row[1], row[2], row[3], datetime.fromisoformat(row[4]))
