"""Separable convex quadratic programmes, solved to rounding error from a feasible point.

HiGHS's own quadratic solver cycles on real order books, which are highly degenerate. This is the
proximal point method: a small pull toward the last point makes every variable strictly convex,
the dual is then smooth and piecewise quadratic, and Newton's method with an exact line search
ends on it in finitely many steps. The pull is gone once the point stops moving.
"""

from bisect import bisect_left

import numpy as np

from emporion_exchange.auction.solver.arrays import Floats, Matrix
from emporion_exchange.auction.solver.errors import SolverError

PULLS = (1e-4, 1e-6, 1e-6, 1e-6, *[1e-7] * 4, *[1e-8] * 8, *[1e-10] * 24)
SETTLED = 1e-9  # the force of the pull, and so the error of the duals
BALANCED = 1e-10
NEARLY_BALANCED = 1e-6
ROWS_SOLVED_WHOLE = 96


def minimise(
    matrix: Matrix,
    cost: Floats,
    curvature: Floats,
    bounds: tuple[Floats, Floats],
    start: Floats,
    duals: Floats,
) -> tuple[Floats, Floats]:
    """The v and duals that minimise Σ cost·v + curvature·v²/2, with matrix · v as at the start."""
    point = np.clip(start, *bounds)
    target = matrix.times(point)
    noise = BALANCED + 1e-15 * matrix.sizes().times(np.abs(point))
    for pull in PULLS:
        stiffness = np.maximum(curvature, pull)
        gain = matrix.weigh(duals) - cost - curvature * point
        gain[np.abs(gain) < SETTLED / 10] = 0
        moved, change = _balance(matrix, target, noise, point + gain / stiffness, stiffness, bounds)
        force = np.abs((moved - point) * (stiffness - curvature)).max(initial=0)
        point, duals = moved, duals + change
        if force < SETTLED:
            break
    if force > 1000 * SETTLED:
        raise SolverError("The exact quantities did not settle")
    return point, duals


def _balance(
    matrix: Matrix,
    target: Floats,
    noise: Floats,
    wish: Floats,
    stiffness: Floats,
    bounds: tuple[Floats, Floats],
) -> tuple[Floats, Floats]:
    """Move the duals until the variables' wishes, cut to their bounds, meet the target."""
    lower, upper = bounds
    change = np.zeros(matrix.height)
    for _ in range(100 + 10 * matrix.height):
        point = np.clip(wish, lower, upper)
        missing = target - matrix.times(point)
        if (np.abs(missing) <= noise).all():
            return point, change
        missing[np.abs(missing) <= noise / 100] = 0
        inside = np.flatnonzero((wish == point) & (lower < upper))
        direction = _newton_direction(matrix.take(inside), 1 / stiffness[inside], missing)
        push = matrix.weigh(direction)
        step = _best_step(wish, push / stiffness, push, float(direction @ missing), bounds)
        if step == 0:
            break
        wish = wish + step * push / stiffness
        change += step * direction
    if (np.abs(missing) > NEARLY_BALANCED + 1000 * noise).any():
        raise SolverError("The exact quantities did not balance")
    return np.clip(wish, lower, upper), change


def _newton_direction(matrix: Matrix, give: Floats, missing: Floats) -> Floats:
    """Solve matrix · diag(give) · matrixᵀ · d = missing, one connected set of rows at a time."""
    if matrix.height <= ROWS_SOLVED_WHOLE:
        return _solve_dense(matrix, give, missing)
    labels = matrix.row_components()
    direction = np.zeros(matrix.height)
    wanted = np.unique(labels[missing != 0])
    batch_of_label = np.full(matrix.height, -1)
    batch_of_label[wanted] = np.cumsum(np.bincount(labels)[wanted]) // (ROWS_SOLVED_WHOLE // 2)
    for batch in np.unique(batch_of_label[wanted]):
        rows = batch_of_label[labels] == batch
        part = matrix.take_rows(rows)
        used = np.flatnonzero(np.diff(part.starts))
        direction[rows] = _solve_dense(part.take(used), give[used], missing[rows])
    return direction


def _solve_dense(matrix: Matrix, give: Floats, missing: Floats) -> Floats:
    dense = np.zeros((matrix.height, matrix.width))
    dense[matrix.rows, matrix.columns] = matrix.values
    hessian = (dense * give) @ dense.T
    # Where nothing gives, the direction is long and the line search stops it at the next kink.
    np.fill_diagonal(hessian, hessian.diagonal() * (1 + 1e-13) + 1e-9)
    return np.linalg.solve(hessian, missing).astype(np.float64, copy=False)


def _best_step(
    wish: Floats, speed: Floats, push: Floats, ascent: float, bounds: tuple[Floats, Floats]
) -> float:
    """Where the dual stops rising. Its slope is linear between the kinks."""
    moving = speed != 0
    wish, speed, push = wish[moving], speed[moving], push[moving]
    lower, upper = bounds[0][moving], bounds[1][moving]
    start = np.clip(wish, lower, upper)

    def slope(step: float) -> float:
        return ascent - float(
            push @ (np.minimum(np.maximum(wish + step * speed, lower), upper) - start)
        )

    if ascent <= 0:
        return 0
    if abs(slope(1)) <= 1e-9 * ascent:
        return 1
    kinks = np.concatenate([(lower - wish) / speed, (upper - wish) / speed, [1.0]])
    kinks = np.sort(kinks[(kinks > 0) & (kinks < 1e30)])
    first_past = bisect_left(kinks, True, key=lambda step: slope(step) <= 1e-9 * ascent)
    if first_past == len(kinks):
        return 1 if slope(1) < ascent else 0
    before, after = kinks[first_past - 1] if first_past else 0.0, kinks[first_past]
    rising, falling = slope(before), min(slope(after), 0)
    return float(before + (after - before) * rising / (rising - falling))
