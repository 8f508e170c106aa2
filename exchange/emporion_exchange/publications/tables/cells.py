"""The cells that many tables share, as HEnEx writes them."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import OrderPlaced
from emporion_exchange.core.records import Auction
from emporion_shared.delivery import CET, mtu_start
from emporion_shared.orders import Side
from emporion_shared.registry import Entity, EntityKind, Technology, VoltageLevel

SIDES = {Side.BUY: "Buy", Side.SELL: "Sell"}
WHEN = "DELIVERY_MTU DELIVERY_DURATION SORT"
STAMPED = "PUB_TIME VER"

_TECHNOLOGIES: dict[Technology | None, str] = {
    Technology.GAS: "Natural Gas",
    Technology.LIGNITE: "Lignite",
    Technology.HYDRO: "Big Hydro",
    Technology.WIND: "RES",
    Technology.SOLAR: "RES",
}
_LOADS = {
    EntityKind.PUMPING_UNIT: "PUMP",
    EntityKind.LOSSES: "LOSSES",
    EntityKind.AUXILIARY_LOAD: VoltageLevel.HIGH.value,
}
_UNITS = EntityKind.GENERATING_UNIT, EntityKind.UNIT_UNDER_TEST, EntityKind.CHP_UNIT


class Group(NamedTuple):
    """What stands for an entity in public (4.7(3)(d))."""

    side: str
    asset: str
    classification: str


def group_of(entity: Entity, side: Side) -> Group:
    if entity.border:
        return border_group(entity.zone, entity.border, side)
    if entity.kind in _LOADS:
        return Group(SIDES[side], "LOAD", _LOADS[entity.kind])
    if entity.kind is EntityKind.LOAD_PORTFOLIO:
        return Group(SIDES[side], "LOAD", str(entity.voltage_level or "Other"))
    if entity.kind is EntityKind.TRADING_PORTFOLIO:
        return Group(SIDES[side], "SUPPLY" if side is Side.SELL else "LOAD", "Other")
    if entity.kind in _UNITS:
        return Group(SIDES[side], "SUPPLY", _TECHNOLOGIES.get(entity.technology, "Other"))
    return Group(SIDES[side], "SUPPLY", "RES")


def border_group(home: str, neighbour: str, side: Side) -> Group:
    if side is Side.SELL:
        return Group(SIDES[side], f"{neighbour}-{home}", "Imports")
    return Group(SIDES[side], f"{home}-{neighbour}", "Exports")


def zone_name(zone: str) -> str:
    return "Mainland Greece" if zone == "GR" else zone


@lru_cache(maxsize=2048)
def when(day: date, minutes: int, mtu: int) -> tuple[str, int, int]:
    """The cells of `WHEN`. October's repeated hour differs only in its SORT."""
    return f"{mtu_start(day, minutes, mtu).astimezone(CET):%Y-%m-%d %H:%M:%S}", minutes, mtu


def thousandths(amount: int | None) -> float | None:
    """A price in €/MWh, or a quantity in MW."""
    return None if amount is None else amount / 1000


def megawatt_hours(kilowatt_minutes: float) -> float:
    return round(kilowatt_minutes / 60_000, 3)


def home_orders(day: Day, auction: Auction) -> Iterator[OrderPlaced]:
    """The local order book."""
    home = day.profile.home
    return (order.placed for order in auction.book.values() if order.placed.zone == home)
