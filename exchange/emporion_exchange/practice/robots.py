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
    step,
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
_INTERRUPTIBLE = 0.03  # of a supplier's firm load, which it pays its customers to do without
_INTERRUPTION_PRICES = (1400.0, 600.0)
_PUMPING_HOURS, _GENERATING_HOURS = 7, 6


def robot_bids(
    company: Company, outlook: Outlook, bounds: Mapping[str, Bounds], second: bool = False
) -> list[Bid]:
    """In a `second` auction prices are extreme, so it offers all the flexibility that it has."""
    zone = outlook.market.zone_of(company)
    return [
        bid
        for asset in company.assets
        if not takes_priority_only(asset)
        for bid in _asset_bids(asset, zone, outlook, bounds[asset.id], second)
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


def _asset_bids(
    asset: Asset, zone: str, outlook: Outlook, bounds: Bounds, second: bool
) -> list[Bid]:
    if second and isinstance(asset, Thermal):  # a block may be rejected though it is needed
        asset = asset.model_copy(update={"bids": "curves"})
    periods = _periods(asset, outlook, bounds)
    if isinstance(asset, Thermal):
        return ThermalPlan(asset, zone, outlook, bounds).bids(periods)
    if isinstance(asset, Pump):
        by_hour = pumping_offers(asset, outlook.expected_prices(zone))
        paid_to_pump = [Offer(Side.BUY, [step(asset.capacity, 0)])] if second else []
        offers = [by_hour[period.hour] or paid_to_pump for period in periods]
    else:
        views = outlook.own_view(asset, periods)
        offers = [plain_offers(asset, outlook.market, view.conditions) for view in views]
    if second and isinstance(asset, Load):
        offers = [[_with_interruptions(offer) for offer in each] for each in offers]
    bids: list[Bid] = []
    for period, wanted in zip(periods, offers, strict=True):
        fitting = fitted(asset, wanted, bounds, period.mtus)
        bids += curve_bids(asset.id, period, fitting, outlook.rules)
    return bids


def _with_interruptions(demand: Offer) -> Offer:
    firm, *flexible = demand.tranches
    shed = Tranche(firm.megawatts * _INTERRUPTIBLE, *_INTERRUPTION_PRICES)
    return Offer(Side.BUY, [step(firm.megawatts - shed.megawatts, firm.first), shed, *flexible])


def _periods(asset: Asset, outlook: Outlook, bounds: Bounds) -> list[Period]:
    """Whatever follows the weather or sets the price bids every MTU; the rest bid by the hour."""
    by_mtu = isinstance(asset, Load | Renewable) or (
        isinstance(asset, Thermal) and asset.bids in ("curves", "family")
    )
    hourly = not by_mtu and OrderType.HOURLY_CURVE in outlook.rules.order_types
    even = hourly and all(bounds.is_even(hour.mtus) for hour in outlook.hours)
    return outlook.hours if even else outlook.mtus
