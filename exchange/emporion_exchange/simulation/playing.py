"""The exchange's own writer, timeline and robots, with no server and nothing stored."""

import asyncio
import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.verifier import verify
from emporion_exchange.core.auctions import Solution
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Stamp
from emporion_exchange.core.state import State
from emporion_exchange.founding import Charter
from emporion_exchange.runtime.conductor import Conductor
from emporion_exchange.runtime.writer import Writer
from emporion_exchange.storage.journal import Record
from emporion_shared.language import text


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

    def read(self) -> Iterator[Record]:
        return iter(self._records)


def play(charter: Charter) -> Played:
    writer = Writer(_Memory([(fact, Stamp(charter.begins)) for fact in charter.facts]))
    conductor = Conductor(writer, _solve)

    async def to_the_end() -> Played:
        state = writer.state
        listed = state.listing(state.first_day)
        await conductor.jump(listed.forward_gates.registration_closes)
        day = state.days[listed.day]  # it leaves the state when it ends
        await conductor.jump(listed.ends)
        return Played(writer.state, day)

    gc.freeze()
    gc.set_threshold(50_000, 20, 20)  # as in a served exchange
    return asyncio.run(to_the_end())


async def _solve(book: Book, _seconds: float, _explained: set[str]) -> Solution:
    """With no deadline, so that one seed gives one day on any machine."""
    result = clear(book)
    if faults := verify(book, result):
        words = text("The verifier blocked a result: {fault}", fault=faults[0])
        return Solution(None, trouble=words)
    return Solution(result)
