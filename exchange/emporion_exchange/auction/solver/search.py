"""The choice of blocks: branch and bound on the relaxation (4.3.2(4))."""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from emporion_exchange.auction.solver.arrays import QUANTITY_NOISE
from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.effort import Effort
from emporion_exchange.auction.solver.errors import Interrupted
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome, judge
from emporion_exchange.auction.solver.prices import family_margins
from emporion_exchange.auction.solver.relaxation import Relaxation


class Search:
    def __init__(self, market: Market, effort: Effort, report: Callable[[], None]) -> None:
        self.market, self.effort, self.report = market, effort, report
        self.best: Outcome | None = None
        self.bound = np.inf
        self.cutoff = -np.inf
        self.queue = []
        self.numbers = count()
        self.nodes = self.leaves = 0

    def run(self) -> None:
        market = self.market
        expected = market.ladders.own_price
        for _ in range(3):
            self.relaxation = Relaxation(market, expected, self.effort.poll)
            point = self.relaxation.solve(market.lower, market.upper)
            if point is None:
                return
            expected = market.mean_prices(point.duals)
        self.push(point.gain, np.zeros(market.blocks.count, np.int8))
        self.bound = point.gain
        try:
            self.dive()
            while self.queue and -self.queue[0][0] > self.cutoff:
                self.bound = -self.queue[0][0]
                if self.effort.is_spent(market.blocks.count):
                    return
                states = heapq.heappop(self.queue)[2]
                while states is not None:
                    states = self.explore(states)
            self.bound = self.best.gain if self.best else -np.inf
        except Interrupted:
            pass

    def dive(self) -> None:
        market, blocks = self.market, self.market.blocks
        banned = np.zeros(blocks.count, np.bool_)
        while True:
            lower, upper = market.bounds_with(np.zeros_like(banned), banned)
            point = self.relaxation.solve(lower, upper)
            if point is None:
                return
            point = exact_optimum(market, point, lower, upper)
            on = market.accepted(point.columns)
            short = on & (market.ratios(point.columns) < blocks.min_ratio - 1e-9)
            if short.any():
                banned |= short
            elif outcome := judge(self.relaxation, point, lower, upper):
                self.best, self.cutoff = outcome, outcome.gain + 0.004
                self.effort.may_stop = True
                self.report()
                return
            elif on.any():
                banned |= on
            else:
                return

    def push(self, bound, states):
        if bound > self.cutoff:
            heapq.heappush(self.queue, (-bound, next(self.numbers), states))

    def explore(self, states):
        market, blocks = self.market, self.market.blocks
        self.nodes += 1
        self.effort.work += 0.5 + self.relaxation.width / 3000
        lower, upper = market.bounds_with(states > 0, states < 0)
        point = self.relaxation.solve(lower, upper)
        if point is None or point.gain <= self.cutoff:
            return None
        self.relaxation.refine(point, 0.2)
        values = point.columns[market.block_columns]
        on = market.accepted(point.columns)
        reduced = (market.matrix.weigh(point.duals) - market.cost)[market.block_columns]
        flip = np.maximum(
            np.where(on, reduced * values, -reduced * blocks.min_ratio * blocks.peak), 0
        )
        states = states.copy()
        keep = np.where(on, 1, -1)
        fixed = (states == 0) & (point.gain - flip <= self.cutoff)
        states[fixed] = keep[fixed]
        short = blocks.min_ratio * blocks.peak - values
        split = (states == 0) & on & (short > QUANTITY_NOISE)
        if split.any():
            block = np.argmax(split * np.minimum(short, values) * blocks.volume / blocks.peak)
            other = states.copy()
            states[block] = 1 if short[block] < values[block] else -1
            other[block] = -states[block]
            self.push(point.gain, other)
            return states
        self.leaves += 1
        self.effort.work += 2
        lower, upper = market.bounds_with(
            on | (states > 0), (states < 0) | (~on & (states == 0) & (blocks.min_ratio > 0))
        )
        optimum = exact_optimum(market, point, lower, upper)
        if optimum.gain > self.cutoff:
            outcome = judge(self.relaxation, optimum, lower, upper)
            if outcome and outcome.gain > self.cutoff:
                self.best, self.cutoff = outcome, outcome.gain + 0.004
                self.effort.may_stop = True
                self.report()
        on = market.accepted(optimum.columns)
        free = np.flatnonzero((states == 0) & (on | (blocks.min_ratio > 0)))
        loss = np.minimum(family_margins(market, optimum) * blocks.volume + 1e-6, 0) * on
        free = free[np.lexsort((flip[free], loss[free]))]
        first = None
        for block in free:
            if point.gain - flip[block] > self.cutoff:
                child = states.copy()
                child[block] = -1 if on[block] else 1
                if first is None and loss[block] < 0:
                    first = child
                else:
                    self.push(point.gain - flip[block], child)
            states[block] = 1 if on[block] else -1
        return first
