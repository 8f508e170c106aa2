"""Lawful prices for given quantities (4.3.3), and the choice among them where several are."""

from dataclasses import dataclass, replace

import numpy as np

from emporion_exchange.auction.solver.arrays import (
    PRICE_NOISE,
    QUANTITY_NOISE,
    Flags,
    Floats,
    Matrix,
)
from emporion_exchange.auction.solver.conditions import Conditions
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point

DUAL_ERROR = 1e-5  # the most by which the exact optimum's own duals may miss a condition


@dataclass(frozen=True, slots=True)
class Pins:
    """Nodes where power is worth more than the cap, or less than the floor.

    Only hourly curves and ramps can bring that about. The price then stays at the limit.
    """

    cap: Flags
    floor: Flags


@dataclass(frozen=True, slots=True)
class PriceSet:
    """All lawful prices. The unknowns are the market's duals, then each pinned node's excess."""

    conditions: Conditions
    lower: Floats
    upper: Floats
    member: Floats

    def chosen(self, market: Market, point: Point) -> Floats:
        """Open prices: the least summed squared distance to the middles of the zones' ranges."""
        middles = _middles(market, point)
        nearest = self.conditions.nearest(self.lower, self.upper, self.member, middles)
        return nearest[: market.node_count]


def duals_are_lawful(market: Market, point: Point) -> bool:
    """The common case, which needs no search for prices."""
    margins = family_margins(market, point)
    return duals_within_limits(market, point) and bool((margins >= -PRICE_NOISE).all())


def duals_within_limits(market: Market, point: Point) -> bool:
    prices, ladders = point.duals[: market.node_count], market.ladders
    return bool(
        ((prices > ladders.floor - PRICE_NOISE) & (prices < ladders.cap + PRICE_NOISE)).all()
    )


def family_margins(market: Market, point: Point) -> Floats:
    surplus = market.blocks.surplus_at(point.duals)
    return market.blocks.family_margins(market.ratios(point.columns), surplus)


def lawful_prices(
    market: Market, point: Point, pins: Pins | None = None, exempt: Flags | None = None
) -> PriceSet | None:
    prices = _supporting(market, point, pins, exempt)
    prices = replace(prices, conditions=prices.conditions & _no_losses(market, point, exempt))
    return prices if pins is None and duals_are_lawful(market, point) else _unless_empty(prices)


def supporting_prices(
    market: Market, point: Point, pins: Pins | None = None, exempt: Flags | None = None
) -> PriceSet | None:
    """Prices that suit the curves and the flows, whether or not blocks lose money at them."""
    return _unless_empty(_supporting(market, point, pins, exempt))


def duals_nearest_limits(market: Market, point: Point, lower: Floats, upper: Floats) -> Floats:
    """Of the optimum's duals, those that go beyond the price limits by the least."""
    nodes, height, ladders = market.node_count, market.matrix.height, market.ladders
    optimality = _optimality(market, point, lower, upper).where(lower < upper)
    # Each price is split into a part within the limits, an excess above and an excess below.
    weights = optimality.matrix.transposed()
    excess = weights.take(np.arange(nodes))
    split = Matrix.beside([weights, excess, excess.with_values(-excess.values)]).transposed()
    least = np.concatenate([np.full(height, -np.inf), np.zeros(2 * nodes)])
    most = np.full(len(least), np.inf)
    least[:nodes], most[:nodes] = ladders.floor, ladders.cap
    cost = (np.arange(len(least)) >= height).astype(np.float64)
    found = Conditions(split, optimality.low, optimality.high).solution(least, most, cost)
    if found is None:
        return point.duals
    duals = found[:height].copy()
    duals[:nodes] += found[height : height + nodes] - found[height + nodes :]
    return duals


def _unless_empty(prices: PriceSet) -> PriceSet | None:
    member = prices.conditions.solution(prices.lower, prices.upper)
    return None if member is None else replace(prices, member=member)


def _optimality(market: Market, point: Point, lower: Floats, upper: Floats) -> Conditions:
    """For each column, what it may be worth at the prices if it is to stay where it is."""
    own, columns = market.ladder_columns, point.columns
    low, high = market.cost.copy(), market.cost.copy()
    low[own], high[own] = (market.span * end for end in market.ladders.price_range(columns[own]))
    noise = QUANTITY_NOISE + 1e-14 * np.abs(columns)
    low[columns <= lower + noise] = -np.inf
    high[columns >= upper - noise] = np.inf
    worth = market.matrix.weigh(point.duals)
    low = np.where(low - worth < DUAL_ERROR, np.minimum(low, worth), low)
    high = np.where(worth - high < DUAL_ERROR, np.maximum(high, worth), high)
    return Conditions(market.matrix, low, high)


def _own_ranges(market: Market, optimality: Conditions) -> tuple[Floats, Floats]:
    """Bounds on the duals: each price stays where its node's own curves allow."""
    nodes, ladders = market.node_count, market.ladders
    lower, upper = np.full(market.matrix.height, -np.inf), np.full(market.matrix.height, np.inf)
    lower[:nodes] = np.clip(optimality.low[:nodes], ladders.floor, ladders.cap)
    upper[:nodes] = np.clip(optimality.high[:nodes], ladders.floor, ladders.cap)
    return lower, upper


def _supporting(market: Market, point: Point, pins: Pins | None, exempt: Flags | None) -> PriceSet:
    """`member` is only the optimum's duals here, and may lie outside the set."""
    nodes, ladders = market.node_count, market.ladders
    accepted = market.accepted(point.columns)
    optimality = _optimality(market, point, *market.bounds_with(accepted, ~accepted))
    lower, upper = _own_ranges(market, optimality)
    member = point.duals
    if pins is not None:
        lower[:nodes][pins.cap], upper[:nodes][pins.floor] = ladders.cap, ladders.floor
        at_limits = Pins(lower[:nodes] >= ladders.cap, upper[:nodes] <= ladders.floor)
        optimality = _with_excesses(market, _holding_back(market, point, optimality, at_limits))
        lower = np.concatenate([lower, np.where(at_limits.floor, -np.inf, 0)])
        upper = np.concatenate([upper, np.where(at_limits.cap, np.inf, 0)])
        member = np.concatenate([member, np.zeros(nodes)])
    binding = np.isfinite(optimality.low) | np.isfinite(optimality.high)
    binding[:nodes] = False
    if exempt is not None:
        binding[market.block_columns] &= ~exempt
    return PriceSet(optimality.where(binding), lower, upper, member)


def _holding_back(market: Market, point: Point, optimality: Conditions, pins: Pins) -> Conditions:
    """An hourly curve may get less than its price gives if an MTU is at the limit against it.

    The other side's curves must still want what they get.
    """
    own, segments = market.ladder_columns, market.segments
    supply, hourly = point.columns[own], market.span[segments.ladder] > 1
    sells = market.ladders_of(segments.where(hourly & (segments.sign > 0)))
    buys = market.ladders_of(segments.where(hourly & (segments.sign < 0)))
    least = market.span * sells.price_range(np.clip(supply, 0, sells.most))[0]
    most = market.span * buys.price_range(np.clip(supply, buys.least, 0))[1]
    low, high = optimality.low.copy(), optimality.high.copy()
    low[own] = np.where(market.cover.weigh(pins.cap) > 0, least, low[own])
    high[own] = np.where(market.cover.weigh(pins.floor) > 0, most, high[own])
    return Conditions(optimality.matrix, low, high)


def _with_excesses(market: Market, optimality: Conditions) -> Conditions:
    """Flows answer to what power is worth, not to the price that is cut to the limit."""
    matrix, flows = optimality.matrix, market.flow_columns
    ends = (matrix.rows < market.node_count) & (matrix.columns >= flows.start)
    widened = Matrix.of(
        matrix.height + market.node_count,
        matrix.width,
        np.concatenate([matrix.rows, matrix.rows[ends] + matrix.height]),
        np.concatenate([matrix.columns, matrix.columns[ends]]),
        np.concatenate([matrix.values, matrix.values[ends]]),
    )
    return Conditions(widened, optimality.low, optimality.high)


def _no_losses(market: Market, point: Point, exempt: Flags | None) -> Conditions:
    """4.3.2(4), 4.3.3(6): no accepted block, with its accepted descendants, loses money."""
    blocks, ratios = market.blocks, market.ratios(point.columns)
    judged = ratios * blocks.volume > 0
    families = blocks.families.take(np.flatnonzero(judged if exempt is None else judged & ~exempt))
    shares = ratios[families.rows] / families.weigh(ratios * blocks.volume)[families.columns]
    supply = blocks.supply.take(families.rows).scaled(shares)
    heads = families.columns[supply.columns]
    return Conditions(
        Matrix.of(market.node_count, families.width, supply.rows, heads, supply.values),
        families.with_values(shares).weigh(blocks.cost),
        np.full(families.width, np.inf),
    )


def _middles(market: Market, point: Point) -> Floats:
    """A node with hourly curves only takes their range for its own."""
    ladders, nodes = market.ladders, market.node_count
    ends = ladders.price_range(point.columns[market.ladder_columns])
    low, high = np.clip(ends, ladders.floor, ladders.cap)
    middles: Floats = (low + high) / 2
    hourly = market.span > 1
    count = market.cover.times(hourly)[:nodes]
    borrowed = market.cover.times(hourly * middles)[:nodes] / np.maximum(count, 1)
    return np.where(
        (ladders.least == ladders.most)[:nodes] & (count > 0), borrowed, middles[:nodes]
    )
