"""Every curve's segments, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from emporion_exchange.auction.book import Entry
from emporion_exchange.auction.solver.arrays import PRICE_NOISE, THOUSAND, Flags, Floats, Ints
from emporion_shared.orders import Curve, Side
from emporion_shared.priorities import priority_ranks


@dataclass(frozen=True, slots=True)
class Segments:
    """In order of entry, and in the book's own integer units."""

    curve: Ints
    ladder: Ints
    sign: Ints
    rank: Ints  # of its priority category; the lowest is cut first
    quantity: Ints
    low: Ints
    high: Ints

    @staticmethod
    def of(curves: Sequence[Entry[Curve]], ladders: Sequence[int], market: str) -> "Segments":
        terms = [entry.terms for entry in curves]
        ranks = {side: priority_ranks(market, side) for side in Side}
        numbers = chain.from_iterable(chain.from_iterable(each.segments for each in terms))
        quantity, first, last = np.fromiter(numbers, np.int64).reshape(-1, 3).T
        lengths = np.array([len(each.segments) for each in terms], np.int64)
        curve = np.repeat(np.arange(len(terms)), lengths)
        signs = [1 if each.side is Side.SELL else -1 for each in terms]
        priorities = [ranks[each.side][each.priority] if each.priority else 0 for each in terms]
        return Segments(
            curve,
            np.array(ladders, np.int64)[curve],
            np.array(signs, np.int64)[curve],
            np.array(priorities, np.int64)[curve],
            quantity,
            np.minimum(first, last),
            np.maximum(first, last),
        ).where(quantity > 0)

    def where(self, kept: Flags) -> "Segments":
        parts = self.curve, self.ladder, self.sign, self.rank, self.quantity, self.low, self.high
        return Segments(*(part[kept] for part in parts))

    def marginal_at(self, prices: Floats) -> Flags:
        """4.3.3(2)(c), (3)(c): a step at the price may be accepted in any part."""
        marginal: Flags = (self.low == self.high) & (
            np.abs(prices - self.low / THOUSAND) <= PRICE_NOISE
        )
        return marginal

    def firm_at(self, prices: Floats) -> Floats:
        """4.3.3(2), (3): the kW that each segment must get at its price, marginal steps aside."""
        above = prices * THOUSAND - self.low
        rise = self.high - self.low
        passed = np.where(rise > 0, np.clip(above / np.maximum(rise, 1), 0, 1), above > 0)
        share = np.where(self.sign > 0, passed, 1 - passed)
        return np.where(self.marginal_at(prices), 0, share * self.quantity)

    def cost_of(self, accepted: Floats) -> Floats:
        """Euros an hour for the accepted kW; what a buyer gets counts as a negative cost."""
        first = np.where(self.sign > 0, self.low, -self.high)
        mean = first + (self.high - self.low) * (accepted / self.quantity) / 2
        cost: Floats = accepted * mean / THOUSAND**2
        return cost
