"""Borders and allocation constraints (4.3.2(3))."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.solver.arrays import THOUSAND, Matrix

Limit = tuple[dict[int, float], float, float]  # a weighted sum of flows, its least and its most


class Network:
    """One net flow for each border and MTU with capacity, positive from the first zone by name."""

    def __init__(self, book: Book, nodes: Mapping[tuple[str, int], int]) -> None:
        capacity: dict[tuple[str, str, int], int] = defaultdict(int)
        for link in book.capacities:
            for mtu, quantity in link.quantities.items():
                if quantity and (link.source, mtu) in nodes:
                    capacity[link.source, link.sink, mtu] += quantity
        self.flows = sorted({(min(a, b), max(a, b), mtu) for a, b, mtu in capacity})
        self.count = len(self.flows)
        self.upper = np.array([capacity[a, b, mtu] for a, b, mtu in self.flows]) / THOUSAND
        self.lower = np.array([-capacity[b, a, mtu] for a, b, mtu in self.flows]) / THOUSAND
        ends = np.array([nodes[zone, t] for a, b, t in self.flows for zone in (a, b)], np.int64)
        columns = np.repeat(np.arange(self.count), 2)
        self.supply = Matrix.of(
            len(nodes), self.count, ends, columns, np.tile([-1.0, 1.0], self.count)
        )
        self._index = {flow: number for number, flow in enumerate(self.flows)}
        limits = [*self._position_limits(book), *self._ramp_limits(book)]
        self.limits = sorted(limits, key=lambda limit: (sorted(limit[0].items()), limit[1:]))

    def _net_flow(self, source: str, sink: str, mtu: int) -> dict[int, float]:
        flow = self._index.get((min(source, sink), max(source, sink), mtu))
        return {} if flow is None else {flow: 1 if source < sink else -1}

    def _position_limits(self, book: Book) -> Iterator[Limit]:
        for limit in book.position_limits:
            for mtu in limit.max_export.keys() | limit.max_import.keys():
                exports: dict[int, float] = {}
                for other in book.zones:
                    exports |= self._net_flow(limit.zone, other, mtu)
                least, most = -limit.max_import.get(mtu, np.inf), limit.max_export.get(mtu, np.inf)
                yield exports, least / THOUSAND, most / THOUSAND

    def _ramp_limits(self, book: Book) -> Iterator[Limit]:
        for ramp in book.ramp_limits:
            for mtu, most in ramp.quantities.items():
                change = self._net_flow(ramp.source, ramp.sink, mtu)
                if mtu > book.rules.first_mtu:
                    change |= self._net_flow(ramp.sink, ramp.source, mtu - 1)
                    yield change, -most / THOUSAND, most / THOUSAND
                elif ramp.initial is not None:
                    yield change, (ramp.initial - most) / THOUSAND, (ramp.initial + most) / THOUSAND
