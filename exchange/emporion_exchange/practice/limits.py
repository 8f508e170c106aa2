"""The financial limits that the clearing house sets when a practice market is founded."""

import math

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Losses, Pump, Renewable, Rights
from emporion_exchange.practice.feeding.clearing import HIGHEST_REFERENCE_VALUE
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import LOST_LOAD, priority_of
from emporion_exchange.practice.robots import MOST_PUMPING_PRICE
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.starting_bids import TOP_BUYING_PRICE
from emporion_exchange.practice.weather import Conditions
from emporion_shared.units import Money

LEAST_LIMIT: Money = 5_000_000_00
_DAYS_COVERED = 4  # three delivery days overlap
_SUMMER_LOAD = 1.3  # a hot day's mean, against the year's
_PRIORITY_VALUE = HIGHEST_REFERENCE_VALUE + 20.0  # €/MWh
_DEAR_PRICE, _DEAR_TO_FUEL = 300.0, 6  # €/MWh, or so many times a MWh of gas with its CO₂


def financial_limits(market: Market, robots: bool, seats_too: bool) -> dict[str, Money]:
    """With `seats_too`, a robot may play any company, and needs room for its own ways."""
    return {
        c.id: _financial_limit(c, market, seats_too) if robots else LEAST_LIMIT
        for c in market.companies
    }


def _financial_limit(company: Company, market: Market, seats_too: bool) -> Money:
    hourly = sum(
        _hourly_valuation(asset, bool(company.seat) and not seats_too, market)
        for asset in company.assets
    )
    if company.seat is None or seats_too:
        hourly += sum(_intraday_valuation(asset, market) for asset in company.assets)
    millions = math.ceil(hourly * 24 * _DAYS_COVERED / 1e6)
    return max(LEAST_LIMIT, millions * 1_000_000_00)


def _intraday_valuation(asset: Asset, market: Market) -> float:
    """In euros, what it could cost to buy an hour of the asset's capacity on a dear day."""
    if isinstance(asset, Load | Losses):
        return 0
    prices = market.scenario.prices
    return asset.capacity * max(_DEAR_PRICE, _DEAR_TO_FUEL * (prices.gas + prices.co2 / 5))


def _hourly_valuation(asset: Asset, by_hand: bool, market: Market) -> float:
    """In euros, what an hour of the asset's bids could cost on a heavy day."""
    scenario = market.scenario
    load = _SUMMER_LOAD * scenario.weather.demand
    heavy = Conditions(load, sun=0, sun_abroad=0, wind=0, availability=1, water=1)
    match asset:
        case Load() | Losses():
            return economics.demand(asset, heavy) * (
                TOP_BUYING_PRICE * 0.9 if by_hand else LOST_LOAD
            )
        case Pump():
            return asset.capacity * MOST_PUMPING_PRICE
        case Rights():
            return asset.capacity * economics.price_abroad(scenario.borders[asset.border], heavy)
        case Renewable() if not priority_of(asset):
            return asset.capacity * scenario.prices.green_certificate
    return asset.capacity * _PRIORITY_VALUE if priority_of(asset) else 0
