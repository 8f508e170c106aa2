"""Keeps the exchange on its timeline: takes due steps, starts the solver, lets the robots bid."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from datetime import date, datetime

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_exchange.core import auctions, facts
from emporion_exchange.core.auctions import Solution
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.records import Auction
from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.runtime.robots import Robots
from emporion_exchange.runtime.solving import FOUND_SO_FAR
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_shared.language import Text, text
from emporion_shared.units import money_text

Solver = Callable[[Book, float, set[str]], Awaitable[Solution]]

LEAST_SOLVER_SECONDS = 60.0  # after an outage, and in a practice market, where time is pretended
LONGEST_SLEEP = 1.0  # the real clock may be set forward while we sleep

log = logging.getLogger(__name__)


class Conductor:
    def __init__(self, writer: Writer, solver: Solver) -> None:
        self._writer, self._solver = writer, solver
        self._solving: dict[tuple[date, str, int], asyncio.Task[bool]] = {}
        self._found: dict[tuple[date, str, int], tuple[float, list[Result]]] = {}
        self._unstored: dict[tuple[date, str, int], Solution] = {}
        self._robots = Robots(writer)
        self._turn = asyncio.Lock()
        self._changed = asyncio.Event()
        writer.listeners.append(lambda _records: self._changed.set())

    async def run(self) -> None:
        try:
            while True:
                await self._pause(await self._try_due_work())
        finally:
            for task in self._solving.values():
                task.cancel()
            await asyncio.gather(*self._solving.values(), return_exceptions=True)

    async def jump(self, moment: datetime, caller: Caller | None = None) -> None:
        """Move a practice clock on, and return once all that fell due on the way is done."""
        clock = self._writer.clock
        assert isinstance(clock, PracticeClock)
        async with self._turn:
            while True:
                await self._do_due_work(jumping=True)
                if self._solving:
                    done, _ = await asyncio.wait(self._solving.values())
                    if not all(task.result() for task in done):
                        raise NotStored("an auction's result could not be stored")
                elif clock.now() >= moment:
                    break
                else:
                    clock.jump_toward(moment)
            await self._do_due_work()
            await self.note_time(caller)

    async def hand_back(self, companies: frozenset[str]) -> None:
        """To their robots, which missed their turn in any auction that is still open."""
        async with self._turn:
            await self._robots.step_in(companies)

    async def note_time(self, caller: Caller | None = None) -> None:
        """Store where a practice clock stands, so that a restart goes on from there."""
        await self._writer.run(
            lambda state, _: Decision([facts.ClockSet(state.speed)], None), caller
        )

    def progress(self) -> dict[tuple[date, str], Text]:
        said = {}
        for (day, market, _), (began, found) in self._found.items():
            words = text("Solving for {seconds} s", seconds=round(time.monotonic() - began))
            if found:
                words = text(
                    "{solving}; within {gap} € so far", solving=words, gap=money_text(found[-1].gap)
                )
            said[day, market] = words
        return said

    def held_at(self) -> datetime | None:
        """A practice clock waits for the solver here."""
        return min((auction.gates.solved_by for _, auction in self._unsolved()), default=None)

    async def _try_due_work(self) -> float:
        try:
            async with self._turn:
                due = await self._do_due_work()
        except NotStored:
            return LONGEST_SLEEP
        except Exception:
            log.exception("The timeline could not go on; trying again")
            return LONGEST_SLEEP
        return min(LONGEST_SLEEP, self._writer.clock.seconds_until(due))

    async def _pause(self, seconds: float) -> None:
        self._changed.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(max(seconds, 0.002)):
                await self._changed.wait()

    async def _do_due_work(self, jumping: bool = False) -> datetime:
        """Gives the time at which there is something to do next."""
        writer = self._writer
        while True:
            now = writer.clock.now()
            step_due = writer.next_due(now)
            turn = self._robots.next_turn(jumping)
            if step_due <= now:
                await writer.record()
            elif turn and turn <= now:
                await self._robots.take_turn()
            else:
                break
        self._start_solvers()
        due = min(step_due, turn or step_due)
        if isinstance(writer.clock, PracticeClock):
            writer.clock.stop_at(min(due, self.held_at() or due))
        return due

    def _unsolved(self) -> Iterator[tuple[Day, Auction]]:
        for day in self._writer.state.days.values():
            yield from ((day, each) for each in day.auctions.values() if each.awaits_solver)

    def _start_solvers(self) -> None:
        for day, auction in self._unsolved():
            key = day.date, auction.rules.market, auction.run
            if key not in self._solving:
                self._solving[key] = asyncio.create_task(self._solve(day, auction, key))

    async def _solve(self, day: Day, auction: Auction, key: tuple[date, str, int]) -> bool:
        """False if the outcome could not be stored; it is kept for the next try."""
        found: list[Result] = []
        self._found[key] = time.monotonic(), found
        FOUND_SO_FAR.set(found)
        try:
            solution = self._unstored.pop(key, None) or await self._solution(day, auction)
            await self._writer.run(lambda state, _: auctions.record_solution(state, *key, solution))
        except NotStored:
            self._unstored[key] = solution
            await asyncio.sleep(LONGEST_SLEEP)
            return False
        finally:
            del self._solving[key], self._found[key]
            self._changed.set()
        return True

    async def _solution(self, day: Day, auction: Auction) -> Solution:
        seconds = LEAST_SOLVER_SECONDS
        if not self._writer.state.practice:
            seconds = max(seconds, self._writer.clock.seconds_until(auction.gates.solved_by))
        orders = auctions.orders_in(auction)
        # Nobody will ask a robot's questions.
        people = {user.participant for user in self._writer.state.users.values()}
        explained = {placed.id for placed in orders if placed.participant in people}
        try:
            return await self._solver(auctions.book_of(day, auction, orders), seconds, explained)
        except Exception as error:
            log.exception("The solver could not be run")
            return Solution(None, trouble=text("The solver could not be run: {cause}", cause=error))
