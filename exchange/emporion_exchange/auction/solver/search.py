"""The choice of blocks: branch and bound on the relaxation (4.3.2(4))."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from emporion_exchange.auction.solver.arrays import Floats
from emporion_exchange.auction.solver.branching import Brancher
from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.effort import Effort
from emporion_exchange.auction.solver.errors import Interrupted, SolverError
from emporion_exchange.auction.solver.frontier import (
    ACCEPTED,
    FREE,
    REJECTED,
    Branch,
    Frontier,
    States,
)
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome, judge
from emporion_exchange.auction.solver.prices import family_margins
from emporion_exchange.auction.solver.relaxation import Point, centred_relaxation
from emporion_exchange.auction.solver.ties import settle_block_ties

WORTH_FINDING = 0.002  # euros an hour
LOSS_SEEN = 1e-6  # euros per MWh
TURNS_PER_PROOF = 4
ODDS_PER_DETOUR = 0.1
SOLVES_PER_REFINEMENT = 4


class Search:
    """`report` is told the best outcome and the bound on the gain, whenever either improves."""

    def __init__(
        self, market: Market, effort: Effort, report: Callable[[Outcome, float], None]
    ) -> None:
        self.market, self.effort, self._report = market, effort, report
        self.best: Outcome | None = None
        self.bound = np.inf
        self._cutoff = -np.inf
        self._frontier = Frontier(market.blocks.count)
        self._relaxation = centred_relaxation(market, effort.poll)
        self._brancher = Brancher(self._relaxation)
        self._solves = 0

    def run(self) -> None:
        if (root := self._relaxation.solve(self.market.lower, self.market.upper)) is None:
            self.bound = -np.inf
            return
        self.bound = root.gain
        self._frontier.add(Branch(root.gain, np.full(self.market.blocks.count, FREE, np.int8)))
        with suppress(Interrupted):
            self._find_first()
            self._explore()
            if self.best:
                with suppress(SolverError):
                    self.best = settle_block_ties(self._relaxation, self.best)

    def _find_first(self) -> None:
        """Reject what falls short of its minimum, or loses money, until the rest is lawful."""
        market = self.market
        rejected = np.zeros(market.blocks.count, np.bool_)
        while True:
            bounds = market.bounds_with(np.zeros_like(rejected), rejected)
            if (point := self._relaxation.solve(*bounds)) is None:
                return
            culprits = market.accepted(point.columns)
            with suppress(SolverError):  # fewer blocks make an easier problem
                if not self._brancher.short(point).any():
                    point = self._exact(point, bounds)
                if not (blamed := self._brancher.short(point)).any():
                    self._offer(point)
                    blamed = self._losses(point) > 0
                culprits = blamed if blamed.any() else market.accepted(point.columns)
            if self.best or not culprits.any():
                return
            rejected |= culprits | self.effort.is_pressed()

    def _explore(self) -> None:
        turn = 0
        self._tighten_bound()
        while not self._is_spent():
            turn += 1
            # Most turns look for a better result. If none has come for long, half lower the bound.
            stalled = self.effort.is_stalled(self.market, self._relaxation.work)
            proving = turn % (2 if stalled else TURNS_PER_PROOF) == 0
            branch = self._frontier.take(self._cutoff, 1 if proving else ODDS_PER_DETOUR)
            if branch is None:
                return
            self._plunge(branch)
            self._tighten_bound()

    def _is_spent(self) -> bool:
        gain = self.best.gain if self.best else 0
        relative_gap = (self.bound - gain) / max(1, abs(self.market.welfare_apart + gain))
        return self.effort.is_spent(self.market, self._relaxation.work, relative_gap)

    def _plunge(self, branch: Branch) -> None:
        """Follow each first part unless it is doubtful: its solve starts from close by."""
        while True:
            try:
                parts = self._divide(branch.states)
            except SolverError:
                self._frontier.abandon(branch.bound)
                return
            parts = [part for part in parts if part.bound > self._cutoff]
            goes_on = bool(parts) and not parts[0].detours
            parts = [
                Branch(min(bound, branch.bound), states, branch.detours + detours + (place > 0))
                for place, (bound, states, detours) in enumerate(parts)
            ]
            for part in parts[goes_on:]:
                self._frontier.add(part)
            if not goes_on:
                return
            branch = parts[0]

    def _divide(self, states: States) -> list[Branch]:
        """The parts of a branch that may still hold something better."""
        point = self._relaxation.solve(*self._bounds(states))
        if point is None or point.gain <= self._cutoff:
            return []
        self._solves += 1
        if self.best and self._solves % SOLVES_PER_REFINEMENT == 0:
            self._relaxation.refine(point, max(0.01, (point.gain - self._cutoff) / 200))
        states = self._brancher.settled(point, states, self._cutoff)
        losses = self._losses(point)
        if self._brancher.is_hopeless(point, states, losses, self._cutoff):
            return []
        if parts := self._brancher.on_minimum(point, states):
            return parts
        cures = self._brancher.on_losses(point, states, losses, self._cutoff)
        if cures is not None:
            return cures

        # The tangents show nothing more to decide, so the true curves have the last word.
        point = self._exact(point, self._bounds(states))
        if point.gain <= self._cutoff:
            return []
        if parts := self._brancher.on_minimum(point, states):
            return parts
        self._offer(point)
        return self._brancher.on_any_change(point, states)[:-1]

    def _bounds(self, states: States) -> tuple[Floats, Floats]:
        return self.market.bounds_with(states == ACCEPTED, states == REJECTED)

    def _exact(self, near: Point, bounds: tuple[Floats, Floats]) -> Point:
        self._relaxation.work += 1 + self.market.matrix.height / 30
        return exact_optimum(self.market, near, *bounds)

    def _losses(self, point: Point) -> Floats:
        margins = family_margins(self.market, point)
        return np.where(margins < -LOSS_SEEN, -margins * self.market.blocks.volume, 0)

    def _offer(self, optimum: Point) -> None:
        outcome = judge(self._relaxation, optimum)
        if outcome and outcome.gain > self._cutoff:
            self.best, self._cutoff = outcome, outcome.gain + WORTH_FINDING
            self.effort.note_better_result(self._relaxation.work)
            self._report(outcome, self.bound)

    def _tighten_bound(self) -> None:
        bound = self._frontier.bound
        if self.best and bound <= self._cutoff:
            bound = self.best.gain
        if bound < self.bound:
            self.bound = bound
            if self.best:
                self._report(self.best, bound)
