"""A running exchange: the writer, the conductor and the feeds, over one data folder."""

import asyncio
import concurrent.futures
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from emporion_exchange.core import facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.state import State
from emporion_exchange.documents.price_archive import PriceArchive
from emporion_exchange.runtime.allowances import Allowances
from emporion_exchange.runtime.announcer import announce
from emporion_exchange.runtime.conductor import Conductor, Solver
from emporion_exchange.runtime.debriefing import Debriefing
from emporion_exchange.runtime.door import Door
from emporion_exchange.runtime.event_log import log_events
from emporion_exchange.runtime.feeds import Feeds
from emporion_exchange.runtime.guards import Guards
from emporion_exchange.runtime.mailer import Mailer, read_mail_settings
from emporion_exchange.runtime.market_data import MarketData
from emporion_exchange.runtime.passwords import Passwords
from emporion_exchange.runtime.presence import Presence
from emporion_exchange.runtime.publisher import Publisher
from emporion_exchange.runtime.refused_logins import RefusedLogins
from emporion_exchange.runtime.solving import solve
from emporion_exchange.runtime.upkeep import Upkeep
from emporion_exchange.runtime.watch import SMALL_CORRECTION, Watch
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_exchange.storage.api_keys import ApiKey
from emporion_exchange.storage.folder import Folder
from emporion_exchange.storage.replica import Replica
from emporion_shared.language import text
from emporion_shared.messages.market import Clock
from emporion_shared.refusals import Forbidden
from emporion_shared.registry import Role

ENDED_DAYS_KEPT = 3

Opening = Callable[["Exchange"], Awaitable[None]]  # what is done before requests are taken


class Successor(NamedTuple):
    folder: Path
    opening: Opening


class Exchange:
    def __init__(
        self, folder: Folder, solver: Solver = solve, followed: Replica | None = None
    ) -> None:
        """`followed` is the state that a stand-by has kept up."""
        self.path = folder.path
        self.door: Door | None = None  # in a class that is being served
        self.successor: concurrent.futures.Future[Successor] = concurrent.futures.Future()
        self.credentials = folder.credentials
        self.passwords = Passwords(self.credentials)
        self.allowances = Allowances()
        self.desks = folder.desks
        self.solver = solver
        self.writer = Writer(folder.journal, folder.saved_replica, followed)
        self.upkeep = Upkeep(self.writer, folder)  # it runs only while the exchange is served
        self.conductor = Conductor(self.writer, solver)
        self.feeds = Feeds()
        self.market_data = MarketData(lambda: self.state, self.feeds)
        self.what_if_turn = asyncio.Lock()  # one at a time, so that the real auction keeps a core
        self.presence = Presence(self.writer, self.credentials)
        self.publisher = Publisher(self.writer, folder.archive, self.day)
        self.refused_logins = RefusedLogins(self.writer)
        self.guards = Guards(self.writer)
        self.watch = Watch(self.writer, self.guards)
        mail = read_mail_settings(folder.path)
        self._workers: list[Conductor | Presence | Mailer | Publisher | Watch] = [
            self.watch,
            self.publisher,
            self.presence,
            self.conductor,
            *([Mailer(self.writer, mail)] if mail else []),
        ]
        self.journal = folder.journal
        self.debriefing = Debriefing(self.writer, folder.journal, self.day)
        self.price_archive = PriceArchive(folder.journal)
        self._ended_day = lru_cache(ENDED_DAYS_KEPT)(self._read_day)
        self.writer.listeners += [self.market_data.note, log_events]
        self.writer.listeners.append(
            lambda records: announce(self.state, records, self.feeds, self.clock_view)
        )

    @property
    def state(self) -> State:
        return self.writer.state

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        working = [asyncio.create_task(worker.run()) for worker in self._workers]
        try:
            yield
        finally:
            for task in working:
                task.cancel()
            await asyncio.wait(working)
            await self.debriefing.baselines.close()
            if self.state.practice:
                with suppress(NotStored):
                    await self.conductor.note_time()

    def caller_of(self, token: str, origin: str | None) -> Caller | None:
        held = self.credentials.pass_of(token)
        if held is None or not self.presence.holds(held):
            return None
        if not isinstance(held, ApiKey):
            return self.as_caller(held.user, origin, self.presence.point_of(held))
        role = Role.READ_ONLY if held.read_only else self.as_caller(held.user, None, None).role
        return Caller(held.user, role, held.participant, f"API {held.name} ({origin})", by_key=True)

    def as_caller(self, name: str, origin: str | None, point: str | None) -> Caller:
        """A suspended trader can only look on (3.7.2(1)(e))."""
        user = self.state.users[name]
        barred = user.role is Role.TRADER and self.state.oversight.suspends(name)
        role = Role.READ_ONLY if barred else user.role
        return Caller(
            name, role, user.participant, f"{point} ({origin})" if point else origin, point
        )

    def day(self, day: date | None) -> Day | None:
        """A day that has ended is read back from the journal."""
        state = self.state
        if day is None or not state.first_day <= day < state.next_day:
            return None
        return state.days.get(day) or self._ended_day(day)

    def days(self, only: date | None) -> list[Day]:
        """That day if there is one, or else all that have not ended."""
        if only is None:
            return list(self.state.days.values())
        return [day] if (day := self.day(only)) else []

    def practice(self) -> facts.PracticeBegun:
        if self.state.practice is None:
            raise Forbidden("practice_only", text("Only a practice market can do this"))
        return self.state.practice

    def clock_view(self) -> Clock:
        clock, practice = self.writer.clock, self.state.practice
        standing = clock.now() if clock.behind() > SMALL_CORRECTION else None
        return Clock(
            time=clock.now(),
            speed=clock.speed,
            practice=practice is not None,
            classroom=self.state.classroom is not None,
            hindsight=self.state.hindsight,
            real_day=self.state.real_day is not None,
            suspended=self.state.oversight.suspended,
            day=practice.practice_day if practice else None,
            held_at=self.conductor.held_at() if practice else standing,
        )

    def _read_day(self, day: date) -> Day:
        scratch = State()
        for fact, stamp in self.journal.read_day(day):
            scratch.apply(fact, stamp)
        return scratch.days[day]
