"""Files that extend others, and their events."""

import pytest

from emporion_exchange.founding import practice_charter
from emporion_exchange.practice.roles import objectives_of
from emporion_exchange.practice.scenario import parse_scenario, read_scenario
from emporion_shared.refusals import BadInput
from emporion_shared.registry import Role

MINE = '''extends = "unit-outage"
name = "mine"
title.en = "My own"
objectives.FLOGA.en = """
Stay
on"""

[[companies]]
id = "FLOGA"
assets = [
  { id = "FLOGA-3", type = "nuclear", capacity = 50 },
  { id = "FLOGA-2", capacity = 500 },
]

[[events]]
at = "D 06:00"
type = "outage"
unit = "FLOGA-3"
hours = "08:00-09:00"
'''


def written(folder, source, name="mine.toml"):
    (folder / name).write_text(source, "utf-8")
    return str(folder / name)


def test_a_file_is_laid_over_those_it_extends_and_stored_whole(tmp_path):
    written(tmp_path, MINE)
    path = written(tmp_path, 'extends = "mine.toml"\nweather.sun = 0.5\n', "cloudy.toml")
    charter = practice_charter(path, None, None, 1, None, robots=True)
    (stored,) = (fact.scenario for fact in charter.facts if hasattr(fact, "scenario"))
    scenario = parse_scenario(stored)
    assert "extends" not in stored and scenario.name == "cloudy"
    assert (scenario.weather.sun, scenario.weather.wind, scenario.prices.gas) == (0.5, 0.5, 27)
    assert scenario.title.by_language() == {"en": "My own", "el": "My own"}
    floga = next(each for each in scenario.companies if each.id == "FLOGA")
    assert [unit.capacity for unit in floga.assets] == [800, 500, 50]
    assert [event.unit for event in scenario.events] == ["KERAVNOS-CCGT", "PYRSOS-1", "FLOGA-3"]
    aims = scenario.objectives
    assert objectives_of(scenario, Role.TRADER, "FLOGA").en == "Stay\non"
    assert objectives_of(scenario, Role.TRADER, "ZARNITSA") == aims["producer"]
    assert objectives_of(scenario, Role.SYSTEM_OPERATOR, "PLEGMA") == aims["system-operator"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"unit-outage"', '"usual"', "line 1: extends: “usual” is neither a file nor a scenario"),
        ('"unit-outage"', '"mine.toml"', "line 1: extends: the files go round in a circle"),
        ('"unit-outage"', "3", "line 1: extends: needs quotes"),
        ('name = "mine"', 'seat = "chief"', "line 2: seat: “chief” is not one of supplier,"),
        ("title.en", "title.el", "line 3: title.en: is missing"),
        (".FLOGA.en", ".FLOG.en", "line 4: objectives.FLOG: is neither a company's id nor"),
        ("capacity = 500", "capacity = 100", "line 12: companies[1].assets[2]: minimum (180) is"),
        ("capacity = 50 ", "size = 50 ", "line 11: companies[1].assets[1].size: is not a known"),
        ('"FLOGA-3", t', '"AMONI-1", t', "line 11: companies[1].assets[1]: the asset id “AMONI-1”"),
        ("D 06:00", "D+1 06:00", "line 16: events[1].at: D+1 06:00 is not on D-2, D-1 or D"),
        ("D 06:00", "D 09:00", "line 15: events[1]: its hours are over by D 09:00"),
        ('"outage"', '"trip"', "line 15: events[1]: the type “trip” is not one of outage,"),
        ('t = "FLOGA-3"', 't = "ALKYON-LV"', "line 18: events[1].unit: “ALKYON-LV” is not a unit"),
        ("08:00-", "08:10-", "line 19: events[1].hours: No quarter-hour of that day starts at"),
        ('hours = "08:00-09:00"', "hours = 8-9", "line 19: not valid TOML"),
    ],
)
def test_a_wrong_file_is_refused_with_its_line_and_cause(old, new, message, tmp_path):
    with pytest.raises(BadInput) as refused:
        read_scenario(path := written(tmp_path, MINE.replace(old, new, 1)))
    assert f"{path}: {message}" in str(refused.value)
