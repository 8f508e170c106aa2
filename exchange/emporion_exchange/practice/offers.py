"""What each kind of asset offers in one period, before any plan for the day."""

from dataclasses import dataclass
from typing import NamedTuple

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import (
    Asset,
    Baseload,
    Hydro,
    Load,
    Losses,
    Pump,
    Renewable,
    Rights,
    Thermal,
    Trading,
)
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.scenario import Prices
from emporion_exchange.practice.weather import Conditions
from emporion_shared.orders import Side
from emporion_shared.units import Quantity

LOST_LOAD = 4000.0  # €/MWh that a robot pays rather than leave customers uncovered
FLEXIBLE_LOAD = 0.04  # the share that a supplier leaves to later markets when prices are high
TRADING_MARGIN = 2.0
# A thermal unit's prices, as multiples of its variable cost.
_STAYING_ON = 0.6
_FULL_OUTPUT = 1.25
_RESERVE_PRICES = (2.0, 2.6)
_RESERVE = 0.5  # of the MW above the minimum, which could earn more as balancing reserve
_PUMPING_PRICES = (70.0, 10.0)


class Tranche(NamedTuple):
    megawatts: float
    first: float
    last: float


@dataclass(frozen=True, slots=True)
class Offer:
    """One with a priority category is not the owner's to send: it goes in a table."""

    side: Side
    tranches: list[Tranche]
    priority: str | None = None
    total: Quantity | None = None  # what the rounded tranches must add up to exactly


def step(megawatts: float, price: float) -> Tranche:
    return Tranche(megawatts, price, price)


def limited(tranches: list[Tranche], megawatts: float) -> list[Tranche]:
    """The first so many MW."""
    kept = []
    for size, first, last in tranches:
        if (part := min(size, megawatts)) > 0:
            kept.append(Tranche(part, first, first + (last - first) * part / size))
            megawatts -= part
    return kept


def beyond(tranches: list[Tranche], megawatts: float) -> list[Tranche]:
    """All but the first so many MW."""
    kept = []
    for size, first, last in tranches:
        gone = min(size, megawatts)
        if gone < size:
            kept.append(Tranche(size - gone, first + (last - first) * gone / size, last))
        megawatts -= gone
    return kept


def takes_priority_only(asset: Asset) -> bool:
    """Its owner sends no orders for it. A hydro plant has both kinds."""
    return priority_of(asset) is not None and not isinstance(asset, Hydro)


def priority_of(asset: Asset) -> str | None:
    match asset:
        case Renewable(feed_in=True) | Renewable(portfolio="rooftop"):
            return "res_fit"
        case Renewable(portfolio="last_resort"):
            return "last_resort_res"
        case Baseload(type="under_test"):
            return "commissioning"
        case Baseload(type="chp"):
            return "chp"
        case Hydro() if asset.mandatory:
            return "mandatory_hydro"
        case Losses():
            return "losses"
    return None


def plain_offers(asset: Asset, market: Market, conditions: Conditions) -> list[Offer]:
    prices = market.scenario.prices
    match asset:
        case Thermal():
            cost = economics.variable_cost(asset, prices)
            minimum, headroom = thermal_range(asset, conditions)
            lowest = (
                step(minimum, cost)
                if asset.bids != "curves"
                else minimum_while_running(minimum, cost)
            )
            return [Offer(Side.SELL, [lowest, *above_minimum(headroom, cost)])]
        case Baseload(type="chp" | "under_test"):
            return [_price_taking(asset, Side.SELL, economics.available(asset, conditions))]
        case Baseload():
            # Turning a reactor down has its own cost, so its first MW go for less than their fuel.
            cost = economics.NUCLEAR_COST
            steady = Tranche(economics.available(asset, conditions), -cost, cost * 2)
            return [Offer(Side.SELL, [steady])]
        case Hydro():
            return _hydro(asset, conditions)
        case Pump():
            return [
                Offer(Side.BUY, [Tranche(economics.available(asset, conditions), *_PUMPING_PRICES)])
            ]
        case Renewable():
            return [_renewable(asset, prices, conditions)]
        case Load():
            return [_load(asset, prices, conditions)]
        case Losses():
            return [_price_taking(asset, Side.BUY, economics.demand(asset, conditions))]
        case Rights():
            return _cross_border(asset, market, conditions)
        case Trading():
            return []


def thermal_range(unit: Thermal, conditions: Conditions) -> tuple[float, float]:
    """The MW up to the technical minimum, and those available above it."""
    available = economics.available(unit, conditions)
    minimum = min(unit.minimum, available)
    return minimum, available - minimum


def minimum_while_running(megawatts: float, cost: float) -> Tranche:
    """A running unit would rather lose money for an hour than stop and start again."""
    return Tranche(megawatts, cost * _STAYING_ON, cost)


def above_minimum(megawatts: float, cost: float) -> list[Tranche]:
    return [
        Tranche(megawatts * (1 - _RESERVE), cost, cost * _FULL_OUTPUT),
        Tranche(megawatts * _RESERVE, cost * _RESERVE_PRICES[0], cost * _RESERVE_PRICES[1]),
    ]


def _price_taking(asset: Asset, side: Side, megawatts: float) -> Offer:
    return Offer(side, [step(megawatts, -side.sign * LOST_LOAD)], priority_of(asset))


def _hydro(plant: Hydro, conditions: Conditions) -> list[Offer]:
    mandatory = economics.mandatory_output(plant, conditions)
    free = economics.available(plant, conditions) - mandatory
    value = economics.water_value(plant, conditions)
    # Each further MW draws on water that would have fetched more on a later day.
    tranches = [
        Tranche(free * 0.6, value, value * 1.4),
        Tranche(free * 0.4, value * 1.5, value * 3),
    ]
    offers = [Offer(Side.SELL, tranches)]
    return [_price_taking(plant, Side.SELL, mandatory), *offers] if plant.mandatory else offers


def _renewable(portfolio: Renewable, prices: Prices, conditions: Conditions) -> Offer:
    output = economics.output(portfolio, conditions)
    if priority_of(portfolio):
        return _price_taking(portfolio, Side.SELL, output)
    # Plants that earn a certificate run until the price eats it; the last ones cover imbalances.
    certified = Tranche(output * 0.84, -prices.green_certificate, 0)
    return Offer(Side.SELL, [certified, step(output * 0.1, 0), Tranche(output * 0.06, 0, 25)])


def _load(portfolio: Load, prices: Prices, conditions: Conditions) -> Offer:
    demand, tariff = economics.demand(portfolio, conditions), prices.retail_tariff
    firm = step(demand * (1 - FLEXIBLE_LOAD), LOST_LOAD)
    return Offer(Side.BUY, [firm, Tranche(demand * FLEXIBLE_LOAD, tariff * 2, tariff)])


def _cross_border(rights: Rights, market: Market, conditions: Conditions) -> list[Offer]:
    abroad = economics.price_abroad(market.scenario.borders[rights.border], conditions)
    imports, exports = market.usable_rights(rights)
    # The market abroad moves against a trader who takes more from it.
    depth = 12 + 0.15 * abroad
    ask, bid = abroad + TRADING_MARGIN, abroad - TRADING_MARGIN
    return [
        Offer(Side.SELL, [Tranche(imports, ask, ask + depth)]),
        Offer(Side.BUY, [Tranche(exports, bid, bid - depth)]),
    ]
