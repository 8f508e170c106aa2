"""From a lawful outcome to the result that is published (4.3.4)."""

import math
from collections import defaultdict

import numpy as np

from emporion_exchange.auction.book import Link
from emporion_exchange.auction.result import BlockResult, Result
from emporion_exchange.auction.solver.arrays import THOUSAND, Floats, Ints, sums_before
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.fills import fill_at
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome
from emporion_exchange.auction.solver.prices import lawful_prices
from emporion_exchange.auction.solver.relaxation import Point
from emporion_exchange.auction.solver.rounding import Rounded, round_quantities
from emporion_exchange.auction.solver.volumes import settled_volumes
from emporion_shared.units import WHOLE_RATIO, Money, Price


def publish(market: Market, outcome: Outcome, gap: Money) -> Result:
    point, prices = _settled(market, outcome)
    by_segment = fill_at(market, point.columns[market.ladder_columns], prices)
    rounded = round_quantities(market, point.columns, by_segment)
    imports = market.network.supply.times(rounded.flows.astype(np.float64))
    ids = [entry.id for entry in market.curves]
    return Result(
        welfare=_welfare(market, rounded),
        gap=gap,
        prices=by_zone(market, round_prices(prices)),
        net_positions=by_zone(market, (-imports).astype(np.int64)),
        flows=_flows(market, rounded.flows),
        curves=dict(zip(ids, rounded.curves.tolist(), strict=True)),
        blocks=_blocks(market, point, rounded.deliveries),
    )


def round_prices(prices: Floats) -> Ints:
    """Half away from zero. Noise is cleared first, so that an exact half is seen as one."""
    thousandths = (prices * THOUSAND).round(3)
    rounded: Ints = (np.sign(thousandths) * np.floor(np.abs(thousandths) + 0.5)).astype(np.int64)
    return rounded


def by_zone(market: Market, by_node: Ints) -> dict[str, dict[int, Price]]:
    values = by_node.tolist()
    return {
        zone: {mtu: values[market.nodes[zone, mtu]] for mtu in market.priced_mtus}
        for zone in market.book.zones
    }


def _settled(market: Market, outcome: Outcome) -> tuple[Point, Floats]:
    """Volumes come first, since a zone's range of prices depends on them."""
    for point in [outcome.point] if outcome.pins else settled_volumes(market, outcome.point):
        if lawful := lawful_prices(market, point, outcome.pins):
            return point, lawful.chosen(market, point)
    raise SolverError("The prices of the best result could not be found again")


def _welfare(market: Market, rounded: Rounded) -> Money:
    """Of the published quantities, so that anyone can work it out again."""
    segments, blocks = market.segments, market.blocks
    left = rounded.curves[segments.curve] - sums_before(segments.curve, segments.quantity)
    accepted = np.clip(left, 0, segments.quantity).astype(np.float64)
    curve_costs = (segments.cost_of(accepted) * market.span[segments.ladder])[accepted > 0]
    block_costs = blocks.price[blocks.supply.columns] * rounded.deliveries / THOUSAND
    return round(-100 * market.hours * math.fsum([*curve_costs.tolist(), *block_costs.tolist()]))


def _flows(market: Market, flows: Ints) -> tuple[Link, ...]:
    """One link for each direction that has a capacity, with its idle MTUs too."""
    net: dict[tuple[str, str, int], int] = defaultdict(int)
    for (source, sink, mtu), flow in zip(market.network.flows, flows.tolist(), strict=True):
        net[source, sink, mtu], net[sink, source, mtu] = flow, -flow
    offered: dict[tuple[str, str], set[int]] = defaultdict(set)
    for link in market.book.capacities:
        offered[link.source, link.sink].update(link.quantities)
    return tuple(
        Link(source, sink, {mtu: max(net[source, sink, mtu], 0) for mtu in sorted(mtus)})
        for (source, sink), mtus in sorted(offered.items())
    )


def _blocks(market: Market, point: Point, deliveries: Ints) -> dict[str, BlockResult]:
    supply, ratios = market.blocks.supply, _whole_ratios(market, point)
    places = zip(supply.columns.tolist(), supply.rows.tolist(), strict=True)
    delivered = dict(zip(places, np.abs(deliveries).tolist(), strict=True))
    return {
        entry.id: BlockResult(
            ratios[block],
            {
                mtu: delivered.get((block, market.nodes[entry.zone, mtu]), 0)
                for mtu in sorted(entry.terms.quantities)
            },
        )
        for block, entry in enumerate(market.blocks.entries)
    }


def _whole_ratios(market: Market, point: Point) -> list[int]:
    """Nine decimals that still keep to the minimums, the groups and the parents."""
    blocks = market.blocks
    least = np.round(blocks.min_ratio * WHOLE_RATIO)
    ratios = np.clip(np.round(market.ratios(point.columns) * WHOLE_RATIO), least, WHOLE_RATIO)
    ratios *= market.accepted(point.columns)
    for members in blocks.groups:
        roomiest = members[int(np.argmax((ratios - least)[members]))]
        ratios[roomiest] -= max(0, ratios[members].sum() - WHOLE_RATIO)
    return [int(min(ratios[b] for b in blocks.lineage(block))) for block in range(blocks.count)]
