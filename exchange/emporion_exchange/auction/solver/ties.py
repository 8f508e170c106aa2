"""Selections of equal welfare (4.3.3(8)).

The search keeps the first of them that it meets. A rejected block that is exactly at the money
may make another, which is preferred if it trades more, or serves earlier orders.
"""

import numpy as np

from emporion_exchange.auction.solver.arrays import PRICE_NOISE, THOUSAND, Flags, sums
from emporion_exchange.auction.solver.dispatch import optimum_within
from emporion_exchange.auction.solver.fills import fill_at
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome, judge
from emporion_exchange.auction.solver.relaxation import Relaxation
from emporion_exchange.auction.solver.volumes import settle_open_volumes

MOST_BLOCKS_TRIED = 16
EQUAL_WELFARE = 1e-5  # euros an hour


def settle_block_ties(relaxation: Relaxation, best: Outcome) -> Outcome:
    market, blocks = relaxation.market, relaxation.market.blocks
    even = np.abs(blocks.surplus_at(best.point.duals)) <= PRICE_NOISE * blocks.volume
    waiting = np.flatnonzero(even & (blocks.volume > 0) & ~market.accepted(best.point.columns))
    if best.pins or not len(waiting):
        return best
    merit = _merit(market, best)
    for block in waiting[:MOST_BLOCKS_TRIED].tolist():
        beside = market.accepted(best.point.columns)
        beside[block] = True
        later = even & blocks.childless & (np.arange(blocks.count) > block)
        for selection in [beside, beside & ~later][: 1 + (beside & later).any()]:
            rival = _outcome_of(relaxation, selection, block, best.gain - EQUAL_WELFARE)
            if rival and not rival.pins and (rival_merit := _merit(market, rival)) > merit:
                best, merit = Outcome(rival.point, best.gain), rival_merit
                break
    return best


def _outcome_of(
    relaxation: Relaxation, selection: Flags, block: int, least: float
) -> Outcome | None:
    market = relaxation.market
    lower, upper = market.bounds_with(selection, ~selection)
    column = market.block_columns.start + block
    lower[column] = max(lower[column], 1 / THOUSAND)  # even if its minimum ratio is zero
    optimum = optimum_within(relaxation, lower, upper, least)
    return judge(relaxation, optimum) if optimum else None


def _merit(market: Market, outcome: Outcome) -> tuple[float, ...]:
    """The volume traded, then that of the priority orders, then how early its orders came."""
    point, segments = settle_open_volumes(market, outcome.point), market.segments
    accepted = fill_at(market, point.columns[market.ladder_columns], point.duals)
    energy = accepted * market.span[segments.ladder] / THOUSAND
    volumes = np.concatenate(
        [
            sums(segments.curve, energy, len(market.curves)),
            market.ratios(point.columns) * market.blocks.volume,
        ]
    )
    entered = [entry.entered for entry in market.curves]
    entered += [entry.entered for entry in market.blocks.entries]
    places = np.unique(entered, return_inverse=True)[1]
    merits = volumes.sum(), energy @ segments.rank, -volumes @ places
    return tuple(round(float(merit), 3) for merit in merits)
