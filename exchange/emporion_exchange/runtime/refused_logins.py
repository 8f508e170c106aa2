"""Refused logins go into the audit trail (3.9.1(5)), so few that a stranger cannot fill it."""

import asyncio
import time
from collections import Counter, defaultdict, deque
from contextlib import suppress

from emporion_exchange.core import visits
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_shared.language import Text, text

MOST_ENTRIES, WITHIN_SECONDS = 3, 3600.0  # for one user and cause


class RefusedLogins:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._times: defaultdict[tuple[str, str], deque[float]] = defaultdict(
            lambda: deque(maxlen=MOST_ENTRIES)
        )
        self._unlisted = Counter[tuple[str, str]]()
        self._storing: set[asyncio.Task[None]] = set()

    def note(self, caller: Caller, cause: Text) -> None:
        """The caller is a registered user, and the cause holds nothing that was typed."""
        key, now = (caller.user, cause.template), time.monotonic()
        times = self._times[key]
        if len(times) == MOST_ENTRIES and now - times[0] < WITHIN_SECONDS:
            self._unlisted[key] += 1
            return
        times.append(now)
        words = text("Refused entry: {cause}", cause=cause)
        if count := self._unlisted.pop(key, 0):
            words = text(
                "{refusal}. Earlier attempts that are not listed: {count}",
                refusal=words, count=count,
            )  # fmt: skip
        elif len(times) == MOST_ENTRIES:
            words = text("{refusal}. More within the hour are only counted", refusal=words)
        # The answer does not wait for it, or its delay would tell which names exist.
        task = asyncio.create_task(self._store(caller, words))
        self._storing.add(task)
        task.add_done_callback(self._storing.discard)

    async def _store(self, caller: Caller, words: Text) -> None:
        with suppress(NotStored):
            await self._writer.run(
                lambda state, _: Decision(visits.acted(state, "refused-login", words), None), caller
            )
