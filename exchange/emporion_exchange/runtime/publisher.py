"""Publishes what each commit makes due, at that commit's market time. Trading never waits for it.

What may still change is taken down at once. The large tables, which are settled, are made in a
thread. After a stop, whatever the archive lacks is made from the journal.
"""

import asyncio
import logging
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from typing import NamedTuple

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.day import Day
from emporion_exchange.publications import schedule
from emporion_exchange.publications.library import Library, item_of, reports_ending_on
from emporion_exchange.publications.schedule import MEASURES, OCCASIONS, REGISTRY, SUMMARY
from emporion_exchange.publications.sheets import Content, Item, day_period, pack
from emporion_exchange.publications.tables import lists
from emporion_exchange.runtime.writer import Writer
from emporion_exchange.storage.archive import Archive, PublicNotice
from emporion_exchange.storage.database import StorageError
from emporion_exchange.storage.journal import Record
from emporion_shared.delivery import day_of
from emporion_shared.tables.inputs import BORDERS, POSITION_LIMITS

SECONDS_BEFORE_RETRY = 5.0

_HEEDED = (*OCCASIONS, *MEASURES, *REGISTRY, facts.NoticeSent, facts.DayEnded)

log = logging.getLogger(__name__)


class _Job(NamedTuple):
    item: Item
    time: datetime
    source: Content | Callable[[], Content]


class Publisher:
    def __init__(self, writer: Writer, archive: Archive, read_day: Callable[[date], Day | None]):
        self._writer, self._read_day = writer, read_day
        self._library = Library(archive)
        self._taken_up: dict[date, set[Item]] = {}  # stored, or on their way
        self._jobs: deque[_Job] = deque()
        self._made: list[tuple[Item, datetime, bytes]] = []
        self._notices: list[PublicNotice] = []
        self._ended: deque[tuple[date, datetime]] = deque()  # days that may lack something
        self._summarised: datetime | None = None  # when a day was, if a report may be due
        self._waiting, self._idle = asyncio.Event(), asyncio.Event()
        self._failure = ""
        self.turn = asyncio.Lock()  # the public's files and pages are made one at a time
        writer.listeners.append(self._note)

    async def library(self) -> Library:
        """Once all that is due is in it, so that a reader never overtakes the clock."""
        await self._idle.wait()
        return self._library

    async def run(self) -> None:
        try:
            with _logged("The publications that were due"):
                self._catch_up()
            while True:
                self._waiting.clear()
                stored = await self._work()
                self._idle.set()
                await (self._waiting.wait() if stored else asyncio.sleep(SECONDS_BEFORE_RETRY))
        finally:  # what is left keeps its time
            for job in self._jobs:
                self._made += _packed(job)
            self._store()
            self._idle.set()

    def _catch_up(self) -> None:
        state, now = self._writer.state, self._writer.clock.now()
        complete = set(self._library.days(SUMMARY))
        for number in range((min([state.next_day, *state.days]) - state.first_day).days):
            day = state.first_day + timedelta(days=number)
            if day not in complete:
                self._ended.append((day, now))
        self._summarised = now
        self._take_lists(now)
        for live in state.days.values():
            self._take_day(live, now, None)
            self._take_notices(live)

    def _note(self, records: list[Record]) -> None:
        with _logged("A publication"):
            self._take([record for record in records if isinstance(record[0], _HEEDED)])
        if self._jobs or self._ended or self._notices:
            self._waiting.set()
            if not self._failure:
                self._idle.clear()

    def _take(self, records: list[Record]) -> None:
        days = self._writer.state.days
        causes: defaultdict[date, list[facts.Fact]] = defaultdict(list)
        noticed: set[date] = set()
        for fact, stamp in records:
            if isinstance(fact, facts.NoticeSent):
                noticed |= {fact.day} if fact.audience == audiences.EVERYONE else set()
            elif isinstance(fact, facts.DayEnded):
                self._ended.append((fact.ended, stamp.market_time))
            elif isinstance(fact, facts.DayFact) and _may_matter(fact):
                causes[fact.day].append(fact)
            elif isinstance(fact, MEASURES):
                for day in days:
                    causes[day].append(fact)
        if any(isinstance(fact, (*MEASURES, *REGISTRY)) for fact, _ in records):
            self._take_lists(records[-1][1].market_time)
        for day in sorted(causes.keys() & days.keys()):
            self._take_day(days[day], records[-1][1].market_time, causes[day])
        for day in noticed & days.keys():
            self._take_notices(days[day])

    def _take_day(
        self, day: Day, now: datetime, causes: list[facts.Fact] | None, over: bool = False
    ) -> None:
        """Without `causes`, anything may have happened."""
        if day.date not in self._taken_up:
            stored = self._library.of_day(day_period(day.date))
            self._taken_up[day.date] = set(map(item_of, stored))
        taken_up = self._taken_up[day.date]
        for due in schedule.due_on(self._writer.state, day, over):
            if due.item not in taken_up or (due.revised_by and not over and _revises(causes, due)):
                taken_up.add(due.item)
                with _logged(" ".join(due.item)):
                    source = due.build if due.settled else due.build()
                    self._jobs.append(_Job(due.item, now, source))

    def _take_lists(self, now: datetime) -> None:
        state, period = self._writer.state, day_period(day_of(now))
        for kind, table in (("Participants", lists.participants), ("Measures", lists.measures)):
            self._jobs.append(_Job(Item(period, lists.LISTS, kind), now, table(state)))

    def _take_notices(self, day: Day) -> None:
        self._notices += (
            PublicNotice(each.id, each.time, each.sent.level, each.sent.note)
            for each in day.notices.get(audiences.EVERYONE, ())
        )

    def _take_ended(self, ended: date, now: datetime) -> None:
        """Usually it is complete, and is not read back."""
        summary = (item for item in self._taken_up.get(ended, ()) if item.kind == SUMMARY)
        with _logged(f"The publications of {ended}"):
            if not any(summary) and (day := self._read_day(ended)):
                self._take_day(day, now, None, over=True)
                self._take_notices(day)
        self._taken_up.pop(ended, None)

    def _take_reports(self, now: datetime) -> None:
        library = self._library
        due = (item for day in library.days(SUMMARY) for item in reports_ending_on(day))
        for item in sorted(set(due).difference(map(item_of, library.reports()))):
            self._jobs.append(_Job(item, now, library.report_maker(item)))

    async def _work(self) -> bool:
        """False if the archive takes nothing for now. A report waits until its days are stored."""
        while True:
            if self._jobs:
                job = self._jobs[0]
                slow = callable(job.source)
                self._made += await asyncio.to_thread(_packed, job) if slow else _packed(job)
                self._jobs.popleft()
                if job.item.kind == SUMMARY:
                    self._summarised = job.time
            elif not self._store():
                return False
            elif self._ended:
                self._take_ended(*self._ended.popleft())
            elif time := self._summarised:
                self._summarised = None
                with _logged("A report"):
                    self._take_reports(time)
            else:
                return True

    def _store(self) -> bool:
        try:
            self._library.store(self._made, self._notices)
        except StorageError as error:
            if str(error) != self._failure:
                log.error("Publications cannot be stored, and wait: %s", error)
            self._failure = str(error)
            return False
        self._made, self._notices, self._failure = [], [], ""
        return True


@contextmanager
def _logged(what: str) -> Iterator[None]:
    """A fault here must stop neither trading nor the other publications."""
    try:
        yield
    except Exception:
        log.exception("%s could not be made; a restart tries again", what)


def _packed(job: _Job) -> list[tuple[Item, datetime, bytes]]:
    made = []
    with _logged(" ".join(job.item)):
        made.append(
            (job.item, job.time, pack(job.source() if callable(job.source) else job.source))
        )
    return made


def _may_matter(fact: facts.DayFact) -> bool:
    grid = BORDERS.name, POSITION_LIMITS.name
    return not isinstance(fact, facts.SeriesSet) or fact.key.table in grid


def _revises(causes: list[facts.Fact] | None, due: schedule.Due) -> bool:
    return causes is None or any(
        isinstance(fact, due.revised_by)
        and getattr(fact, "market", None) in (None, due.item.market)
        for fact in causes
    )
