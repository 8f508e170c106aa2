"""A scenario's events, at their times, and what robots on the exchange's staff do about them."""

import logging
from collections.abc import Awaitable, Callable, Iterator, Mapping
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.console import actions
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import ROBOT, Note
from emporion_exchange.core.on_behalf import handling, receiving
from emporion_exchange.core.state import State
from emporion_exchange.practice.script import (
    CapacityChange,
    CouplingFailure,
    LostConnection,
    Scripted,
    Sprung,
)
from emporion_exchange.runtime.sight import DaySight
from emporion_exchange.runtime.worlds import world_in
from emporion_exchange.runtime.writer import Decide, Writer
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.messages.orders import OrderEntry
from emporion_shared.messages.requests import OnBehalfEntry
from emporion_shared.messages.terms import fields_of
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role

# So that a person in the same role can go first.
OPERATORS_WAIT = timedelta(minutes=15)  # after a failure
STAFFS_LEAD = timedelta(minutes=3)  # before the gate

_OPERATOR, _STAFF = Caller(ROBOT, Role.OPERATOR), Caller(ROBOT, Role.ON_BEHALF)
_FALLBACK = {"reason": "The market coupling has failed", "minutes": "30"}

log = logging.getLogger(__name__)


class Cue(NamedTuple):
    due: datetime
    turn: str  # its name in the journal
    act: Callable[[str], Awaitable[None]]  # gets that name


def lost_connections(state: State, day: Day) -> set[str]:
    numbered = enumerate(world_in(state).script, 1)
    happened = (event for number, event in numbered if f"event {number}" in day.robot_turns)
    return {event.participant for event in happened if isinstance(event, LostConnection)}


def action(name: str, cells: Mapping[str, str], caller: Caller = _OPERATOR) -> Decide[Any]:
    return lambda state, now: actions.act(state, caller, now, name, dict(cells), state.days.get)


class Script:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer

    def next_cue(self) -> Cue | None:
        state = self._writer.state
        if not (state.practice and (day := state.days.get(state.practice.practice_day))):
            return None
        cues = (
            cue
            for number, event in enumerate(world_in(state).script, 1)
            for cue in self._cues(event, f"event {number}", day)
            if cue.turn not in day.robot_turns
        )
        return min(cues, key=lambda cue: cue.due, default=None)

    def _cues(self, event: Scripted, name: str, day: Day) -> Iterator[Cue]:
        state, due = self._writer.state, event.at.on(day.date)
        robots = state.practice and state.practice.robots
        auction = day.auctions[DAY_AHEAD]
        if isinstance(event, Sprung):
            yield Cue(due, name, partial(self._spring, event, day))
        elif isinstance(event, CouplingFailure):
            if zones := [zone for zone in event.zones if zone in day.profile.zones]:
                yield Cue(due, name, partial(self._fail, zones, day.date))
            if zones and robots:
                yield Cue(
                    due + OPERATORS_WAIT, f"{name} fallback", partial(self._decouple, zones, day)
                )
                yield Cue(auction.gates.final, f"{name} restored", partial(self._restore, day))
        elif robots and event.participant in state.participants:
            yield Cue(due, name, partial(self._lose_connection, event.participant, day.date))
            request = partial(self._request, event.participant, day)
            yield Cue(event.request_at.on(day.date), f"{name} request", request)
            yield Cue(auction.gates.closes - STAFFS_LEAD, "queue", partial(self._clear_queue, day))

    async def _spring(self, event: Sprung, day: Day, turn: str) -> None:
        cells = event.cells() | {"day": str(day.date)}
        if isinstance(event, CapacityChange):
            ends = event.border, day.profile.home
            cells["border"] = "/".join(ends if event.direction == "imports" else reversed(ends))
        if refusal := await self._run(action(event.ACTION, cells), _OPERATOR, day.date, turn):
            log.warning("The scenario's %s was passed over: %s", turn, refusal)

    async def _fail(self, zones: list[str], day: date, turn: str) -> None:
        words = text(
            "The coupling with {zones} has failed for the day-ahead market of {day}. The operator "
            "will say how the market goes on",
            zones=", ".join(zones), day=day,
        )  # fmt: skip
        note = Note("coupling_failed", words, "4.6(1)")
        told = facts.NoticeSent(day, audiences.EVERYONE, "alarm", note)
        await self._writer.record(told, facts.RobotsActed(day, turn))

    async def _decouple(self, zones: list[str], day: Day, turn: str) -> None:
        """Each step that a person has taken already is refused, and so left alone."""
        left = " ".join(zone for zone in zones if zone not in day.conduct.decoupled)
        cells = _FALLBACK | {"day": str(day.date), "zones": left}
        steps = () if day.conduct.restored else ("declare-fallback", "decouple", "shadow-auction")
        for name in steps:
            await self._run(action(name, cells), _OPERATOR)
        await self._writer.record(facts.RobotsActed(day.date, turn))

    async def _restore(self, day: Day, turn: str) -> None:
        cells = {"day": str(day.date), "reason": "The auction was cleared without the coupling"}
        await self._run(action("restore", cells), _OPERATOR, day.date, turn)

    async def _lose_connection(self, participant: str, day: date, turn: str) -> None:
        state, told = self._writer.state, []
        if participant not in world_in(state).people:
            words = text(
                "{name} has lost its connection, and will ask you to trade on its behalf",
                name=state.participants[participant].name,
            )
            note = Note("connection_lost", words, "2.3.2(1)")
            told.append(facts.NoticeSent(day, audiences.of_role(Role.ON_BEHALF), "warning", note))
        await self._writer.record(*told, facts.RobotsActed(day, turn))

    async def _request(self, participant: str, day: Day, turn: str) -> None:
        trader, rules = Caller(ROBOT, Role.TRADER, participant), day.auctions[DAY_AHEAD].rules

        def decide(state: State, now: datetime) -> Decision[Any]:
            world = world_in(state)
            bids = world.robot_bids(rules, world.bounds(DaySight(state, day, now))).get(participant)
            if not bids:
                return Decision([], None)
            orders = [
                OrderEntry(market=DAY_AHEAD, day=day.date, entity=b.entity, **fields_of(b.terms))
                for b in bids
            ]
            try:
                return receiving.receive(state, trader, OnBehalfEntry(replace=orders), now)
            except Refusal as refusal:
                words = text(
                    "The request of {name} was refused: {cause}",
                    name=state.participants[participant].name, cause=refusal.text,
                )  # fmt: skip
                told = [trader.audience, _STAFF.audience]
                note = Note(refusal.code, words, refusal.rule)
                return Decision([facts.NoticeSent(day.date, to, "refusal", note) for to in told], 0)

        await self._run(decide, trader, day.date, turn)

    async def _clear_queue(self, day: Day, turn: str) -> None:
        """In order of receipt, leaving what a person has claimed."""

        def step(key: str, name: str, reason: str = "") -> Decide[Any]:
            return lambda state, now: handling.take_step(state, _STAFF, key, name, reason, now)

        waiting = [each.received for each in day.open_requests.values() if not each.claimed_by]
        for request in sorted(waiting, key=lambda each: each.received):
            refusal = await self._run(step(request.id, "execute"), _STAFF)
            if refusal and refusal.code not in handling.AMONG_STAFF:
                await self._run(step(request.id, "return", str(refusal.text)), _STAFF)
        await self._writer.record(facts.RobotsActed(day.date, turn))

    async def _run(
        self, decide: Decide[Any], caller: Caller, day: date | None = None, turn: str = ""
    ) -> Refusal | None:
        """With a day, the turn is stored in the same commit, whatever the outcome."""
        done = [facts.RobotsActed(day, turn)] if day else []

        def decided(state: State, now: datetime) -> Decision[Refusal | None]:
            try:
                decision = decide(state, now)
            except Refusal as refusal:
                return Decision([*done], refusal)
            return Decision([*decision.facts, *done], None, decision.participant)

        return await self._writer.run(decided, caller)
