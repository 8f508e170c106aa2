"""What really happened on a delivery day, which nobody knows before delivery."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Losses, Renewable, Rights, Trading
from emporion_exchange.practice.intraday.forecasts import Forecasts
from emporion_exchange.practice.intraday.news import FIRST_NEWS
from emporion_exchange.practice.intraday.view import DAY_AHEAD_CLOSES, moved_price
from emporion_exchange.practice.order_writer import quantity
from emporion_shared.units import Price, Quantity

_AFTERWARDS = 48.0  # hours from the day's start


class ImbalancePrice(NamedTuple):
    short: Price  # paid for what is missing
    long: Price  # received for what is left over


def actual(asset: Asset, forecasts: Forecasts) -> dict[int, Quantity] | None:
    if isinstance(asset, Rights | Trading):
        return None
    found = {}
    for period in forecasts.day_ahead.mtus:
        conditions = forecasts.own(asset, period.mtus, _AFTERWARDS)
        if isinstance(asset, Load | Losses):
            megawatts = economics.demand(asset, conditions)
        elif isinstance(asset, Renewable):
            megawatts = economics.output(asset, conditions)
        else:
            megawatts = economics.available(asset, conditions)
        found[period.mtus[0]] = quantity(megawatts)
    return found


def imbalance_prices(
    forecasts: Forecasts, zone: str, day_ahead: Mapping[int, Price]
) -> dict[int, ImbalancePrice]:
    """Never better than the day-ahead price, nor than what all later news would make of it."""
    terms, found = forecasts.market.scenario.imbalance, {}
    closed = forecasts.time_of(DAY_AHEAD_CLOSES.on(forecasts.day))
    for period in forecasts.day_ahead.mtus:
        quarter = period.mtus[0]
        news = forecasts.shortage(quarter, _AFTERWARDS) - forecasts.shortage(quarter, FIRST_NEWS)
        if quarter in day_ahead:
            first, news = day_ahead[quarter] / 1000, news + forecasts.shock(quarter, closed)
        else:
            first = forecasts.day_ahead_prices[zone][period.hour]
        low, high = sorted((first, moved_price(first, news)))
        share = terms.percent / 100
        found[quarter] = ImbalancePrice(
            10 * math.ceil(100 * (high + terms.short + share * abs(high))),
            10 * math.floor(100 * (low - terms.long - share * abs(low))),
        )
    return found
