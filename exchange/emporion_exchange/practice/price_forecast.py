"""A merit-order estimate of prices from public facts: the fleet, fuel prices and the weather.

It knows nothing of start costs, blocks or a company's own forecast, so it is only ever near.
"""

from collections.abc import Callable
from functools import partial

from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import LOST_LOAD, plain_offers
from emporion_exchange.practice.weather import Conditions
from emporion_shared.orders import Side

_HALVINGS = 16  # to about ten cents


class _NetSupply:
    """A zone's sales less its purchases, as the price rises."""

    def __init__(self, market: Market, zone: str, conditions: Conditions) -> None:
        self._demand = 0.0
        self._rises: list[tuple[float, float, float]] = []
        for asset in market.assets_in(zone):
            for offer in plain_offers(asset, market, conditions):
                for megawatts, first, last in offer.tranches:
                    self._demand += megawatts if offer.side is Side.BUY else 0
                    self._rises.append((min(first, last), max(first, last), megawatts))

    def at(self, price: float) -> float:
        return -self._demand + sum(
            megawatts if price >= high else megawatts * (price - low) / (high - low)
            for low, high, megawatts in self._rises
            if price > low
        )


def estimate_prices(market: Market, conditions: Conditions) -> dict[str, float]:
    home = _NetSupply(market, market.home, conditions)
    abroad = {zone: _NetSupply(market, zone, conditions.abroad()) for zone in market.coupled}

    def inflow(zone: str, price: float) -> float:
        border = market.coupled[zone]
        imports = conditions.capacities.get(f"{zone}/{market.home}", border.imports)
        exports = conditions.capacities.get(f"{market.home}/{zone}", border.exports)
        return max(-exports, min(imports, abroad[zone].at(price)))

    def surplus_abroad(zone: str, sent: float, price: float) -> float:
        return abroad[zone].at(price) - sent

    home_price = _balance(lambda price: home.at(price) + sum(inflow(z, price) for z in abroad))
    prices = {market.home: home_price}
    for zone, supply in abroad.items():
        sent = inflow(zone, home_price)
        congested = sent != supply.at(home_price)
        prices[zone] = _balance(partial(surplus_abroad, zone, sent)) if congested else home_price
    return prices


def _balance(surplus: Callable[[float], float]) -> float:
    low, high = -LOST_LOAD, LOST_LOAD
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if surplus(middle) < 0 else (low, middle)
    return (low + high) / 2
