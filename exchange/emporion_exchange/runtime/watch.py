"""Watches for time that was lost: an outage, and a clock that is put back."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from emporion_exchange.core import audiences, notices
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.outage_facts import StillRunning
from emporion_exchange.core.outages import coming_back
from emporion_exchange.core.state import State
from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.runtime.guards import Guards
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.registry import Role

SECONDS_BETWEEN_LOOKS = 1.0
SMALL_CORRECTION = timedelta(seconds=2)  # as a time server makes; it is absorbed in silence
SECONDS_BETWEEN_SIGNS = 15 * 60  # contracts close on the quarter-hour, and leave no fact

log = logging.getLogger(__name__)


class Watch:
    def __init__(self, writer: Writer, guards: Guards) -> None:
        self._writer, self._guards = writer, guards
        self._told_of = timedelta()  # how far back the clock is known to be
        writer.on_return = self._on_return

    async def run(self) -> None:
        with suppress(NotStored):
            await self._writer.record()  # the return need not wait for a command
        while not isinstance(self._writer.clock, PracticeClock):
            with suppress(NotStored):
                await self.look()
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)

    async def look(self) -> None:
        writer = self._writer
        behind = writer.clock.behind()
        if behind > self._told_of + SMALL_CORRECTION:
            log.error("The system clock was put back by %d s", behind.total_seconds())
            await writer.run(lambda state, now: Decision(_put_back(state, now, behind), None))
            self._told_of = behind
        self._told_of = min(self._told_of, behind)
        if writer.failure and writer.state.days:  # health returns without waiting for an order
            await writer.record(StillRunning(min(writer.state.days)))
        if writer.clock.leapt or _sign_of_life(writer.state, writer.clock.now()):
            await writer.run(lambda state, now: Decision(_sign_of_life(state, now), None))

    def _on_return(self, state: State, now: datetime) -> Iterator[list[Fact]]:
        """The orders of those who have gone are out of the books before any step can match them."""
        since, has_run = state.latest, bool(state.days)
        yield from self._guards.left_behind(state)
        if has_run and since and since < now and not state.practice:
            yield from coming_back(state, since, now)


def _sign_of_life(state: State, now: datetime) -> list[Fact]:
    """So that a restart begins no earlier than the last gate, whatever the system clock says."""
    last = now - timedelta(seconds=now.timestamp() % SECONDS_BETWEEN_SIGNS)
    quiet = state.days and state.latest and state.latest < last.replace(microsecond=0)
    return [StillRunning(min(state.days))] if quiet else []


def _put_back(state: State, now: datetime, behind: timedelta) -> list[Fact]:
    words = text(
        "The system clock was put back, and read {wrong}. Market time stands still at {time} until "
        "the clock gets there, and no gate closes meanwhile. Check the clock",
        wrong=moment_text(now - behind), time=moment_text(now),
    )  # fmt: skip
    operator = [audiences.of_role(Role.OPERATOR)]
    return notices.to_all_of(state, operator, "alarm", Note("clock_put_back", words, "2.3(1)"))
