"""Market schedules and the borders' exchanges, after every market (4.4.1, 5.12.2)."""

from decimal import Decimal

import pytest

from tests.exchange.model_market import HOUR, numbers

HALVES = slice(4 * HOUR - 4, 4 * HOUR, 2)  # a quarter of each half of the hour


def schedules(market, user, after=None):
    content = market.ok(user, "GET", f"/schedules/{market.day}" + (f"?after={after}" * bool(after)))
    entities = {e["entity"]: numbers(e["quantities"])[HALVES] for e in content["entities"]}
    borders = {
        (b["neighbour"], way): numbers(b[way])[HALVES]
        for b in content["borders"]
        for way in ("imports", "exports")
    }
    return {name: halves for name, halves in (entities | borders).items() if any(halves)}


def all_hour(quantities):
    return {name: [quantity] * 2 for name, quantity in quantities.items()}


@pytest.fixture(scope="module")
def traded(shared_model):
    market = shared_model("D-2 15:00")
    for source, sink in [("BG", "GR"), ("GR", "BG"), ("GR", "IT")]:
        market.feed("border-capacities", from_zone=source, to_zone=sink, capacity=60)
    market.feed("net-positions", participant="GEN", position=30, mtu=HOUR)
    market.feed("long-term-rights", entity="TRD-BG", mtu=HOUR, **{"import": 5})
    market.feed("daily-rights", entity="TRD-AL", export=15, **{"import": 25})
    market.send(
        "resop", "priority-orders", {"market": "DAM", "entity": "FIT", "sell": 40, "mtu": HOUR}
    )
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=30, mtu=HOUR)
    for entity, quantity in {"UNIT": 70, "TRD-AL": 25, "BOOK-BG": 50}.items():
        market.enter(entity, "sell", quantity)
    for entity, quantity in {"LOAD": 175, "PUMP": 10, "TRD-AL": 15, "BOOK-IT": 20}.items():
        market.enter(entity, "buy", quantity)
    market.go("D-1 12:55", -1)
    assert market.refusal("tso", "GET", f"/schedules/{market.day}?after=DAM")[1] == "no_results_yet"
    market.go("D-1 14:00")
    market.enter("UNIT", "sell", 80, market="CRIDA1")
    market.enter("BOOK-BG", "buy", 80, market="CRIDA1")
    market.go("D-1 17:00")
    market.enter("UNIT", "buy", 12, market="CONTINUOUS", contract="HH38")
    market.enter("FARM", "sell", 12, market="CONTINUOUS", contract="HH38")
    market.go("D-1 23:00")
    market.enter("LOAD", "sell", 5, market="CRIDA3")
    market.enter("PUMP", "buy", 5, market="CRIDA3")
    market.go("D+1 16:00")
    market.restart()
    return market


def test_each_market_adds_to_the_schedules_even_once_the_day_has_ended(traded):
    expected = all_hour(
        {
            "UNIT": 100, "FIT": 40, "TRD-AL": 10, "TRD-BG": 5, "BOOK-BG": 50, "LOAD": -175,
            "PUMP": -10, "BOOK-IT": -20, ("AL", "imports"): 25, ("AL", "exports"): 15,
            ("BG", "imports"): 55, ("IT", "exports"): 20,
        }
    )  # fmt: skip
    assert schedules(traded, "tso", "DAM") == expected
    expected |= all_hour({"UNIT": 180, "BOOK-BG": -30, ("BG", "imports"): 5, ("BG", "exports"): 30})
    assert schedules(traded, "tso", "CRIDA1") == expected
    expected |= {"UNIT": [180, 168], "FARM": [0, 12]}
    assert schedules(traded, "tso", "CRIDA2") == expected
    expected |= all_hour({"LOAD": -170, "PUMP": -15})
    assert schedules(traded, "tso", "CRIDA3") == schedules(traded, "operator") == expected


def test_the_exchanges_own_orders_are_told_apart(traded):
    entities = traded.ok("tso", "GET", f"/schedules/{traded.day}")["entities"]
    for part, expected in (("nominated", {"UNIT": 30}), ("unnominated_rights", {"TRD-BG": 5})):
        made = {each["entity"]: sum(map(Decimal, each[part])) / 4 for each in entities}
        assert {entity: energy for entity, energy in made.items() if energy} == expected


def test_a_schedule_is_seen_only_by_the_participant_that_traded_it(traded):
    def entities(user):
        return [name for name in schedules(traded, user) if isinstance(name, str)]

    assert [entities(u) for u in ("reader", "resop", "house", "bank")] == [
        ["LOAD"],
        ["FIT"],
        [],
        [],
    ]
    traded.register(entities=[{"id": "UNIT", "participant": "HYD"}])
    assert (entities("gen"), entities("hyd")) == (["UNIT"], ["PUMP"])
