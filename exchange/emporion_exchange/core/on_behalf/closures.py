"""The gate that a request must meet, and its expiry there."""

from datetime import datetime

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.request_facts import Gate, RequestHandled, RequestReceived
from emporion_exchange.core.state import State
from emporion_shared.contracts import Contract
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import BILATERAL_TRADES, NOMINATIONS

_FORWARD_GATES = {
    NOMINATIONS.name: "nominations_close",
    BILATERAL_TRADES.name: "registration_closes",
}


def closure_at(day: Day, gate: Gate) -> datetime:
    if gate.market in _FORWARD_GATES:
        closes: datetime = getattr(day.forward_gates, _FORWARD_GATES[gate.market])
        return closes
    if gate.contract and day.continuous.rules:
        return day.continuous.rules.closes(Contract.parse(gate.contract))
    return day.auction(gate.market).gates.closes


def closure_of(state: State, received: RequestReceived) -> datetime:
    """The first of its gates, which the operator may have moved since."""
    if any(gate.day not in state.days for gate in received.gates):
        return received.closes
    return min(closure_at(state.days[gate.day], gate) for gate in received.gates)


def expires_at(state: State, received: RequestReceived) -> datetime | None:
    if any(gate.day not in state.days for gate in received.gates):
        return received.closes
    passing = (gate for gate in received.gates if not _waits(state, state.days[gate.day], gate))
    return min((closure_at(state.days[gate.day], gate) for gate in passing), default=None)


def _waits(state: State, day: Day, gate: Gate) -> bool:
    """A held gate does not close, nor does an auction while all trading is suspended."""
    if _FORWARD_GATES.get(gate.market, gate.market) in day.holds.gates:
        return True
    auction = day.auctions.get(gate.market) if state.oversight.suspended else None
    return auction is not None and not auction.phase.reached(Phase.CLOSED)


def expiry(state: State, received: RequestReceived, _now: datetime) -> list[Fact]:
    words = text(
        "The request of {trader} for {name}, received at {time}, was not executed by its gate",
        trader=received.trader, name=state.participants[received.participant].name,
        time=moment_text(received.received),
    )  # fmt: skip
    note = Note("request_expired", words, "2.3.2(6)")
    told = audiences.of_participant(received.participant), audiences.of_role(Role.ON_BEHALF)
    notices = [facts.NoticeSent(received.day, each, "alarm", note) for each in told]
    closes = closure_of(state, received)
    return [RequestHandled(received.day, received.id, "expired", closes=closes), *notices]
