"""Open volumes: the choice among quantities of equal welfare.

Only what is exactly at the money can move: steps, lone blocks, and flows between equal prices.
Each rule in turn takes its best, and freezes whatever could move only at that rule's expense.
"""

from collections.abc import Iterator

import numpy as np

from emporion_exchange.auction.solver import quadratic
from emporion_exchange.auction.solver.arrays import (
    PRICE_NOISE,
    QUANTITY_NOISE,
    THOUSAND,
    Floats,
    Ints,
    Matrix,
    Numbers,
    sums,
)
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.fills import fill, own_prices
from emporion_exchange.auction.solver.linear import Programme
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point


def settle_open_volumes(market: Market, point: Point) -> Point:
    choice = _Choice(market, point)
    choice.trade_the_most()
    choice.spare_covered_zones()
    choice.share_curtailment()
    choice.flow_the_least()
    choice.serve_by_priority_then_time()
    return _moved(market, point, _favour_earlier_twins(market, choice.columns()))


def settled_volumes(market: Market, point: Point) -> Iterator[Point]:
    """The rules' choice; then, in case no prices suit it, the same orders with the least flow."""
    yield settle_open_volumes(market, point)
    choice = _Choice(market, point)
    choice.lower[choice.orders] = choice.upper[choice.orders] = 0
    choice.flow_the_least()
    yield _moved(market, point, choice.columns())


def _moved(market: Market, point: Point, columns: Floats) -> Point:
    slacks = slice(market.flow_slacks.start, None)
    columns[slacks] += market.matrix.times(columns)[market.node_count :]
    return Point(columns, point.duals, point.gain)


class _Choice:
    """The variables are moves from the point: of steps, blocks, flows each way, slacks, cuts."""

    def __init__(self, market: Market, point: Point) -> None:
        self.market, self.point = market, point
        columns, segments = point.columns, market.segments
        supply = columns[market.ladder_columns]
        dual_prices = market.mean_prices(point.duals)
        prices = own_prices(market.ladders, supply, dual_prices)
        at_the_money = np.abs(market.matrix.weigh(point.duals) - market.cost) <= PRICE_NOISE
        at_the_money[market.ladder_columns] = np.abs(prices - dual_prices) <= PRICE_NOISE
        marginal = segments.marginal_at(prices[segments.ladder]) & at_the_money[segments.ladder]
        self.steps = steps = segments.where(marginal)
        served = fill(segments, supply, prices)[marginal] / THOUSAND
        self.unserved = steps.quantity / THOUSAND - served

        accepted = market.accepted(columns)
        lower, upper = market.bounds_with(accepted, ~accepted)
        even = np.abs(market.blocks.surplus_at(point.duals)) <= PRICE_NOISE * market.blocks.volume
        self.blocks = np.flatnonzero(accepted & market.blocks.alone & even)
        blocks = market.block_columns.start + self.blocks
        flows = market.flow_columns.start + np.flatnonzero(at_the_money[market.flow_columns])
        slacks = market.flow_slacks.start + np.flatnonzero(at_the_money[market.flow_slacks])
        forth, back = np.maximum(columns[flows], 0), np.maximum(-columns[flows], 0)
        # Each kind's columns, their direction, their room down and their room up.
        kinds: list[tuple[Ints, Ints | int, Floats, Floats]] = [
            (steps.ladder, steps.sign, served, self.unserved),
            (blocks, 1, (columns - lower)[blocks], (upper - columns)[blocks]),
            (flows, 1, forth, upper[flows] - forth),
            (flows, -1, back, -lower[flows] - back),
            (slacks, 1, (columns - lower)[slacks], (upper - columns)[slacks]),
        ]
        self.column = np.concatenate([kind[0] for kind in kinds])
        self.direction = np.concatenate([np.ones(len(kind[0])) * kind[1] for kind in kinds])
        self.orders = slice(0, len(served) + len(blocks))
        self.flows = slice(self.orders.stop, self.orders.stop + 2 * len(flows))
        self.cuts = slice(len(self.column), None)
        self.energy = np.concatenate(
            [market.span[steps.ladder], (market.blocks.volume / market.blocks.peak)[self.blocks]]
        )
        self.matrix = self._matrix_with_cuts()
        self.lower = -np.maximum(np.concatenate([*(kind[2] for kind in kinds), self.cut]), 0)
        self.upper = np.maximum(
            np.concatenate([*(kind[3] for kind in kinds), self.at_limit - self.cut]), 0
        )
        self.moves = np.zeros(self.matrix.width)
        zeros = np.zeros(self.matrix.height)
        self.programme = Programme(
            self.matrix, self.moves, (self.lower, self.upper), (zeros, zeros)
        )

    def _matrix_with_cuts(self) -> Matrix:
        """A cut is what one side of a node lacks of its steps at the price limit."""
        market, steps, rules = self.market, self.steps, self.market.book.rules
        grid = np.arange(market.matrix.height) < market.node_count + len(market.network.limits)
        moved = market.matrix.take(self.column).scaled(self.direction).take_rows(grid)
        takers = np.flatnonzero(
            steps.low == np.where(steps.sign > 0, rules.min_price, rules.max_price)
        )
        cover = market.cover.take(steps.ladder[takers])
        step = takers[cover.columns]
        sides, cut = np.unique(2 * cover.rows + (steps.sign[step] > 0), return_inverse=True)
        self.cut_node, self.cut_sign = sides // 2, 2 * (sides % 2) - 1
        self.cut = sums(cut, self.unserved[step], len(sides))
        self.at_limit = sums(cut, steps.quantity[step] / THOUSAND, len(sides))
        each = np.arange(len(sides))
        return Matrix.of(
            moved.height + len(sides),
            moved.width + len(sides),
            np.concatenate([moved.rows, moved.height + cut, moved.height + each]),
            np.concatenate([moved.columns, step, moved.width + each]),
            np.concatenate([moved.values, np.ones(len(step) + len(sides))]),
        )

    def trade_the_most(self) -> None:
        self._minimise(self.orders, -self.energy)

    def spare_covered_zones(self) -> None:
        """A zone whose own sellers cover its buys at the cap is not cut; so too at the floor."""
        market, steps = self.market, self.steps
        imports = market.network.supply.times(self.point.columns[market.flow_columns])
        rest = sums(steps.ladder, steps.sign * self.unserved, market.ladders.count)
        left_over = market.cover.times(rest)[: market.node_count] - imports
        self._minimise(self.cuts, (self.cut_sign * left_over[self.cut_node] <= QUANTITY_NOISE))

    def share_curtailment(self) -> None:
        """Σ cut² / size is least when the shares are equal, as far as the borders allow."""
        if not (self.lower < self.upper)[self.cuts].any() or not self.market.network.count:
            return
        cost, curvature = np.zeros((2, self.matrix.width))
        curvature[self.cuts] = THOUSAND / self.at_limit
        cost[self.cuts] = curvature[self.cuts] * self.cut
        self.moves, _ = quadratic.minimise(
            self.matrix,
            cost,
            curvature,
            (self.lower, self.upper),
            self.moves,
            np.zeros(self.matrix.height),
        )
        self.lower[self.cuts] = self.upper[self.cuts] = self.moves[self.cuts]

    def flow_the_least(self) -> None:
        self._minimise(self.flows, np.ones(self.flows.stop - self.flows.start))

    def serve_by_priority_then_time(self) -> None:
        """RAE 869/2020 and 4.3.3(8), across zones and across hourly and shorter orders."""
        ranks = np.concatenate([self.steps.rank, np.zeros(len(self.blocks))])
        self._minimise(self.orders, (-ranks * self.energy).astype(np.float64))
        entered = [self.market.curves[curve].entered for curve in self.steps.curve.tolist()]
        entered += [self.market.blocks.entries[block].entered for block in self.blocks.tolist()]
        places = np.empty(len(entered))
        places[sorted(range(len(entered)), key=entered.__getitem__)] = np.arange(len(entered))
        self._minimise(self.orders, (places * self.energy).astype(np.float64))

    def columns(self) -> Floats:
        moves = self.moves[: len(self.column)] * self.direction
        return self.point.columns + sums(self.column, moves, self.market.matrix.width)

    def _minimise(self, variables: slice, weights: Numbers) -> None:
        cost = np.zeros(self.matrix.width)
        cost[variables] = weights
        if not cost.any():
            return
        self.programme.set_bounds(np.arange(len(cost)), self.lower, self.upper)
        # The rounding errors so far are let stand, so that the present moves stay feasible.
        self.programme.set_row_bounds(errors := self.matrix.times(self.moves), errors)
        self.programme.set_cost(cost)
        if not self.programme.solve():
            raise SolverError("The open volumes could not be settled")
        self.moves = np.clip(self.programme.values(), self.lower, self.upper)
        frozen = np.abs(cost - self.matrix.weigh(self.programme.duals())) > 1e-7
        self.lower[frozen] = self.upper[frozen] = self.moves[frozen]


def _favour_earlier_twins(market: Market, columns: Floats) -> Floats:
    """4.3.3(8): identical blocks' total goes to the earliest, as far as minimum ratios allow."""
    blocks, ratios = market.blocks, market.ratios(columns)
    for twins in blocks.twins:
        parent, least = blocks.parent[twins[0]], blocks.min_ratio[twins[0]]
        most, total = ratios[parent] if parent >= 0 else 1, ratios[twins].sum()
        if total <= 0 or most <= 0:
            continue
        needed = np.ceil(total / most - 1e-9)
        for place, block in enumerate(twins):
            ratio = min(most, total - least * (needed - 1 - place)) if place < needed else 0
            columns[market.block_columns.start + block] = ratio * blocks.peak[block]
            total -= ratio
    return columns
