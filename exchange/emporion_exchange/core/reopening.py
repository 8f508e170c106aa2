"""An auction that is cleared again: the second auction (4.5), and what fallback orders (4.6(3))."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.bans import measure_against
from emporion_exchange.core.console_facts import AuctionReopened
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.records import Auction
from emporion_exchange.core.removals import removing
from emporion_exchange.core.state import State
from emporion_shared.auction_rules import Gates
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.units import price_text

LEAST_CLEARING_TIME = timedelta(minutes=15)
LEAST_TIME_TO_BID = timedelta(minutes=15)  # after an interruption, or an earlier auction's results
LEAST_TIME_TO_NOMINATE = timedelta(hours=2)  # 6.9(2)(a)


def gates_closing_at(gates: Gates, closes: datetime) -> Gates:
    """The final results keep their time, if that leaves enough to clear and confirm them."""
    final = max(gates.final, closes + LEAST_CLEARING_TIME)
    span = (final - closes) // timedelta(minutes=1)
    confirmed = gates.preliminary < gates.final
    return replace(
        gates,
        closes=closes,
        solved_by=closes + timedelta(minutes=span // 2),
        preliminary=closes + timedelta(minutes=span * 2 // 3) if confirmed else final,
        final=final,
        curves_published=max(gates.curves_published, final),
    )


def reopening(
    state: State, auction: Auction, gates: Gates, cause: Text | str, second: bool
) -> list[Fact]:
    """A measure that was taken while the book was closed reaches its orders now."""
    rules = auction.rules
    reopened = AuctionReopened(rules.day, rules.market, auction.run + 1, gates, True, second)
    removed, _ = removing(state, auction.book.values(), partial(measure_against, state))
    return [reopened, _announcement(reopened, cause), *removed]


def why_no_second_auction(day: Day) -> Text | None:
    auction, decoupled = day.auctions[DAY_AHEAD], day.conduct.decoupled
    if auction.second:
        return text("There has been a second auction already")  # 4.5.1(5), 4.5.2(5)
    if day.conduct.decouplings > 1 or 0 < len(decoupled) < len(day.profile.zones) - 1:
        return text("There is no second auction after a partial decoupling")  # 4.5.2(2)
    return None


def second_auction_is_due(day: Day, auction: Auction) -> bool:
    """Not if it would end after delivery has begun: a high price is better than none."""
    rules = day.profile.second_auction
    if not (rules and auction.breaches and auction.phase is Phase.CLOSED):
        return False
    ends = auction.gates.solved_by + timedelta(minutes=rules.minutes) + LEAST_CLEARING_TIME
    return ends <= auction.rules.delivery_starts and not why_no_second_auction(day)


def second_auction(state: State, day: Day, auction: Auction, now: datetime) -> list[Fact]:
    """4.5.1(1), 4.5.2(1): a price at a threshold voids the result, and the book opens again."""
    rules = day.profile.second_auction
    assert rules
    gates = gates_closing_at(auction.gates, now + timedelta(minutes=rules.minutes))
    zone, mtu, price = auction.breaches[0]
    cause = text(
        "prices reached the threshold of {threshold} €/MWh, first in {zone} in MTU {mtu}; zones "
        "and MTUs in all: {count}",
        threshold=price_text(rules.high if price >= rules.high else rules.low), zone=zone, mtu=mtu,
        count=len(auction.breaches),
    )  # fmt: skip
    return reopening(state, auction, gates, cause, second=True)


def _announcement(reopened: AuctionReopened, cause: Text | str) -> facts.NoticeSent:
    words = text(
        "{market} {day}: the book is open again until {time}, and your orders stand unless you "
        "change them. Reason: {cause}",
        market=reopened.market, day=reopened.day, time=moment_text(reopened.gates.closes),
        cause=cause,
    )  # fmt: skip
    note = Note("book_reopened", words, "4.6(3)(b)")
    if reopened.second:
        note = Note("second_auction", text("Second auction. {news}", news=words), "4.5(1)")
    return facts.NoticeSent(reopened.day, audiences.EVERYONE, "warning", note)
