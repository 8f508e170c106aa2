"""What a selection of blocks comes to: its exact optimum, if there are lawful prices for it."""

from dataclasses import dataclass

import numpy as np

from emporion_exchange.auction.solver import prices
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, QUANTITY_NOISE, Floats
from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.fills import fill_at, most_on_each_side
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.prices import Pins
from emporion_exchange.auction.solver.relaxation import Point, Relaxation

MOST_TRIMS = 40


@dataclass(frozen=True, slots=True)
class Outcome:
    """Lawful quantities. `gain` is below the point's if hourly curves are held back."""

    point: Point
    gain: float
    pins: Pins | None = None


def judge(relaxation: Relaxation, optimum: Point, lower: Floats, upper: Floats) -> Outcome | None:
    market = relaxation.market
    if prices.duals_are_lawful(market, optimum) or prices.lawful_prices(market, optimum):
        return Outcome(optimum, optimum.gain)
    if prices.duals_within_limits(market, optimum) or prices.supporting_prices(market, optimum):
        return None
    return _at_the_limits(relaxation, optimum, lower.copy(), upper.copy())


def pins_of(market: Market, duals: Floats) -> Pins:
    worth, ladders = duals[: market.node_count], market.ladders
    return Pins(worth > ladders.cap + 10 * PRICE_NOISE, worth < ladders.floor - 10 * PRICE_NOISE)


def _at_the_limits(
    relaxation: Relaxation, point: Point, lower: Floats, upper: Floats
) -> Outcome | None:
    """Power is worth more than the cap somewhere, or less than the floor.

    Cutting the price to the limit moves an hour's mean. An hourly curve in another zone may then
    no longer want what it was given, and is trimmed until it does.
    """
    market, own = relaxation.market, relaxation.market.ladder_columns
    ladders, hourly = market.ladders, market.span > 1
    for trim in range(MOST_TRIMS):
        duals = prices.duals_nearest_limits(market, point, lower, upper)
        pins = pins_of(market, duals)
        if lawful := prices.lawful_prices(market, point, pins):
            return Outcome(point, _gain_at(market, point, lawful.chosen(market, point)), pins)
        if prices.supporting_prices(market, point, pins):
            return None
        published = market.mean_prices(np.clip(duals, ladders.floor, ladders.cap))
        offered, wanted = most_on_each_side(market, published)
        supply = point.columns[own]
        oversold = hourly & (supply > offered + QUANTITY_NOISE)
        overbought = hourly & (supply < -wanted - QUANTITY_NOISE)
        if not (oversold | overbought).any():
            return None
        upper[own][oversold], lower[own][overbought] = offered[oversold], -wanted[overbought]
        near = relaxation.solve(lower, upper)
        if near is None:
            return None
        point = exact_optimum(market, near, lower, upper)
    return None


def _gain_at(market: Market, point: Point, node_prices: Floats) -> float:
    segments = market.segments
    accepted = fill_at(market, point.columns[market.ladder_columns], node_prices)
    cost = segments.cost_of(accepted) @ market.span[segments.ladder] + market.cost @ point.columns
    return -float(cost) - market.welfare_apart
