"""The book as one convex programme: least cost, with `matrix · columns = 0` (4.3.2(2), (3)).

A node is a zone in an MTU. The first rows balance the nodes, so their duals are the prices; the
rest hold the limits on flows and on block ratios. The columns are the ladders' net supplies,
the blocks, the flows, and one slack for each limit. Money is in euros an hour of one MTU.
"""

import math
from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.solver.arrays import (
    QUANTITY_NOISE,
    THOUSAND,
    Flags,
    Floats,
    Matrix,
    runs,
)
from emporion_exchange.auction.solver.blocks import Blocks
from emporion_exchange.auction.solver.ladders import Ladders
from emporion_exchange.auction.solver.network import Limit, Network
from emporion_exchange.auction.solver.segments import Segments

_BY_ENTRY = attrgetter("entered", "id")


class Market:
    """Everything is sorted, so that a shuffled book gives the very same programme."""

    def __init__(self, book: Book, *, twins_in_order: bool = True) -> None:
        self.book = book
        self.hours = book.rules.mtu_minutes / 60
        self.curves = sorted(book.curves, key=_BY_ENTRY)
        periods = [(entry.zone, entry.terms.mtu, entry.terms.span) for entry in self.curves]
        long_periods = sorted({period for period in periods if period[2] > 1})
        mtus = {mtu + offset for _, mtu, span in set(periods) for offset in range(span)}
        self.priced_mtus = sorted(mtus.union(*(entry.terms.quantities for entry in book.blocks)))
        # A ramp can force power through an MTU that has no orders.
        modelled = book.rules.mtus if book.ramp_limits else self.priced_mtus
        places = [(zone, mtu) for zone in sorted(book.zones) for mtu in modelled]
        self.nodes = {place: node for node, place in enumerate(places)}
        self.node_count = len(places)

        # Ladder n is node n's own; those of the hourly curves follow.
        ladders = [(zone, mtu, 1) for zone, mtu in places] + long_periods
        numbers = {period: ladder for ladder, period in enumerate(ladders)}
        self.span = np.array([span for _, _, span in ladders], np.int64)
        self.first_node = np.array([self.nodes[zone, mtu] for zone, mtu, _ in ladders], np.int64)
        self.segments = Segments.of(self.curves, [numbers[p] for p in periods], book.rules.market)
        self.ladders = self.ladders_of(self.segments)
        self.blocks = Blocks(sorted(book.blocks, key=_BY_ENTRY), self.nodes)
        self.network = Network(book, self.nodes)

        self.ladder_columns = slice(0, len(ladders))
        self.block_columns = slice(len(ladders), len(ladders) + self.blocks.count)
        self.flow_columns = slice(
            self.block_columns.stop, self.block_columns.stop + self.network.count
        )
        self.flow_slacks = slice(
            self.flow_columns.stop, self.flow_columns.stop + len(self.network.limits)
        )
        self.ratio_slacks = slice(self.flow_slacks.stop, None)
        self.joins_mtus = bool(long_periods or book.ramp_limits)  # other than through blocks
        limits = list(self._limits(twins_in_order))
        self.matrix = self._matrix(limits)
        self.cover = self.matrix.take(self.ladders.all)  # the nodes that each ladder supplies
        self.cost = np.zeros(self.matrix.width)  # but for the ladders', which is not linear
        self.cost[self.block_columns] = self.blocks.cost / self.blocks.peak
        self.lower = np.concatenate(
            [
                self.ladders.least,
                np.zeros(self.blocks.count),
                self.network.lower,
                [least for _, least, _ in limits],
            ]
        )
        self.upper = np.concatenate(
            [
                self.ladders.most,
                self.blocks.peak,
                self.network.upper,
                [most for _, _, most in limits],
            ]
        )
        self.welfare_apart = self._welfare_with_no_net_supply()

    def ladders_of(self, segments: Segments) -> Ladders:
        rules = self.book.rules
        return Ladders(segments, len(self.span), rules.min_price, rules.max_price)

    def bounds_with(self, accepted: Flags, rejected: Flags) -> tuple[Floats, Floats]:
        """4.3.3(4). A block that is neither accepted nor rejected may take any ratio."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[self.block_columns] = accepted * self.blocks.min_ratio * self.blocks.peak
        upper[self.block_columns] = ~rejected * self.blocks.peak
        return lower, upper

    def accepted(self, columns: Floats) -> Flags:
        return columns[self.block_columns] > QUANTITY_NOISE

    def ratios(self, columns: Floats) -> Floats:
        """A block's column is its MW in its largest MTU, so that all columns are alike in size."""
        return np.where(self.accepted(columns), columns[self.block_columns] / self.blocks.peak, 0)

    def mean_prices(self, duals: Floats) -> Floats:
        """The price that each ladder is judged on."""
        return self.cover.weigh(duals) / self.span

    def gain(self, columns: Floats) -> float:
        """The welfare that the columns add to that of every ladder clearing by itself."""
        ladder_costs = self.ladders.cost_at(columns[self.ladder_columns])
        return -float(self.span @ ladder_costs + self.cost @ columns)

    def euros(self, gain: float) -> float:
        return (self.welfare_apart + gain) * self.hours

    def _welfare_with_no_net_supply(self) -> float:
        segments = self.segments
        prices = self.ladders.own_price[segments.ladder]
        accepted = segments.firm_at(prices)
        surplus = segments.sign * accepted * prices / THOUSAND - segments.cost_of(accepted)
        return float((surplus * self.span[segments.ladder]).sum())

    def _limits(self, twins_in_order: bool) -> Iterator[Limit]:
        for weights, least, most in self.network.limits:
            yield {self.flow_columns.start + f: w for f, w in weights.items()}, least, most
        peak = self.blocks.peak
        for weights, most in self.blocks.ratio_limits(twins_in_order):
            peaks = [peak[block] for block in weights]
            scale = math.sqrt(min(peaks) * max(peaks))
            row = {self.block_columns.start + b: w * scale / peak[b] for b, w in weights.items()}
            yield row, -np.inf, most * scale

    def _matrix(self, limits: list[Limit]) -> Matrix:
        nodes, ladders = runs(self.first_node, self.span)
        balance = Matrix.beside(
            [
                Matrix.of(self.node_count, len(self.span), nodes, ladders, np.ones(len(nodes))),
                self.blocks.supply.scaled(1 / self.blocks.peak),
                self.network.supply,
            ]
        )
        entries = [
            (self.node_count + number, column, weight)
            for number, (weights, _, _) in enumerate(limits)
            for column, weight in [*weights.items(), (balance.width + number, -1)]
        ]
        rows, columns, values = np.array(entries, np.float64).reshape(-1, 3).T
        return Matrix.of(
            self.node_count + len(limits),
            balance.width + len(limits),
            np.concatenate([balance.rows, rows.astype(np.int64)]),
            np.concatenate([balance.columns, columns.astype(np.int64)]),
            np.concatenate([balance.values, values]),
        )
