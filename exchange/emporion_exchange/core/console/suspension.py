"""Suspending and resuming all trading (5.14(6))."""

from emporion_exchange.core import facts
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import TradingSuspended
from emporion_exchange.core.day import Day
from emporion_exchange.core.reopening import LEAST_TIME_TO_BID, gates_closing_at
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict


def suspend(doing: Doing) -> None:
    if doing.state.oversight.suspended:
        raise Conflict("trading_suspended", text("Trading is suspended already"), "5.14(6)")
    doing.facts.append(TradingSuspended(doing.reason))
    count = 0
    for day in doing.state.days.values():
        if active := [key for key, order in day.continuous.orders.items() if order.claim]:
            doing.facts.append(day.continuous.deactivation(active))
            count += len(active)
    doing.effects.append(text("Continuous orders that are deactivated: {count}", count=count))
    words = text(
        "All trading is suspended. Continuous orders are inactive, auction orders stand, and no "
        "auction closes until it resumes. Reason: {reason}",
        reason=doing.reason,
    )
    doing.tell(words, "5.14(6)", level="alarm")


def resume(doing: Doing) -> None:
    if not doing.state.oversight.suspended:
        raise Conflict("not_suspended", text("Trading is not suspended"), "5.14(6)")
    doing.facts.append(TradingSuspended(None))
    words = text(
        "Trading has resumed. Activate the continuous orders that you still want. {reason}",
        reason=doing.reason,
    )
    doing.tell(words, "5.14(6)")
    for day in doing.state.days.values():
        _give_time(doing, day)


def _give_time(doing: Doing, day: Day) -> None:
    """Each auction closes after the results of the one before, which its bidders need."""
    closes = doing.now + LEAST_TIME_TO_BID
    for market, auction in day.auctions.items():
        if not auction.phase.reached(Phase.CLOSED) and auction.gates.closes < closes:
            gates = gates_closing_at(auction.gates, closes)
            doing.facts.append(facts.AuctionDelayed(day.date, market, gates))
            words = text(
                "{market} {day} now closes at {time}",
                market=market, day=day.date, time=moment_text(closes),
            )  # fmt: skip
            if gates.final > (starts := auction.rules.delivery_starts):
                words = text(
                    "{market} {day} can have no results in time, and is cancelled at {time}",
                    market=market, day=day.date, time=moment_text(starts),
                )  # fmt: skip
            doing.tell(words, "4.1.2(3)")
            closes = min(gates.final, starts) + LEAST_TIME_TO_BID
