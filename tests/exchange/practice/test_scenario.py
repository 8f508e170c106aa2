from datetime import date

import pytest

from emporion_exchange.practice.scenario import parse_scenario
from emporion_shared.refusals import BadInput
from tests.exchange.practice.markets import NORMAL, edited, world_of

SMALLEST = """
format = 1
name = "two companies"
prices = { gas = 30, lignite = 9, co2 = 0, retail_tariff = 150, green_certificate = 0 }

[[companies]]
id = "SHOP"
name = "Shop"
seat = "supplier"
assets = [{ id = "SHOP-LV", type = "load", mean = 100, voltage = "LV" }]

[[companies]]
id = "PLANT"
name = "Plant"
seat = "producer"

[[companies.assets]]
id = "PLANT-1"
type = "gas"
capacity = 400
minimum = 100
efficiency = 0.5
start_cost = 0
"""


@pytest.mark.parametrize("source", [NORMAL, SMALLEST], ids=["normal", "defaults"])
def test_a_scenario_says_where_the_market_starts(source):
    scenario = parse_scenario(source)
    assert scenario.day == date(2026, 6, 10)
    assert (scenario.profile, str(scenario.at)) == ("rulebook", "D-1 10:45")


def test_the_smallest_scenario_makes_a_world():
    morning = world_of(source=SMALLEST).morning(date(2026, 6, 10))
    assert morning.robot_bids() == {}
    assert morning.briefing("PLANT").assets[0].variable_cost == 63_000


def test_a_day_may_be_quoted():
    assert parse_scenario(edited("2026-06-10", '"2026-01-15"')).day == date(2026, 1, 15)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format: Input should be 1"),
        ("[prices]", "[prices", "not valid TOML"),
        ("2026-06-10", "1999-06-10", "day: The day 1999-06-10 is outside the years"),
        ("2026-06-10", '"10/06/2026"', "day: “10/06/2026” is not a day"),
        ("D-1 10:45", "noon", "at: “noon” is not a time"),
        ("co2 =", "carbon =", "prices.carbon: is not a known key"),
        ("demand = 1.0", 'demand = "1,0"', "weather.demand: “1,0” is not a number"),
        ("demand = 1.0", "demand = true", "weather.demand: “True” is not a number"),
        ("sun = 1.0", "sun = nan", "weather.sun: “NaN” is not a usable number"),
        ("sun = 1.0", "sun = 1e999", "weather.sun: Input should be less than or equal to 3"),
        ("water = 1.0", "water = 0", "weather.water: Input should be greater than or equal to 0.1"),
        ("TR = {", "TK = {", "companies[4]: PORTHMOS names TR, which is not in [borders]"),
        ('zone = "BG"', 'zone = "RO"', "ZARNITSA names RO, which is not in [borders]"),
        ('"load"', '"lode"', "companies[1].assets[1]: the type “lode” is not one of gas, "),
        ('type = "load", ', "", "companies[1].assets[1]: an asset is a table with a type"),
        ("mean = 130, ", "", "companies[1].assets[1].mean: is missing"),
        ("efficiency = 0.57", "efficiency = 57", "companies[2].assets[1].efficiency: Input should"),
        ("minimum = 180", "minimum = 500", "assets[1]: minimum (500) is above capacity (420)"),
        ("mandatory = 140", "mandatory = 1400", "mandatory (1400) is above capacity (1000)"),
        ('id = "AMONI"', 'id = "amoni"', "companies[6].id: “amoni” is not an id"),
        ('id = "AMONI"', 'id = "FLOGA"', "the company id “FLOGA” is used 2 times"),
        ('"AMONI-1"', '"FLOGA-1"', "the asset id “FLOGA-1” is used 2 times"),
        ('seat = "importer"', 'seat = "producer"', "the seat “producer” is used 2 times"),
        ('seat = "importer"', 'seat = "desk"', "companies[4]: the seat “desk” is kept for"),
        ('seat = "importer"', 'seat = "An importer"', "seat: “An importer” is not a user name"),
        ('seat = "importer"', 'zone = "BG"', "companies[4]: a company with a seat or rights is"),
        ("feed_in = true", 'feed_in = true, portfolio = "rooftop"', "feed_in or portfolio, not"),
        ('"dispatchable"', '"last_resort"', "a last-resort aggregator has no wind or solar of"),
        ('["ALKYON"', '["ALKYONE"', "clearing_member: “ALKYONE” is not a company's id"),
        ('id = "ENGYISI"', 'id = "FLOGA"', "clearing_member: the id “FLOGA” is a company's"),
        (
            'seat = "supplier"\nassets',
            "assets",
            'one needs seat = "supplier", with a load as its first asset',
        ),
    ],
)
def test_a_wrong_file_is_refused_with_its_place_and_cause(old, new, message):
    with pytest.raises(BadInput) as refused:
        parse_scenario(edited(old, new), "mine.toml")
    assert str(refused.value).startswith("mine.toml: ")
    assert message in str(refused.value)


def test_one_fault_gives_one_line():
    with pytest.raises(BadInput) as refused:
        parse_scenario(edited("mean = 100", "mean = -1", SMALLEST))
    assert len(str(refused.value).splitlines()) == 1
