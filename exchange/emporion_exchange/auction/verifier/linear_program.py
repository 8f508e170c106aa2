"""A small linear program on HiGHS, for the two checks that ask whether numbers exist."""

from collections.abc import Mapping
from math import inf

_MOST_SECONDS = 60.0


class LinearProgram:
    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float]] = []
        self._rows: list[tuple[Mapping[int, float], float, float]] = []

    def variable(self, lowest: float = 0, highest: float = inf, cost: float = 0) -> int:
        self._columns.append((cost, lowest, highest))
        return len(self._columns) - 1

    def require(
        self, terms: Mapping[int, float], lowest: float = -inf, highest: float = inf
    ) -> None:
        self._rows.append((terms, lowest, highest))

    def cheapest(self) -> list[float]:
        """Callers build only programs that are feasible and bounded."""
        import highspy

        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self._columns), len(self._rows)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = map(list, zip(*self._columns, strict=True))
        lp.row_lower_ = [lowest for _, lowest, _ in self._rows]
        lp.row_upper_ = [highest for _, _, highest in self._rows]
        starts = [0]
        for terms, _, _ in self._rows:
            starts.append(starts[-1] + len(terms))
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = starts
        lp.a_matrix_.index_ = [column for terms, _, _ in self._rows for column in terms]
        lp.a_matrix_.value_ = [factor for terms, _, _ in self._rows for factor in terms.values()]
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("time_limit", _MOST_SECONDS)
        highs.passModel(lp)
        highs.run()
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise Undecided(highs.modelStatusToString(status))
        return list(highs.getSolution().col_value)


class Undecided(Exception):
    """HiGHS gave no answer, so the result cannot be confirmed."""
