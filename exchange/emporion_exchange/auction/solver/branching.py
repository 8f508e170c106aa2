"""How a branch of the search is divided.

Accepted blocks are in the money, so a lawful result stays optimal when their ratios are allowed
to fall to zero. A lawful result can therefore not accept all that a better point uses. Where a
branch's optimum is unlawful, only rejecting one of its active blocks can cure it: accepting
another never needs a branch of its own. `_rigid_blocks` finds the exceptions.
"""

from collections.abc import Iterator

import numpy as np

from emporion_exchange.auction.solver.arrays import QUANTITY_NOISE, Flags, Floats, Ints
from emporion_exchange.auction.solver.frontier import ACCEPTED, FREE, REJECTED, Branch, States
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point


class Brancher:
    def __init__(self, market: Market) -> None:
        self.market = market
        blocks = market.blocks
        self.least = blocks.min_ratio * blocks.peak
        self.rigid = _rigid_blocks(market)
        mtus = market.node_count // len(market.book.zones)
        self._profiles = np.zeros((blocks.count, mtus))
        self._profiles[blocks.supply.columns, blocks.supply.rows % max(mtus, 1)] = (
            blocks.supply.values
        )

    def short(self, point: Point) -> Flags:
        """4.3.3(4)(b): blocks that are active, but below their minimum ratio."""
        values = point.columns[self.market.block_columns]
        short: Flags = (values > QUANTITY_NOISE) & (values < self.least - QUANTITY_NOISE)
        return short

    def settled(self, point: Point, states: States, cutoff: float) -> States:
        """Keep as it is each block that would cost more to flip than the branch can spare."""
        dear = (states == FREE) & (point.gain - self._flip_costs(point) <= cutoff)
        return np.where(dear, self._states_at(point), states)

    def on_minimum(self, point: Point, states: States) -> list[Branch]:
        """Reject or accept the short block that is furthest from either."""
        short = self.short(point) & (states == FREE)
        if not short.any():
            return []
        blocks, values = self.market.blocks, point.columns[self.market.block_columns]
        stake = values * (self.least - values) * blocks.volume / blocks.peak
        block = int(np.argmax(np.where(short, stake, -1)))
        return [Branch(point.gain, _with(states, block, state)) for state in (REJECTED, ACCEPTED)]

    def on_losses(self, point: Point, states: States, losses: Floats) -> list[Branch]:
        """Reject in turn each active block on the worst loser's side and in its MTUs.

        If all of those stay, a cure can only come by a detour, and the branch is doubtful.
        """
        if not losses.any():
            return []
        overlap = self._profiles @ self._profiles[np.argmax(losses)]
        rivals = np.flatnonzero(
            (states == FREE) & self.market.accepted(point.columns) & (overlap > 0)
        )
        if not len(rivals):
            parts = self.on_any_change(point, states)
            return parts if len(parts) > 1 else []
        rivals = rivals[np.argsort(-overlap[rivals], kind="stable")]
        *rejections, rest = self._in_turn(point, states, rivals)
        return [*rejections, rest._replace(doubtful=True)]

    def on_any_change(self, point: Point, states: States) -> list[Branch]:
        """Every change that could lead to something lawful, and last the point's own selection."""
        decisive = self.market.accepted(point.columns) | (self.rigid & (self.least > 0))
        blocks = np.flatnonzero((states == FREE) & decisive)
        blocks = blocks[np.argsort(self._flip_costs(point)[blocks], kind="stable")]
        return [part._replace(doubtful=True) for part in self._in_turn(point, states, blocks)]

    def _in_turn(self, point: Point, states: States, blocks: Ints) -> Iterator[Branch]:
        """Flip each block with those before it kept as they are; at last keep them all."""
        kept, costs = self._states_at(point), self._flip_costs(point)
        for block in blocks.tolist():
            yield Branch(point.gain - float(costs[block]), _with(states, block, -kept[block]))
            states = _with(states, block, kept[block])
        yield Branch(point.gain, states)

    def _states_at(self, point: Point) -> States:
        return np.where(self.market.accepted(point.columns), ACCEPTED, REJECTED).astype(np.int8)

    def _flip_costs(self, point: Point) -> Floats:
        """The least welfare lost by rejecting each active block, or by accepting an idle one."""
        market, own = self.market, self.market.block_columns
        gain = (market.matrix.weigh(point.duals) - market.cost)[own]
        moves = np.where(market.accepted(point.columns), point.columns[own], -self.least)
        costs: Floats = np.maximum(gain * moves, 0)
        return costs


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
    if market.ladders.count == nodes and not market.book.ramp_limits:
        return False
    least, most = market.matrix.transposed().reach(market.lower, market.upper)
    own_range = (market.ladders.most - market.ladders.least)[:nodes]
    return bool(((least[:nodes] + own_range <= 0) | (most[:nodes] - own_range >= 0)).any())
