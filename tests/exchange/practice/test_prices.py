"""The robots' bids, cleared. tests/benchmarks/calibration.py measures the same over months."""

from datetime import date
from statistics import fmean

import pytest

from emporion_exchange.auction.solver import clear
from tests.benchmarks.calibration import REAL_PRICES, days_of, home_prices, price_fall
from tests.exchange.practice.markets import book_of, edited, rules_of, starting_bids, world_of

JUNE = rules_of(date(2026, 6, 10))


def cleared_prices(world, rules, more_bids=()):
    return home_prices(clear(book_of(world, rules, more_bids)))


@pytest.mark.parametrize("month", REAL_PRICES, ids=str)
def test_a_months_hourly_means_are_near_the_real_ones(month):
    world = world_of()
    days = [cleared_prices(world, rules_of(day)) for day in days_of(month)[::4]]
    means = [fmean(hour) for hour in zip(*days, strict=True)]
    errors = [abs(ours - real) for ours, real in zip(means, REAL_PRICES[month], strict=True)]
    assert fmean(errors) < 12


def test_a_sunny_windy_sunday_in_spring_goes_below_zero():
    source = edited("sun = 1.0", "sun = 1.2", edited("wind = 1.0", "wind = 1.5"))
    prices = cleared_prices(world_of(source=source), rules_of(date(2026, 4, 19)))
    assert min(prices[10:15]) < 0 < min(prices[19:22])


def test_the_borders_are_full_in_some_hours_only():
    prices = clear(book_of(world_of(), JUNE)).prices
    assert {prices["GR"][mtu] == prices["IT"][mtu] for mtu in JUNE.mtus} == {True, False}


def test_a_seat_moves_the_price_by_some_euros():
    # On any one day the extra MW may just displace a block of their own size.
    falls = [price_fall(world_of(seed=seed), JUNE, megawatts=300) for seed in (1, 2, 3)]
    assert 1 < fmean(falls) < 15


@pytest.mark.parametrize("profile", ["rulebook", "decoupled"])
def test_prices_are_near_the_briefing_whether_or_not_the_seats_bid(profile):
    world, rules = world_of(profile), rules_of(JUNE.day, profile)
    expected = fmean(world.morning(rules.day).briefing("ALKYON").expected_prices.values()) / 1000
    for bids in ((), starting_bids(world, rules)):
        assert fmean(cleared_prices(world, rules, bids)) == pytest.approx(expected, abs=15)
