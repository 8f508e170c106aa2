"""Who is logged in where. A visit to an access point ends when its desk has gone for good."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial

from emporion_exchange.core import console_facts, facts, visits
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.state import State
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_exchange.storage.api_keys import ApiKey
from emporion_exchange.storage.credentials import Credentials, Pass, Session
from emporion_exchange.storage.journal import Record
from emporion_shared.messages import console
from emporion_shared.messages.pushes import Ending
from emporion_shared.registry import GONE

SECONDS_BETWEEN_ROUNDS = 10.0
SECONDS_ABSENT = 300.0  # a short break of the line is no departure

_BEAR_ON_ACCESS = frozenset({
    facts.Registered, facts.StandingChanged, console_facts.MeasureTaken,
    console_facts.MeasureLifted, console_facts.VisitEnded,
})  # fmt: skip


class Ended(asyncio.Event):
    """Set when a socket has to close, so that no push has to ask whether it may still go."""

    why = Ending.OTHER


class Presence:
    def __init__(self, writer: Writer, credentials: Credentials) -> None:
        self._writer, self._credentials = writer, credentials
        self._sockets: dict[Ended, tuple[Pass, object]] = {}  # with the rights it opened with
        writer.listeners.append(self._note)  # ahead of those that push
        started = time.monotonic(), writer.state.latest or writer.clock.now()
        # By visit: the real and the market time at which its desk was last there.
        self._seen = dict.fromkeys(range(len(writer.state.oversight.visits)), started)

    async def run(self) -> None:
        while True:
            left = (each.expires - time.time() for each in self._credentials.passes())
            await asyncio.sleep(min([SECONDS_BETWEEN_ROUNDS, *left]))
            with suppress(NotStored):
                await self.end_abandoned_visits()
            self.end_void_sessions()

    @contextmanager
    def connected(self, held: Pass | None) -> Iterator[Ended]:
        ended = Ended()
        if held:
            self._sockets[ended] = held, self._rights_of(held)
        else:
            ended.set()
        try:
            yield ended
        finally:
            self._sockets.pop(ended, None)

    def holds(self, held: Pass) -> bool:
        return self._ending_of(held) is None

    def connected_users(self) -> set[str]:
        return {session.user for session in self._connected_sessions()}

    def point_of(self, session: Session) -> str | None:
        known = self._writer.state.oversight.visits
        return None if session.visit is None else known[session.visit].began.access_point

    def end_void_sessions(self, why: Ending = Ending.OTHER) -> None:
        """Or enabling a user again would bring the old ones back. Their sockets close.

        `why` is for those that the caller has just ended.
        """
        passes = self._credentials.passes()
        endings = {each.id: self._ending_of(each) for each in passes}
        self._credentials.end(*(each for each in passes if endings[each.id]))
        for ended, (held, rights) in self._sockets.items():
            ending = endings.get(held.id, why)
            if not ending and rights != self._rights_of(held):
                ending = Ending.NEW_RIGHTS
            if ending and not ended.is_set():
                ended.why = ending
                ended.set()

    def views(self) -> list[console.Presence]:
        state, connected = self._writer.state, {each.id for each in self._connected_sessions()}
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
                connected=each.id in connected,
            )
            for each in filter(self.holds, self._credentials.sessions())
        ]

    async def end_abandoned_visits(self) -> None:
        """The hours are counted up to when the desk was last seen."""
        here = {session.visit for session in self._connected_sessions()}
        now = time.monotonic(), self._writer.clock.now()
        for number, visit in enumerate(self._writer.state.oversight.visits):
            if visit.ended:
                self._seen.pop(number, None)
                continue
            seen = self._seen[number] = now if number in here else self._seen.get(number, now)
            if now[0] - seen[0] >= SECONDS_ABSENT:
                await self._writer.run(partial(_end, number, seen[1]))

    def _connected_sessions(self) -> list[Session]:
        return [held for held, _ in self._sockets.values() if isinstance(held, Session)]

    def _note(self, records: list[Record]) -> None:
        """A former participant's users may log in again, to see and pay what they owe."""
        if not (noted := [fact for fact, _ in records if type(fact) in _BEAR_ON_ACCESS]):
            return
        changes = (fact for fact in noted if isinstance(fact, facts.StandingChanged))
        gone = {each.participant for each in changes if each.status in GONE}
        leaving = {u.name for u in self._writer.state.users.values() if u.participant in gone}
        self._credentials.end(*(p for p in self._credentials.passes() if p.user in leaving))
        self.end_void_sessions(Ending.PARTICIPANT_GONE if gone else Ending.OTHER)

    def _rights_of(self, held: Pass) -> object:
        state = self._writer.state
        user = state.users[held.user]
        return user.role, user.participant, state.oversight.suspends(user.name)

    def _ending_of(self, held: Pass) -> Ending | None:
        state = self._writer.state
        user = state.users.get(held.user)
        if user is None or not user.enabled:
            return Ending.CUT_OFF
        if held.expires <= time.time():
            return Ending.EXPIRED
        if isinstance(held, ApiKey):
            if user.participant != held.participant:
                return Ending.NEW_RIGHTS
            if state.participants[held.participant].status in GONE:
                return Ending.PARTICIPANT_GONE
        elif held.visit is not None:  # a session at an access point lasts as long as its visit
            known = state.oversight.visits[held.visit : held.visit + 1]
            if not any(each.ended is None and each.began.user == held.user for each in known):
                return Ending.OTHER
        return None


def _end(number: int, at: datetime, state: State, _now: datetime) -> Decision[None]:
    visit = state.oversight.visits[number]
    return Decision([] if visit.ended else [visits.so_far(state, visit, at)], None)
