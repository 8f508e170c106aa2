"""Exact quantities: from a solution on tangents to the optimum on the true curves."""

import numpy as np

from emporion_exchange.auction.solver import quadratic
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, Floats, Ints, runs, sums
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point, Relaxation

FIRST_REACH = 6  # corners on each side
MOST_REFINEMENTS = 3
CLOSE_ENOUGH = 0.1  # euros an hour that a ladder's tangents may still be off


def optimum_within(
    relaxation: Relaxation, lower: Floats, upper: Floats, cutoff: float = -np.inf
) -> Point | None:
    """The exact optimum within the bounds, if there is one that gains more than the cutoff.

    The tangents are refined first: that costs far less than the Newton steps that it saves.
    """
    near = relaxation.solve(lower, upper)
    for _ in range(MOST_REFINEMENTS):
        if near and near.gain > cutoff and relaxation.refine(near, CLOSE_ENOUGH):
            near = relaxation.solve(lower, upper)
    if near is None or near.gain <= cutoff:
        return None
    relaxation.work += 1 + relaxation.market.matrix.height / 30
    optimum = exact_optimum(relaxation.market, near, lower, upper)
    return optimum if optimum.gain > cutoff else None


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
