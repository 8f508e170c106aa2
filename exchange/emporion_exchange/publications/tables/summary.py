"""A whole day in totals, of which the monthly and the quarterly report are made."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import fmean

from emporion_exchange.core.auctions import fills_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables import continuous
from emporion_exchange.publications.tables.before_auction import nominated
from emporion_exchange.publications.tables.cells import (
    SIDES,
    STAMPED,
    Group,
    home_orders,
    megawatt_hours,
    thousandths,
)
from emporion_exchange.publications.tables.results import traded_by_group, volumes_of
from emporion_exchange.publications.tables.schedules import WHOLE_DAY, final_reckoning, scheduled
from emporion_shared.auction_rules import OrderType
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.contracts import Contract
from emporion_shared.delivery import clock_quarters, quarters
from emporion_shared.orders import Block, Curve, Side, Terms

NOMINATIONS = "NOMINATIONS"
ORDER_FIGURES = "SUBMITTED_ORDERS", "OFFERED_MWH", "MATCHED_ORDERS", "MATCHED_MWH"

_BAND_EDGES = (0, 50_000, 100_000, 150_000, 200_000, 300_000, 500_000)
_BANDS = list(zip((None, *_BAND_EDGES), (*_BAND_EDGES, None), strict=True))
_PRIORITY = "Priority order"
_TYPE_NAMES: dict[str, str] = {
    OrderType.CURVE: "Curve",
    OrderType.HOURLY_CURVE: "Hourly curve",
    OrderType.BLOCK: "Block",
    OrderType.LINKED_BLOCK: "Linked block",
    OrderType.EXCLUSIVE_GROUP: "Exclusive group",
}

_Orders = dict[tuple[str, int, str], list[tuple[int, int]]]  # offered and matched, in kW × minutes


def summary(state: State, day: Day) -> Content:
    held = [auction for auction in day.auctions.values() if auction.after]
    parts = {
        "PRICES": (
            "TARGET ZONE HOURS MEAN_PRICE MIN_PRICE MAX_PRICE BOUGHT_MWH SOLD_MWH",
            _prices(day, held),
        ),
        "HOURS": ("HOUR MEAN_PRICE", _by_clock(day)),
        "ENERGY": (
            "TARGET SIDE_DESCR ASSET_DESCR CLASSIFICATION ENERGY_MWH",
            _energy(state, day, held),
        ),
        "CURVES": ("TARGET SIDE_DESCR PRICE_FROM PRICE_BELOW OFFERED_MWH", _offers(day, held)),
        "ORDERS": (
            f"TARGET DELIVERY_DURATION ORDER_TYPE {' '.join(ORDER_FIGURES)}",
            _orders(day, held),
        ),
    }
    return [
        sheet(name, f"DDAY {columns} {STAMPED}", ((day_period(day.date), *row) for row in rows))
        for name, (columns, rows) in parts.items()
    ]


def _prices(day: Day, held: list[Auction]) -> Iterator[Row]:
    """An auction's mean is over the hours in which the zone traded."""
    for auction in held:
        assert auction.result
        rules, volumes = auction.rules, volumes_of(auction)
        for zone in day.profile.zones:
            traded = [mtu for mtu in rules.mtus if (zone, mtu) in auction.traded]
            if prices := [auction.result.prices[zone][mtu] for mtu in traded]:
                sides = (sum(volumes[zone, side, mtu] for mtu in traded) for side in Side)
                yield (
                    rules.market, zone, len(prices) * rules.mtu_minutes / 60,
                    *map(thousandths, (round(fmean(prices)), min(prices), max(prices))),
                    *(megawatt_hours(total * rules.mtu_minutes) for total in sides),
                )  # fmt: skip
    if prints := continuous.standing_prints(day):
        home, prices = day.profile.home, [each.fill.price for each in prints]
        covered = {q for each in prints for q in Contract.parse(each.fill.contract).quarters}
        yield (
            CONTINUOUS, home, len(covered) / 4,
            *map(thousandths, (continuous.mean_price(prints), min(prices), max(prices))),
            megawatt_hours(sum(continuous.energy_of(p) for p in prints if p.buy_zone == home)),
            megawatt_hours(sum(continuous.energy_of(p) for p in prints if p.sell_zone == home)),
        )  # fmt: skip


def _by_clock(day: Day) -> Iterator[Row]:
    auction, home = day.auctions[DAY_AHEAD], day.profile.home
    prices: defaultdict[int, list[int]] = defaultdict(list)
    for zone, mtu in auction.traded:
        if zone == home and auction.result:
            place = clock_quarters(day.date)[quarters(mtu, auction.rules.mtu_minutes).start - 1]
            prices[place // 4].append(auction.result.prices[home][mtu])
    return ((hour, thousandths(round(fmean(prices[hour])))) for hour in sorted(prices))


def _energy(state: State, day: Day, held: list[Auction]) -> Iterator[Row]:
    forward: Counter[Group] = Counter()
    for (group, _), quantity in nominated(state, day).items():
        forward[group] += quantity * day.profile.day_ahead.mtu_minutes
    yield from ((NOMINATIONS, *group, megawatt_hours(forward[group])) for group in sorted(forward))
    for auction in held:
        rules = auction.rules
        for group, by_mtu in sorted(traded_by_group(state, day, auction).items()):
            yield rules.market, *group, megawatt_hours(by_mtu.total() * rules.mtu_minutes)
    for group, series in scheduled(state, day, final_reckoning(day)).items():
        yield WHOLE_DAY, *group, megawatt_hours(sum(series) * 15)


def _offers(day: Day, held: list[Auction]) -> Iterator[Row]:
    """The curves' energy by band of price. A linear segment counts at its middle."""
    for auction in held:
        energy: Counter[tuple[Side, int]] = Counter()
        for placed in home_orders(day, auction):
            if isinstance(curve := placed.terms, Curve):
                for quantity, first, last in curve.segments:
                    band = bisect_right(_BAND_EDGES, (first + last) / 2)
                    energy[curve.side, band] += quantity * curve.span * auction.rules.mtu_minutes
        for side in Side:
            for band, edges in enumerate(_BANDS):
                total = megawatt_hours(energy[side, band])
                yield auction.rules.market, SIDES[side], *map(thousandths, edges), total


def _orders(day: Day, held: list[Auction]) -> Iterator[Row]:
    """Every admitted product and order type has a row, since an idle one is news too (2.5.2.1)."""
    orders: _Orders = {}
    for auction in held:
        orders |= _auction_orders(day, auction)
    for minutes in day.continuous.rules.contract_minutes if day.continuous.rules else ():
        admitted = continuous.ORDER_TYPES[: -1 if minutes == 15 else None]  # no blocks of those
        orders |= {(CONTINUOUS, minutes, name): [] for name in admitted}
    for order in continuous.home_offers(day):
        contract = Contract.parse(order.placed.offer.contract)
        energies = continuous.offered(order) * contract.duration, order.executed * contract.duration
        orders[CONTINUOUS, contract.minutes, continuous.type_of(order)].append(energies)
    for product, found in orders.items():
        yield (
            *product, len(found), megawatt_hours(sum(offered for offered, _ in found)),
            sum(matched > 0 for _, matched in found),
            megawatt_hours(sum(matched for _, matched in found)),
        )  # fmt: skip


def _auction_orders(day: Day, auction: Auction) -> _Orders:
    assert auction.result
    minutes = auction.rules.mtu_minutes
    found: dict[str, list[tuple[int, int]]] = {
        name: [] for kind, name in _TYPE_NAMES.items() if kind in auction.rules.order_types
    }
    for placed in home_orders(day, auction):
        matched = sum(quantity for _, _, quantity, _ in fills_of(placed, auction.result, minutes))
        energies = sum(placed.terms.quantities.values()) * minutes, matched * minutes
        found.setdefault(type_of(placed.terms), []).append(energies)
    hourly = _TYPE_NAMES[OrderType.HOURLY_CURVE]
    return {
        (auction.rules.market, 60 if name == hourly else minutes, name): energies
        for name, energies in found.items()
    }


def type_of(terms: Terms) -> str:
    if isinstance(terms, Block):
        if terms.exclusive_group:
            return _TYPE_NAMES[OrderType.EXCLUSIVE_GROUP]
        return _TYPE_NAMES[OrderType.LINKED_BLOCK if terms.parent else OrderType.BLOCK]
    if terms.priority:
        return _PRIORITY
    return _TYPE_NAMES[OrderType.HOURLY_CURVE if terms.span > 1 else OrderType.CURVE]
