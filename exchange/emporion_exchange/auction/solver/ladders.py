"""Net supply curves. All the curves of one zone and period merge into one, called a ladder.

A buyer who drops out as the price rises adds to net supply just as a seller who comes in does.
So a ladder is one rising line of (quantity, price) corners, from every buy served at the floor
to every sell taken at the cap. All ladders share flat arrays, and are looked up together.
"""

from itertools import pairwise

import numpy as np

from emporion_exchange.auction.solver.arrays import (
    QUANTITY_NOISE,
    THOUSAND,
    Flags,
    Floats,
    Ints,
    paired,
    sums,
)
from emporion_exchange.auction.solver.segments import Segments


class Ladders:
    """Costs and surpluses are counted from the point where a ladder's net supply is zero."""

    def __init__(self, segments: Segments, count: int, floor: int, cap: int) -> None:
        self.count = count
        self.all = np.arange(count)
        self.floor, self.cap = floor / THOUSAND, cap / THOUSAND
        # Each price at which a segment starts or ends has two corners: before and after its steps.
        self.owner, self.price, self.quantity = _corners(segments, count, floor, cap)
        self.first = np.searchsorted(self.owner, self.all)
        self.last = np.searchsorted(self.owner, self.all, "right") - 1
        self.least, self.most = self.quantity[self.first], self.quantity[self.last]
        self._by_price = paired(self.owner, self.price)
        self._by_quantity = paired(self.owner, self.quantity)
        self.own_price = self.price_at(np.zeros(count))
        self._surplus = self._integrate()
        self._surplus -= self.surplus_at(self.all, self.own_price)[self.owner]

    def corner_at_price(self, ladders: Ints, prices: Floats) -> Ints:
        """The last corner at or below each price, which must be within the limits."""
        return np.searchsorted(self._by_price, paired(ladders, prices), "right") - 1

    def corner_at_quantity(self, quantities: Floats) -> Ints:
        """The corner that begins the stretch in which each ladder's quantity lies."""
        after = np.searchsorted(self._by_quantity, paired(self.all, quantities), "right")
        return np.clip(after - 1, self.first, self.last - 1)

    def supply_range(self, ladders: Ints, prices: Floats) -> tuple[Floats, Floats]:
        corner = self.corner_at_price(ladders, prices)
        most = self._supply_past(corner, prices)
        return np.where(self.price[corner] == prices, self.quantity[corner - 1], most), most

    def surplus_at(self, ladders: Ints, prices: Floats) -> Floats:
        """What the orders earn at a price: the integral of net supply, and cost's conjugate."""
        corner = self.corner_at_price(ladders, prices)
        mean = (self.quantity[corner] + self._supply_past(corner, prices)) / 2
        return self._surplus[corner] + mean * (prices - self.price[corner])

    def price_at(self, quantities: Floats) -> Floats:
        """One price, within the limits, at which each ladder supplies its quantity."""
        corner = self.corner_at_quantity(quantities)
        width = self.quantity[corner + 1] - self.quantity[corner]
        share = np.clip((quantities - self.quantity[corner]) / np.where(width, width, 1), 0, 1)
        low, high = self.price[corner], self.price[corner + 1]
        return np.minimum(low + share * (high - low), high)

    def price_range(self, quantities: Floats) -> tuple[Floats, Floats]:
        """All prices at which each ladder supplies its quantity; unbounded at its two ends."""
        noise = QUANTITY_NOISE + 1e-14 * np.abs(quantities)
        first = np.searchsorted(self._by_quantity, paired(self.all, quantities - noise))
        last = np.searchsorted(self._by_quantity, paired(self.all, quantities + noise), "right") - 1
        # On a steep stretch even the noise moves the price, so the unsnapped price counts too.
        low = np.minimum(self.price[np.minimum(first, self.last)], self.price_at(quantities))
        high = np.maximum(self.price[last], self.price_at(quantities))
        low[first == self.first], high[last == self.last] = -np.inf, np.inf
        return low, high

    def cost_at(self, quantities: Floats) -> Floats:
        prices = self.price_at(quantities)
        return prices * quantities - self.surplus_at(self.all, prices)

    def _supply_past(self, corner: Ints, prices: Floats) -> Floats:
        following = np.minimum(corner + 1, self.last[self.owner[corner]])
        rise = self.price[following] - self.price[corner]
        share = (prices - self.price[corner]) / np.where(rise, rise, 1)
        return self.quantity[corner] + share * (self.quantity[following] - self.quantity[corner])

    def _integrate(self) -> Floats:
        """Outward from zero, so that a huge order far from the price blurs nothing near it."""
        areas = np.diff(self.price) * (self.quantity[1:] + self.quantity[:-1]) / 2
        surplus = np.zeros(len(self.price))
        middles = self.corner_at_quantity(np.zeros(self.count))
        for first, middle, last in zip(self.first, middles, self.last, strict=True):
            surplus[middle + 1 : last + 1] = areas[middle:last].cumsum()
            surplus[first:middle] = -areas[first:middle][::-1].cumsum()[::-1]
        return surplus


def _corners(segments: Segments, count: int, floor: int, cap: int) -> tuple[Ints, Floats, Floats]:
    stride, size = cap - floor + 1, len(segments.low)
    bases, own_bases = np.arange(count) * stride, segments.ladder * stride - floor
    keys, knot = np.unique(
        np.concatenate(
            [own_bases + segments.low, own_bases + segments.high, bases, bases + stride - 1]
        ),
        return_inverse=True,
    )
    owner, price = keys // stride, keys % stride + floor
    begins, ends, linear = knot[:size], knot[size : 2 * size], segments.high > segments.low
    quantity = segments.quantity.astype(np.float64)

    after = sums(ends, quantity, len(keys))
    bought = sums(segments.ladder, quantity * (segments.sign < 0), count)
    edges = list(pairwise([*np.searchsorted(owner, np.arange(count)), len(keys)]))
    for ladder, (start, stop) in enumerate(edges):
        after[start:stop] = after[start:stop].cumsum() - bought[ladder]
    before = after - sums(ends[~linear], quantity[~linear], len(keys))
    under_way = _under_way(price, begins[linear], ends[linear], quantity[linear])
    corners = np.column_stack([before + under_way, after + under_way]).ravel()
    for start, stop in edges:
        np.maximum.accumulate(corners[2 * start : 2 * stop], out=corners[2 * start : 2 * stop])
    return np.repeat(owner, 2), np.repeat(price, 2) / THOUSAND, corners / THOUSAND


def _under_way(price: Ints, begins: Ints, ends: Ints, quantity: Floats) -> Floats:
    """At each price, the part passed of the linear segments that have begun and not ended."""

    def opened(values: Floats) -> Floats:
        return sums(begins, values, len(price)) - sums(ends, values, len(price))

    idle: Flags = opened(np.ones(len(begins))).cumsum() == 0
    last_idle = np.maximum.accumulate(np.where(idle, np.arange(len(price)), 0))

    def running(changes: Floats) -> Floats:
        # Where no segment is under way the sum is zero, so rounding errors are dropped there.
        total: Floats = changes.cumsum()
        total -= np.where(idle[last_idle], total[last_idle], 0)
        return total

    density = running(opened(quantity / (price[ends] - price[begins])))
    passed = np.concatenate([[0], density[:-1] * np.diff(price)])[: len(price)]
    return running(passed - sums(ends, quantity, len(price)))
