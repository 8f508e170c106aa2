"""The exchange's own writer, timeline and robots, with no server and nothing stored."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.verifier import verify
from emporion_exchange.core.auctions import Solution
from emporion_exchange.core.capacities import with_consequences
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.event_facts import EventSprung
from emporion_exchange.core.facts import SeriesSet, Stamp
from emporion_exchange.core.state import State
from emporion_exchange.core.timeline import listing_time
from emporion_exchange.founding import Charter
from emporion_exchange.runtime.conductor import Conductor
from emporion_exchange.runtime.garbage import collect_seldom
from emporion_exchange.runtime.robot_script import action
from emporion_exchange.runtime.writer import Decide, Writer
from emporion_exchange.storage.journal import Record
from emporion_shared.language import text
from emporion_shared.refusals import Refusal


@dataclass(frozen=True, slots=True)
class Played:
    state: State
    day: Day


class _Memory:
    def __init__(self, records: list[Record]) -> None:
        self._records = records

    @property
    def last_number(self) -> int:
        return len(self._records)

    def append(self, expected_number: int, records: Sequence[Record]) -> None:
        self._records += records

    def read(self, after: int, through: int) -> Iterator[Record]:
        return iter(self._records[after:through])


def play(
    charter: Charter,
    sprung: Sequence[EventSprung] = (),
    until: datetime | None = None,
    fed: Sequence[tuple[SeriesSet, Stamp]] = (),
) -> Played:
    """`sprung` are another market's `state.events`. Those that people sprang happen here too.

    `fed` are inputs that people sent there, and they too come at their times.
    """
    writer = Writer(_Memory([(fact, Stamp(charter.begins)) for fact in charter.facts]))
    conductor = Conductor(writer, _solve)

    async def to_the_end() -> Played:
        state = writer.state
        listed = state.listing(state.first_day)
        await conductor.jump(listing_time(state.profile_source, listed.day))
        day = state.days[listed.day]  # it leaves the state when it ends
        end = until or listed.ends
        repeats = [(stamp.market_time, _feeding(series)) for series, stamp in fed]
        repeats += [
            (each.event.time, action(each.action, each.cells))
            for each in sprung
            if not each.scripted and each.event.day in (day.date, None)
        ]
        for time, decide in sorted(repeats, key=lambda repeat: repeat[0]):
            if time < end:
                await conductor.jump(time)
                with suppress(Refusal):
                    await writer.run(decide)
        await conductor.jump(end)
        return Played(writer.state, day)

    collect_seldom()
    return asyncio.run(to_the_end())


def _feeding(series: SeriesSet) -> Decide[None]:
    return lambda state, _now: Decision(with_consequences(state, [series]), None)


async def _solve(book: Book, _seconds: float, _explained: set[str]) -> Solution:
    """With no deadline, so that one seed gives one day on any machine."""
    result = clear(book)
    if faults := verify(book, result):
        words = text("The verifier blocked a result: {fault}", fault=faults[0])
        return Solution(None, trouble=words)
    return Solution(result)
