from datetime import date
from functools import cache
from statistics import correlation, fmean, pstdev

from emporion_exchange.practice.intraday.forecasts import Forecasts
from emporion_exchange.practice.intraday.news import FIRST_NEWS
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.scenario import parse_scenario
from tests.exchange.practice.markets import NORMAL

MARKET = Market.of(parse_scenario(NORMAL), ("GR",))
DAY = date(2026, 6, 10)
NOON = range(49, 50)


@cache
def of_each_seed():
    return [Forecasts(MARKET, seed, DAY) for seed in range(12)]


def winds(time):
    return [forecasts.public(NOON, time).wind for forecasts in of_each_seed()]


def test_a_forecast_starts_as_the_day_ahead_one_and_stands_still_after_delivery():
    assert winds(FIRST_NEWS) == [f.day_ahead.mtus[48].conditions.wind for f in of_each_seed()]
    assert winds(12.25) == winds(20) != winds(11)


def test_forecasts_near_the_actual_value_as_delivery_nears():
    errors = [
        fmean(abs(seen / actual - 1) for seen, actual in zip(winds(time), winds(13), strict=True))
        for time in (-12, 6, 11.5)
    ]
    assert errors[0] > errors[1] > errors[2] > 0
    assert 0.05 < errors[0] < 0.3


def test_one_change_says_nothing_of_the_next():
    paths = [[f.shortage(49, half / 2) for half in range(-20, 21)] for f in of_each_seed()]
    changes = [(p[n + 1] - p[n], p[n + 2] - p[n + 1]) for p in paths for n in range(39)]
    first, second = zip(*changes, strict=True)
    assert pstdev(first) > 0
    assert abs(correlation(first, second)) < 0.15
