"""From each ladder's net supply to what each of its segments gets (4.3.3(2), (3), (9), (10))."""

import numpy as np

from emporion_exchange.auction.solver.arrays import THOUSAND, Flags, Floats, sums, sums_before
from emporion_exchange.auction.solver.ladders import Ladders
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.segments import Segments

HELD_BACK_BY = 1e-5  # euros between a ladder's own price and the published one


def own_prices(ladders: Ladders, supply: Floats, prices: Floats) -> Floats:
    """The prices nearest to those given at which the ladders supply their quantities."""
    low, high = ladders.price_range(supply)
    return np.clip(np.clip(prices, low, high), ladders.floor, ladders.cap)


def fill(segments: Segments, supply: Floats, prices: Floats) -> Floats:
    """The kW of each segment. Steps at the price trade as much as they can."""
    accepted = segments.firm_at(prices[segments.ladder])
    marginal = segments.marginal_at(prices[segments.ladder])
    steps, count = segments.where(marginal), len(supply)
    lacking = supply * THOUSAND - sums(segments.ladder, segments.sign * accepted, count)
    offered = sums(steps.ladder, steps.quantity * (steps.sign > 0), count)
    wanted = sums(steps.ladder, steps.quantity * (steps.sign < 0), count)
    sold = np.clip(wanted + lacking, 0, offered)
    traded = np.where(steps.sign > 0, sold[steps.ladder], (sold - lacking)[steps.ladder])
    accepted[marginal] = np.clip(traded - _served_ahead(steps), 0, steps.quantity)
    return accepted


def fill_at(market: Market, supply: Floats, node_prices: Floats) -> Floats:
    """The kW of each segment at the published prices, which may hold an hourly curve back."""
    segments, prices = market.segments, market.mean_prices(node_prices)
    own = own_prices(market.ladders, supply, prices)
    accepted = fill(segments, supply, own)
    held = (np.abs(own - prices) > HELD_BACK_BY) & (market.span > 1)
    if held.any():
        offered, wanted = most_on_each_side(market, prices)
        sold = np.maximum(np.minimum(offered, wanted + supply), np.maximum(supply, 0))
        for sign, side_supply in ((1, sold), (-1, supply - sold)):
            side: Flags = held[segments.ladder] & (segments.sign == sign)
            part = segments.where(side)
            accepted[side] = fill(part, side_supply, market.ladders_of(part).price_at(side_supply))
    return accepted


def most_on_each_side(market: Market, prices: Floats) -> tuple[Floats, Floats]:
    """The MW that each ladder's sellers, and its buyers, would trade at its price."""
    segments, count = market.segments, market.ladders.count
    at = prices[segments.ladder]
    most = (segments.firm_at(at) + segments.marginal_at(at) * segments.quantity) / THOUSAND
    offered = sums(segments.ladder, most * (segments.sign > 0), count)
    wanted = sums(segments.ladder, most * (segments.sign < 0), count)
    return offered, wanted


def _served_ahead(steps: Segments) -> Floats:
    """RAE 869/2020: the lowest category is cut first, and within one the last entered."""
    queue = 2 * steps.ladder + (steps.sign > 0)
    order = np.lexsort((-steps.rank, queue))
    ahead = np.empty(len(order))
    ahead[order] = sums_before(queue[order], steps.quantity[order])
    return ahead
