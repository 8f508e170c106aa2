"""Exact quantities: from a solution on tangents to the optimum on the true curves."""

import numpy as np

from emporion_exchange.auction.solver import quadratic
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, Floats, Ints, runs, sums
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point

FIRST_REACH = 6  # corners on each side


def exact_optimum(market: Market, near: Point, lower: Floats, upper: Floats) -> Point:
    """Solve on the stretch of each ladder around the point, widened until the prices fit it."""
    ladders, own = market.ladders, market.ladder_columns
    reach = np.full(ladders.count, FIRST_REACH)
    columns, duals = np.clip(near.columns, lower, upper), near.duals
    while True:
        middle = ladders.corner_at_quantity(columns[own])
        first = np.maximum(middle - reach, ladders.first)
        last = np.minimum(middle + 1 + reach, ladders.last)
        columns, duals = _optimum_between(market, first, last, columns, duals, lower, upper)
        prices = market.mean_prices(duals)
        cramped = (first > ladders.first) & (prices < ladders.price[first] - PRICE_NOISE)
        cramped |= (last < ladders.last) & (prices > ladders.price[last] + PRICE_NOISE)
        if not cramped.any():
            return Point(columns, duals, market.gain(columns))
        reach[cramped] *= 4


def _optimum_between(
    market: Market,
    first: Ints,
    last: Ints,
    columns: Floats,
    duals: Floats,
    lower: Floats,
    upper: Floats,
) -> tuple[Floats, Floats]:
    """The variables are moves from the present point, one for each piece between two corners."""
    ladders = market.ladders
    corner, ladder = runs(first, last - first)
    begins, ends = ladders.quantity[corner], ladders.quantity[corner + 1]
    wide = (ends > begins) & (ends > lower[ladder]) & (begins < upper[ladder])
    corner, ladder, begins, ends = corner[wide], ladder[wide], begins[wide], ends[wide]
    slope = (ladders.price[corner + 1] - ladders.price[corner]) / (ends - begins)
    least, most = np.maximum(begins, lower[ladder]), np.minimum(ends, upper[ladder])
    now = np.clip(columns[ladder], least, most)
    price = ladders.price[corner] + slope * (now - begins)

    others = np.flatnonzero(lower < upper)
    others = others[others >= ladders.count]
    moved = np.concatenate([ladder, others])
    moves, duals = quadratic.minimise(
        market.matrix.take(moved),
        np.concatenate([price * market.span[ladder], market.cost[others]]),
        np.concatenate([slope * market.span[ladder], np.zeros(len(others))]),
        (
            np.concatenate([least - now, (lower - columns)[others]]),
            np.concatenate([most - now, (upper - columns)[others]]),
        ),
        np.zeros(len(moved)),
        duals,
    )
    return np.clip(columns + sums(moved, moves, len(columns)), lower, upper), duals
