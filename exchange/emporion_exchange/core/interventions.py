"""The operator delays an auction (4.1.2(3), 5.14(1)), or cancels an intra-day one (5.14(2))."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from emporion_exchange.core import audiences, facts, held_gates
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.records import Auction
from emporion_exchange.core.removals import auction_cancellation
from emporion_exchange.core.state import State
from emporion_shared.auction_rules import Gates
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.refusals import Conflict

_MOVABLE = ("closes", "solved_by", "preliminary", "final")


def delay(
    state: State, caller: Caller, when: date, market: str, minutes: int, reason: str, now: datetime
) -> Decision[None]:
    """Its closure, if that is still to come, and its results move. A closed book stays closed."""
    day, auction = _unfinished(state, caller, when, market)
    gates, later = auction.gates, timedelta(minutes=minutes)
    if market in day.holds.gates:
        return Decision(held_gates.extension(day, market, later, reason, now), None)
    moved = {name: max(now, getattr(gates, name)) + later for name in _MOVABLE}
    if now >= gates.closes:
        del moved["closes"]
    gates = replace(gates, **moved, curves_published=max(gates.curves_published, moved["final"]))
    check_results_in_time(day, auction, gates)
    words = text(
        "{market} {day} is delayed: the gate's closure is at {closes}, and the results come at "
        "{final}. Reason: {reason}",
        market=market, day=when, reason=reason,
        closes=moment_text(gates.closes), final=moment_text(gates.final),
    )  # fmt: skip
    if "closes" not in moved:
        words = text(
            "The results of {market} {day} are delayed until {final}. Its book stays closed. "
            "Reason: {reason}",
            market=market, day=when, reason=reason, final=moment_text(gates.final),
        )  # fmt: skip
    note = Note("auction_delayed", words, clause_in(market, "4.1.2(3)"))
    notice = facts.NoticeSent(when, audiences.EVERYONE, "warning", note)
    return Decision([facts.AuctionDelayed(when, market, gates), notice], None)


def cancel(state: State, caller: Caller, when: date, market: str, reason: str) -> Decision[None]:
    _, auction = _unfinished(state, caller, when, market)
    if market == DAY_AHEAD:
        raise Conflict("cannot_cancel", text("The day-ahead auction cannot be cancelled"), "4.6")
    return Decision(auction_cancellation(auction, reason), None)


def _unfinished(state: State, caller: Caller, when: date, market: str) -> tuple[Day, Auction]:
    caller.as_operator()
    day = state.days.get(when)
    if day is None or day.auction(market).finished:
        words = text("That auction is over, or is not listed")
        raise Conflict("auction_over", words, "2.8.2(1)")
    return day, day.auctions[market]


def check_results_in_time(day: Day, auction: Auction, gates: Gates) -> None:
    if gates.final > (latest := _latest_results(day, auction)):
        words = text(
            "The results must be out by {time}, for the markets that follow",
            time=moment_text(latest),
        )
        raise Conflict("delay_too_long", words, "5.14(2)", field="minutes")


def _latest_results(day: Day, auction: Auction) -> datetime:
    """Before its delivery starts, and before the next auction needs the capacity that it leaves."""
    rules, auctions = auction.rules, list(day.auctions.values())
    following = auctions[list(day.auctions).index(rules.market) + 1 :]
    return min(
        [rules.delivery_starts, *(each.gates.closes for each in following if not each.finished)]
    )
