"""A person's briefing once the forecasts have begun to change."""

import math
from dataclasses import replace

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Losses, Renewable, Thermal
from emporion_exchange.practice.briefings import market_forecasts
from emporion_exchange.practice.commitment import paying_runs
from emporion_exchange.practice.intraday.auction_bids import IMBALANCE_PREMIUM, offers_of
from emporion_exchange.practice.intraday.view import FollowsForecast, View, hour_of
from emporion_exchange.practice.offers import Offer, step, takes_priority_only
from emporion_exchange.practice.order_writer import curve_bids, price, quantity
from emporion_exchange.practice.outlook import Period
from emporion_exchange.practice.scenario import Company
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing, Forecast
from emporion_shared.contracts import Contract
from emporion_shared.language import Text, text
from emporion_shared.orders import Bid, Side

_STORY = text(
    "The forecasts keep changing until delivery. Compare yours with what you have sold or bought"
    " so far, and trade the difference in an intra-day auction or in continuous trading."
)


def updated(introduction: Briefing, company: Company, rules: AuctionRules, view: View) -> Briefing:
    zone, periods = view.market.zone_of(company), list(view.periods(rules))
    own: list[Forecast] = []
    bids: list[Bid] = []
    for asset in company.assets:
        targets = _targets(asset, zone, periods, view)
        if targets is not None:
            values = {mtu: quantity(abs(sale)) for mtu, sale in targets.items()}
            own.append(Forecast(_forecast_name(asset), asset.id, values))
        if rules.market == "CONTINUOUS" or takes_priority_only(asset):
            continue
        for period, quarters in periods:
            offers = (
                offers_of(asset, zone, quarters, view)
                if targets is None
                else [_closing(asset, zone, quarters, targets[period.mtus[0]], view)]
            )
            bids += curve_bids(asset.id, period, offers, rules)
    public = market_forecasts(zone, view.market, [period for period, _ in periods])
    return replace(
        introduction,
        story=_STORY,
        forecasts=(*own, *public),
        expected_prices={p.mtus[0]: price(view.fair(zone, during), rules) for p, during in periods},
        starting_bid=tuple(bids),
    )


def _forecast_name(asset: Asset) -> Text:
    if isinstance(asset, Load | Losses):
        return text("Load of {entity}", entity=asset.id)
    if isinstance(asset, Thermal):
        return text("Planned output of {entity}", entity=asset.id)
    return text("Output of {entity}", entity=asset.id)


def _targets(
    asset: Asset, zone: str, periods: list[tuple[Period, range]], view: View
) -> dict[int, float] | None:
    """By MTU, the net sale that the asset should end with, if it has one."""
    if isinstance(asset, FollowsForecast):
        return {p.mtus[0]: view.expected_sale(asset, quarters) for p, quarters in periods}
    if isinstance(asset, Thermal):
        plan = _best_output(asset, zone, view)
        return {p.mtus[0]: plan[hour_of(quarters)] for p, quarters in periods}
    return None


def _best_output(unit: Thermal, zone: str, view: View) -> list[float]:
    """By hour, at the fair prices and with its starts paid for."""
    hours = [Contract(60, h.hour + 1, h.hour + 1).quarters for h in view.forecasts.day_ahead.hours]
    cost = economics.variable_cost(unit, view.market.scenario.prices)
    gains = [view.fair(zone, hour) - cost for hour in hours]
    ranges = [view.unit_range(unit, hour) for hour in hours]
    outputs = [low + more * (gain > 0) for (low, more), gain in zip(ranges, gains, strict=True)]
    margins = [gain * output for gain, output in zip(gains, outputs, strict=True)]
    running = {hour for run in paying_runs(margins, unit.start_cost) for hour in run}
    return [output if hour in running else 0 for hour, output in enumerate(outputs)]


def _closing(asset: Asset, zone: str, quarters: range, target: float, view: View) -> Offer:
    gap = math.copysign(quantity(abs(target)) / 1000, target) - view.sold(asset, quarters)
    side, prices = Side.SELL if gap > 0 else Side.BUY, view.market.scenario.prices
    limit = view.fair(zone, quarters) - side.sign * IMBALANCE_PREMIUM
    if isinstance(asset, Thermal):
        # Its cost, unless the plan has it ride through a dip or skip a run that is too short.
        cost, fair = economics.variable_cost(asset, prices), view.fair(zone, quarters)
        if side.sign * (fair - cost) > 0:
            limit = side.sign * math.ceil(side.sign * cost)
    elif isinstance(asset, Renewable) and side is Side.SELL:
        limit = max(limit, -prices.green_certificate)
    megawatts = min(abs(gap), view.room(asset, side, quarters))
    return Offer(side, [step(megawatts, round(limit))])
