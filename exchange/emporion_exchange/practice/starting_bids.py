"""A plain bid for a person to start from: a short curve in every MTU, and a block for a unit."""

import math
from collections.abc import Mapping

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Pump, Renewable, Rights, Thermal
from emporion_exchange.practice.bounds import Bounds, fitted
from emporion_exchange.practice.offers import (
    TRADING_MARGIN,
    Offer,
    plain_offers,
    step,
    takes_priority_only,
)
from emporion_exchange.practice.order_writer import curve_bids, quantity, sell_block
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_exchange.practice.robots import pumping_offers
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.thermal_robot import ThermalPlan
from emporion_exchange.practice.wording import asset_name
from emporion_shared.auction_rules import OrderType
from emporion_shared.orders import Bid, Side

TOP_BUYING_PRICE = 500.0  # far below the cap, because a bid is valued at its own prices


def starting_bid(
    company: Company, outlook: Outlook, bounds: Mapping[str, Bounds]
) -> tuple[Bid, ...]:
    zone, bids = outlook.market.zone_of(company), []
    expected = outlook.expected_prices(zone)
    for asset in company.assets:
        own = bounds[asset.id]
        if isinstance(asset, Thermal):
            plan = ThermalPlan(asset, zone, outlook, own)
            bids += _unit_bids(plan, asset_name(asset, company), outlook)
        elif not takes_priority_only(asset):
            for period in outlook.own_view(asset, outlook.mtus):
                offers = fitted(asset, _offers(asset, period, expected, outlook), own, period.mtus)
                bids += curve_bids(asset.id, period, offers, outlook.rules)
    return tuple(bids)


def _unit_bids(plan: ThermalPlan, name: str, outlook: Outlook) -> list[Bid]:
    entity, rules, bids = plan.unit.id, outlook.rules, []
    in_block: dict[int, int] = {}
    if OrderType.BLOCK in rules.order_types and quantity(plan.minimum):
        run = max(plan.runs, key=plan.expected_margin)
        price = math.ceil(plan.cost + plan.start_premium(len(run)))
        block = sell_block(f"{name} run", price, plan.minimum, plan.hours_of(run), rules)
        bids.append(Bid(entity, block))
        in_block = block.quantities
    for period in outlook.mtus:
        rest = plan.room_in(period.mtus) - in_block.get(period.mtus[0], 0)
        minimum = 0 if period.mtus[0] in in_block else plan.range_in(period.mtus)[0]
        headroom = rest / 1000 - minimum
        tranches = [
            step(minimum, math.ceil(plan.cost)),
            step(headroom * 0.6, round(plan.cost * 1.05)),
            step(headroom * 0.4, round(plan.cost * 1.25)),
        ]
        bids += curve_bids(entity, period, [Offer(Side.SELL, tranches, total=rest)], rules)
    return bids


def _offers(
    asset: Asset, period: Period, expected: dict[int, float], outlook: Outlook
) -> list[Offer]:
    market, conditions = outlook.market, period.conditions
    prices = market.scenario.prices
    match asset:
        case Load():
            demand, tariff = economics.demand(asset, conditions), prices.retail_tariff
            parts = ((0.85, TOP_BUYING_PRICE), (0.1, tariff * 1.5), (0.05, tariff))
            return [Offer(Side.BUY, [step(demand * share, price) for share, price in parts])]
        case Renewable():
            output = economics.output(asset, conditions)
            parts = ((0.6, -prices.green_certificate), (0.3, 0), (0.1, 15))
            return [Offer(Side.SELL, [step(output * share, price) for share, price in parts])]
        case Pump():
            return pumping_offers(asset, expected)[period.hour]
        case Rights():
            abroad = economics.price_abroad(market.scenario.borders[asset.border], conditions)
            side = Side.SELL if expected[period.hour] >= abroad else Side.BUY
            imports, exports = market.usable_rights(asset)
            half = (imports if side is Side.SELL else exports) / 2
            margins = (TRADING_MARGIN, TRADING_MARGIN + 8)
            return [Offer(side, [step(half, round(abroad + side.sign * m)) for m in margins])]
    return plain_offers(asset, market, conditions)
