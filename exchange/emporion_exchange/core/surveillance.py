"""Signs of market abuse on one day, for the operator to review (2.1.2(5))."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from emporion_exchange.core.day import Day
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.contracts import Contract
from emporion_shared.delivery import moment_text, mtu_of
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Block, Side
from emporion_shared.registry import EntityKind
from emporion_shared.units import Price, price_text, quantity_text

BURST = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class Alert:
    id: str
    kind: str
    participant: str
    words: Text


def alerts_of(state: State, day: Day) -> list[Alert]:
    return [*_on_trades(state, day), *_on_capacity(state, day), *_on_cancellations(day)]


def _on_trades(state: State, day: Day) -> Iterator[Alert]:
    far = day.profile.surveillance.far_price
    usual: dict[tuple[str, str], Price | None] = {}  # by zone and contract
    last: dict[tuple[str, str], Price] = {}
    orders = day.continuous.orders
    for key, deal in day.continuous.deals.items():
        buy, sell, contract = deal.buy, deal.sell, deal.buy.contract or ""
        seller, buyer = (
            state.entities[orders[each.order_id].placed.entity] for each in (sell, buy)
        )
        trade = text(
            "{seller} sold to {buyer}: {quantity} MW at {price} €/MWh in {contract}, at {time}",
            seller=seller.name, buyer=buyer.name, quantity=quantity_text(buy.quantity),
            price=price_text(buy.price), contract=contract, time=moment_text(deal.time),
        )  # fmt: skip
        if buy.participant == sell.participant:
            yield Alert(f"own {key}", "own_trade", buy.participant, trade)
        # The later order made the trade happen.
        taker = max(orders[buy.order_id].placed, orders[sell.order_id].placed, key=lambda p: p.rank)
        if (book := (taker.zone, contract)) not in usual:
            usual[book] = _day_ahead_price(day, *book)
        # A second trade at the new level means that the market has moved.
        before = [price for price in (usual[book], last.get(book)) if price is not None]
        if before and all(abs(buy.price - price) >= far for price in before):
            words = text(
                "{trade}, against {usual} €/MWh before", trade=trade, usual=price_text(before[0])
            )
            yield Alert(f"far {key}", "far_price", taker.participant, words)
        else:
            usual[book] = buy.price
        last[book] = buy.price


def _day_ahead_price(day: Day, zone: str, contract: str) -> Price | None:
    auction = day.auctions[DAY_AHEAD]
    mtus = {mtu_of(q, auction.rules.mtu_minutes) for q in Contract.parse(contract).quarters}
    if auction.result is None or not all((zone, mtu) in auction.traded for mtu in mtus):
        return None
    return sum(auction.result.prices[zone][mtu] for mtu in mtus) // len(mtus)


def _on_capacity(state: State, day: Day) -> Iterator[Alert]:
    """Not offered at all, or at a price at which it is not meant to sell. The book is closed."""
    for participant, levied in day.charges.items():
        for charge in levied:
            if charge.kind == "must_offer":
                yield Alert(f"unoffered {participant}", "withheld", participant, charge.working[0])
    auction, dear = day.auctions[DAY_AHEAD], day.profile.surveillance.withholding_price
    energy: defaultdict[str, int] = defaultdict(int)
    for order in auction.book.values() if auction.phase.reached(Phase.CLOSED) else ():
        terms, entity = order.placed.terms, state.entities[order.placed.entity]
        if terms.side is Side.SELL and entity.kind is EntityKind.GENERATING_UNIT:
            if isinstance(terms, Block):
                quantity = sum(terms.quantities.values()) * (terms.price >= dear)
            else:
                quantity = terms.span * sum(s.quantity for s in terms.segments if s.first >= dear)
            energy[entity.id] += quantity * auction.rules.mtu_minutes // 60
    for unit, offered in energy.items():
        if offered:
            words = text(
                "{unit} offered {energy} MWh at {price} €/MWh or more",
                unit=state.entities[unit].name, energy=quantity_text(offered),
                price=price_text(dear),
            )  # fmt: skip
            yield Alert(f"dear {unit}", "withheld", state.entities[unit].participant, words)


def _on_cancellations(day: Day) -> Iterator[Alert]:
    least = day.profile.surveillance.cancellations_a_minute
    for participant, holdings in day.holdings.items():
        times, first, worst = holdings.cancellations, 0, (0, 0)
        for last, time in enumerate(times):
            while time - times[first] >= BURST:
                first += 1
            worst = max(worst, (last - first + 1, -first))
        if worst[0] >= least:
            words = text(
                "{count} continuous orders were cancelled within a minute from {time}",
                count=worst[0], time=moment_text(times[-worst[1]]),
            )  # fmt: skip
            yield Alert(f"burst {participant}", "cancellations", participant, words)
