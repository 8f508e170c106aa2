"""Proof that a block loses money in every selection of a branch.

With the blocks' quantities given, each MTU is a network flow problem by itself, and in such a
problem less supply anywhere never lowers a price. So a sell block's best case is that the other
sellers in its MTUs deliver the least that the branch allows, and the buyers take the most.
This does not hold where hourly curves or ramps join the MTUs.
"""

import numpy as np

from emporion_exchange.auction.solver.arrays import Flags, Floats
from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.prices import extreme_prices
from emporion_exchange.auction.solver.relaxation import Relaxation

CERTAIN_LOSS = 1e-4  # euros per MWh


def loses_at_best(relaxation: Relaxation, block: int, least: Floats, most: Floats) -> bool:
    """With its descendants, whatever the blocks' columns are between `least` and `most`."""
    market, blocks = relaxation.market, relaxation.market.blocks
    sign = blocks.sign[block]
    descendants: Flags = (blocks.families.times(np.arange(blocks.count) == block) > 0) & (most > 0)
    descendants[block] = False
    if (blocks.sign[descendants] != sign).any():
        return False

    def loses_at(prices: Floats) -> bool:
        surplus = blocks.surplus_at(prices)
        helped = surplus[block] + np.maximum(surplus[descendants], 0).sum()
        return bool(helped < -CERTAIN_LOSS * blocks.volume[block])

    lower, upper = market.lower.copy(), market.upper.copy()
    best_case = np.where(blocks.sign == sign, least, most)
    lower[market.block_columns] = upper[market.block_columns] = best_case
    lower[market.ratio_slacks], upper[market.ratio_slacks] = -np.inf, np.inf
    near = relaxation.solve(lower, upper)
    if near is None or not loses_at(near.duals):
        return False
    relaxation.work += 2 + market.node_count / 40
    prices = extreme_prices(market, exact_optimum(market, near, lower, upper), lower, upper, sign)
    return prices is not None and loses_at(prices)
