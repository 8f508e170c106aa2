"""From a closed order book to trades (4.3): the anonymous book, the solver's answer, the trades."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from emporion_exchange.auction.book import Book, Entry
from emporion_exchange.auction.result import Result, Trial
from emporion_exchange.core import audiences, facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Note, OrderPlaced, Trade
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.language import Text, text
from emporion_shared.orders import Block, Curve
from emporion_shared.refusals import Conflict
from emporion_shared.registry import Role
from emporion_shared.units import Money, Price, Quantity, worth


@dataclass(frozen=True, slots=True)
class Solution:
    """What a run of the solver gave. With `trouble`, the result is a fallback or missing."""

    result: Result | None
    trials: dict[str, Trial] = field(default_factory=dict)
    trouble: Text | None = None


def orders_in(auction: Auction) -> list[OrderPlaced]:
    return [order.placed for order in auction.book.values()]


def book_of(day: Day, auction: Auction, orders: Iterable[OrderPlaced]) -> Book:
    """4.3.1(1): the solver learns nothing of who is behind an order."""
    curves: list[Entry[Curve]] = []
    blocks: list[tuple[OrderPlaced, Block]] = []
    for placed in orders:
        if isinstance(placed.terms, Curve):
            curves.append(Entry(placed.id, placed.rank, placed.zone, placed.terms))
        else:
            blocks.append((placed, placed.terms))
    ids = {(placed.participant, block.name): placed.id for placed, block in blocks}
    groups: dict[tuple[str, str], str] = {}

    def anonymous(placed: OrderPlaced, block: Block) -> Entry[Block]:
        parent = block.parent and ids[placed.participant, block.parent]
        group = block.exclusive_group and groups.setdefault(
            (placed.participant, block.exclusive_group), f"group {len(groups) + 1}"
        )
        terms = replace(block, name=placed.id, parent=parent, exclusive_group=group)
        return Entry(placed.id, placed.rank, placed.zone, terms)

    entries = tuple(anonymous(placed, block) for placed, block in blocks)
    zones, left = tuple(day.profile.zones), auction.capacities
    assert left
    limits = left.position_limits, left.ramp_limits
    return Book(auction.rules, zones, left.capacities, tuple(curves), entries, *limits)


def record_solution(
    state: State, day: date, market: str, run: int, solution: Solution
) -> Decision[None]:
    auction = state.days[day].auctions[market] if day in state.days else None
    if auction is None or auction.run != run or not auction.awaits_solver:
        return Decision([], None)
    made: list[Fact] = []
    if solution.trouble is not None:
        words = text("{market} {day}: {cause}", market=market, day=day, cause=solution.trouble)
        alarm = Note("solver_trouble", words, clause_in(market, "4.3.4(10)"))
        made.append(facts.NoticeSent(day, audiences.of_role(Role.OPERATOR), "alarm", alarm))
    if solution.result is not None:
        breaches = _breaches(state.days[day], auction, solution.result)
        made.append(
            facts.AuctionSolved(day, market, run, solution.result, solution.trials, breaches)
        )
    else:
        words = text(
            "{market} {day} has no result yet: the solver failed, and the operator can run it "
            "again. All orders stand",
            market=market, day=day,
        )  # fmt: skip
        cause = Note("auction_failed", words, clause_in(market, "4.3.4(10)"))
        made.append(facts.AuctionFailed(day, market, run, cause))
        made.append(facts.NoticeSent(day, audiences.EVERYONE, "alarm", cause))
    return Decision(made, None)


def _breaches(day: Day, auction: Auction, result: Result) -> tuple[tuple[str, int, Price], ...]:
    """4.5(1). A price at which nothing trades is none."""
    limits = day.profile.second_auction
    if limits is None or auction.rules.market != DAY_AHEAD:
        return ()
    found = {
        (placed.zone, mtu, price)
        for placed in orders_in(auction)
        for mtu, price, _, _ in fills_of(placed, result, auction.rules.mtu_minutes)
        if not limits.low < price < limits.high
    }
    return tuple(sorted(found, key=lambda breach: (breach[1], breach[0])))


def run_again(state: State, caller: Caller, day: date, market: str) -> Decision[None]:
    caller.as_operator()
    auction = state.days[day].auction(market) if day in state.days else None
    if auction is None or auction.failure is None:
        words = text("Only an auction whose solver failed can be run again")
        raise Conflict("auction_not_failed", words, "2.8.2(1)")
    return Decision([facts.RunOrdered(day, market, auction.run + 1)], None)


def fills_of(
    placed: OrderPlaced, result: Result, minutes: int
) -> Iterator[tuple[int, Price, Quantity, Money]]:
    """The MTU, price, quantity and amount of each MTU in which the order got anything."""
    if isinstance(placed.terms, Curve):
        accepted = dict.fromkeys(placed.terms.quantities, result.curves[placed.id])
    else:
        accepted = result.blocks[placed.id].quantities
    for mtu, quantity in accepted.items():
        if quantity:
            price = result.prices[placed.zone][mtu]
            yield mtu, price, quantity, placed.terms.side.sign * worth(price, quantity, minutes)


def make_trades(day: Day, auction: Auction, result: Result) -> facts.TradesMade:
    minutes = auction.rules.mtu_minutes
    trades: list[Trade] = []
    for placed in orders_in(auction):
        for mtu, price, quantity, amount in fills_of(placed, result, minutes):
            trade_id = make_id(day.date, "T", day.trade_count + len(trades) + 1)
            trades.append(
                Trade(
                    trade_id, placed.id, placed.participant, placed.terms.side,
                    mtu, minutes, price, quantity, amount, clearing_member=placed.clearing_member,
                )
            )  # fmt: skip
    return facts.TradesMade(day.date, auction.rules.market, tuple(trades))
