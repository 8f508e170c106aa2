"""Who is logged in where. A visit to an access point ends when its desk has gone for good."""

import asyncio
import time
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
        self._sockets: dict[asyncio.Event, Session] = {}  # each is set when its session ends
        started = time.monotonic(), writer.state.latest or writer.clock.now()
        # By visit: the real and the market time at which its desk was last there.
        self._seen = dict.fromkeys(range(len(writer.state.oversight.visits)), started)

    async def run(self) -> None:
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_ROUNDS)
            with suppress(NotStored):
                await self.end_abandoned_visits()
            self.end_void_sessions()

    @contextmanager
    def connected(self, session: Session | None) -> Iterator[asyncio.Event]:
        """Gives what says that the socket has to close."""
        ended = asyncio.Event()
        if session:
            self._sockets[ended] = session
        else:
            ended.set()
        try:
            yield ended
        finally:
            self._sockets.pop(ended, None)

    def holds(self, session: Session) -> bool:
        """One from an access point lasts as long as its visit."""
        state = self._writer.state
        user = state.users.get(session.user)
        if session.visit is not None:
            known = state.oversight.visits[session.visit : session.visit + 1]
            if not any(each.ended is None and each.began.user == session.user for each in known):
                return False
        return user is not None and user.enabled

    def connected_users(self) -> set[str]:
        return {session.user for session in self._sockets.values()}

    def point_of(self, session: Session) -> str | None:
        known = self._writer.state.oversight.visits
        return None if session.visit is None else known[session.visit].began.access_point

    def end_void_sessions(self) -> None:
        """Or enabling a user again would bring the old ones back."""
        for session in self._credentials.sessions():
            if not self.holds(session):
                self._credentials.end(session)
        live = set(self._credentials.sessions())
        for ended, session in self._sockets.items():
            if session not in live:
                ended.set()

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
                connected=each in self._sockets.values(),
            )
            for each in filter(self.holds, self._credentials.sessions())
        ]

    async def end_abandoned_visits(self) -> None:
        """The hours are counted up to when the desk was last seen."""
        here = {session.visit for session in self._sockets.values()}
        now = time.monotonic(), self._writer.clock.now()
        for number, visit in enumerate(self._writer.state.oversight.visits):
            if visit.ended:
                self._seen.pop(number, None)
                continue
            seen = self._seen[number] = now if number in here else self._seen.get(number, now)
            if now[0] - seen[0] >= SECONDS_ABSENT:
                await self._writer.run(partial(_end, number, seen[1]))


def _end(number: int, at: datetime, state: State, _now: datetime) -> Decision[None]:
    visit = state.oversight.visits[number]
    return Decision([] if visit.ended else [visits.so_far(state, visit, at)], None)
