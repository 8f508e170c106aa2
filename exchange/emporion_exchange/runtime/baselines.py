"""Has robots play a day again, in another process, and keeps the outcome."""

import asyncio
import logging
import pickle
from collections.abc import Awaitable, Callable
from datetime import date

from emporion_exchange.debrief.baseline import Baseline, Script
from emporion_exchange.runtime.child_process import ask
from emporion_shared.language import Text, text

WORKER = "emporion_exchange.simulation.baseline"
MOST_SECONDS = 600
DAYS_KEPT = 4

log = logging.getLogger(__name__)


async def play_apart(script: Script) -> Baseline:
    async with asyncio.timeout(MOST_SECONDS):
        baseline: Baseline = await ask(WORKER, script)
    return baseline


class Baselines:
    def __init__(self) -> None:
        self.play: Callable[[Script], Awaitable[Baseline]] = play_apart
        self._days: dict[date, tuple[Script, asyncio.Task[Baseline | Text]]] = {}
        self._turn = asyncio.Lock()  # one at a time, so that the market keeps a core

    def of(self, script: Script) -> Baseline | Text | None:
        """None while the robots play; words if they could not."""
        known = self._days.get(script.day)
        if known is None or known[0] != script:
            for day in [script.day] if known else list(self._days)[: 1 - DAYS_KEPT]:
                self._days.pop(day)[1].cancel()
            known = self._days[script.day] = script, asyncio.create_task(self._played(script))
        return known[1].result() if known[1].done() else None

    async def finish(self) -> None:
        await asyncio.gather(*(task for _, task in self._days.values()), return_exceptions=True)

    async def close(self) -> None:
        for _, task in self._days.values():
            task.cancel()
        await self.finish()

    async def _played(self, script: Script) -> Baseline | Text:
        try:
            async with self._turn:
                return await self.play(script)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            log.warning("The robots could not play %s again: %r", script.day, error)
            return text("There is no robot to compare with: the robots could not play this day.")
