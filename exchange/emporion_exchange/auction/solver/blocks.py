"""Block orders as arrays, with their families, groups and twins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from emporion_exchange.auction.book import Entry
from emporion_exchange.auction.solver.arrays import THOUSAND, Floats, Matrix, sums
from emporion_shared.orders import Block
from emporion_shared.units import WHOLE_RATIO


class Blocks:
    """In order of entry."""

    def __init__(self, entries: Sequence[Entry[Block]], nodes: Mapping[tuple[str, int], int]):
        self.entries = entries
        self.count = len(entries)
        self.index = {entry.id: block for block, entry in enumerate(entries)}
        terms = [entry.terms for entry in entries]
        self.sign = np.array([each.side.sign for each in terms], np.float64)
        self.price = np.array([each.price for each in terms], np.float64) / THOUSAND
        self.min_ratio = np.array([each.min_ratio for each in terms], np.float64) / WHOLE_RATIO
        self.parent = np.array(
            [-1 if each.parent is None else self.index[each.parent] for each in terms], np.int64
        )

        rows = [nodes[entry.zone, mtu] for entry in entries for mtu in entry.terms.quantities]
        lengths = np.array([len(each.quantities) for each in terms], np.int64)
        columns = np.repeat(np.arange(self.count), lengths)
        offered = np.array([q for each in terms for q in each.quantities.values()]) / THOUSAND
        # MW put into each node by each block at a ratio of one.
        self.supply = Matrix.of(
            len(nodes), self.count, np.array(rows, np.int64), columns, offered * self.sign[columns]
        )
        self.volume = sums(self.supply.columns, np.abs(self.supply.values), self.count)
        self.peak = np.array([max([1, *each.quantities.values()]) for each in terms]) / THOUSAND
        self.cost = self.sign * self.price * self.volume

        groups = defaultdict(list)
        for block, each in enumerate(terms):
            if each.exclusive_group:
                groups[each.exclusive_group].append(block)
        self.groups = [members for members in groups.values() if len(members) > 1]
        # Column b has a one for block b and for each of its descendants.
        pairs = [(block, head) for block in range(self.count) for head in self.lineage(block)]
        members, heads = np.array(pairs, np.int64).reshape(-1, 2).T
        self.families = Matrix.of(self.count, self.count, members, heads, np.ones(len(pairs)))
        self.childless = np.diff(self.families.starts) == 1
        self._group = np.arange(self.count)  # the first member of each block's group
        for group in self.groups:
            self._group[group] = group[0]
        self.alone = self.childless & (self.parent < 0) & (self.of_rivals(np.ones(self.count)) == 0)
        self.twins = self._find_twins()

    def lineage(self, block: int) -> Iterator[int]:
        """The block, its parent, and so on up."""
        while block >= 0:
            yield block
            block = int(self.parent[block])

    def of_rivals(self, values: Floats) -> Floats:
        """For each block, the sum over the other members of its exclusive group."""
        return sums(self._group, values, self.count)[self._group] - values

    def surplus_at(self, prices: Floats) -> Floats:
        """What each block would earn at a ratio of one."""
        return self.supply.weigh(prices) - self.cost

    def family_margins(self, ratios: Floats, surplus: Floats) -> Floats:
        """4.3.3(6): what each block earns per MWh, together with its accepted descendants."""
        volume = self.families.weigh(ratios * self.volume)
        return self.families.weigh(ratios * surplus) / np.where(volume > 0, volume, 1)

    def ratio_limits(self, twins_in_order: bool) -> Iterator[tuple[dict[int, float], float]]:
        """Weighted sums of ratios, each with the most that it may be."""
        for child in np.flatnonzero(self.parent >= 0).tolist():  # 4.3.3(6)(a)
            yield {child: 1, int(self.parent[child]): -1}, 0
        for members in self.groups:  # 4.3.3(7)
            yield dict.fromkeys(members, 1), 1
        for twins in self.twins if twins_in_order else ():  # 4.3.3(8)
            for earlier, later in pairwise(twins):
                yield {later: 1, earlier: -1}, 0

    def _find_twins(self) -> list[list[int]]:
        """Sets of blocks that differ in nothing but their time of entry."""
        alike = defaultdict(list)
        for block in np.flatnonzero(self.childless).tolist():
            terms = self.entries[block].terms
            place = self.entries[block].zone, terms.parent, terms.exclusive_group
            profile = frozenset(item for item in terms.quantities.items() if item[1])
            alike[place, terms.side, terms.price, terms.min_ratio, profile].append(block)
        return [twins for twins in alike.values() if len(twins) > 1]
