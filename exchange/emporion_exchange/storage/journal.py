"""The journal: numbered facts, each chained to the one before by a hash of the stored bytes."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from functools import cache
from pathlib import Path
from typing import Any

import sqlite_utils
from pydantic import TypeAdapter, ValidationError

from emporion_exchange.core.facts import FACT_TYPES, ROBOT, DayEnded, DayFact, Fact, Stamp
from emporion_exchange.storage.database import open_database
from emporion_shared.refusals import BadInput

FORMAT = 1

_COLUMNS: dict[str, type] = {
    "number": int,
    "type": str,
    "version": int,
    "day": str,
    "market_time": str,
    "wall_time": str,
    "actor": str,
    "participant": str,
    "origin": str,
    "command_id": str,
    "body": str,
    "hash": str,
}
_INSERT = f"INSERT INTO facts VALUES ({', '.join('?' * len(_COLUMNS))})"
_SELECT = """
    SELECT facts.*, before.hash FROM facts
    LEFT JOIN facts AS before ON before.number = facts.number - 1
    WHERE
"""

Record = tuple[Fact, Stamp]


class JournalError(Exception):
    """Nothing of the append was stored."""


class Journal:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._database = open_database(path, FORMAT, _create)

    def append(self, expected_number: int, records: Sequence[Record]) -> None:
        """Store all the records or none, provided that the last fact has the expected number."""
        wall_time = datetime.now(UTC).isoformat()
        try:
            with self._database.atomic():
                number, chained = self._head()
                if number != expected_number:
                    raise JournalError(f"the journal is at fact {number}, not {expected_number}")
                rows = []
                for fact, stamp in records:
                    number += 1
                    row = _row(number, fact, stamp, wall_time)
                    chained = _hash(chained, row)
                    rows.append((*row, chained))
                self._database.conn.executemany(_INSERT, rows)
        except sqlite3.Error as error:
            raise JournalError(str(error)) from error

    def read(self, after: int = 0) -> Iterator[Record]:
        """The facts that make up today's state: all but those of the days that have ended."""
        ended = self._query(
            "SELECT max(json_extract(body, '$.ended')) FROM facts WHERE day IS NULL AND type = ?",
            DayEnded.TYPE,
        )
        return self._records("facts.day IS NULL OR facts.day > ?", after, next(ended)[0] or "")

    def read_day(self, day: date) -> Iterator[Record]:
        return self._records("facts.day = ?", 0, day.isoformat())

    def read_kinds(self, day: date, kinds: Sequence[type[Fact]]) -> Iterator[Record]:
        names = ", ".join(f"'{kind.TYPE}'" for kind in kinds)
        return self._records(f"facts.day = ? AND facts.type IN ({names})", 0, day.isoformat())

    def by_people(self, after: int, through: int) -> Iterator[Record]:
        """The facts with these numbers that neither the exchange nor a robot caused."""
        sql = f"{_SELECT} facts.number > ? AND facts.number <= ? AND facts.actor NOT IN ('', ?)"
        return map(self._record, self._query(f"{sql} ORDER BY facts.number", after, through, ROBOT))

    def caused(
        self,
        before: int | None,
        most: int,
        actor: str,
        participant: str,
        span: tuple[datetime, datetime] | None,
        robots: bool,
    ) -> list[tuple[int, datetime, Fact, Stamp]]:
        """The facts that someone caused, newest first, with their numbers and wall times."""
        conditions = {
            "facts.number < ?": before,
            "facts.actor != ?": "",
            "facts.actor IS NOT ?": None if robots else ROBOT,
            "facts.actor = ?": actor or None,
            "facts.participant = ?": participant or None,
            "facts.market_time >= ?": span and span[0].isoformat(),
            "facts.market_time < ?": span and span[1].isoformat(),
        }
        used = {condition: value for condition, value in conditions.items() if value is not None}
        sql = f"{_SELECT} {' AND '.join(used)} ORDER BY facts.number DESC LIMIT ?"
        rows = self._query(sql, *used.values(), most)
        return [(row[0], datetime.fromisoformat(row[5]), *self._record(row)) for row in rows]

    def numbered(self, kind: type[Fact]) -> list[tuple[int, Fact, Stamp]]:
        """Every fact of a kind that belongs to no day."""
        sql = f"{_SELECT} facts.day IS NULL AND facts.type = ? ORDER BY facts.number"
        return [(row[0], *self._record(row)) for row in self._query(sql, kind.TYPE)]

    def last_number_at(self, moment: datetime) -> int:
        sql = "SELECT max(number) FROM facts WHERE market_time <= ?"
        number: int = next(self._query(sql, moment.astimezone(UTC).isoformat()))[0]
        return number

    @property
    def last_number(self) -> int:
        return self._head()[0]

    def close(self) -> None:
        self._database.close()

    def _head(self) -> tuple[int, str]:
        last = self._query("SELECT number, hash FROM facts ORDER BY number DESC LIMIT 1")
        number, chained = next(iter(list(last)), (0, ""))
        return number, chained

    def _query(self, sql: str, *values: object) -> Iterator[tuple[Any, ...]]:
        return iter(self._database.conn.execute(sql, values))

    def _records(self, condition: str, after: int, day: str) -> Iterator[Record]:
        sql = f"{_SELECT} facts.number > ? AND ({condition}) ORDER BY facts.number"
        return map(self._record, self._query(sql, after, day))

    def _record(self, stored: tuple[Any, ...]) -> Record:
        *row, stored_hash, hash_before = stored
        number, name, version, _, market_time, _, *whose, body = row
        place = f"{self._path}, fact {number}"
        if _hash(hash_before or "", row) != stored_hash:
            raise BadInput(f"{place}: damaged, or the fact before it is missing")
        kind = FACT_TYPES.get(name)
        if kind is None or version > kind.VERSION:
            raise BadInput(f"{place}: written by a newer Emporion; install that release")
        try:
            fact = _adapter(name).validate_json(body)
        except ValidationError as error:
            raise BadInput(f"{place}: cannot be read: {error}") from None
        return fact, Stamp(datetime.fromisoformat(market_time), *whose)


def _create(database: sqlite_utils.Database) -> None:
    database.create_table("facts", _COLUMNS, pk="number", strict=True).create_index(["day"])


@cache
def _adapter(name: str) -> TypeAdapter[Fact]:
    return TypeAdapter(FACT_TYPES[name])


def _row(number: int, fact: Fact, stamp: Stamp, wall_time: str) -> tuple[object, ...]:
    return (
        number,
        fact.TYPE,
        fact.VERSION,
        fact.day.isoformat() if isinstance(fact, DayFact) else None,
        stamp.market_time.isoformat(),
        wall_time,
        stamp.actor,
        stamp.participant,
        stamp.origin,
        stamp.command_id,
        _adapter(fact.TYPE).dump_json(fact).decode(),
    )


def _hash(hash_before: str, row: Sequence[object]) -> str:
    return hashlib.sha256(json.dumps([hash_before, *row]).encode()).hexdigest()
