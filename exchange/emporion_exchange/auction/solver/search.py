"""The choice of blocks: branch and bound on the relaxation (4.3.2(4))."""

from collections.abc import Callable
from contextlib import suppress
from itertools import cycle

import numpy as np

from emporion_exchange.auction.solver.arrays import Flags, Floats
from emporion_exchange.auction.solver.branching import Brancher, Part
from emporion_exchange.auction.solver.dispatch import optimum_within
from emporion_exchange.auction.solver.effort import Effort
from emporion_exchange.auction.solver.errors import Interrupted, SolverError
from emporion_exchange.auction.solver.frontier import (
    ACCEPTED,
    FREE,
    REJECTED,
    Branch,
    Frontier,
    States,
    by_bound,
    by_detours,
    by_loss,
)
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome, judge
from emporion_exchange.auction.solver.prices import family_margins
from emporion_exchange.auction.solver.relaxation import Point, centred_relaxation
from emporion_exchange.auction.solver.ties import settle_block_ties

WORTH_FINDING = 0.002  # euros an hour
LOSS_SEEN = 1e-6  # euros per MWh
SOLVES_PER_REFINEMENT = 4
DOUBTFUL_DETOURS = 8
DOUBTFUL_LOSS = 3
# Each of the first two finds results that the other reaches late. The last lowers the bound.
RANKINGS = by_loss, by_detours, by_bound


class Search:
    """`report` is told the best outcome and the bound on the gain, whenever either improves."""

    def __init__(
        self, market: Market, effort: Effort, report: Callable[[Outcome, float], None]
    ) -> None:
        self.market, self.effort, self._report = market, effort, report
        self.best: Outcome | None = None
        self.bound = np.inf
        self._frontier = Frontier(market.blocks.count)
        self._relaxation = centred_relaxation(market, effort.poll)
        self._brancher = Brancher(self._relaxation)
        self._solves = 0

    @property
    def _cutoff(self) -> float:
        return self._frontier.cutoff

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
            culprits = self._brancher.short(point)
            if not culprits.any():
                with suppress(SolverError):
                    culprits = self._offer_or_blame(bounds)
            if not culprits.any():  # no block is to blame, but fewer make an easier problem
                culprits = market.accepted(point.columns)
            if self.best or not culprits.any():
                return
            rejected |= culprits | self.effort.is_pressed()

    def _offer_or_blame(self, bounds: tuple[Floats, Floats]) -> Flags:
        """Offer the exact optimum, and name the blocks that keep it from being lawful."""
        if (optimum := optimum_within(self._relaxation, *bounds)) is None:
            raise SolverError("A feasible selection was lost")
        if (short := self._brancher.short(optimum)).any():
            return short
        self._offer(optimum)
        return self._losses(optimum) > 0

    def _explore(self) -> None:
        for ranking in cycle(RANKINGS):
            self._tighten_bound()
            if self._is_spent() or (branch := self._frontier.take(ranking)) is None:
                return
            self._plunge(branch)

    def _is_spent(self) -> bool:
        gain = self.best.gain if self.best else 0
        relative_gap = (self.bound - gain) / max(1, abs(self.market.welfare_apart + gain))
        return self.effort.is_spent(self.market, self._relaxation.work, relative_gap)

    def _plunge(self, branch: Branch) -> None:
        """Follow each first part unless it is doubtful: its solve starts from close by."""
        while True:
            try:
                parts, loss = self._divide(branch.states)
            except SolverError:
                self._frontier.abandon(branch)
                return
            parts = [part for part in parts if part.bound > self._cutoff]
            branches = [_branch_of(branch, part, place, loss) for place, part in enumerate(parts)]
            goes_on = bool(parts) and not parts[0].doubtful
            for waiting in branches[1:] if goes_on else branches:
                self._frontier.add(waiting)
            if not goes_on:
                return
            branch = branches[0]

    def _divide(self, states: States) -> tuple[list[Part], float]:
        """The parts of a branch that may still hold something better, and what its blocks lose."""
        point = self._relaxation.solve(*self._bounds(states))
        if point is None or point.gain <= self._cutoff:
            return [], 0
        self._solves += 1
        if self.best and self._solves % SOLVES_PER_REFINEMENT == 0:
            self._relaxation.refine(point, max(0.01, (point.gain - self._cutoff) / 200))
        losses = self._losses(point)
        states = self._brancher.settled(point, states, self._cutoff)
        return self._parts(point, states, losses), float(losses.sum())

    def _parts(self, point: Point, states: States, losses: Floats) -> list[Part]:
        brancher = self._brancher
        if losses[states == ACCEPTED].any():
            if (narrowed := brancher.without_hopeless(point, states, self._cutoff)) is None:
                return []
            states = narrowed
            if self.market.accepted(point.columns)[states == REJECTED].any():
                return [Part(point.gain, states)]
        if parts := brancher.on_minimum(point, states) or brancher.on_losses(point, states, losses):
            return parts

        # The tangents show nothing more to decide, so the true curves have the last word.
        optimum = optimum_within(self._relaxation, *self._bounds(states), self._cutoff)
        if optimum is None:
            return []
        if parts := brancher.on_minimum(optimum, states):
            return parts
        self._offer(optimum)
        return brancher.on_any_change(optimum, states)[:-1]

    def _bounds(self, states: States) -> tuple[Floats, Floats]:
        return self.market.bounds_with(states == ACCEPTED, states == REJECTED)

    def _losses(self, point: Point) -> Floats:
        margins = family_margins(self.market, point)
        return np.where(margins < -LOSS_SEEN, -margins * self.market.blocks.volume, 0)

    def _offer(self, optimum: Point) -> None:
        outcome = judge(self._relaxation, optimum)
        if outcome and outcome.gain > self._cutoff:
            self.best = outcome
            self._frontier.raise_cutoff(outcome.gain + WORTH_FINDING)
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


def _branch_of(whole: Branch, part: Part, place: int, loss: float) -> Branch:
    """The later a part comes among its siblings, the less it is expected to cure."""
    return Branch(
        min(part.bound, whole.bound),
        part.states,
        whole.detours + (place > 0) + DOUBTFUL_DETOURS * part.doubtful,
        loss * (1 + place) ** 0.5 * (DOUBTFUL_LOSS if part.doubtful else 1),
    )
