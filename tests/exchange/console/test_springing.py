"""Events that the operator of a practice market springs."""

from datetime import date

from emporion_exchange.founding import practice_charter
from emporion_exchange.runtime.worlds import world_in
from emporion_exchange.simulation.playing import play
from emporion_shared.delivery import DayTime
from tests.exchange.market import DAY

THE_DAY = date.fromisoformat(DAY)
UNIT, WIND = "KERAVNOS-CCGT", "MELTEMI-WIND"


def codes_told(market, user):
    return [each["code"] for each in market.items(user, f"/messages?day={DAY}")]


def wind_forecast(market):
    company = market.ok("renewables", "GET", f"/auctions/{DAY}/DAM/company")
    return next(each["values"] for each in company["forecasts"] if each["entity"] == WIND)


def test_each_event_takes_effect_is_told_to_those_concerned_and_survives_a_restart(market):
    market.add("producer", market.curve("producer", (300, 80), mtu=19))
    wind, blown = wind_forecast(market), world_in(market.exchange.state).actual(WIND, THE_DAY)
    said = market.act("spring-outage", unit=UNIT, hours="17:00-24:00", available=100)
    assert "17:00–24:00 CET. Available: 100 of 420 MW" in said
    market.act("spring-forecast", of="wind", hours="12:00 – 24:00", percent=-50)
    market.act("spring-capacity-cut", border="BG/GR", hours="06:00-07:00", capacity=40)
    market.act("spring-limit-cut", participant="ALKYON", percent=90)
    market.restart()

    state, world = market.exchange.state, world_in(market.exchange.state)
    (order,) = state.days[THE_DAY].orders.values()
    assert order.placed.terms.quantities == {19: 100_000}
    could = world.actual(UNIT, THE_DAY)
    assert could[68] > 300_000 and could[69] == could[96] == 100_000
    later, fallen = wind_forecast(market), world.actual(WIND, THE_DAY)
    assert later["12"] == wind["12"] and abs(float(later["13"]) - float(wind["13"]) / 2) <= 0.1
    assert fallen[48] == blown[48] and abs(fallen[49] - blown[49] / 2) <= 100
    border = state.days[THE_DAY].continuous.engine.available
    assert [border("BG", "GR", q) for q in (24, 25, 28, 29)] == [10**6, 40_000, 40_000, 10**6]
    assert state.financial_limit("ALKYON") == 500_000_00
    public = {"spring_outage", "spring_forecast", "spring_capacity_cut"}
    assert {code for code in codes_told(market, "importer") if "spring" in code} == public
    own = market.items("supplier", "/messages")
    assert "spring_limit_cut" in [each["code"] for each in own]
    assert "spring_limit_cut" not in [
        each["code"] for each in market.items("importer", "/messages")
    ]

    noon = DayTime.parse("D-1 11:00").on(THE_DAY)
    charter = practice_charter("normal", None, None, 1, None, robots=False, simulated=True)
    again = play(charter, state.events, until=noon).state.events
    assert [each.event for each in again] == [each.event for each in state.events]


def test_a_wrong_event_is_refused_by_its_cell(market):
    market.go("D 12:05")
    for name, field, cells in (
        ("spring-outage", "unit", {"unit": "ALKYON-LV"}),
        ("spring-outage", "available", {"unit": UNIT, "available": 420}),
        ("spring-outage", "available", {"unit": UNIT, "available": -1}),
        ("spring-outage", "hours", {"unit": UNIT, "hours": "06:00-12:15"}),
        ("spring-outage", "hours", {"unit": UNIT, "hours": "evening"}),
        ("spring-forecast", "percent", {"of": "sun", "percent": -101}),
        ("spring-capacity-cut", "border", {"border": "AL/GR", "capacity": 5}),
        ("spring-limit-cut", "percent", {"participant": "ALKYON", "percent": 0}),
        ("spring-limit-cut", "participant", {"participant": "ENGYISI", "percent": 10}),
    ):
        market.not_done(name, **cells)
        assert market.problem["field"] == field, (name, cells)
    assert market.exchange.state.events == ()
    assert "12:15–24:00" in market.act("spring-outage", unit=UNIT)


def test_an_imbalance_never_pays_better_than_the_day_ahead_market(market):
    world = world_in(market.exchange.state)
    day_ahead = {quarter: (quarter - 30) * 4000 for quarter in range(1, 97)}
    calm = world.imbalance_prices(THE_DAY, "GR", day_ahead)
    assert all(calm[q].long + 25_000 <= p <= calm[q].short - 25_000 for q, p in day_ahead.items())
    market.go("D-1 13:00")
    market.act("spring-forecast", of="load", hours="18:00-19:00", percent=20)
    tight = world_in(market.exchange.state).imbalance_prices(THE_DAY, "GR", day_ahead)
    assert [q for q in calm if tight[q].short > calm[q].short] == [73, 74, 75, 76]
