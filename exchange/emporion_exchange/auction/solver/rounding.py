"""Whole kW that balance exactly (4.3.4(3)).

Each fractional quantity goes to one of its two neighbours. Within an MTU that is a network flow
problem, whose corners are whole; hourly curves and ramps tie MTUs together, and may need a small
integer programme.
"""

from dataclasses import dataclass

import numpy as np

from emporion_exchange.auction.solver.arrays import (
    THOUSAND,
    Floats,
    Ints,
    Matrix,
    sums,
    sums_before,
)
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.linear import Programme
from emporion_exchange.auction.solver.market import Market

WHOLE_WITHIN = 1e-4  # kW


@dataclass(frozen=True, slots=True)
class Rounded:
    curves: Ints
    deliveries: Ints  # one for each entry of the blocks' supply matrix, sales positive
    flows: Ints


def round_quantities(market: Market, columns: Floats, by_segment: Floats) -> Rounded:
    segments, count = market.segments, len(market.curves)
    ladder, sign = np.zeros(count, np.int64), np.ones(count, np.int64)
    ladder[segments.curve], sign[segments.curve] = segments.ladder, segments.sign
    curves = _snapped(sums(segments.curve, by_segment, count) * sign)
    floors = np.floor(curves)
    least = sums(ladder, floors, market.ladders.count)
    most = sums(ladder, np.ceil(curves), market.ladders.count)
    supply = _snapped(least + sums(ladder, curves - floors, market.ladders.count))

    offered = market.blocks.supply
    deliveries = _snapped(market.ratios(columns)[offered.columns] * offered.values * THOUSAND)
    flows = _snapped(columns[market.flow_columns] * THOUSAND)
    exact = np.concatenate([supply, deliveries, flows])
    down, up = np.floor(exact), np.ceil(exact)
    whole = _balanced(market, exact, down, up)
    if whole is None:  # several curves of one ladder may then all go the same way
        down[: len(supply)], up[: len(supply)] = least, most
        whole = _balanced(market, exact, down, up)
    if whole is None:
        raise SolverError("The rounded quantities could not be balanced")
    totals, delivered, sent = np.split(whole, np.cumsum([len(supply), len(deliveries)]))
    raised = _largest_remainders(ladder, curves - floors, totals - least)
    return Rounded((floors.astype(np.int64) + raised) * sign, delivered, sent)


def _snapped(exact: Floats) -> Floats:
    nearest = np.round(exact)
    return np.where(np.abs(exact - nearest) <= WHOLE_WITHIN + 1e-15 * np.abs(exact), nearest, exact)


def _balanced(market: Market, exact: Floats, down: Floats, up: Floats) -> Ints | None:
    """Whole ladders, deliveries and flows within the bounds, as near to exact as balance allows."""
    nodes, offered = market.node_count, market.blocks.supply
    entries = np.arange(len(offered.rows))
    grid = np.arange(market.matrix.height) < nodes + len(market.network.limits)
    flows = np.arange(market.flow_columns.start, market.flow_columns.stop)
    matrix = Matrix.beside(
        [
            market.cover.take_rows(grid),
            Matrix.of(nodes, len(entries), offered.rows, entries, np.ones(len(entries))),
            market.matrix.take(flows).take_rows(grid),
        ]
    )
    base = np.floor(exact)
    low, high = (
        np.concatenate([np.zeros(nodes), np.round(bound[market.flow_slacks] * THOUSAND)])
        - matrix.times(base)
        for bound in (market.lower, market.upper)
    )
    loose = np.flatnonzero(down < up)
    if not len(loose):
        return base.astype(np.int64) if ((low <= 0) & (high >= 0)).all() else None
    cost = 1 - 2 * (exact - base)[loose]
    bounds = (down - base)[loose], (up - base)[loose]
    programme = Programme(matrix.take(loose), cost, bounds, (low, high))
    if not programme.solve():
        return None
    if np.abs(programme.values() - programme.values().round()).max() > 1e-6:
        programme.require_integers(np.ones(len(loose), np.bool_))
        if not programme.solve():
            return None
    base[loose] += programme.values().round()
    return base.astype(np.int64)


def _largest_remainders(ladder: Ints, remainders: Floats, counts: Floats) -> Ints:
    """One for as many curves of each ladder as its count says."""
    order = np.lexsort((-remainders.round(6), ladder))
    place = sums_before(ladder[order], np.ones(len(order), np.int64))
    raised = np.zeros(len(order), np.int64)
    raised[order] = place < counts[ladder[order]]
    return raised
