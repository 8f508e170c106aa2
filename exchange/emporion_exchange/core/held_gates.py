"""The end of a hold: the gate opens again or closes as it stood, and later gates make room."""

from dataclasses import asdict, replace
from datetime import datetime, timedelta

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.console_facts import ForwardGatesMoved
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.outage_facts import GateLetClose
from emporion_exchange.core.records import Auction
from emporion_exchange.core.removals import auction_cancellation
from emporion_exchange.core.reopening import (
    LEAST_TIME_TO_BID,
    LEAST_TIME_TO_NOMINATE,
    gates_closing_at,
)
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.console import FORWARD_GATES, gate_text
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, joined, text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict

Closures = dict[str, datetime]  # by gate, in their order

_NO_TIME = text("the outage has left no time to open it again")


def closures_ahead(day: Day) -> Closures:
    forward = asdict(day.forward_gates).items()
    return {gate: time for gate, time in forward if gate not in day.deadlines} | {
        market: auction.gates.closes
        for market, auction in day.auctions.items()
        if not auction.phase.reached(Phase.CLOSED)
    }


def auction_at(day: Day, gate: str) -> Auction:
    return day.auctions[DAY_AHEAD if gate in FORWARD_GATES else gate]


def extension(
    day: Day, gate: str, more: timedelta, reason: Text | str, now: datetime
) -> list[Fact]:
    _check_is_first(day, gate)
    if (closures := _reopened(day, gate, more, now)) is None:
        words = text("Then the results would not be out before delivery starts")
        raise Conflict("delay_too_long", words, "5.14(2)", field="minutes")
    words = text(
        "The gates for {day} are open again, and what you had sent stands. {gates}. Reason: "
        "{reason}",
        day=day.date, gates=_times_text(day, closures), reason=reason,
    )  # fmt: skip
    return [_notice(day, gate, "gate_reopened", words), *_moves(day, closures)]


def closure_as_it_stood(
    day: Day, gate: str, reason: Text | str, now: datetime, excused: bool = False
) -> list[Fact]:
    """The results, and the gates that are not held, get the time that they need from now on."""
    _check_is_first(day, gate)
    closes = closures_ahead(day)[gate]
    words = text(
        "{day}: {gate} at {time}, with no extension. What was sent by then stands. "
        "Reason: {reason}",
        day=day.date, gate=gate_text(gate), time=moment_text(closes), reason=reason,
    )  # fmt: skip
    made = [GateLetClose(day.date, gate, excused), _notice(day, gate, "gate_let_close", words)]
    if (later := _in_turn(day, gate, max(now, closes), with_held=False)) is None:
        return made
    ends = later.pop(gate)
    if auction := day.auctions.get(gate):
        gates = replace(gates_closing_at(auction.gates, ends), closes=closes)
        made.append(facts.AuctionDelayed(day.date, gate, gates))
    if times := _times_text(day, later):
        words = text("Later gates for {day} are moved. {gates}", day=day.date, gates=times)
        made.append(_notice(day, gate, "gates_moved", words))
    return made + _moves(day, later)


def when_nobody_decides(day: Day, now: datetime) -> list[Fact]:
    """A day is better with an old day-ahead book than with none; an intra-day auction is not."""
    gate = day.holds.first
    assert gate
    if _reopened(day, gate, LEAST_TIME_TO_BID, now):
        reason = text("the exchange could not be reached before the gate")
        return extension(day, gate, LEAST_TIME_TO_BID, reason, now)
    if gate == DAY_AHEAD or gate in FORWARD_GATES:
        return closure_as_it_stood(day, gate, _NO_TIME, now, excused=True)
    return auction_cancellation(day.auctions[gate], _NO_TIME)


def _check_is_first(day: Day, gate: str) -> None:
    if (first := day.holds.first) and first != gate:
        words = text("An earlier gate is held; decide on it first: {gate}", gate=gate_text(first))
        raise Conflict("gate_held", words, "2.3.1(1)")


def _reopened(day: Day, gate: str, more: timedelta, now: datetime) -> Closures | None:
    """Bidders need the results of the auction before."""
    results = (
        each.gates.final + LEAST_TIME_TO_BID
        for each in day.auctions.values()
        if each.phase.reached(Phase.CLOSED) and not each.finished
    )
    closes = max([max(now, closures_ahead(day)[gate]) + more, *results])
    return _in_turn(day, gate, closes, with_held=True)


def _in_turn(day: Day, first: str, closes: datetime, with_held: bool) -> Closures | None:
    """The first gate and those that it pushes; None if that leaves its auction no time."""
    ahead, closures = closures_ahead(day), Closures()
    for gate in list(ahead)[list(ahead).index(first) :]:
        if closures and (ahead[gate] >= closes or (gate in day.holds.gates and not with_held)):
            break
        closures[gate] = closes
        closes = _earliest_after(day, gate, closes)
    own = auction_at(day, first).rules.market
    return None if own in closures and _is_too_late(day, own, closures[own]) else closures


def _earliest_after(day: Day, gate: str, closes: datetime) -> datetime:
    forward = day.forward_gates
    if gate == "registration_closes":
        return closes + LEAST_TIME_TO_NOMINATE
    if gate == "nominations_close":
        return closes + (forward.extra_time_closes - forward.nominations_close)
    if gate == "extra_time_closes":
        return closes + LEAST_TIME_TO_BID
    if _is_too_late(day, gate, closes):  # it is cancelled, and nobody waits for its results
        return closes
    return gates_closing_at(day.auctions[gate].gates, closes).final + LEAST_TIME_TO_BID


def _is_too_late(day: Day, gate: str, closes: datetime) -> bool:
    if (auction := day.auctions.get(gate)) is None:
        return False
    return gates_closing_at(auction.gates, closes).final > auction.rules.delivery_starts


def _moves(day: Day, closures: Closures) -> list[Fact]:
    made: list[Fact] = []
    if forward := {gate: time for gate, time in closures.items() if gate in FORWARD_GATES}:
        made.append(ForwardGatesMoved(day.date, replace(day.forward_gates, **forward)))
    for market, auction in day.auctions.items():
        if market not in closures:
            continue
        if _is_too_late(day, market, closures[market]):
            made += auction_cancellation(auction, _NO_TIME)
        else:
            gates = gates_closing_at(auction.gates, closures[market])
            made.append(facts.AuctionDelayed(day.date, market, gates))
    return made


def _times_text(day: Day, closures: Closures) -> Text | None:
    said = [
        text("{gate} at {time}", gate=gate_text(gate), time=moment_text(closes))
        for gate, closes in closures.items()
        if not _is_too_late(day, gate, closes)
    ]
    return joined(said, ". ") if said else None


def _notice(day: Day, gate: str, code: str, words: Text) -> Fact:
    rule = "6.9(2)(a)" if gate in FORWARD_GATES else clause_in(gate, "4.1.2(3)")
    return facts.NoticeSent(day.date, audiences.EVERYONE, "warning", Note(code, words, rule))
