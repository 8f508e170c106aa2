from dataclasses import replace
from datetime import date
from statistics import correlation, fmean

import pytest

from emporion_shared.orders import Block, Side
from tests.exchange.practice.floor import Floor
from tests.exchange.practice.markets import SEATS

SPRING, WINTER = date(2026, 3, 29), date(2026, 1, 14)


def after_day_ahead(time="D-1 21:00", **day):
    return Floor(**day).day_ahead().at(time)


def own_forecasts(briefing):
    return {forecast.entity: forecast.values for forecast in briefing.forecasts if forecast.entity}


def test_prices_stay_near_the_day_ahead_ones_and_follow_the_forecasts():
    floor = after_day_ahead("D-1 14:00", day=WINTER, seed=2)
    hours, before = floor.quarters[::4], dict(floor.prices)
    rules = floor.rules()
    first = floor.morning.briefing("ALKYON").forecasts[-3:]
    latest = floor.world.briefing("ALKYON", rules, floor).forecasts[-3:]
    load, wind, sun = (
        [new.values[mtu] - old.values[mtu] for mtu in rules.mtus]
        for old, new in zip(first, latest, strict=True)
    )
    bids = floor.intraday_auction(rules)
    moved = [floor.prices["GR", quarter] - before["GR", quarter] for quarter in hours]
    assert 200 < len(bids) < 1000
    assert 300 < fmean(map(abs, moved)) < 10_000
    assert correlation([a - b - c for a, b, c in zip(load, wind, sun, strict=True)], moved) > 0.5


def test_priority_orders_close_the_gap_on_either_side():
    floor = after_day_ahead()
    bids = floor.intraday_auction(floor.rules())
    priorities = {(b.terms.priority, b.terms.side) for b in bids if b.terms.type == "curve"}
    assert priorities >= {("res_fit", Side.BUY), ("res_fit", Side.SELL), ("losses", Side.SELL)}
    forecast = own_forecasts(floor.world.briefing("PRASINO", floor.rules(), floor))["PRASINO-WIND"]
    for mtu, expected in forecast.items():
        assert abs(floor.sold("PRASINO-WIND", 4 * mtu) - expected) <= 200


def test_blocks_come_only_where_admitted_and_the_third_auction_starts_at_noon():
    floor = after_day_ahead(day=SPRING, seed=3)

    def terms(rules):
        return [b.terms for own in floor.world.intraday_bids(rules, floor).values() for b in own]

    assert any(isinstance(each, Block) for each in terms(floor.rules()))
    assert not any(isinstance(each, Block) for each in terms(floor.rules(order_types=("curve",))))
    third = terms(floor.rules("CRIDA3", from_noon=True))
    assert {mtu for each in third for mtu in each.quantities} == set(range(12, 24))


def test_without_a_day_ahead_result_the_whole_market_clears_intra_day():
    floor = Floor().at("D-1 14:00")
    floor.intraday_auction(floor.rules())
    assert floor.sold("LYCHNARI-LV", 50) < -1_000_000
    assert all(-30_000 < floor.prices["GR", quarter] < 300_000 for quarter in floor.quarters)


def test_trading_houses_keep_out_of_the_day_ahead_market_and_seats_have_no_robot():
    floor = after_day_ahead()
    assert not any(entity.endswith("-BOOK") for entity, _ in floor.positions)
    assert not set(SEATS.values()) & set(floor.world.intraday_bids(floor.rules(), floor))


@pytest.mark.parametrize("seat", ["supplier", "producer", "renewables"])
def test_a_starting_bid_closes_the_gap_between_forecast_and_position(seat):
    floor = after_day_ahead()
    rules, sign = floor.rules(), -1 if seat == "supplier" else 1
    for bid in floor.morning.briefing(SEATS[seat]).starting_bid:
        for mtu, quantity in bid.terms.quantities.items():
            for quarter in range(4 * mtu - 3, 4 * mtu + 1):
                floor.positions[bid.entity, quarter] += sign * quantity
    briefing = floor.world.briefing(SEATS[seat], rules, floor)
    orders = {(b.entity, b.terms.mtu): b.terms for b in briefing.starting_bid}
    assert {terms.side for terms in orders.values()} >= {Side.BUY}
    for entity, forecast in own_forecasts(briefing).items():
        for mtu, expected in forecast.items():
            terms = orders.get((entity, mtu))
            closing = terms.side.sign * terms.quantity if terms else 0
            assert floor.sold(entity, 4 * mtu) + closing == sign * expected


def test_a_briefing_for_continuous_trading_starts_from_the_auction_prices():
    floor = after_day_ahead("D-1 09:00")
    rules = replace(floor.rules("CONTINUOUS"), mtu_minutes=30)
    briefing = floor.world.briefing("MELTEMI", rules, floor)
    assert briefing.starting_bid == ()
    for mtu, price in briefing.expected_prices.items():
        assert abs(price - floor.prices["GR", 2 * mtu]) <= 5
    later = floor.world.briefing("MELTEMI", rules, floor.at("D 08:00"))
    assert list(later.expected_prices) == list(range(1, 49))
    assert later.expected_prices != briefing.expected_prices
    assert own_forecasts(later) != own_forecasts(briefing)


def test_every_seat_is_briefed_before_any_result_is_out():
    floor = Floor().at("D-1 11:00")
    for company in SEATS.values():
        briefing = floor.world.briefing(company, floor.rules(), floor)
        assert len(briefing.expected_prices) == 24
        assert briefing.starting_bid
