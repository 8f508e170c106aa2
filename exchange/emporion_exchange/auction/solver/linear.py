"""Linear programmes on HiGHS. Every solve has a limit, and its status is checked."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from emporion_exchange.auction.solver.arrays import Flags, Floats, Ints, Matrix
from emporion_exchange.auction.solver.errors import SolverError

_Status = highspy.HighsModelStatus

PIVOTS_BETWEEN_POLLS = 2000
MOST_PIVOTS_PER_VARIABLE = 20
MOST_INTEGER_NODES = 2000

_USUAL: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "presolve": "off",  # the programmes are small, and most solves start from the last basis
    "solver": "simplex",
    "simplex_strategy": 1,
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "simplex_iteration_limit": PIVOTS_BETWEEN_POLLS,
    "mip_max_nodes": MOST_INTEGER_NODES,
}
# Tried in turn, each from scratch, when a solve ends with neither an optimum nor a refutation.
_RESCUES: tuple[dict[str, bool | int | float | str], ...] = (
    {"simplex_scale_strategy": 2},
    {"presolve": "on", "simplex_strategy": 4, "primal_feasibility_tolerance": 1e-6},
    {"primal_feasibility_tolerance": 1e-4, "dual_feasibility_tolerance": 1e-6},
)


class Programme:
    """Minimise cost · v, with v and matrix · v within bounds. The cost must be bounded below."""

    def __init__(
        self,
        matrix: Matrix,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        row_bounds: tuple[Floats, Floats],
        poll: Callable[[], None] = lambda: None,
    ) -> None:
        self.pivots = 0
        self._poll = poll
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(_USUAL)
        nothing = np.zeros(0, np.int32)
        self._check(
            self._highs.addRows(matrix.height, *row_bounds, 0, nothing, nothing, np.zeros(0))
        )
        self.add_columns(matrix, cost, *bounds)

    def add_columns(self, matrix: Matrix, cost: Floats, lower: Floats, upper: Floats) -> None:
        starts, rows = matrix.starts[:-1].astype(np.int32), matrix.rows.astype(np.int32)
        self._check(
            self._highs.addCols(
                matrix.width, cost, lower, upper, len(rows), starts, rows, matrix.values
            )
        )

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._check(
            self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        )

    def set_row_bounds(self, lower: Floats, upper: Floats) -> None:
        rows = np.arange(len(lower), dtype=np.int32)
        self._check(self._highs.changeRowsBounds(len(rows), rows, lower, upper))

    def set_cost(self, cost: Floats) -> None:
        columns = np.arange(len(cost), dtype=np.int32)
        self._check(self._highs.changeColsCost(len(cost), columns, cost))

    def require_integers(self, whole: Flags) -> None:
        columns = np.arange(len(whole), dtype=np.int32)
        self._check(self._highs.changeColsIntegrality(len(whole), columns, whole.astype(np.uint8)))
        self._set({"solver": "choose", "presolve": "on", "simplex_iteration_limit": 10**6})

    def solve(self) -> bool:
        """True at an optimum, and False if no point is feasible."""
        status = self._run()
        for options in _RESCUES:
            if status in (_Status.kOptimal, _Status.kInfeasible, _Status.kModelEmpty):
                break
            self._highs.clearSolver()
            self._set(options)
            status = self._run()
            self._set({name: _USUAL[name] for name in options})
        if status in (_Status.kOptimal, _Status.kModelEmpty):
            return True
        if status == _Status.kInfeasible:
            return False
        if status == _Status.kSolutionLimit:  # out of nodes, where any integer point will do
            return bool(self._highs.getSolution().value_valid)
        raise SolverError(f"HiGHS gave up: {self._highs.modelStatusToString(status)}")

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value, np.float64)

    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual, np.float64)

    def _run(self) -> Any:
        size = self._highs.getNumCol() + self._highs.getNumRow()
        for _ in range(2 + MOST_PIVOTS_PER_VARIABLE * size // PIVOTS_BETWEEN_POLLS):
            self._poll()
            self._highs.run()
            self.pivots += max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
            if (status := self._highs.getModelStatus()) != _Status.kIterationLimit:
                break
        return status

    def _set(self, options: dict[str, bool | int | float | str]) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    @staticmethod
    def _check(status: object) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model: the book's numbers are too far apart")
