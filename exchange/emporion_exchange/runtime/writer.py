"""The one way to change the exchange: decide, apply, commit, and only then answer and push.

Commands that wait together are committed together. Nothing awaits between applying and
committing, so no reader ever sees a state that the journal does not hold.
"""

import asyncio
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Protocol, TypeVar

from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Stamp
from emporion_exchange.core.revalidation import called_for_by, revalidate
from emporion_exchange.core.state import State
from emporion_exchange.core.timeline import UNKNOWN, next_step, nothing_due_before
from emporion_exchange.runtime import meters
from emporion_exchange.runtime.clocks import Clock, PracticeClock
from emporion_exchange.storage.database import LeadLost, StorageError
from emporion_exchange.storage.journal import Record
from emporion_exchange.storage.replica import Facts, Replica
from emporion_shared.refusals import Refusal

T = TypeVar("T")
Decide = Callable[[State, datetime], Decision[T]]

# A failed commit costs a load of the state. While commits go on failing, the writer refuses at once
# for this many times as long as that took, so that a full disk leaves time for the readers.
REST, LONGEST_REST_SECONDS = 9, 10.0
FAILURES_BEFORE_REST = 3

log = logging.getLogger(__name__)


class Store(Facts, Protocol):
    """What the writer needs of a journal."""

    def append(self, expected_number: int, records: Sequence[Record]) -> None: ...


class NotStored(StorageError):
    """The journal took nothing, and the state is as it was before the command."""


@dataclass(slots=True)
class _Command:
    decide: Decide[Any]
    caller: Caller | None
    name: str | None
    answer: asyncio.Future[Any]


class Writer:
    def __init__(
        self, journal: Store, saved: Callable[[], Replica] = Replica, ready: Replica | None = None
    ) -> None:
        """It starts from `ready` or else from `saved`, to which it returns if a commit fails."""
        self._journal, self._saved = journal, saved
        self._waiting: list[_Command] = []
        self.failure: str | None = None  # why the last commit failed, until one succeeds
        self._failures_in_a_row, self._rests_until = 0, 0.0
        self._deposed = False  # then the state is not to be trusted, and cannot be loaded again
        self.listeners: list[Callable[[list[Record]], None]] = []
        # What comes before all else once time has been lost; each list is applied in its turn.
        self.on_return: Callable[[State, datetime], Iterable[list[Fact]]] = lambda *_: ()
        self._nothing_due_before = UNKNOWN
        self._go_on_from(ready or saved())
        latest = self.state.latest or datetime.now(UTC)
        self.clock = (
            PracticeClock(latest, self.state.speed) if self.state.practice else Clock(latest)
        )

    async def run(
        self, decide: Decide[T], caller: Caller | None = None, name: str | None = None
    ) -> T:
        loop = asyncio.get_running_loop()
        if not self._waiting:
            loop.call_soon(self._commit_waiting)
        answer: asyncio.Future[T] = loop.create_future()
        self._waiting.append(_Command(decide, caller, name, answer))
        return await answer

    async def record(self, *facts: Fact, caller: Caller | None = None) -> None:
        """Store facts that need no decision. With none, just take the steps that are due."""
        await self.run(lambda _state, _now: Decision(list(facts), None), caller)

    def next_due(self, now: datetime) -> datetime:
        """When to look for the timeline's next step. If that is not after `now`, one is due."""
        if self._nothing_due_before <= now:
            self._nothing_due_before = next_step(self.state).due
        return self._nothing_due_before

    def _go_on_from(self, replica: Replica) -> None:
        replica.catch_up(self._journal)
        self.state, self.number = replica.state, replica.number
        self._was_away = True
        self._nothing_due_before = UNKNOWN

    def _commit_waiting(self) -> None:
        commands, self._waiting = self._waiting, []
        began = asyncio.get_running_loop().time()
        if self.failure and (self._deposed or began < self._rests_until):
            self._refuse(commands, self.failure)
            return
        records: list[Record] = []
        try:
            outcomes = list(self._carry_out(commands, records))
            if records:
                self._journal.append(self.number, records)
                self.failure, self._failures_in_a_row = None, 0
        except Exception as error:
            self._start_over(commands, error)
            return
        self.number += len(records)
        if isinstance(self.clock, PracticeClock):
            self.clock.set_speed(self.state.speed)
        for command, outcome in zip(commands, outcomes, strict=True):
            _answer(command, outcome)
        refused = sum(isinstance(outcome, Exception) for outcome in outcomes)
        meters.DONE.inc(len(outcomes) - refused)
        meters.REFUSED.inc(refused)
        if records:
            meters.COMMIT_SECONDS.observe(asyncio.get_running_loop().time() - began)
            for listener in self.listeners:
                listener(records)

    def _start_over(self, commands: list[_Command], error: Exception) -> None:
        loop = asyncio.get_running_loop()
        began = loop.time()
        try:
            if isinstance(error, LeadLost):
                raise error
            log.error("Nothing was stored: %s", error, exc_info=log.isEnabledFor(logging.DEBUG))
            self._go_on_from(self._saved())
        except LeadLost as lost:
            self._deposed, error = True, lost
        except Exception as unreadable:
            raise SystemExit(f"The journal can no longer be read: {unreadable}") from error
        if isinstance(error, StorageError):
            self.failure = str(error)
            self._failures_in_a_row += 1
            if self._failures_in_a_row >= FAILURES_BEFORE_REST:
                ended = loop.time()
                self._rests_until = ended + min(REST * (ended - began), LONGEST_REST_SECONDS)
        self._refuse(commands, str(error))

    def _refuse(self, commands: list[_Command], cause: str) -> None:
        meters.NOT_STORED.inc(len(commands))
        for command in commands:
            _answer(command, self._earlier_outcome(command) or NotStored(cause))

    def _earlier_outcome(self, command: _Command) -> Decision[Any] | None:
        """The repeat of a stored command must never hear that nothing was done."""
        if command.name and not self._deposed:
            with suppress(Exception):
                decision = command.decide(self.state, self.clock.now())
                return None if decision.facts else decision
        return None

    def _carry_out(
        self, commands: list[_Command], records: list[Record]
    ) -> Iterator[Decision[Any] | Exception]:
        """All at one market time: what came before a gate is not late for having waited here."""
        now = self.clock.now()
        if self._was_away or self.clock.leapt:
            self._was_away = self.clock.leapt = False
            for facts in self.on_return(self.state, now):
                self._apply(facts, Stamp(now), records)
        for command in commands:
            while self.next_due(now) <= now:
                self._apply(next_step(self.state).take(now), Stamp(now), records)
            yield self._decide(command, now, records)

    def _decide(
        self, command: _Command, now: datetime, records: list[Record]
    ) -> Decision[Any] | Exception:
        try:
            decision = command.decide(self.state, now)
        except Exception as error:  # deciding changes nothing, so the others in the group go on
            if not isinstance(error, Refusal):
                log.exception("A command could not be decided")
            return error
        stamp = Stamp(now)
        if caller := command.caller:
            participant = decision.participant or caller.participant
            stamp = Stamp(now, caller.user, participant, caller.origin, command.name)
        self._apply(decision.facts, stamp, records)
        return decision

    def _apply(self, facts: list[Fact], stamp: Stamp, records: list[Record]) -> None:
        for fact in facts:
            self.state.apply(fact, stamp)
            records.append((fact, stamp))
            until = nothing_due_before(self.state, fact, self._nothing_due_before)
            self._nothing_due_before = until
        # In the same commit, so that no order is ever seen or matched past a limit that fell.
        for participant in called_for_by(self.state, facts):
            self._apply(revalidate(self.state, participant), Stamp(stamp.market_time), records)


def _answer(command: _Command, outcome: Decision[Any] | Exception) -> None:
    if command.answer.done():  # its caller has gone
        return
    if isinstance(outcome, Exception):
        command.answer.set_exception(outcome)
    else:
        command.answer.set_result(outcome.answer)
