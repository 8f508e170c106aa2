"""The highest and the lowest price that a node can have, found without solving anything.

Take the zones whose price is at least the node's. Cheaper zones send them all that the borders
carry. So any group of them that holds the node supplies at most what it can export to the rest,
less those imports, and the group's merged ladder turns that quantity into a price. The bound is
the tightest group's, for the worst guess at which zones are cheaper. It is exact for three zones;
in a larger grid, those beyond the node's two main neighbours are taken to do their worst.

This needs borders that fill up toward the dearer zone, and MTUs that stand by themselves:
no allocation constraints, and no hourly curves.
"""

from itertools import product

import numpy as np

from emporion_exchange.auction.solver.arrays import Flags, Floats, Ints, paired
from emporion_exchange.auction.solver.ladders import Ladders
from emporion_exchange.auction.solver.market import Market

NEIGHBOURS = 2
_GROUP, _DEARER, _CHEAPER = range(3)  # the roles of the zones around a node


class PriceBounds:
    """A case gives each neighbour a role. Arrays go by case, then by node."""

    def __init__(self, market: Market) -> None:
        capacity = _capacities(market)
        zones, _, mtus = capacity.shape
        self._zones = zones
        cases = list(product((_GROUP, _DEARER, _CHEAPER), repeat=min(NEIGHBOURS, zones - 1)))
        guesses = [tuple(role == _CHEAPER for role in case) for case in cases]
        self._guesses = [np.flatnonzero([g == one for g in guesses]) for one in sorted({*guesses})]
        roles = np.full((len(cases), zones, zones), _DEARER)
        for zone, links in enumerate((capacity + capacity.transpose(1, 0, 2)).sum(axis=2)):
            others = [other for other in np.argsort(-links, kind="stable") if other != zone]
            roles[:, zone, [zone, *others[:NEIGHBOURS]]] = [(_GROUP, *case) for case in cases]
        group, dearer, cheaper = (roles == role for role in (_GROUP, _DEARER, _CHEAPER))
        self._group = group.astype(np.float64)

        def room(links: Floats) -> Floats:
            outward = np.einsum("cza,czb,abt->czt", group, dearer, links)
            inward = np.einsum("cza,czb,bat->czt", group, cheaper, links)
            return np.reshape(outward - inward, (len(cases), -1))

        # For the lowest price everything is mirrored.
        self._room = {1: room(capacity), -1: room(capacity.transpose(1, 0, 2))}
        groups, numbers = np.unique(group.reshape(-1, zones), axis=0, return_inverse=True)
        self._ladders = _MergedLadders(market.ladders, groups, mtus)
        self._ladder = (numbers.reshape(-1, 1) * mtus + np.arange(mtus)).reshape(len(cases), -1)

    def extreme(self, sign: int, supply: Floats, nodes: Ints, extra: Floats) -> Floats:
        """The highest price of each of the nodes, or for -1 the lowest.

        The blocks put `supply` into all nodes, and for each answer its `extra` into that one.
        """
        in_group = (self._group @ supply.reshape(self._zones, -1)).reshape(len(self._group), -1)
        left = (sign * self._room[sign] - in_group)[:, nodes] - extra
        prices = sign * self._ladders.price_past(sign, self._ladder[:, nodes], left)
        bounds: Floats = sign * np.max([prices[cases].min(axis=0) for cases in self._guesses], 0)
        return bounds


class _MergedLadders:
    """One for each group of zones and MTU, laid end to end so that one look-up serves all."""

    def __init__(self, ladders: Ladders, groups: Flags, mtus: int) -> None:
        zone, mtu = np.divmod(ladders.owner[::2], mtus)
        corners = paired(mtu, ladders.price[::2])
        quantities, prices = [], []
        for group in groups:
            knots = np.unique(corners[group[zone]])
            at, price = knots.real.astype(np.int64), knots.imag
            ranges = [ladders.supply_range(z * mtus + at, price) for z in np.flatnonzero(group)]
            cuts = 2 * np.searchsorted(at, np.arange(1, mtus))
            quantities += np.split(np.sum(ranges, axis=0).T.ravel(), cuts)
            prices += np.split(price.repeat(2), cuts)
        # A margin at both ends keeps the ladders apart, and holds the price at the limit.
        quantities = [np.concatenate([each[:1] - 1, each, each[-1:] + 1]) for each in quantities]
        self._least, self._most = np.array([each[[0, -1]] for each in quantities]).T
        self._shift = np.cumsum(self._most - self._least + 1) - self._most
        shifted = [each + shift for each, shift in zip(quantities, self._shift, strict=True)]
        self._quantity = np.maximum.accumulate(np.concatenate(shifted))
        self._price = np.concatenate([np.r_[each[0], each, each[-1]] for each in prices])
        self._noise = 1e-5 + 1e-14 * self._quantity[-1]

    def price_past(self, sign: int, ladders: Ints, quantities: Floats) -> Floats:
        """The price just above each quantity, or for -1 just below it."""
        past = np.clip(quantities + sign * self._noise, self._least[ladders], self._most[ladders])
        prices: Floats = np.interp(past + self._shift[ladders], self._quantity, self._price)
        return prices


def _capacities(market: Market) -> Floats:
    """From zone, to zone, MTU."""
    zones, network = len(market.book.zones), market.network
    mtus = market.node_count // zones
    first, second = network.supply.rows.reshape(-1, 2).T
    capacity = np.zeros((zones, zones, mtus))
    capacity[first // mtus, second // mtus, first % mtus] = network.upper
    capacity[second // mtus, first // mtus, first % mtus] = -network.lower
    return capacity
