"""An auction's results (4.3.4(9), 4.7(3), 5.15(3)). All but the prices are in HEnEx's layouts."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from emporion_exchange.core.auctions import fills_of, orders_in
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables.cells import (
    STAMPED,
    WHEN,
    Group,
    border_group,
    group_of,
    home_orders,
    thousandths,
    when,
    zone_name,
)
from emporion_shared.orders import Block, Side
from emporion_shared.units import Quantity

_BORDER_EICS = {
    frozenset(("GR", "BG")): "10YDOM-1001A043V",
    frozenset(("GR", "IT")): "10YDOM-1010A0108",
}
_ALWAYS = Group("Buy", "LOAD", "LV"), Group("Sell", "SUPPLY", "RES")


def results(state: State, day: Day, auction: Auction) -> Content:
    """Each group has every MTU, and each side a group: some readers count the rows."""
    assert auction.result
    rules, home = auction.rules, day.profile.home
    traded, prices = traded_by_group(state, day, auction), auction.result.prices.get(home, {})
    sides = {group.side for group in traded}
    groups = sorted([*traded, *(group for group in _ALWAYS if group.side not in sides)])
    zone, period = zone_name(home), day_period(day.date)
    rows = (
        (
            rules.market, zone, group.side, period, group.asset, group.classification,
            *when(day.date, rules.mtu_minutes, mtu), thousandths(prices.get(mtu)),
            thousandths(traded[group][mtu]),
        )
        for group in groups
        for mtu in rules.mtus
    )  # fmt: skip
    columns = (
        "TARGET BIDDING_ZONE_DESCR SIDE_DESCR DDAY ASSET_DESCR CLASSIFICATION "
        f"{WHEN} MCP TOTAL_TRADES {STAMPED}"
    )
    return [sheet(f"EL-{rules.market}_Results", columns, rows)]


def traded_by_group(state: State, day: Day, auction: Auction) -> defaultdict[Group, Counter[int]]:
    """With the coupled flows, so that the two sides are equal."""
    assert auction.result
    traded: defaultdict[Group, Counter[int]] = defaultdict(Counter)
    for placed in home_orders(day, auction):
        for mtu, _, quantity, _ in fills_of(placed, auction.result, auction.rules.mtu_minutes):
            traded[group_of(state.entities[placed.entity], placed.terms.side)][mtu] += quantity
    home = day.profile.home
    for mtu, source, sink, quantity in _flows(day, auction):
        neighbour, side = (sink, Side.BUY) if source == home else (source, Side.SELL)
        traded[border_group(home, neighbour, side)][mtu] += quantity
    return traded


def preliminary_results(_state: State, day: Day, auction: Auction) -> Content:
    assert auction.result
    rules, home, period = auction.rules, day.profile.home, day_period(day.date)
    prices, exported = (
        auction.result.prices.get(home, {}),
        auction.result.net_positions.get(home, {}),
    )
    positions = (
        (
            rules.market, zone_name(home), day.profile.zones[home], period,
            *when(day.date, rules.mtu_minutes, mtu), thousandths(prices.get(mtu)),
            thousandths(exported.get(mtu, 0)),
        )
        for mtu in rules.mtus
    )  # fmt: skip
    flows = (
        (
            rules.market, f"{source}-{sink}", _BORDER_EICS.get(frozenset((source, sink))), period,
            *when(day.date, rules.mtu_minutes, mtu), thousandths(quantity),
        )
        for mtu, source, sink, quantity in sorted(_flows(day, auction))
    )  # fmt: skip
    return [
        sheet(
            "SITE_BZ_NP_PRICES",
            f"TARGET BIDDING_ZONE_DESCR BIDDING_ZONE_EIC DDAY {WHEN} MCP NET_POSITION {STAMPED}",
            positions,
        ),
        sheet(
            "SITE_PUBS_CBS_FLOWS", f"TARGET CBS_DESCR CBS_EIC DDAY {WHEN} CBS_FLOW {STAMPED}", flows
        ),
    ]


def prices(_state: State, day: Day, auction: Auction) -> Content:
    """4.7(3)(c), in every coupled zone. A price at which the zone traded nothing is left out."""
    assert auction.result
    rules, volumes = auction.rules, volumes_of(auction)
    rows: list[Row] = []
    for zone in day.profile.zones:
        for mtu in rules.mtus:
            bought, sold = volumes[zone, Side.BUY, mtu], volumes[zone, Side.SELL, mtu]
            price = auction.result.prices[zone][mtu] if bought or sold else None
            rows.append(
                (
                    rules.market, zone, day_period(day.date),
                    *when(day.date, rules.mtu_minutes, mtu),
                    *map(thousandths, (price, bought, sold, sold - bought)),
                )
            )  # fmt: skip
    columns = f"TARGET ZONE DDAY {WHEN} MCP BOUGHT_MW SOLD_MW NET_POSITION {STAMPED}"
    return [sheet(f"EL-{rules.market}_Prices", columns, rows)]


def volumes_of(auction: Auction) -> Counter[tuple[str, Side, int]]:
    """By zone, side and MTU."""
    assert auction.result
    volumes: Counter[tuple[str, Side, int]] = Counter()
    for placed in orders_in(auction):
        for mtu, _, quantity, _ in fills_of(placed, auction.result, auction.rules.mtu_minutes):
            volumes[placed.zone, placed.terms.side, mtu] += quantity
    return volumes


def block_orders(state: State, day: Day, auction: Auction) -> Content:
    assert auction.result
    rules = auction.rules
    blocks: defaultdict[tuple[str, str, int], list[tuple[Quantity, Quantity]]] = defaultdict(list)
    for placed in home_orders(day, auction):
        if isinstance(placed.terms, Block):
            side, _, classification = group_of(state.entities[placed.entity], placed.terms.side)
            accepted = auction.result.blocks[placed.id].quantities
            for mtu, offered in placed.terms.quantities.items():
                blocks[side, classification, mtu].append((offered, accepted.get(mtu, 0)))
    rows = (
        (
            rules.market, zone_name(day.profile.home), side, day_period(day.date), classification,
            *when(day.date, rules.mtu_minutes, mtu),
            len(found), thousandths(sum(offered for offered, _ in found)),
            sum(matched > 0 for _, matched in found),
            thousandths(sum(matched for _, matched in found)),
        )
        for (side, classification, mtu), found in sorted(blocks.items())
    )  # fmt: skip
    columns = (
        f"TARGET BIDDING_ZONE_DESCR SIDE_DESCR DDAY CLASSIFICATION {WHEN} "
        f"TOTAL_ORDERS TOTAL_QUANTITY MATCHED_ORDERS MATCHED_QUANTITY {STAMPED}"
    )
    return [sheet(f"EL-{rules.market}_BLKORDRs", columns, rows)]


def _flows(day: Day, auction: Auction) -> Iterator[tuple[int, str, str, Quantity]]:
    assert auction.result
    for link in auction.result.flows:
        if day.profile.home in (link.source, link.sink):
            for mtu, quantity in link.quantities.items():
                if quantity:
                    yield mtu, link.source, link.sink, quantity
