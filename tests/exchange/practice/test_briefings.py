from collections import Counter
from datetime import date
from functools import cache
from statistics import fmean

import pytest

from emporion_shared.orders import Block, Curve
from emporion_shared.participation import tradable_sides
from tests.exchange.practice.markets import NORMAL, SEATS, edited, rules_of, world_of

WEDNESDAY, SUNDAY = date(2026, 6, 10), date(2026, 6, 14)

_shared_world = cache(world_of)


def briefing_of(seat, day=WEDNESDAY, source=NORMAL, profile="rulebook"):
    return _shared_world(profile, source=source).morning(day).briefing(SEATS[seat])


def forecast(name, **options):
    forecasts = briefing_of("supplier", **options).forecasts
    return next(found.values for found in forecasts if str(found.name) == name)


def test_every_company_is_briefed_on_its_own_entities():
    morning, rules = world_of().morning(WEDNESDAY), rules_of(WEDNESDAY)
    for party in (each for each in morning.state.participants.values() if each.markets):
        briefing, own = morning.briefing(party.id), morning.state.entities_of(party.id)
        own = [entity for entity in own if entity.border not in ("BG", "IT")]  # shadow bids only
        assert [asset.entity for asset in briefing.assets] == [entity.id for entity in own]
        idle = ("chp_unit", "trading_portfolio")
        bidding = {e.id for e in own if tradable_sides(e, party) and e.kind not in idle}
        assert {bid.entity for bid in briefing.starting_bid} == bidding
        assert party.name in str(briefing.story)
        for values in (briefing.expected_prices, *(f.values for f in briefing.forecasts)):
            assert list(values) == list(rules.mtus)


@pytest.mark.parametrize("profile", ["rulebook", "today"])
@pytest.mark.parametrize("seat", SEATS)
def test_a_starting_bid_has_a_short_curve_in_every_mtu(seat, profile):
    briefing = briefing_of(seat, profile=profile)
    first = briefing.assets[0].entity
    curves = [bid for bid in briefing.starting_bid if isinstance(bid.terms, Curve)]
    mtus = [bid.terms.mtu for bid in curves if bid.entity == first]
    assert mtus == list(rules_of(WEDNESDAY, profile).mtus)
    assert all(2 <= len(bid.terms.segments) <= 4 for bid in curves if bid.entity == first)


def test_the_producer_starts_with_a_block_that_covers_its_cost():
    briefing = briefing_of("producer")
    unit, bid = briefing.assets[0], briefing.starting_bid[0]
    assert isinstance(bid.terms, Block)
    assert bid.terms.price > unit.variable_cost


def test_the_supplier_bids_for_its_forecast_load():
    briefing = briefing_of("supplier")
    bought = Counter({(b.entity, b.terms.mtu): b.terms.quantity for b in briefing.starting_bid})
    for own in (found for found in briefing.forecasts if found.entity):
        for mtu, load in own.values.items():
            assert bought[own.entity, mtu] == pytest.approx(load, abs=300)


def test_the_contracts_drive_the_variable_cost():
    source = edited("co2 = 78", "co2 = 100", edited("gas = 27", "gas = 50"))
    dear = briefing_of("producer", source=source)
    terms = {str(contract.name): str(contract.terms) for contract in dear.contracts}
    assert terms["Gas supply"].startswith("50.00 €")
    assert terms["CO₂ allowances"].startswith("100.00 €")
    assert dear.assets[0].variable_cost == 126_160  # (50 + 100 × 0.202) / 0.57 + 3
    usual = briefing_of("producer")
    assert fmean(dear.expected_prices.values()) > fmean(usual.expected_prices.values())


def test_load_is_lower_on_sundays():
    def mean_load(first):
        days = [first.replace(day=first.day + 7 * week) for week in range(3)]
        return fmean(fmean(forecast("Market load", day=day).values()) for day in days)

    assert mean_load(SUNDAY) < mean_load(WEDNESDAY)


@pytest.mark.parametrize(
    ("day", "noon"), [(date(2026, 1, 15), 12), (date(2026, 4, 15), 13), (date(2026, 10, 25), 13)]
)
def test_the_sun_ignores_the_clocks(day, noon):
    solar = forecast("Market solar", day=day)
    assert max(solar, key=solar.get) == noon
    assert solar[1] == solar[23] == 0


def test_the_weather_factors_scale_the_forecasts():
    halved = forecast("Market wind", source=edited("wind = 1.0", "wind = 0.5"))
    assert sum(halved.values()) == pytest.approx(sum(forecast("Market wind").values()) / 2, 0.01)
