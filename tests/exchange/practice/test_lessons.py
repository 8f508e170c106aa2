"""Each scenario's lesson comes of the bids and the rules, whatever the weather."""

import pytest

from emporion_exchange.auction.reasons import paradoxically_rejected
from emporion_exchange.auction.solver import clear
from emporion_exchange.core import capacities
from emporion_exchange.core.auctions import book_of, orders_in
from emporion_exchange.practice.scenario import TRADING_ROLES, parse_scenario, read_scenario
from emporion_shared.scenario_files import LESSONS
from tests.exchange.practice.lessons import lesson_of
from tests.exchange.practice.markets import world_of


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("name", LESSONS)
def test_the_lesson_occurs_and_no_robot_is_refused(name, seed, caplog):
    assert lesson_of(name, seed).occurred
    assert caplog.records == []


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_suggested_block_is_paradoxically_rejected_too(seed):
    source = read_scenario("paradox-block")
    morning = world_of(seed=seed, source=source).new_morning(parse_scenario(source).day)
    own = {"KERAVNOS": morning.briefing("KERAVNOS").starting_bid}
    for participant, bids in (morning.robot_bids() | own).items():
        morning.submit(participant, bids)
    auction = morning.day.auctions["DAM"]
    auction.capacities = capacities.at_closure(morning.day, auction)
    book = book_of(morning.day, auction, orders_in(auction))
    rejected = {
        auction.book[key].placed.entity for key in paradoxically_rejected(book, clear(book))
    }
    assert "KERAVNOS-CCGT" in rejected


@pytest.mark.parametrize("name", LESSONS)
def test_a_shipped_scenario_speaks_both_languages_to_every_role(name):
    scenario, normal = (parse_scenario(read_scenario(each)) for each in (name, "normal"))
    assert scenario.name == name and scenario.objectives.keys() >= {*TRADING_ROLES, scenario.seat}
    for words in (scenario.title, scenario.briefing, *scenario.objectives.values()):
        assert words.en.isascii() or "€" in words.en
        assert sum("α" <= letter <= "ω" for letter in words.el) > len(words.el) / 2
    own = scenario.briefing, scenario.objectives[scenario.seat]
    assert name == "normal" or not {normal.briefing, normal.objectives[scenario.seat]} & {*own}
