"""Balance, capacities and allocation constraints (4.3.2(3))."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.json_values import named
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.grid import Grid
from emporion_exchange.auction.verifier.spreads import spread_faults
from emporion_exchange.auction.verifier.wording import border_at, fault, megawatts, zone_at

_CLAUSE = "4.3.2(3)"


def network_faults(book: Book, result: Result) -> Iterator[str]:
    grid = Grid(book, result)
    yield from _imbalances(book, result, grid)
    yield from _impossible_flows(grid)
    yield from _circles(grid)
    yield from _positions_over_limit(book, grid)
    yield from _ramps_over_limit(grid)
    yield from spread_faults(book, result, grid)


def _net_sales(book: Book, result: Result) -> Counter[tuple[str, int]]:
    sales: Counter[tuple[str, int]] = Counter()
    for curve in book.curves:
        if accepted := result.curves[curve.id]:
            for mtu in range(curve.terms.mtu, curve.terms.mtu + curve.terms.span):
                sales[curve.zone, mtu] += curve.terms.side.sign * accepted
    for block in book.blocks:
        sign = block.terms.side.sign
        for mtu, quantity in result.blocks[block.id].quantities.items():
            sales[block.zone, mtu] += sign * quantity
    return sales


def _imbalances(book: Book, result: Result, grid: Grid) -> Iterator[str]:
    sales = _net_sales(book, result)
    stated = {
        (zone, mtu): position
        for zone, positions in result.net_positions.items()
        for mtu, position in positions.items()
    }
    for place in sorted({*sales, *grid.exports, *stated}):
        sold, exported = sales[place], grid.exports[place]
        if sold != exported:
            cause = (
                f"out of balance: sales less purchases are {megawatts(sold)}, "
                f"but exports less imports are {megawatts(exported)}"
            )
            yield fault(zone_at(*place), cause, _CLAUSE)
        elif stated.get(place, 0) != sold:
            given = megawatts(stated[place]) if place in stated else "missing"
            cause = f"the net position is {given}, but the trades make it {megawatts(sold)}"
            yield fault(zone_at(*place), cause, "4.3.4(1)")


def _impossible_flows(grid: Grid) -> Iterator[str]:
    for direction, flow in grid.flows.items():
        source, sink, mtu = direction
        if flow < 0:
            yield fault(border_at(*direction), f"{megawatts(flow)} is negative", _CLAUSE)
        elif flow > grid.capacities[direction]:
            capacity = megawatts(grid.capacities[direction])
            cause = f"{megawatts(flow)} exceeds the capacity of {capacity}"
            yield fault(border_at(*direction), cause, _CLAUSE)
        if flow > 0 and source < sink and grid.flows[sink, source, mtu] > 0:
            yield fault(border_at(*direction), "power also flows the opposite way", _CLAUSE)


def _circles(grid: Grid) -> Iterator[str]:
    """A circle is waste, unless a ramp limit keeps one of its flows from being less."""
    held = {
        (frozenset((ramp.source, ramp.sink)), mtu)
        for ramp in grid.ramps
        if ramp.binds_upward or ramp.binds_downward
        for mtu in (ramp.mtu - 1, ramp.mtu)
    }
    sources: dict[int, dict[str, list[str]]] = defaultdict(dict)
    for (source, sink, mtu), flow in grid.flows.items():
        one_way = flow > 0 and grid.flows[sink, source, mtu] <= 0
        if one_way and (frozenset((source, sink)), mtu) not in held:
            sources[mtu].setdefault(sink, []).append(source)
    for mtu in sorted(sources):
        try:
            TopologicalSorter(sources[mtu]).prepare()
        except CycleError as error:
            route = " to ".join(map(named, error.args[1]))
            yield fault(f"MTU {mtu}", f"the flows go round in a circle, from {route}", _CLAUSE)


def _positions_over_limit(book: Book, grid: Grid) -> Iterator[str]:
    for zonal in book.position_limits:
        for noun, sign, limits in (
            ("export", 1, zonal.max_export),
            ("import", -1, zonal.max_import),
        ):
            for mtu, limit in limits.items():
                if (net := sign * grid.exports[zonal.zone, mtu]) > limit + tolerances.QUANTITY:
                    cause = (
                        f"a net {noun} of {megawatts(net)} exceeds the limit of {megawatts(limit)}"
                    )
                    yield fault(zone_at(zonal.zone, mtu), cause, _CLAUSE)


def _ramps_over_limit(grid: Grid) -> Iterator[str]:
    for source, sink, mtu, change, limit in grid.ramps:
        if abs(change) > limit + tolerances.QUANTITY:
            cause = f"a change of {megawatts(change)} exceeds the ramp limit of {megawatts(limit)}"
            yield fault(border_at(source, sink, mtu), cause, _CLAUSE)
