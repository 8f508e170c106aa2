"""Continuous trading as the public sees it: no names, and no hidden quantity (5.10.4(6))."""

from decimal import Decimal

from emporion_exchange.core.continuous_market import Print
from emporion_exchange.core.day import Day
from emporion_shared.delivery import mtu_count
from emporion_shared.messages import continuous
from emporion_shared.orders import Side
from emporion_shared.units import divide_rounded, from_order_price, from_price, from_quantity

LEVELS = 10


def continuous_view(day: Day) -> continuous.Continuous:
    rules = day.continuous.rules
    assert rules
    return continuous.Continuous(
        day=day.date,
        opens=rules.opens,
        closes_minutes_before=rules.lead_minutes,
        contract_minutes=list(rules.contract_minutes),
        min_price=from_order_price(rules.min_price),
        max_price=from_order_price(rules.max_price),
        zones=list(day.profile.zones),
        paused_quarters=sorted(day.continuous.engine.paused),
    )


def contracts_with_data(day: Day, zone: str) -> list[str]:
    return sorted({*day.continuous.engine.contracts(), *day.continuous.figures[zone]})


def book_view(day: Day, zone: str, contract: str) -> continuous.Book:
    def levels(side: Side) -> list[tuple[Decimal, Decimal]]:
        depth = day.continuous.engine.depth(zone, contract, side, LEVELS)
        return [(from_order_price(level.price), from_quantity(level.quantity)) for level in depth]

    traded = {}
    if figures := day.continuous.figures[zone].get(contract):
        traded = {
            "last": from_price(figures.last),
            "high": from_price(figures.high),
            "low": from_price(figures.low),
            "average": from_price(divide_rounded(figures.turnover, figures.volume)),
            "volume": from_quantity(figures.volume),
        }
    bids, asks = levels(Side.BUY), levels(Side.SELL)
    return continuous.Book(day=day.date, contract=contract, bids=bids, asks=asks, **traded)


def print_view(day: Day, printed: Print) -> continuous.Print:
    return continuous.Print(
        day=day.date,
        number=printed.number,
        time=printed.time,
        contract=printed.fill.contract,
        price=from_price(printed.fill.price),
        quantity=from_quantity(printed.fill.quantity),
        buy_zone=printed.buy_zone,
        sell_zone=printed.sell_zone,
        cancels=printed.cancels,
    )


def border_view(day: Day, border: tuple[str, str]) -> continuous.Border:
    engine, quarters = day.continuous.engine, range(1, mtu_count(day.date, 15) + 1)
    return continuous.Border(
        day=day.date,
        source=border[0],
        sink=border[1],
        offered=[from_quantity(engine.offered(*border, quarter)) for quarter in quarters],
        flows=[from_quantity(engine.flow(*border, quarter)) for quarter in quarters],
    )
