"""How a branch of the search is divided.

Accepted blocks are in the money, so a lawful result stays optimal when their ratios are allowed
to fall to zero. A lawful result can therefore not accept all that a better point uses. Where a
branch's optimum is unlawful, only rejecting one of its active blocks can cure it: accepting
another never needs a branch of its own. `_rigid_blocks` finds the exceptions.
"""

from typing import NamedTuple

import numpy as np

from emporion_exchange.auction.solver.arrays import PRICE_NOISE, QUANTITY_NOISE, Flags, Floats
from emporion_exchange.auction.solver.best_case import BestCase
from emporion_exchange.auction.solver.frontier import ACCEPTED, FREE, REJECTED, States
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point, Relaxation


class Part(NamedTuple):
    bound: float
    states: States
    doubtful: bool = False  # it makes no direct attempt at a cure


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self.market = market = relaxation.market
        self._best_case = BestCase(relaxation)
        blocks = market.blocks
        self._least = blocks.min_ratio * blocks.peak
        self._rigid = _rigid_blocks(market)
        mtus = market.node_count // len(market.book.zones)
        self._profiles = np.zeros((blocks.count, mtus))
        self._profiles[blocks.supply.columns, blocks.supply.rows % max(mtus, 1)] = (
            blocks.supply.values
        )

    def short(self, point: Point) -> Flags:
        """4.3.3(4)(b): blocks that are active, but below their minimum ratio."""
        values = point.columns[self.market.block_columns]
        short: Flags = (values > QUANTITY_NOISE) & (values < self._least - QUANTITY_NOISE)
        return short

    def settled(self, point: Point, states: States, cutoff: float) -> States:
        """Keep as it is each block that would cost more to flip than the branch can spare."""
        dear = (states == FREE) & (point.gain - self._flip_costs(point) <= cutoff)
        return np.where(dear, self._states_at(point), states)

    def on_minimum(self, point: Point, states: States) -> list[Part]:
        """Reject or accept the short block that is furthest from either."""
        short = self.short(point) & (states == FREE)
        if not short.any():
            return []
        blocks, values = self.market.blocks, point.columns[self.market.block_columns]
        stake = values * (self._least - values) * blocks.volume / blocks.peak
        block = int(np.argmax(np.where(short, stake, -1)))
        return [Part(point.gain, _with(states, block, state)) for state in (REJECTED, ACCEPTED)]

    def on_losses(self, point: Point, states: States, losses: Floats) -> list[Part]:
        """Divide by what could cure the worst loser. Empty if nothing is left to decide.

        The direct cure is to reject a rival: an active block on its side and in its MTUs. If all
        of those stay, the branch is doubtful: the cure must be a partner, which is an idle block
        on the other side, or some detour through other MTUs.
        """
        if not losses.any():
            return []
        # Halfway between the largest loss and the largest loss per MWh.
        loser = np.argmax(losses**2 / np.maximum(self.market.blocks.volume, QUANTITY_NOISE))
        overlap = self._profiles @ self._profiles[loser]
        free, active = states == FREE, self.market.accepted(point.columns)
        if (rivals := free & active & (overlap > 0)).any():
            *rejections, rest = self._in_turn(point, states, rivals, overlap)
            return [*rejections, rest._replace(doubtful=True)]
        partners = free & ~active & (overlap < 0) & (self._least > 0)
        # With no partner left, the best-case test mostly ends the last part.
        if partners.any() and self._best_case.applies:
            return _doubtful(self._in_turn(point, states, partners, -overlap))
        parts = self.on_any_change(point, states)
        return parts if len(parts) > 1 else []

    def without_hopeless(self, point: Point, states: States, cutoff: float) -> States | None:
        """Reject the blocks that lose even at best. None if the branch accepts one of them."""
        if not self._best_case.applies:
            return states
        blocks, ratios = self.market.blocks, self.market.ratios(point.columns)
        accepted, gains = states == ACCEPTED, self._gains(point) * blocks.peak
        least, most = accepted * blocks.min_ratio, 1.0 * (states != REJECTED)
        # No block can move further than the welfare that the branch has to spare pays for.
        reach = (point.gain - cutoff) / np.maximum(np.abs(gains), PRICE_NOISE)
        least = np.where(gains > 0, np.maximum(least, ratios - reach), least)
        most = np.where(gains < 0, np.minimum(most, ratios + reach), most)
        out = self._best_case.ruled_out(accepted, least, most)
        return None if (out & accepted).any() else np.where(out, np.int8(REJECTED), states)

    def on_any_change(self, point: Point, states: States) -> list[Part]:
        """Every change that could lead to something lawful, and last the point's own selection."""
        decisive = self.market.accepted(point.columns) | (self._rigid & (self._least > 0))
        volume = self.market.blocks.volume
        return _doubtful(self._in_turn(point, states, (states == FREE) & decisive, volume))

    def _in_turn(self, point: Point, states: States, blocks: Flags, size: Floats) -> list[Part]:
        """Flip each block with the larger ones kept as they are; at last keep them all."""
        kept, costs = self._states_at(point), self._flip_costs(point)
        order, parts = np.argsort(-size, kind="stable"), []
        for block in order[blocks[order]].tolist():
            parts.append(Part(point.gain - float(costs[block]), _with(states, block, -kept[block])))
            states = _with(states, block, kept[block])
        return [*parts, Part(point.gain, states)]

    def _states_at(self, point: Point) -> States:
        return np.where(self.market.accepted(point.columns), ACCEPTED, REJECTED).astype(np.int8)

    def _flip_costs(self, point: Point) -> Floats:
        """The least welfare lost by rejecting each active block, or by accepting an idle one."""
        values = point.columns[self.market.block_columns]
        moves = np.where(self.market.accepted(point.columns), values, -self._least)
        costs: Floats = np.maximum(self._gains(point) * moves, 0)
        return costs

    def _gains(self, point: Point) -> Floats:
        """What one more MW of each block would add to the welfare."""
        market = self.market
        return (market.matrix.weigh(point.duals) - market.cost)[market.block_columns]


def _doubtful(parts: list[Part]) -> list[Part]:
    return [part._replace(doubtful=True) for part in parts]


def _with(states: States, block: int, state: int) -> States:
    changed = states.copy()
    changed[block] = state
    return changed


def _rigid_blocks(market: Market) -> Flags:
    """Blocks that a lawful result may accept although the welfare would rather do without them.

    A member of an exclusive group may be held at its minimum beside a better one. And where a
    price is cut to the limit, it no longer tells what any block is worth.
    """
    blocks = market.blocks
    rigid = np.full(blocks.count, _prices_may_be_cut(market))
    for members in blocks.groups:
        smallest, second = np.sort(blocks.min_ratio[members])[:2]
        for block in members:
            own = blocks.min_ratio[block]
            if own + (second if own == smallest else smallest) <= 1 + 1e-9:
                rigid[list(blocks.lineage(block))] = True
    return rigid


def _prices_may_be_cut(market: Market) -> bool:
    """Not if each node's own curves can meet whatever the hourly ones, blocks and flows ask."""
    nodes = market.node_count
    if not market.joins_mtus:
        return False
    least, most = market.matrix.transposed().reach(market.lower, market.upper)
    own_range = (market.ladders.most - market.ladders.least)[:nodes]
    return bool(((least[:nodes] + own_range <= 0) | (most[:nodes] - own_range >= 0)).any())
