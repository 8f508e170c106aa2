"""A small system of linear conditions on prices: is it solvable, and which solution is nearest?"""

from dataclasses import dataclass

import numpy as np

from emporion_exchange.auction.solver import quadratic
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, Flags, Floats, Matrix, sums
from emporion_exchange.auction.solver.linear import Programme


@dataclass(frozen=True, slots=True)
class Conditions:
    """Each column of the matrix weighs the unknowns, and its sum must lie in low..high."""

    matrix: Matrix
    low: Floats
    high: Floats

    def __and__(self, other: "Conditions") -> "Conditions":
        return Conditions(
            Matrix.beside([self.matrix, other.matrix]),
            np.concatenate([self.low, other.low]),
            np.concatenate([self.high, other.high]),
        )

    def where(self, kept: Flags) -> "Conditions":
        return Conditions(self.matrix.take(np.flatnonzero(kept)), self.low[kept], self.high[kept])

    def solution(self, lower: Floats, upper: Floats, cost: Floats | None = None) -> Floats | None:
        """Unknowns within bounds that meet every condition, if there are any."""
        least, most = self.matrix.reach(lower, upper)
        if ((most < self.low - PRICE_NOISE) | (least > self.high + PRICE_NOISE)).any():
            return None
        live = self._live(lower, upper)
        leeway = PRICE_NOISE / 2 if cost is None else 0  # a cost would take it all
        programme = Programme(
            live.matrix.transposed(),
            np.zeros(len(lower)) if cost is None else cost,
            (lower, upper),
            (live.low - leeway, live.high + leeway),
        )
        return programme.values() if programme.solve() else None

    def nearest(self, lower: Floats, upper: Floats, start: Floats, targets: Floats) -> Floats:
        """From one solution, the one whose first unknowns are closest to the targets."""
        start = np.clip(start, lower, upper)
        live, lower, upper = self._narrowed(lower, upper, start)
        worth = live.matrix.weigh(start)
        aimed = np.zeros(len(start) + len(worth))
        aimed[: len(targets)] = 1
        pull = np.zeros(len(aimed))
        pull[: len(targets)] = start[: len(targets)] - targets
        # The variables are moves: those of the unknowns, and those of the conditions' sums.
        moves, _ = quadratic.minimise(
            Matrix.beside([live.matrix.transposed(), Matrix.diagonal(-np.ones(len(worth)))]),
            pull,
            aimed,
            (
                np.concatenate([lower - start, np.minimum(live.low - worth, 0)]),
                np.concatenate([upper - start, np.maximum(live.high - worth, 0)]),
            ),
            np.zeros(len(aimed)),
            np.zeros(len(worth)),
        )
        return start + moves[: len(start)]

    def _narrowed(
        self, lower: Floats, upper: Floats, start: Floats
    ) -> tuple["Conditions", Floats, Floats]:
        """Turn conditions on one open unknown into bounds. Coupled zones settle each other so."""
        live = self
        while True:
            is_open = upper - lower > 2 * PRICE_NOISE
            lower, upper = np.where(is_open, lower, start), np.where(is_open, upper, start)
            matrix = live.matrix
            open_count = sums(matrix.columns, is_open[matrix.rows], matrix.width)
            lone = is_open[matrix.rows] & (open_count[matrix.columns] == 1)
            unknowns, conditions = matrix.rows[lone], matrix.columns[lone]
            room = (np.array([live.low, live.high]) - matrix.weigh(start))[:, conditions]
            down, up = np.sort(room / matrix.values[lone], axis=0)
            np.maximum.at(lower, unknowns, start[unknowns] + np.minimum(down, 0))
            np.minimum.at(upper, unknowns, start[unknowns] + np.maximum(up, 0))
            live = live.where(open_count > 1)
            if not lone.any():
                return live._live(lower, upper), lower, upper

    def _live(self, lower: Floats, upper: Floats) -> "Conditions":
        """Without the conditions that the bounds alone make sure of."""
        least, most = self.matrix.reach(lower, upper)
        return self.where((least < self.low - PRICE_NOISE) | (most > self.high + PRICE_NOISE))
