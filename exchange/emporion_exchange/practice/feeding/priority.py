"""The priority orders of the system operator, the RES operator and the last-resort aggregator."""

from collections.abc import Callable

from emporion_exchange.practice.assets import Asset
from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.intraday.ladder import ladder_of
from emporion_exchange.practice.intraday.view import View, hour_of
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import plain_offers, priority_of
from emporion_exchange.practice.order_writer import quantity
from emporion_exchange.practice.outlook import Outlook
from emporion_exchange.practice.sight import Sight
from emporion_shared.auction_rules import AuctionRules, OrderType
from emporion_shared.delivery import quarters
from emporion_shared.orders import Side
from emporion_shared.participation import PRIORITY_SENDERS
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import PRIORITY_ORDERS
from emporion_shared.units import Quantity

_GLUT = -150.0  # €/MWh

Orders = dict[tuple[Side, int], Quantity]  # by side and MTU


def forecast_orders(outlook: Outlook, sight: Sight) -> list[Filing]:
    """For the day-ahead market."""

    def orders_of(asset: Asset, _zone: str) -> Orders:
        orders: Orders = {}
        own = sight.bounds(asset.id)
        for period in outlook.own_view(asset, outlook.mtus):
            offer = plain_offers(asset, outlook.market, period.conditions)[0]
            # What is nominated of the forecast has become a priority order already.
            wanted = quantity(offer.tranches[0].megawatts) - own.taken_in(period.mtus)
            room = own.room(offer.side, period.mtus)
            orders[offer.side, period.mtus[0]] = wanted if room is None else min(wanted, room)
        return orders

    return _filings(outlook.market, outlook.rules, orders_of)


def deviation_orders(rules: AuctionRules, view: View) -> list[Filing]:
    """For an intra-day auction: the gap between the latest forecast and the position."""

    def orders_of(asset: Asset, zone: str) -> Orders:
        orders: Orders = {}
        for mtu in rules.mtus:
            during = quarters(mtu, rules.mtu_minutes)
            ladder = ladder_of(asset, zone, during, view)
            for side in Side:
                if (gap := ladder.forced(side)) and not (
                    side is Side.SELL and _is_glut(zone, during, view)
                ):
                    orders[side, mtu] = quantity(min(gap, view.room(asset, side, during)))
        return orders

    return _filings(view.market, rules, orders_of)


def _is_glut(zone: str, during: range, view: View) -> bool:
    """Plants are then switched off. Selling them again would only find the next price floor."""
    expected = view.forecasts.day_ahead_prices[zone][hour_of(during)]
    return min(expected, view.auction_price(zone, during) or 0) < _GLUT


def _filings(
    market: Market, rules: AuctionRules, orders_of: Callable[[Asset, str], Orders]
) -> list[Filing]:
    by_role: dict[Role, Subjects] = {}
    whole_day = range(1, rules.mtus.stop)
    for company in market.companies if OrderType.CURVE in rules.order_types else ():
        for asset in company.assets:
            if category := priority_of(asset):
                orders = orders_of(asset, market.zone_of(company))
                by_role.setdefault(PRIORITY_SENDERS[category], {})[asset.id,] = {
                    side.value: [max(0, orders.get((side, mtu), 0)) or None for mtu in whole_day]
                    for side in Side
                }
    return [
        Filing(PRIORITY_ORDERS, role, subjects, rules.mtu_minutes, market=rules.market)
        for role, subjects in by_role.items()
    ]
