"""Who is logged in where. A visit to an access point ends when its desk has gone for good."""

import asyncio
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial

from emporion_exchange.core import visits
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.state import State
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_exchange.storage.credentials import Credentials, Session
from emporion_shared.messages import console

SECONDS_BETWEEN_ROUNDS = 10.0
SECONDS_ABSENT = 300.0  # a short break of the line is no departure


class Presence:
    def __init__(self, writer: Writer, credentials: Credentials) -> None:
        self._writer, self._credentials = writer, credentials
        self._sockets = Counter[str]()
        self._seen: dict[int, tuple[float, datetime]] = {}  # by visit: real and market time
        self._started = time.monotonic(), writer.state.latest or writer.clock.now()

    async def run(self) -> None:
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_ROUNDS)
            with suppress(NotStored):
                await self.end_abandoned_visits()

    @contextmanager
    def connected(self, session: Session) -> Iterator[None]:
        self._sockets[session.id] += 1
        try:
            yield
        finally:
            self._sockets -= Counter([session.id])

    def holds(self, session: Session) -> bool:
        """One from an access point lasts as long as its visit."""
        state = self._writer.state
        user = state.users.get(session.user)
        if session.visit is not None:
            known = state.oversight.visits[session.visit : session.visit + 1]
            if not any(each.ended is None and each.began.user == session.user for each in known):
                return False
        return user is not None and user.enabled

    def point_of(self, session: Session) -> str | None:
        known = self._writer.state.oversight.visits
        return None if session.visit is None else known[session.visit].began.access_point

    def end_void_sessions(self) -> None:
        """Or enabling a user again would bring the old ones back."""
        for session in self._credentials.sessions():
            if not self.holds(session):
                self._credentials.end(session)

    def views(self) -> list[console.Presence]:
        state = self._writer.state
        return [
            console.Presence(
                id=each.id[:12],
                user=each.user,
                participant=state.participants[own].name
                if (own := state.users[each.user].participant)
                else None,
                origin=each.origin,
                access_point=self.point_of(each),
                since=each.since,
                connected=each.id in self._sockets,
            )
            for each in filter(self.holds, self._credentials.sessions())
        ]

    async def end_abandoned_visits(self) -> None:
        """The hours are counted up to when the desk was last seen."""
        here = {s.visit for s in self._credentials.sessions() if s.id in self._sockets}
        now = time.monotonic(), self._writer.clock.now()
        for number, visit in enumerate(self._writer.state.oversight.visits):
            if visit.ended:
                self._seen.pop(number, None)
                continue
            first = self._started if visit.time <= self._started[1] else now
            seen = self._seen[number] = now if number in here else self._seen.get(number, first)
            if now[0] - seen[0] >= SECONDS_ABSENT:
                await self._writer.run(partial(_end, number, seen[1]))


def _end(number: int, at: datetime, state: State, _now: datetime) -> Decision[None]:
    visit = state.oversight.visits[number]
    return Decision([] if visit.ended else [visits.so_far(state, visit, at)], None)
