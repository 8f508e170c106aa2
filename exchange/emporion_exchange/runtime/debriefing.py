"""Gathers what a debrief is made of, in steps between which the market goes on."""

import asyncio
from collections.abc import Callable, Iterable
from datetime import date

from emporion_exchange.core.console_facts import Acted
from emporion_exchange.core.day import Day
from emporion_exchange.debrief.baseline import Baseline, script_of, why_none, why_unlike
from emporion_exchange.debrief.dealings import dealings_on
from emporion_exchange.debrief.deeds import Deed, Record, deeds_in
from emporion_exchange.debrief.review import Hindsight, Review
from emporion_exchange.debrief.seats import Setting
from emporion_exchange.runtime.baselines import Baselines
from emporion_exchange.runtime.worlds import world_in
from emporion_exchange.runtime.writer import Writer
from emporion_exchange.storage.journal import Journal
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import Text

FACTS_AT_A_TIME = 500

Reviewed = tuple[Hindsight, dict[str, Review]]


class Debriefing:
    def __init__(self, writer: Writer, journal: Journal, day_of: Callable[[date], Day | None]):
        self._writer, self._journal, self._day_of = writer, journal, day_of
        self.baselines = Baselines()
        self.by_people: list[Record] = []
        self.deeds: list[Deed] = []
        self.users: set[str] = set()  # who have done more than log in
        self._read = 0
        self._reading, self._reviewing = asyncio.Lock(), asyncio.Lock()
        self._reviewed: tuple[object, int, Reviewed] | None = None

    async def catch_up(self) -> None:
        """With the journal, each of whose facts is read only once."""
        async with self._reading:
            last, records = self._journal.last_number, list[Record]()
            for after in range(self._read, last, FACTS_AT_A_TIME):
                records += self._journal.by_people(after, min(last, after + FACTS_AT_A_TIME))
                await asyncio.sleep(0)
            self.deeds += list(deeds_in(self._writer.state, records, self._day_of))
            self.by_people += records
            self.users.update(stamp.actor for fact, stamp in records if not isinstance(fact, Acted))
            self._read = last

    async def reviews(self, day: Day, companies: list[str]) -> Reviewed:
        """A whole room asks at once, and those who ask together get one answer."""
        asked_at = self._journal.last_number
        async with self._reviewing:
            subject = day, companies, self._baseline(day)
            if self._reviewed and self._reviewed[0] == subject and self._reviewed[1] >= asked_at:
                return self._reviewed[2]
            number, hindsight = self._journal.last_number, self.hindsight(day, companies)
            reviews = {}
            for company in companies if hindsight.reckons and not hindsight.awaits_robot else ():
                reviews[company] = Review(hindsight, company)
                await asyncio.sleep(0)
            self._reviewed = subject, number, (hindsight, reviews)
            return hindsight, reviews

    def hindsight(self, day: Day, companies: Iterable[str]) -> Hindsight:
        state, found = self._writer.state, self._baseline(day)
        return Hindsight(
            state,
            day,
            self._writer.clock.now(),
            Setting(state, day, world_in(state)),
            dealings_on(state, day, companies),
            found if isinstance(found, Baseline) else None,
            found if isinstance(found, Text) else None,
        )

    def _baseline(self, day: Day) -> Baseline | Text | None:
        state = self._writer.state
        if (none := why_none(state)) or not day.auctions[DAY_AHEAD].finished:
            return none
        found = self.baselines.of(script_of(state, day, self.by_people))
        return (why_unlike(day, found) or found) if isinstance(found, Baseline) else found
