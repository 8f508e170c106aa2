"""Blocks that lose money in every selection of a branch.

With the blocks' quantities given, each MTU is a network flow problem by itself, and in such a
problem less supply anywhere never lowers a price. So a sell block's best case is that the other
sellers deliver the least that the branch allows, and the buyers take the most. A block that loses
even then is out, which worsens the best case of those on the other side, and so on.
"""

from functools import cached_property

import numpy as np

from emporion_exchange.auction.solver.arrays import Flags, Floats, sums
from emporion_exchange.auction.solver.price_bounds import PriceBounds
from emporion_exchange.auction.solver.relaxation import Relaxation

CERTAIN = 1e-4  # euros per MWh
MOST_ROUNDS = 4


class BestCase:
    def __init__(self, relaxation: Relaxation) -> None:
        self.market = market = relaxation.market
        self._relaxation = relaxation
        self.applies = not (market.joins_mtus or market.network.limits)

    @cached_property
    def _bounds(self) -> PriceBounds:
        return PriceBounds(self.market)

    def ruled_out(self, accepted: Flags, least: Floats, most: Floats) -> Flags:
        """Blocks that no lawful result accepts, if the ratios lie between `least` and `most`.

        It returns as soon as one of the accepted blocks is among them.
        """
        blocks = self.market.blocks
        out = (most <= 0) | (blocks.of_rivals(least) + blocks.min_ratio > 1 + 1e-9)
        for _ in range(MOST_ROUNDS):
            self._relaxation.work += 0.15 + len(blocks.supply.rows) / 2500
            out = blocks.families.times(out) > 0
            most = most * ~out
            may_rise = accepted & (least < most) & (blocks.of_rivals(most) == 0)
            best, worst = self._surpluses(least, most, may_rise)
            helped = np.minimum(best, 0) + blocks.families.weigh(np.maximum(best, 0))
            losing = ~out & (helped < -CERTAIN * blocks.volume)
            out |= losing
            # 4.3.3(4): an accepted block that is in the money gets all that its parent allows.
            allowed = np.minimum(np.where(blocks.parent < 0, 1, least[blocks.parent]), most)
            rising = may_rise & (worst > CERTAIN * blocks.volume) & (least < allowed)
            if (out & accepted).any() or not (losing | rising).any():
                break
            least = np.where(rising, allowed, least)
        return out

    def _surpluses(self, least: Floats, most: Floats, asked: Flags) -> tuple[Floats, Floats]:
        """The most that each block can earn if accepted, and the least for those asked about."""
        blocks, supply = self.market.blocks, self.market.blocks.supply
        best, worst = np.zeros((2, blocks.count))
        for sign in (1, -1):
            favoured = blocks.sign == sign
            own = np.maximum(blocks.min_ratio - least, 0) * favoured
            entries = np.flatnonzero(np.where(favoured, most > 0, asked)[supply.columns])
            owners, values = supply.columns[entries], supply.values[entries]
            prices = self._bounds.extreme(
                sign,
                supply.times(np.where(favoured, least, most)),
                supply.rows[entries],
                values * own[owners],
            )
            surplus = sums(owners, values * prices, blocks.count) - blocks.cost
            best[favoured], worst[~favoured] = surplus[favoured], surplus[~favoured]
        return best * (most > 0), worst
