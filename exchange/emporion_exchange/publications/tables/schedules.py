"""Market schedules by technology, border and load: all trades so far (5.15(2)(a), (3)(e))."""

from collections import defaultdict

from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction, Reckoning, quarters_of
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, day_period, sheet
from emporion_exchange.publications.tables.cells import (
    STAMPED,
    WHEN,
    Group,
    border_group,
    group_of,
    thousandths,
    when,
    zone_name,
)
from emporion_exchange.views.schedules import among_flows
from emporion_shared.delivery import mtu_count, quarters
from emporion_shared.orders import Side
from emporion_shared.registry import EntityKind
from emporion_shared.units import Quantity

WHOLE_DAY = "DAY"


def schedules_after(state: State, day: Day, auction: Auction) -> Content:
    assert auction.after
    return _schedules(day, auction.rules.market, scheduled(state, day, auction.after))


def final_schedules(state: State, day: Day) -> Content:
    return _schedules(day, WHOLE_DAY, scheduled(state, day, final_reckoning(day)))


def final_reckoning(day: Day) -> Reckoning:
    """From a copy of the holdings, which a mere look by the event loop may add to."""
    trades = {name: len(each.trades) for name, each in day.holdings.copy().items()}
    return Reckoning(trades, day.continuous.flows())


def scheduled(state: State, day: Day, reckoning: Reckoning) -> dict[Group, list[Quantity]]:
    """By quarter-hour. Supply and load are net of what they traded back; a border has two ways."""
    home = day.profile.home
    totals: defaultdict[Group, list[Quantity]] = defaultdict(lambda: [0] * mtu_count(day.date, 15))
    places: dict[tuple[str, Side], tuple[list[Quantity], int]] = {}
    for participant, count in reckoning.trades.items():
        for trade, _ in day.holdings[participant].trades[:count]:
            order = day.order(trade.order_id)
            assert order
            if order.placed.zone != home or among_flows(day, order):
                continue
            if (key := (order.placed.entity, trade.side)) not in places:
                entity, side = state.entities[key[0]], trade.side
                if not entity.border and entity.kind is not EntityKind.TRADING_PORTFOLIO:
                    side = Side.BUY if group_of(entity, side).asset == "LOAD" else Side.SELL
                places[key] = totals[group_of(entity, side)], side.sign * trade.side.sign
            series, sign = places[key]
            for quarter in quarters_of(trade):
                series[quarter - 1] += sign * trade.quantity
    for (source, sink), flows in reckoning.flows.items():
        if source == home or (sink == home and (sink, source) not in reckoning.flows):
            neighbour, outward = (sink, 1) if source == home else (source, -1)
            for index, flow in enumerate(flows):
                side = Side.BUY if flow * outward > 0 else Side.SELL
                totals[border_group(home, neighbour, side)][index] += abs(flow)
    return {group: totals[group] for group in sorted(totals) if any(totals[group])}


def finest_minutes(day: Day) -> int:
    """The length of the day's shortest product."""
    contracts = day.continuous.rules.contract_minutes if day.continuous.rules else ()
    return min([*contracts, *(auction.rules.mtu_minutes for auction in day.auctions.values())])


def _schedules(day: Day, market: str, totals: dict[Group, list[Quantity]]) -> Content:
    minutes = finest_minutes(day)
    zone, period = zone_name(day.profile.home), day_period(day.date)
    rows = (
        (
            market, zone, side, period, asset, classification, *when(day.date, minutes, mtu),
            thousandths(series[quarters(mtu, minutes).start - 1]),
        )
        for (side, asset, classification), series in totals.items()
        for mtu in range(1, mtu_count(day.date, minutes) + 1)
    )  # fmt: skip
    columns = (
        "TARGET BIDDING_ZONE_DESCR SIDE_DESCR DDAY ASSET_DESCR CLASSIFICATION "
        f"{WHEN} SCHEDULE_MW {STAMPED}"
    )
    return [sheet(f"EL-{market}_Schedules", columns, rows)]
