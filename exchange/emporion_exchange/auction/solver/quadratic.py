"""Separable convex quadratic programmes, solved to rounding error from a feasible point.

HiGHS's own quadratic solver cycles on real order books, which are highly degenerate. This is the
proximal point method: a small pull toward the last point makes every variable strictly convex,
the dual is then smooth and piecewise quadratic, and Newton's method with an exact line search
ends on it in finitely many steps. The pull is gone once the point stops moving.
"""

from bisect import bisect_left

import numpy as np

from emporion_exchange.auction.solver.arrays import Floats, Matrix, runs, sums
from emporion_exchange.auction.solver.errors import SolverError

FIRST_PULL = 1e-4
DAMPING = 1e-5
WEAKEST_PULL = 1e-10
MOST_PULLS = 60
SETTLED = 1e-9  # the force of the pull, and so the error of the duals
BALANCED = 1e-9
NEARLY_BALANCED = 1e-5
PATIENCE = 12  # steps, once nearly balanced
ROWS_SOLVED_WHOLE = 128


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
    pull, force = FIRST_PULL, 0.0
    for _ in range(MOST_PULLS):
        stiffness = np.maximum(curvature, pull)
        gain = matrix.weigh(duals) - cost - curvature * point
        gain[np.abs(gain) < SETTLED / 10] = 0
        moved, change = _balance(matrix, point, point + gain / stiffness, stiffness, bounds)
        last_force, force = force, np.abs((moved - point) * (stiffness - curvature)).max(initial=0)
        point, duals = moved, duals + change
        if force < SETTLED:
            break
        # A weak pull settles sooner, and a strong one keeps the equations well conditioned.
        if force > last_force / 100:
            pull = max(pull / 10, WEAKEST_PULL)
    if force > 1000 * SETTLED:
        raise SolverError("The exact quantities did not settle")
    return point, duals


def _balance(
    matrix: Matrix,
    start: Floats,
    wish: Floats,
    stiffness: Floats,
    bounds: tuple[Floats, Floats],
) -> tuple[Floats, Floats]:
    """Move the duals until the wishes, cut to their bounds, balance as the start does."""
    lower, upper = bounds
    change, direction = np.zeros((2, matrix.height))
    was_inside, last_ascent, patience = None, 0.0, PATIENCE
    best, least_error = None, NEARLY_BALANCED
    for _ in range(200 + 10 * matrix.height):
        point = np.minimum(np.maximum(wish, lower), upper)
        missing = matrix.times(start - point)
        noise = BALANCED + 1e-15 * np.abs(point).max(initial=0)
        # Each point is the exact optimum for a balance that is off by what is missing.
        if (error := np.abs(missing).max(initial=0) - noise) < least_error:
            best, least_error = (point, change), error
        patience -= best is not None
        if error <= 0 or patience < 0:
            break
        missing[np.abs(missing) <= noise / 1000] = 0
        inside = np.flatnonzero((wish == point) & (lower < upper))
        newton = _newton_direction(matrix.take(inside), 1 / stiffness[inside], missing)
        ascent = float(newton @ missing)
        # Where the equations are singular Newton's steps zigzag, and conjugate ones do not.
        same_piece = was_inside is not None and np.array_equal(inside, was_inside)
        direction = newton + direction * (ascent / last_ascent if same_piece else 0)
        push = matrix.weigh(direction)
        step = _best_step(wish, push / stiffness, push, float(direction @ missing), bounds)
        if step == 0 and not same_piece:
            break
        was_inside, last_ascent = inside if step else None, ascent
        wish, change = wish + step * push / stiffness, change + step * direction
    if best is None:
        raise SolverError("The exact quantities did not balance")
    return best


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
        direction[rows] = _solve_dense(matrix.take_rows(rows), give, missing[rows])
    return direction


def _solve_dense(matrix: Matrix, give: Floats, missing: Floats) -> Floats:
    size = matrix.height
    partners, entries = runs(matrix.starts[matrix.columns], np.diff(matrix.starts)[matrix.columns])
    products = (matrix.values * give[matrix.columns])[entries] * matrix.values[partners]
    hessian = sums(matrix.rows[entries] * size + matrix.rows[partners], products, size * size)
    # Where nothing gives, the direction is long and the line search stops it at the next kink.
    hessian[:: size + 1] += 1e-13 * hessian[:: size + 1] + DAMPING * np.abs(missing).max()
    return np.linalg.solve(hessian.reshape(size, size), missing).astype(np.float64, copy=False)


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
    flat = 1e-9 * ascent
    if abs(slope(1)) <= flat < slope(0.5):
        return 1
    kinks = np.concatenate([(lower - wish) / speed, (upper - wish) / speed, [1.0, 1e12]])
    kinks = np.sort(kinks[(kinks > 0) & (kinks < 1e30)])
    # Along a level stretch the duals would run off for nothing, so the step ends where it begins.
    level = max(slope(kinks[-1]), 0) + flat
    if level >= ascent:
        return 0
    past = bisect_left(kinks, True, key=lambda step: slope(step) <= level)
    before, after = kinks[past - 1] if past else 0.0, kinks[past]
    rising, falling = slope(before), min(slope(after), 0)
    return float(before + (after - before) * rising / (rising - falling))
