"""What traders learn before a gate closes: forward positions, priority orders and capacities."""

from collections import Counter
from collections.abc import Iterator

from emporion_exchange.core.capacities import at_closure
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import OrderPlaced
from emporion_exchange.core.forward import Position
from emporion_exchange.core.inputs import Key, tightest
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables.cells import (
    STAMPED,
    WHEN,
    Group,
    group_of,
    home_orders,
    megawatt_hours,
    thousandths,
    when,
)
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import mtu_count, quarters
from emporion_shared.orders import Curve, Side
from emporion_shared.priorities import CATEGORY_NAMES
from emporion_shared.tables.inputs import BILATERAL_TRADES, BORDERS, NET_POSITIONS

_POSITIONS = "POS_DELIVERIES_OTC NEG_OFFTAKES_OTC POS_DELIVERIES_EXC NEG_OFFTAKES_EXC"
_SINGULAR = {"Imports": "Import", "Exports": "Export"}  # in this one of HEnEx's layouts


def nominations(state: State, day: Day, auction: Auction) -> Content:
    """4.7(2)(a), in HEnEx's layout."""
    rows = (
        (
            DAY_AHEAD, side, day_period(day.date), asset, _SINGULAR.get(kind, kind),
            *when(day.date, auction.rules.mtu_minutes, mtu), thousandths(quantity),
        )
        for ((side, asset, kind), mtu), quantity in sorted(nominated(state, day).items())
    )  # fmt: skip
    columns = f"TARGET SIDE_DESCR DDAY ASSET_DESCR CLASSIFICATION {WHEN} TOTAL_ORDERS {STAMPED}"
    return [sheet("EL-DAM_POSNOMs", columns, rows)]


def nominated(state: State, day: Day) -> Counter[tuple[Group, int]]:
    totals: Counter[tuple[Group, int]] = Counter()
    for placed in nomination_orders(day):
        group = group_of(state.entities[placed.entity], placed.terms.side)
        for mtu, quantity in placed.terms.quantities.items():
            totals[group, mtu] += quantity
    return totals


def nomination_orders(day: Day) -> Iterator[OrderPlaced]:
    placed = (order.placed for order in day.orders.values())
    return (p for p in placed if p.made_from == "nomination" and p.zone == day.profile.home)


def net_delivery_positions(state: State, day: Day, auction: Auction) -> Content:
    """The day's totals in MWh, in HEnEx's layout."""
    minutes = auction.rules.mtu_minutes
    totals = [megawatt_hours(each.total() * minutes) for each in _positions(state, day)]
    row: Row = [day_period(day.date), *totals]
    return [sheet("EL-DAM_NDPS", f"DDAY PUB_TIME {_POSITIONS} VER", [row])]


def positions(state: State, day: Day, auction: Auction) -> Content:
    """Table B-2 wants them for each MTU, beside the accepted nominations."""
    totals = _positions(state, day)
    sides: dict[Side, Counter[int]] = {Side.SELL: Counter(), Side.BUY: Counter()}
    for placed in nomination_orders(day):
        sides[placed.terms.side].update(placed.terms.quantities)
    rows = (
        (
            day_period(day.date), *when(day.date, auction.rules.mtu_minutes, mtu),
            *(thousandths(each[mtu]) for each in (*totals, *sides.values())),
        )
        for mtu in auction.rules.mtus
    )  # fmt: skip
    columns = f"DDAY {WHEN} {_POSITIONS} NOMINATED_DELIVERIES NOMINATED_OFFTAKES {STAMPED}"
    return [sheet("EL-DAM_Positions", columns, rows)]


def forward_positions(state: State, day: Day) -> list[Position]:
    tables = BILATERAL_TRADES, NET_POSITIONS
    holders = {key.subject[0] for table in tables for key, _ in day.inputs.of(table)}
    return [Position(state, day, holder) for holder in sorted(holders)]


def _positions(state: State, day: Day) -> list[Counter[int]]:
    """In the order of `_POSITIONS`, all as positive numbers."""
    totals: list[Counter[int]] = [Counter() for _ in range(4)]
    for position in forward_positions(state, day):
        for first, by_mtu in ((0, position.bilateral), (2, position.exchange)):
            for mtu, quantity in by_mtu.items():
                totals[first + (quantity < 0)][mtu] += abs(quantity)
    return totals


def priority_orders(state: State, day: Day, auction: Auction) -> Content:
    """4.1.3.2 has the operators' orders published by entity. A participant's stay in a total."""
    rules = auction.rules
    totals: Counter[tuple[str, Group, str, int]] = Counter()
    for placed in home_orders(day, auction):
        if isinstance(curve := placed.terms, Curve) and curve.priority:
            entity = state.entities[placed.entity]
            code = "" if placed.made_from else entity.eic
            for mtu, quantity in curve.quantities.items():
                totals[curve.priority, group_of(entity, curve.side), code, mtu] += quantity
    rows = (
        (
            rules.market, side, day_period(day.date), CATEGORY_NAMES[category], asset, kind,
            code or None, *when(day.date, rules.mtu_minutes, mtu), thousandths(quantity),
        )
        for (category, (side, asset, kind), code, mtu), quantity in sorted(totals.items())
    )  # fmt: skip
    columns = (
        "TARGET SIDE_DESCR DDAY CATEGORY ASSET_DESCR CLASSIFICATION ENTITY_EIC "
        f"{WHEN} QUANTITY {STAMPED}"
    )
    return [sheet(f"EL-{rules.market}_PriorityOrders", columns, rows)]


def capacities(_state: State, day: Day, auction: Auction) -> Content:
    """Tables B-3 and B-4: what is offered, what earlier markets have left, and the constraints."""
    rules, period = auction.rules, day_period(day.date)
    closed = auction.inputs is not None  # a book that opens again forgets them
    left = auction.capacities if closed and auction.capacities else at_closure(day, auction)
    standing = (auction.inputs or day.inputs).standing
    ramps = {frozenset((each.source, each.sink)): each.quantities for each in left.ramp_limits}
    borders: list[Row] = []
    for link in sorted(left.capacities, key=lambda link: (link.source, link.sink)):
        ends = link.source, link.sink
        offered = standing.get(Key(BORDERS.name, ends, "capacity"), ())
        borders += (
            (
                rules.market, "-".join(ends), period, *when(day.date, rules.mtu_minutes, mtu),
                thousandths(tightest(offered, quarters(mtu, rules.mtu_minutes)) or 0),
                thousandths(available), thousandths(ramps.get(frozenset(ends), {}).get(mtu)),
            )
            for mtu, available in link.quantities.items()
        )  # fmt: skip
    limits = (
        (
            rules.market, limit.zone, period, *when(day.date, rules.mtu_minutes, mtu),
            thousandths(limit.max_import.get(mtu)), thousandths(limit.max_export.get(mtu)),
        )
        for limit in left.position_limits
        for mtu in sorted(limit.max_import.keys() | limit.max_export.keys())
    )  # fmt: skip
    return [
        sheet(
            f"EL-{rules.market}_Capacities",
            f"TARGET CBS_DESCR DDAY {WHEN} OFFERED_MW AVAILABLE_MW RAMP_LIMIT_MW {STAMPED}",
            borders,
        ),
        sheet(
            "POSITION_LIMITS", f"TARGET ZONE DDAY {WHEN} MAX_IMPORT MAX_EXPORT {STAMPED}", limits
        ),
    ]


def offered_capacities(_state: State, day: Day) -> Content:
    """Table B-5. What is left of them changes with every trade, and is on the desk."""
    offered = {key.subject: v for key, v in day.inputs.of(BORDERS) if key.column == "capacity"}
    rows = (
        (
            CONTINUOUS, "-".join(ends), day_period(day.date), *when(day.date, 15, quarter),
            thousandths(offered[ends][quarter - 1] or 0),
        )
        for ends in sorted(offered)
        for quarter in range(1, mtu_count(day.date, 15) + 1)
    )  # fmt: skip
    columns = f"TARGET CBS_DESCR DDAY {WHEN} OFFERED_MW {STAMPED}"
    return [sheet("EL-CONTINUOUS_Capacities", columns, rows)]
