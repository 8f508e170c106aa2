"""The journal: numbered facts, each chained to the one before by a hash of the stored bytes."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime
from functools import cache, lru_cache
from itertools import chain, islice
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from emporion_exchange.core.facts import FACT_TYPES, ROBOT, DayEnded, DayFact, Fact, Stamp
from emporion_exchange.storage.database import (
    Damaged,
    Part,
    Row,
    Source,
    StorageError,
    Table,
    marks,
)
from emporion_shared.refusals import BadInput

FORMAT = 1
FACTS_AT_A_TIME = 2000
MOST_FAULTS = 20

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
FACTS = Table("facts", _COLUMNS, ("number",), indexes=(("day",),))
JOURNAL = Part("journal", FORMAT, (FACTS,))

_SELECT = """
    SELECT facts.*, before.hash FROM facts
    LEFT JOIN facts AS before ON before.number = facts.number - 1
    WHERE
"""

Record = tuple[Fact, Stamp]


class Head(NamedTuple):
    """A fact's number and hash, which stand for the whole journal up to it."""

    number: int = 0
    hash: str = ""


class JournalError(StorageError):
    """Nothing of the append was stored."""


class Journal:
    def __init__(self, source: Source) -> None:
        self._database = source.open(JOURNAL)
        self.place = self._database.place
        self.last_appended = Head()

    def append(self, expected_number: int, records: Sequence[Record]) -> None:
        """Store all the records or none, provided that the last fact has the expected number."""
        wall_time = datetime.now(UTC).isoformat()
        with self._database.atomic():
            number, chained = self.head()
            if number != expected_number:
                raise JournalError(f"the journal is at fact {number}, not {expected_number}")
            rows = []
            for fact, stamp in records:
                number += 1
                row = _row(number, fact, stamp, wall_time)
                chained = _hash(chained, row)
                rows.append((*row, chained))
            self._database.insert(FACTS, rows)
        self.last_appended = Head(number, chained)

    def read(self, after: int = 0, through: int | None = None) -> Iterator[Record]:
        """The facts that make up the state at `through`: all but those of days that had ended."""
        through = self.last_number if through is None else through
        if through - after <= FACTS_AT_A_TIME and after:
            yield from self._records("1 = 1", after, through)
            return
        ended = self._last_ended(through)
        ((first,),) = self._database.rows("SELECT min(number + 0) FROM facts WHERE day > ?", ended)
        # Up to there the index finds the few that belong to no day.
        start = max(after, min(through, (first or through + 1) - 1))
        yield from self._records("facts.day IS NULL", after, start)
        yield from self._records("coalesce(facts.day, '9') > ?", start, through, ended)

    def read_day(self, day: date) -> Iterator[Record]:
        return self._records("facts.day = ?", 0, self.last_number, day.isoformat())

    def read_kinds(self, day: date, kinds: Sequence[type[Fact]]) -> Iterator[Record]:
        condition = f"facts.day = ? AND facts.type IN ({marks(kinds)})"
        names = (kind.TYPE for kind in kinds)
        return self._records(condition, 0, self.last_number, day.isoformat(), *names)

    def by_people(self, after: int, through: int) -> Iterator[Record]:
        """The facts with these numbers that neither the exchange nor a robot caused."""
        return self._records("facts.actor NOT IN ('', ?)", after, through, ROBOT)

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
            "facts.actor <> ?": None if robots else ROBOT,
            "facts.actor = ?": actor or None,
            "facts.participant = ?": participant or None,
            "facts.market_time >= ?": span and span[0].isoformat(),
            "facts.market_time < ?": span and span[1].isoformat(),
        }
        used = {condition: value for condition, value in conditions.items() if value is not None}
        sql = f"{_SELECT} {' AND '.join(used)} ORDER BY facts.number DESC LIMIT ?"
        rows = self._database.rows(sql, *used.values(), most)
        return [(row[0], datetime.fromisoformat(row[5]), *self._record(row)) for row in rows]

    def numbered(self, kind: type[Fact]) -> list[tuple[int, Fact, Stamp]]:
        """Every fact of a kind that belongs to no day."""
        sql = f"{_SELECT} facts.day IS NULL AND facts.type = ? ORDER BY facts.number"
        return [(row[0], *self._record(row)) for row in self._database.rows(sql, kind.TYPE)]

    def last_number_at(self, moment: datetime) -> int:
        sql = "SELECT max(number) FROM facts WHERE market_time <= ?"
        number: int = self._database.rows(sql, moment.astimezone(UTC).isoformat())[0][0]
        return number

    @property
    def last_number(self) -> int:
        return self.head().number

    def head(self) -> Head:
        last = self._database.rows("SELECT number, hash FROM facts ORDER BY number DESC LIMIT 1")
        return Head(*last[0]) if last else Head()

    def holds(self, head: Head) -> bool:
        return bool(self._database.rows("SELECT 1 FROM facts WHERE number = ? AND hash = ?", *head))

    def broken_links(self) -> list[str]:
        return list(islice(self.faults(), MOST_FAULTS))

    def faults(self, look_at: Callable[[Row], str | None] | None = None) -> Iterator[str]:
        """Goes through every fact. `look_at` may find more in one whose hash is right."""
        number, chained = Head()
        for stored in chain.from_iterable(self._database.scan(FACTS)):
            if stored[0] != number + 1:
                first, last = number + 1, stored[0] - 1
                yield (
                    f"facts {first} to {last} are missing"
                    if first < last
                    else f"fact {first} is missing"
                )
            elif not is_chained(stored, chained):
                yield f"fact {stored[0]} does not match its hash"
            elif look_at and (fault := look_at(stored)):
                yield fault
            number, chained = stored[0], stored[-1]

    def close(self) -> None:
        self._database.close()

    def _last_ended(self, through: int) -> str:
        """Days end in order."""
        condition = "facts.day IS NULL AND facts.type = ? AND facts.number <= ?"
        sql = f"{_SELECT} {condition} ORDER BY facts.number DESC LIMIT 1"
        for fact, _ in map(self._record, self._database.rows(sql, DayEnded.TYPE, through)):
            assert isinstance(fact, DayEnded)
            return fact.ended.isoformat()
        return ""

    def _records(
        self, condition: str, after: int, through: int, *values: object
    ) -> Iterator[Record]:
        sql = (
            f"{_SELECT} facts.number > ? AND facts.number <= ? AND {condition} "
            f"ORDER BY facts.number LIMIT {FACTS_AT_A_TIME}"
        )
        while after < through:
            rows = self._database.rows(sql, after, through, *values)
            yield from map(self._record, rows)
            after = rows[-1][0] if len(rows) == FACTS_AT_A_TIME else through

    def _record(self, joined: Row) -> Record:
        stored = joined[:-1]
        if not is_chained(stored, joined[-1] or ""):
            words = "damaged, or the fact before it is missing"
            raise Damaged(f"{self.place}, fact {stored[0]}: {words}")
        return record_of(stored, self.place)


def is_chained(stored: Row, hash_before: str) -> bool:
    try:
        return bool(_hash(hash_before, stored[:-1]) == stored[-1])
    except TypeError:  # a cell is no longer text
        return False


def record_of(stored: Row, place: str) -> Record:
    number, name, version, _, market_time, _, actor, participant, origin, command, body, _ = stored
    kind = FACT_TYPES.get(name)
    if kind is None or version > kind.VERSION:
        raise BadInput(f"{place}, fact {number}: written by a newer Emporion; install that release")
    try:
        fact = _adapter(name).validate_json(body)
    except ValidationError as error:
        raise Damaged(f"{place}, fact {number}: cannot be read: {error}") from None
    return fact, _stamp(market_time, actor, participant, origin, command)


@lru_cache(maxsize=1)  # one command's facts follow each other, and share it
def _stamp(market_time: str, actor: str, *whose: str | None) -> Stamp:
    return Stamp(datetime.fromisoformat(market_time), actor, *whose)


@cache
def _adapter(name: str) -> TypeAdapter[Fact]:
    return TypeAdapter(FACT_TYPES[name])


def _row(number: int, fact: Fact, stamp: Stamp, wall_time: str) -> Row:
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


def _hash(hash_before: str, row: Row) -> str:
    return hashlib.sha256(json.dumps([hash_before, *row]).encode()).hexdigest()
