"""The market as a linear programme whose optimum is never below the true one.

A ladder's cost is convex, so its tangents lie under it. The tangents at a few prices make a
staircase with one column for each stair, however many orders the ladder holds. They stand close
together near the price that is expected, and more are added where a solution shows the need.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emporion_exchange.auction.solver.arrays import Floats, Ints, paired, sums
from emporion_exchange.auction.solver.ladders import Ladders
from emporion_exchange.auction.solver.linear import Programme
from emporion_exchange.auction.solver.market import Market

NEAREST_TANGENT = 0.03  # euros from the expected price
TANGENT_SPREAD = 2.5  # each further tangent is this many times as far
NEAR_CORNERS = 2  # prices of orders on each side that get a tangent of their own
CLOSEST_TANGENTS = 1e-5
CENTRINGS = 2


@dataclass(frozen=True, slots=True)
class Point:
    """The market's columns and duals, and the welfare that they gain."""

    columns: Floats
    duals: Floats
    gain: float


class Relaxation:
    def __init__(
        self, market: Market, expected: Floats, poll: Callable[[], None] = lambda: None
    ) -> None:
        self.market = market
        self.work = 0.0  # an estimate that depends on no clock
        self._others = np.arange(market.ladders.count, market.matrix.width)
        self._lower, self._upper = market.lower[self._others], market.upper[self._others]
        self._ladder, self._price = _first_tangents(market.ladders, expected)
        self._stair_costs = np.zeros(0)
        self._trims = np.array([market.ladders.least, market.ladders.most])
        zeros = np.zeros(market.matrix.height)
        least, most = self._stairs()
        self._programme = Programme(
            market.matrix.take(np.concatenate([self._others, self._ladder])),
            np.concatenate([market.cost[self._others], self._price * market.span[self._ladder]]),
            (np.concatenate([self._lower, least]), np.concatenate([self._upper, most])),
            (zeros, zeros),
            poll,
        )

    @property
    def width(self) -> int:
        return len(self._others) + len(self._ladder)

    def solve(self, lower: Floats, upper: Floats) -> Point | None:
        """The optimum within bounds on the market's columns, if anything is feasible."""
        ladders = self.market.ladders.count
        trims = np.array([lower[:ladders], upper[:ladders]])
        if (trims != self._trims).any():
            self._trims = trims
            self._bound_stairs()
        lower, upper = lower[ladders:], upper[ladders:]
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._programme.set_bounds(changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper
        pivots, feasible = self._programme.pivots, self._programme.solve()
        self.work += 0.5 + self.width / 6000 + (self._programme.pivots - pivots) * self.width / 1e5
        if not feasible:
            return None
        values = self._programme.values()
        others, stairs = values[: len(self._others)], values[len(self._others) :]
        self._stair_costs = stairs * self._price
        columns = np.concatenate([sums(self._ladder, stairs, ladders), others])
        return Point(columns, self._programme.duals(), -self._programme.cost)

    def refine(self, last: Point, allowed_error: float) -> bool:
        """Add a tangent to each ladder whose cost the last solution understates by too much."""
        ladders = self.market.ladders
        supply = last.columns[: ladders.count]
        error = ladders.cost_at(supply) - sums(self._ladder, self._stair_costs, ladders.count)
        rough = np.flatnonzero(error * self.market.span > allowed_error)
        prices = ladders.price_at(supply)[rough]
        known = np.sort(paired(self._ladder, self._price))
        above = np.searchsorted(known, paired(rough, prices))
        distance = np.minimum(*(np.abs(known[at].imag - prices) for at in (above - 1, above)))
        rough, prices = rough[distance > CLOSEST_TANGENTS], prices[distance > CLOSEST_TANGENTS]
        if not len(rough):
            return False
        zeros = np.zeros(len(rough))
        costs = prices * self.market.span[rough]
        self._programme.add_columns(self.market.matrix.take(rough), costs, zeros, zeros)
        self._ladder = np.concatenate([self._ladder, rough])
        self._price = np.concatenate([self._price, prices])
        self._bound_stairs()
        return True

    def _bound_stairs(self) -> None:
        self._programme.set_bounds(np.arange(len(self._others), self.width), *self._stairs())

    def _stairs(self) -> tuple[Floats, Floats]:
        """Bounds on the stairs. Two tangents meet at the mean net supply between their prices."""
        ladders = self.market.ladders
        order = np.lexsort((self._price, self._ladder))
        ladder, price = self._ladder[order], self._price[order]
        least, most = ladders.supply_range(ladder, price)
        inner = np.flatnonzero(ladder[1:] == ladder[:-1])
        mean = np.diff(ladders.surplus_at(ladder, price))[inner] / np.diff(price)[inner]
        most[inner] = least[inner + 1] = np.clip(mean, most[inner], least[inner + 1])
        bounds = np.empty((2, len(order)))
        bounds[:, order] = _from_zero(*np.clip([least, most], *self._trims[:, ladder]))
        return bounds[0], bounds[1]


def centred_relaxation(market: Market, poll: Callable[[], None]) -> Relaxation:
    """Each round sets the tangents closer around the prices that the last one found."""
    relaxation = Relaxation(market, market.ladders.own_price, poll)
    for _ in range(CENTRINGS):
        if point := relaxation.solve(market.lower, market.upper):
            relaxation = Relaxation(market, market.mean_prices(point.duals), poll)
    return relaxation


def _from_zero(begins: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Bounds on variables for consecutive stretches of a line, whose sum is the place on it."""
    return (
        np.minimum(np.minimum(begins, 0) - np.minimum(ends, 0), 0),
        np.maximum(np.maximum(ends, 0) - np.maximum(begins, 0), 0),
    )


def _first_tangents(ladders: Ladders, expected: Floats) -> tuple[Ints, Floats]:
    expected = np.clip(expected, ladders.floor, ladders.cap)
    distances = NEAREST_TANGENT * TANGENT_SPREAD ** np.arange(9)
    offsets = np.concatenate([-distances, [0], distances])
    graded = np.clip(expected[:, None] + offsets, ladders.floor, ladders.cap).ravel()
    graded_owner = np.repeat(ladders.all, len(offsets))
    # Between two steps a tangent says nothing new, so it moves to the step further out.
    below = ladders.corner_at_price(graded_owner, graded)
    above = np.minimum(below + 1, ladders.last[graded_owner])
    outer = np.where(graded > expected[graded_owner], above, below)
    idle = ladders.quantity[below] == ladders.quantity[above]
    graded = np.where(idle, ladders.price[outer], graded)

    nearby = 2 * np.arange(1 - NEAR_CORNERS, NEAR_CORNERS + 1)
    corners = ladders.corner_at_price(ladders.all, expected)[:, None] + nearby
    corners = np.clip(corners, ladders.first[:, None], ladders.last[:, None]).ravel()
    corners = np.concatenate([corners, ladders.first, ladders.last])
    tangents = np.unique(
        paired(
            np.concatenate([graded_owner, ladders.owner[corners], ladders.all]),
            np.concatenate([graded.round(6), ladders.price[corners], ladders.own_price]),
        )
    )
    return tangents.real.astype(np.int64), tangents.imag.copy()
