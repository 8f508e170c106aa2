"""Prices cut to the limits, and the hourly curves that this holds back.

An hourly buyer can make power in one short MTU worth far more than the cap. The price stays at
the cap, so the hour's mean price is lower than the one at which the optimum was found. Buyers
may then get less than their price gives, but a seller must still want all that it sells. Within
one zone that comes about by itself. A seller who serves another zone has to be trimmed.
"""

import numpy as np

from emporion_exchange.auction.solver import prices
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, Floats
from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.fills import fill_at, most_on_each_side
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.prices import Pins, PriceSet
from emporion_exchange.auction.solver.relaxation import Point, Relaxation

MOST_TRIMS = 300
SMALLEST_TRIM = 1e-11  # MW


def hold_back(
    relaxation: Relaxation, point: Point, lower: Floats, upper: Floats
) -> tuple[Point, Pins] | None:
    """Quantities that prices within the limits support, and the nodes that are at a limit.

    Trimming a curve moves the prices that it is judged on. So each trim is only a step toward
    what the price gives, and the step halves whenever it turns back.
    """
    market, own = relaxation.market, relaxation.market.ladder_columns
    lower, upper = lower.copy(), upper.copy()
    sides, last_move = np.zeros((2, market.ladders.count))
    for _ in range(MOST_TRIMS):
        duals = prices.duals_nearest_limits(market, point, lower, upper)
        for margin in (PRICE_NOISE, -PRICE_NOISE):  # the nodes beyond a limit, then those at it too
            if prices.supporting_prices(market, point, pins := _pins(market, duals, margin)):
                return point, pins
        supply = point.columns[own]
        miss = _wanted(market, supply, duals) - supply
        miss[np.abs(miss) < SMALLEST_TRIM] = 0
        stride = np.abs(last_move) * np.where(miss * last_move < 0, 0.5, 1.2)
        move = np.where(last_move == 0, miss, np.clip(miss, -stride, stride))
        if np.abs(move).max() < SMALLEST_TRIM:
            return None
        last_move = np.where(move == 0, last_move, move)
        sides = np.where(sides == 0, np.sign(move), sides)
        capped, floored = (sides < 0) & (move != 0), (sides > 0) & (move != 0)
        upper[own][capped], lower[own][floored] = (supply + move)[capped], (supply + move)[floored]
        if (near := relaxation.solve(lower, upper)) is None:
            return None
        point = exact_optimum(market, near, lower, upper)
    return None


def gain_when_held_back(market: Market, point: Point, lawful: PriceSet) -> float:
    """Less than the point's own, if sellers and buyers of one ladder no longer trade."""
    segments = market.segments
    accepted = fill_at(market, point.columns[market.ladder_columns], lawful.chosen(market, point))
    cost = segments.cost_of(accepted) @ market.span[segments.ladder] + market.cost @ point.columns
    return -float(cost) - market.welfare_apart


def _pins(market: Market, duals: Floats, margin: float) -> Pins:
    worth, ladders = duals[: market.node_count], market.ladders
    return Pins(worth > ladders.cap + margin, worth < ladders.floor - margin)


def _wanted(market: Market, supply: Floats, duals: Floats) -> Floats:
    """The nearest net supplies that the hourly ladders can have once the prices are cut."""
    ladders = market.ladders
    published = np.clip(duals, ladders.floor, ladders.cap)
    means = np.clip(market.mean_prices(published), ladders.floor, ladders.cap)
    noise = PRICE_NOISE / 100
    least, _ = ladders.supply_range(ladders.all, np.maximum(means - noise, ladders.floor))
    _, most = ladders.supply_range(ladders.all, np.minimum(means + noise, ladders.cap))
    offered, wanted = most_on_each_side(market, means)
    most = np.where(market.cover.weigh(published >= ladders.cap) > 0, offered, most)
    least = np.where(market.cover.weigh(published <= ladders.floor) > 0, -wanted, least)
    return np.where(market.span > 1, np.clip(supply, least, most), supply)
