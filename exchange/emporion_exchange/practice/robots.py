"""The day-ahead bids of a company that nobody plays."""

from statistics import fmean

from emporion_exchange.practice.assets import Asset, Load, Losses, Pump, Renewable, Thermal
from emporion_exchange.practice.economics import PUMPING_EFFICIENCY
from emporion_exchange.practice.offers import Offer, Tranche, plain_offers
from emporion_exchange.practice.order_writer import curve_bids
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.thermal_robot import ThermalPlan
from emporion_shared.auction_rules import OrderType
from emporion_shared.orders import Bid, Side

MOST_PUMPING_PRICE = 300.0
_PUMPING_HOURS, _GENERATING_HOURS = 7, 6


def robot_bids(company: Company, outlook: Outlook) -> list[Bid]:
    zone = outlook.market.zone_of(company)
    return [bid for asset in company.assets for bid in _asset_bids(asset, zone, outlook)]


def pumping_offers(pump: Pump, expected: dict[int, float]) -> dict[int, list[Offer]]:
    """By hour: pump in the cheapest hours, for what the water earns in the dearest."""
    hours = sorted(expected, key=expected.__getitem__)
    worth = PUMPING_EFFICIENCY * fmean(expected[hour] for hour in hours[-_GENERATING_HOURS:])
    worth = min(worth, MOST_PUMPING_PRICE)
    offer = Offer(Side.BUY, [Tranche(pump.capacity, worth, worth * 0.1)])
    return {hour: [offer] if hour in hours[:_PUMPING_HOURS] else [] for hour in hours}


def _asset_bids(asset: Asset, zone: str, outlook: Outlook) -> list[Bid]:
    periods = _periods(asset, outlook)
    if isinstance(asset, Thermal):
        return ThermalPlan(asset, zone, outlook).bids(periods)
    if isinstance(asset, Pump):
        by_hour = pumping_offers(asset, outlook.expected_prices(zone))
        offers = [by_hour[period.hour] for period in periods]
    else:
        views = outlook.own_view(asset, periods)
        offers = [plain_offers(asset, outlook.market, view.conditions) for view in views]
    return [
        bid
        for period, offered in zip(periods, offers, strict=True)
        for bid in curve_bids(asset.id, period, offered, outlook.rules)
    ]


def _periods(asset: Asset, outlook: Outlook) -> list[Period]:
    """Whatever follows the weather or sets the price bids every MTU; the rest bid by the hour."""
    by_mtu = isinstance(asset, Load | Losses | Renewable) or (
        isinstance(asset, Thermal) and asset.bids in ("curves", "family")
    )
    hourly = not by_mtu and OrderType.HOURLY_CURVE in outlook.rules.order_types
    return outlook.hours if hourly else outlook.mtus
