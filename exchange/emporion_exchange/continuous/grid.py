"""The capacity management module (5.10.4(7)): borders, netting and routes across zones.

A grid is never changed, only replaced. So undoing a trade is keeping the old grid, and
quarter-hours that are alike share one `Borders` and are routed once.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from emporion_exchange.continuous.effects import BorderQuantity
from emporion_shared.contracts import MOST_QUARTERS
from emporion_shared.units import Quantity

Direction = tuple[str, str]  # source zone, sink zone
ByDirection = dict[Direction, Quantity]

_UNLIMITED: Quantity = 10**18


class Borders:
    """All borders in one quarter-hour."""

    __slots__ = ("_neighbours", "_reaches", "flows", "offered")

    def __init__(
        self, offered: ByDirection, flows: ByDirection, neighbours: dict[str, list[str]]
    ) -> None:
        self.offered = offered
        self.flows = flows  # net, and held both ways with opposite signs
        self._neighbours = neighbours  # in the order of their codes
        self._reaches: ByDirection = {}

    def updated(self, offered: ByDirection, flows: ByDirection) -> "Borders":
        neighbours = dict(self._neighbours)
        for source, sink in offered:
            if sink not in neighbours.get(source, ()):
                neighbours[source] = sorted([*neighbours.get(source, ()), sink])
                neighbours[sink] = sorted([*neighbours.get(sink, ()), source])
        opposites = {(sink, source): -flow for (source, sink), flow in flows.items()}
        return Borders(self.offered | offered, self.flows | flows | opposites, neighbours)

    def reach(self, source: str, sink: str) -> Quantity:
        """The most that can go from one zone to another, over all routes."""
        reach = self._reaches.get((source, sink))
        if reach is None:
            reach = self._route(source, sink, _UNLIMITED, dict(self.flows))
            self._reaches[source, sink] = reach
        return reach

    def carrying(self, source: str, sink: str, quantity: Quantity) -> "Borders":
        flows = dict(self.flows)
        self._route(source, sink, quantity, flows)
        return Borders(self.offered, flows, self._neighbours)

    def _route(self, source: str, sink: str, quantity: Quantity, flows: ByDirection) -> Quantity:
        """Add as much as fits to `flows`, split as needed, and tell how much that was."""
        left = quantity
        while left and (path := self._shortest_path(source, sink, flows)):
            part = left
            for step in path:
                part = min(part, self.offered.get(step, 0) - flows.get(step, 0))
            for start, end in path:
                flows[start, end] = flow = flows.get((start, end), 0) + part
                flows[end, start] = -flow
            left -= part
        return quantity - left

    def _shortest_path(self, source: str, sink: str, flows: ByDirection) -> list[Direction]:
        """Over the fewest borders that have room, then by zone codes from the seller."""
        seen, paths = {source}, [[source]]
        for path in paths:
            for zone in self._neighbours.get(path[-1], ()):
                step = path[-1], zone
                if zone not in seen and self.offered.get(step, 0) > flows.get(step, 0):
                    if zone == sink:
                        return list(pairwise([*path, zone]))
                    seen.add(zone)
                    paths.append([*path, zone])
        return []


class Grid:
    """All borders through one delivery day."""

    __slots__ = ("_quarters",)

    def __init__(self, quarters: list[Borders] | None = None) -> None:
        # Quarters count from 1, and the place before them stays empty.
        self._quarters = quarters or [Borders({}, {}, {})] * (MOST_QUARTERS + 1)

    def offered(self, source: str, sink: str, quarter: int) -> Quantity:
        return self._quarters[quarter].offered.get((source, sink), 0)

    def flow(self, source: str, sink: str, quarter: int) -> Quantity:
        return self._quarters[quarter].flows.get((source, sink), 0)

    def reach(self, source: str, sink: str, quarters: range) -> Quantity:
        """5.10.4(9): the most that one trade can carry through all these quarters."""
        if source == sink:
            return _UNLIMITED
        reach = _UNLIMITED
        for borders in set(self._quarters[quarters.start : quarters.stop]):
            reach = min(reach, borders.reach(source, sink))
            if not reach:
                break
        return reach

    def carrying(self, source: str, sink: str, quarters: range, quantity: Quantity) -> "Grid":
        """The grid after a trade that is within reach. Each quarter is routed by itself."""
        changed, before = list(self._quarters), None
        for quarter in quarters:
            if changed[quarter] is not before:
                before = changed[quarter]
                after = before.carrying(source, sink, quantity)
            changed[quarter] = after
        return Grid(changed)

    def updated(
        self, offered: Iterable[BorderQuantity], flows: Iterable[BorderQuantity] = ()
    ) -> "Grid":
        """The grid with these values set, and all others kept."""
        new_offered, new_flows = _by_quarter(offered), _by_quarter(flows)
        changed = list(self._quarters)
        for quarter in sorted(new_offered.keys() | new_flows.keys()):
            new = changed[quarter].updated(new_offered.get(quarter, {}), new_flows.get(quarter, {}))
            previous = changed[quarter - 1]
            alike = new.offered == previous.offered and new.flows == previous.flows
            changed[quarter] = previous if alike else new
        return Grid(changed)

    def offered_since(self, earlier: "Grid") -> Iterator[BorderQuantity]:
        for quarter, old, new in self._changed_since(earlier):
            for direction, quantity in sorted(new.offered.items()):
                if quantity != old.offered.get(direction, 0):
                    yield BorderQuantity(*direction, quarter, quantity)

    def flows_since(self, earlier: "Grid") -> Iterator[BorderQuantity]:
        for quarter, old, new in self._changed_since(earlier):
            for (source, sink), flow in sorted(new.flows.items()):
                if source < sink and flow != old.flows.get((source, sink), 0):
                    yield BorderQuantity(source, sink, quarter, flow)

    def _changed_since(self, earlier: "Grid") -> Iterator[tuple[int, Borders, Borders]]:
        if earlier is not self:
            pairs = zip(earlier._quarters, self._quarters, strict=True)
            for quarter, (old, new) in enumerate(pairs):
                if old is not new:
                    yield quarter, old, new


def _by_quarter(values: Iterable[BorderQuantity]) -> dict[int, ByDirection]:
    grouped: dict[int, ByDirection] = {}
    for source, sink, quarter, quantity in values:
        grouped.setdefault(quarter, {})[source, sink] = quantity
    return grouped
