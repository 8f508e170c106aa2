"""How a branch of the search is divided.

Accepted blocks are in the money, so a lawful result stays optimal when their ratios are allowed
to fall to zero. A lawful result can therefore not accept all that a better point uses. Where a
branch's optimum is unlawful, only rejecting one of its active blocks can cure it: accepting
another never needs a branch of its own. `_rigid_blocks` finds the exceptions.
"""

from collections.abc import Iterator

import numpy as np

from emporion_exchange.auction.solver.arrays import PRICE_NOISE, QUANTITY_NOISE, Flags, Floats, Ints
from emporion_exchange.auction.solver.best_case import loses_at_best
from emporion_exchange.auction.solver.frontier import ACCEPTED, FREE, REJECTED, Branch, States
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.relaxation import Point, Relaxation

DOUBTFUL = 8  # the detours that a part counts for, if it has no direct cure

# A best-case test costs a solve. While few of them succeed, few are made.
FIRST_CREDIT = 3.0
CREDIT_FOR_SUCCESS = 1.0
CREDIT_FOR_WAITING = 0.1


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self.market = market = relaxation.market
        self._relaxation = relaxation
        self._credit = FIRST_CREDIT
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

    def on_losses(
        self, point: Point, states: States, losses: Floats, cutoff: float
    ) -> list[Branch] | None:
        """Divide by what could cure the worst loser. None if nothing is left to decide.

        The direct cure is to reject a rival: an active block on its side and in its MTUs. If all
        of those stay, the branch is doubtful: the cure must be a partner, which is an idle block
        on the other side, or some detour through other MTUs.
        """
        if not losses.any():
            return None
        loser, active = int(np.argmax(losses)), self.market.accepted(point.columns)
        overlap = self._profiles @ self._profiles[loser]
        order = np.argsort(-np.abs(overlap) / (1 + self._flip_costs(point)), kind="stable")
        rivals = (states == FREE) & active & (overlap > 0)
        if rivals.any():
            *rejections, rest = self._in_turn(point, states, order[rivals[order]])
            return [*rejections, rest._replace(detours=DOUBTFUL)]
        partners = (states == FREE) & ~active & (overlap < 0) & (self.least > 0)
        *acceptances, rest = self._in_turn(point, states, order[partners[order]])
        if acceptances and self.is_hopeless(point, rest.states, losses, cutoff):
            return [part._replace(detours=DOUBTFUL) for part in acceptances]
        parts = self.on_any_change(point, states)
        return parts if len(parts) > 1 else None

    def is_hopeless(self, point: Point, states: States, losses: Floats, cutoff: float) -> bool:
        """Whether the worst of the losers that the branch accepts is beyond cure."""
        forced = losses * (states == ACCEPTED)
        if not forced.any() or self.market.joins_mtus:
            return False
        if self._credit < 1:
            self._credit += CREDIT_FOR_WAITING
            return False
        hopeless = self._loses_at_best(int(np.argmax(forced)), point, states, cutoff)
        self._credit += CREDIT_FOR_SUCCESS if hopeless else -1
        return hopeless

    def _loses_at_best(self, loser: int, point: Point, states: States, cutoff: float) -> bool:
        """No block can move further than the welfare that the branch has to spare pays for."""
        own = self.market.block_columns
        lower, upper = self.market.bounds_with(states == ACCEPTED, states == REJECTED)
        gains, values = self._gains(point), point.columns[own]
        reach = (point.gain - cutoff) / np.maximum(np.abs(gains), PRICE_NOISE)
        least = np.where(gains > 0, np.maximum(lower[own], values - reach), lower[own])
        most = np.where(gains < 0, np.minimum(upper[own], values + reach), upper[own])
        family = self.market.blocks.families.take(np.array([loser])).rows
        near = np.abs(self._profiles) @ np.abs(self._profiles[family]).sum(axis=0) > 0
        return loses_at_best(self._relaxation, loser, *np.where(near, [least, most], values))

    def on_any_change(self, point: Point, states: States) -> list[Branch]:
        """Every change that could lead to something lawful, and last the point's own selection."""
        decisive = self.market.accepted(point.columns) | (self.rigid & (self.least > 0))
        blocks = np.flatnonzero((states == FREE) & decisive)
        blocks = blocks[np.argsort(self._flip_costs(point)[blocks], kind="stable")]
        return [part._replace(detours=DOUBTFUL) for part in self._in_turn(point, states, blocks)]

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
        values = point.columns[self.market.block_columns]
        moves = np.where(self.market.accepted(point.columns), values, -self.least)
        costs: Floats = np.maximum(self._gains(point) * moves, 0)
        return costs

    def _gains(self, point: Point) -> Floats:
        """What one more MW of each block would add to the welfare."""
        market = self.market
        return (market.matrix.weigh(point.duals) - market.cost)[market.block_columns]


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
