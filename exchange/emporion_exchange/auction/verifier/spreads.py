"""The flows maximise welfare at the published prices (4.3.2(2)).

Wherever more could be sent from one zone to another, sending it must not pay. It pays the spread
between the two prices, less the shadow price of each binding allocation constraint that it would
strain. A result does not state shadow prices, so a linear program looks for a set that will do.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.grid import Direction, Grid
from emporion_exchange.auction.verifier.linear_program import LinearProgram
from emporion_exchange.auction.verifier.wording import border_at, fault, megawatts, per_mwh

_Terms = dict[int, float]  # factors by variable

_NOISE = 1e-3  # of a price's last decimal


def spread_faults(book: Book, result: Result, grid: Grid) -> Iterator[str]:
    open_ways = [way for way in _ways(book, grid) if grid.can_send_more(*way)]
    suspects = [way for way in open_ways if _spread(result, way) > tolerances.PRICE]
    constrained = bool(book.position_limits or book.ramp_limits)
    if suspects and constrained:
        suspects = _unexplained(book, result, grid, open_ways)
    for way in suspects:
        yield _worded(result, grid, way, constrained)


def _ways(book: Book, grid: Grid) -> list[Direction]:
    zones = set(book.zones)
    used = {way for way in (*grid.capacities, *grid.flows) if zones.issuperset(way[:2])}
    return sorted(used | {(sink, source, mtu) for source, sink, mtu in used})


def _spread(result: Result, way: Direction) -> int:
    source, sink, mtu = way
    here, there = result.prices.get(source, {}).get(mtu), result.prices.get(sink, {}).get(mtu)
    return 0 if here is None or there is None else there - here


def _unexplained(book: Book, result: Result, grid: Grid, ways: list[Direction]) -> list[Direction]:
    """The ways that still pay under the shadow prices that explain the most."""
    program = LinearProgram()
    premiums = _zone_premiums(program, book, result, grid)
    tolls = _ramp_tolls(program, grid)
    excesses = {}
    for way in ways:
        source, sink, mtu = way
        if any(mtu not in result.prices.get(zone, {}) for zone in (source, sink)):
            continue  # no orders, so any prices would do
        excesses[way] = program.variable(cost=1)
        gain = premiums[sink, mtu] | _negated(premiums[source, mtu]) | _negated(tolls[way])
        program.require(gain | {excesses[way]: -1}, highest=tolerances.PRICE - _spread(result, way))
    values = program.cheapest()
    return [way for way, excess in excesses.items() if values[excess] > _NOISE]


def _negated(terms: _Terms) -> _Terms:
    return {variable: -factor for variable, factor in terms.items()}


def _zone_premiums(
    program: LinearProgram, book: Book, result: Result, grid: Grid
) -> dict[tuple[str, int], _Terms]:
    """What power is worth at a zone's borders, above the zone's own price."""
    premiums: dict[tuple[str, int], _Terms] = defaultdict(dict)
    for zonal in book.position_limits:
        for sign, limits in ((1, zonal.max_export), (-1, zonal.max_import)):
            for mtu, limit in limits.items():
                if sign * grid.exports[zonal.zone, mtu] >= limit - tolerances.QUANTITY:
                    premiums[zonal.zone, mtu][program.variable()] = sign
    if book.ramp_limits:
        # A ramp can make power worth more than the cap, or less than the floor, which prices hide.
        beyond = {book.rules.max_price: 1, book.rules.min_price: -1}
        for zone, prices in result.prices.items():
            for mtu, price in prices.items():
                if price in beyond:
                    premiums[zone, mtu][program.variable()] = beyond[price]
    return premiums


def _ramp_tolls(program: LinearProgram, grid: Grid) -> dict[Direction, _Terms]:
    """More flow steepens the ramp into its own MTU, and eases the ramp into the next."""
    tolls: dict[Direction, _Terms] = defaultdict(dict)
    for ramp in grid.ramps:
        if ramp.binds_upward or ramp.binds_downward:
            toll = program.variable(
                -inf if ramp.binds_downward else 0, inf if ramp.binds_upward else 0
            )
            for mtu, sign in ((ramp.mtu, 1), (ramp.mtu - 1, -1)):
                tolls[ramp.source, ramp.sink, mtu][toll] = sign
                tolls[ramp.sink, ramp.source, mtu][toll] = -sign
    return tolls


def _worded(result: Result, grid: Grid, way: Direction, constrained: bool) -> str:
    source, sink, mtu = way
    here, there = per_mwh(result.prices[source][mtu]), per_mwh(result.prices[sink][mtu])
    if (against := grid.net_flow(sink, source, mtu)) > 0:
        place = border_at(sink, source, mtu)
        cause = f"{megawatts(against)} flows from a price of {there} to one of {here}"
    else:
        place = border_at(source, sink, mtu)
        spare = megawatts(grid.capacities[way] + against)
        cause = f"{spare} of capacity lies unused from a price of {here} to one of {there}"
    if constrained:
        cause += ", and the allocation constraints do not account for it"
    return fault(place, cause, "4.3.2(2)")
