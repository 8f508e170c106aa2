"""The day-ahead bids of a company that nobody plays."""

from collections.abc import Mapping
from statistics import fmean

from emporion_exchange.practice.assets import Asset, Load, Pump, Renewable, Thermal
from emporion_exchange.practice.bounds import Bounds, fitted, must_offer
from emporion_exchange.practice.economics import PUMPING_EFFICIENCY
from emporion_exchange.practice.offers import (
    Offer,
    Tranche,
    beyond,
    plain_offers,
    takes_priority_only,
)
from emporion_exchange.practice.order_writer import curve_bids
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.sight import Sight
from emporion_exchange.practice.thermal_robot import ThermalPlan
from emporion_shared.auction_rules import OrderType
from emporion_shared.delivery import quarters
from emporion_shared.orders import Bid, Side

MOST_PUMPING_PRICE = 300.0
_PUMPING_HOURS, _GENERATING_HOURS = 7, 6


def robot_bids(company: Company, outlook: Outlook, bounds: Mapping[str, Bounds]) -> list[Bid]:
    zone = outlook.market.zone_of(company)
    return [
        bid
        for asset in company.assets
        if not takes_priority_only(asset)
        for bid in _asset_bids(asset, zone, outlook, bounds[asset.id])
    ]


def last_offers(company: Company, outlook: Outlook, sight: Sight) -> list[Bid]:
    """For the capacity that people have freed since the robot bid: the dear end of its curve."""
    bids: list[Bid] = []
    for unit in filter(must_offer, company.assets):
        for period in outlook.mtus:
            unoffered = min(
                sight.available(unit.id, quarter) - sight.offered(unit.id, Side.SELL, quarter)
                for quarter in quarters(period.mtus[0], outlook.rules.mtu_minutes)
            )
            if unoffered > 0:
                curve = plain_offers(unit, outlook.market, period.conditions)[-1].tranches
                offered = sum(tranche.megawatts for tranche in curve) - unoffered / 1000
                offer = Offer(Side.SELL, beyond(curve, max(0.0, offered)) or curve, total=unoffered)
                bids += curve_bids(unit.id, period, [offer], outlook.rules)
    return bids


def pumping_offers(pump: Pump, expected: dict[int, float]) -> dict[int, list[Offer]]:
    """By hour: pump in the cheapest hours, for what the water earns in the dearest."""
    hours = sorted(expected, key=expected.__getitem__)
    worth = PUMPING_EFFICIENCY * fmean(expected[hour] for hour in hours[-_GENERATING_HOURS:])
    worth = min(worth, MOST_PUMPING_PRICE)
    offer = Offer(Side.BUY, [Tranche(pump.capacity, worth, worth * 0.1)])
    return {hour: [offer] if hour in hours[:_PUMPING_HOURS] else [] for hour in hours}


def _asset_bids(asset: Asset, zone: str, outlook: Outlook, bounds: Bounds) -> list[Bid]:
    periods = _periods(asset, outlook, bounds)
    if isinstance(asset, Thermal):
        return ThermalPlan(asset, zone, outlook, bounds).bids(periods)
    if isinstance(asset, Pump):
        by_hour = pumping_offers(asset, outlook.expected_prices(zone))
        offers = [by_hour[period.hour] for period in periods]
    else:
        views = outlook.own_view(asset, periods)
        offers = [plain_offers(asset, outlook.market, view.conditions) for view in views]
    bids: list[Bid] = []
    for period, wanted in zip(periods, offers, strict=True):
        fitting = fitted(asset, wanted, bounds, period.mtus)
        bids += curve_bids(asset.id, period, fitting, outlook.rules)
    return bids


def _periods(asset: Asset, outlook: Outlook, bounds: Bounds) -> list[Period]:
    """Whatever follows the weather or sets the price bids every MTU; the rest bid by the hour."""
    by_mtu = isinstance(asset, Load | Renewable) or (
        isinstance(asset, Thermal) and asset.bids in ("curves", "family")
    )
    hourly = not by_mtu and OrderType.HOURLY_CURVE in outlook.rules.order_types
    even = hourly and all(bounds.is_even(hour.mtus) for hour in outlook.hours)
    return outlook.hours if even else outlook.mtus
