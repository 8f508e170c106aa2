"""An auction's public results, and the outcomes of one participant's orders."""

from collections import Counter
from collections.abc import Mapping, Sequence

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.reasons import explain
from emporion_exchange.auction.result import Result, Trial
from emporion_exchange.core.auctions import fills_of
from emporion_exchange.core.facts import OrderPlaced
from emporion_exchange.core.records import Auction
from emporion_shared.messages import results
from emporion_shared.messages.common import Problem
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Block, Side
from emporion_shared.units import from_money, from_price, from_quantity


def result_view(
    auction: Auction, orders: Sequence[OrderPlaced], result: Result
) -> results.AuctionResult:
    volumes: Counter[tuple[str, Side, int]] = Counter()
    for placed in orders:
        for mtu, _, quantity, _ in fills_of(placed, result, auction.rules.mtu_minutes):
            volumes[placed.zone, placed.terms.side, mtu] += quantity
    flows = {(flow.source, flow.sink): flow.quantities for flow in result.flows}
    zones = {}
    for zone, prices in result.prices.items():
        bought = {mtu: from_quantity(volumes[zone, Side.BUY, mtu]) for mtu in sorted(prices)}
        sold = {mtu: from_quantity(volumes[zone, Side.SELL, mtu]) for mtu in bought}
        zones[zone] = results.ZoneResult(
            prices={mtu: from_price(prices[mtu]) for mtu in bought},
            bought=bought,
            sold=sold,
            net_positions={mtu: sold[mtu] - bought[mtu] for mtu in bought},
        )
    return results.AuctionResult(
        day=auction.rules.day,
        market=auction.rules.market,
        final=auction.phase.reached(Phase.FINAL),
        welfare=from_money(result.welfare),
        gap=from_money(result.gap),
        zones=zones,
        flows=[
            results.Flow(
                source=link.source,
                sink=link.sink,
                quantities={
                    mtu: from_quantity(flows.get((link.source, link.sink), {}).get(mtu, 0))
                    for mtu in link.quantities
                },
                capacities={mtu: from_quantity(q) for mtu, q in link.quantities.items()},
            )
            for link in (auction.capacities.capacities if auction.capacities else ())
        ],
    )


def outcome_views(
    book: Book, result: Result, trials: Mapping[str, Trial], own: Sequence[OrderPlaced]
) -> list[results.Outcome]:
    names = {placed.id: placed.terms.name for placed in own if isinstance(placed.terms, Block)}
    reasons = explain(book, result, trials, [placed.id for placed in own], names=names)
    outcomes = []
    for placed in own:
        fills, reason = list(fills_of(placed, result, book.rules.mtu_minutes)), reasons[placed.id]
        outcomes.append(
            results.Outcome(
                order_id=placed.id,
                type=placed.terms.type,
                name=names.get(placed.id),
                entity=placed.entity,
                zone=placed.zone,
                side=placed.terms.side,
                offered={mtu: from_quantity(q) for mtu, q in placed.terms.quantities.items()},
                accepted={mtu: from_quantity(quantity) for mtu, _, quantity, _ in fills},
                amount=from_money(sum(amount for *_, amount in fills)),
                reason=Problem.saying(reason.code, reason.text, reason.rule),
                trial_prices={mtu: from_price(p) for mtu, p in reason.trial_prices.items()},
            )
        )
    return outcomes
