"""A result's flows beside the book's limits on them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from emporion_exchange.auction.book import Book, Link
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier import tolerances
from emporion_shared.units import Quantity

Direction = tuple[str, str, int]  # source, sink, MTU


class Ramp(NamedTuple):
    """How far the net flow from source to sink moved into an MTU, and how far it might."""

    source: str
    sink: str
    mtu: int
    change: Quantity
    limit: Quantity

    @property
    def binds_upward(self) -> bool:
        return self.change >= self.limit - tolerances.QUANTITY

    @property
    def binds_downward(self) -> bool:
        return -self.change >= self.limit - tolerances.QUANTITY


class Grid:
    def __init__(self, book: Book, result: Result) -> None:
        self.capacities = _by_direction(book.capacities)
        self.flows = _by_direction(result.flows)
        self.exports: Counter[tuple[str, int]] = Counter()
        for (source, sink, mtu), flow in self.flows.items():
            self.exports[source, mtu] += flow
            self.exports[sink, mtu] -= flow
        self.ramps = list(self._ramps(book))

    def net_flow(self, source: str, sink: str, mtu: int) -> Quantity:
        return self.flows[source, sink, mtu] - self.flows[sink, source, mtu]

    def can_send_more(self, source: str, sink: str, mtu: int) -> bool:
        """With capacity that is left, or by taking back a flow the other way."""
        room = self.capacities[source, sink, mtu] - self.net_flow(source, sink, mtu)
        return room > tolerances.QUANTITY

    def _ramps(self, book: Book) -> Iterator[Ramp]:
        for border in book.ramp_limits:
            source, sink = border.source, border.sink
            for mtu, limit in border.quantities.items():
                opening = mtu == book.rules.first_mtu
                before = border.initial if opening else self.net_flow(source, sink, mtu - 1)
                if before is not None:
                    yield Ramp(source, sink, mtu, self.net_flow(source, sink, mtu) - before, limit)


def _by_direction(links: Iterable[Link]) -> Counter[Direction]:
    found: Counter[Direction] = Counter()
    for link in links:
        for mtu, quantity in link.quantities.items():
            found[link.source, link.sink, mtu] += quantity
    return found
