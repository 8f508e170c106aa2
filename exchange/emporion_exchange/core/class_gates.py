"""The gates of a class's own day, and the clock's stop before each."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.class_facts import StoppedBefore
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.state import State
from emporion_shared.console import FORWARD_GATES
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase

LEAD = timedelta(minutes=5)


class ClassGate(NamedTuple):
    closes: datetime
    what: Text
    passed: bool
    market: str | None = None

    @property
    def stop(self) -> datetime:
        return self.closes - LEAD


def gates_of(state: State, day: Day) -> Iterator[ClassGate]:
    """Those that were still ahead when the class began."""
    assert state.practice
    forward = (
        ClassGate(getattr(day.forward_gates, name), FORWARD_GATES[name], name in day.deadlines)
        for name in ("registration_closes", "nominations_close")
    )
    auctions = (
        ClassGate(
            each.gates.closes, text("{market} closes", market=market),
            each.finished or each.phase.reached(Phase.CLOSED), market,
        )
        for market, each in day.auctions.items()
    )  # fmt: skip
    starts = state.practice.starts
    return (gate for gate in (*forward, *auctions) if starts is None or gate.closes > starts)


def next_gate(state: State) -> ClassGate | None:
    day = state.days.get(state.first_day)
    return next((gate for gate in gates_of(state, day) if not gate.passed), None) if day else None


def next_stop(state: State) -> ClassGate | None:
    if (room := state.classroom) is None or not room.settings.stops_before_gates:
        return None
    gate = next_gate(state)
    return gate if gate and gate.closes not in room.stopped_before else None


def stop(state: State, gate: ClassGate, _now: datetime) -> list[Fact]:
    words = text(
        "The clock waits for the class. {gate}: {time}",
        gate=gate.what,
        time=moment_text(gate.closes),
    )
    told = facts.NoticeSent(
        state.first_day, audiences.EVERYONE, "warning", Note("class_stop", words)
    )
    return [facts.ClockSet(0), StoppedBefore(gate.closes), told]
