"""One class, played once. Robots play its day again in their own process."""

from dataclasses import replace
from decimal import Decimal

import pytest

from emporion_exchange.debrief.baseline import Markets, why_none, why_unfair, why_unlike
from emporion_exchange.debrief.review import Review
from emporion_exchange.runtime.worlds import playable_in
from emporion_shared.delivery import DayTime
from tests.exchange.debrief.rooms import BOARD, Class, figures, mistakes
from tests.exchange.market import DAY, INTERNAL

PATHS = BOARD, f"{BOARD}/company?company=KERAVNOS", f"{INTERNAL}/readiness?user=anna"


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Class(tmp_path_factory.mktemp("class") / "m", at="D-2 15:00", robots=True)
    room.seat(anna="KERAVNOS", babis="KERAVNOS", chloe="ALKYON")
    room.go("D-1 08:00")
    room.table("anna", "nominations", entity="KERAVNOS-CCGT", delivery=55)
    room.go("D-1 10:45")
    room.send_starting_bid("anna")
    room.send_starting_bid("chloe")
    room.refusal("babis", "POST", "/orders", room.curve("babis", (900, 50)))
    room.go("D-1 16:00")
    room.act("spring-outage", unit="KERAVNOS-CCGT", hours="19:00-21:00", available=0)
    room.table("system-operator", "available-capacity", entity="AMONI-1", mtu=20, available=0)
    room.go("D-1 23:00")
    room.open_debrief()
    room.plays = []
    baselines = room.exchange.debriefing.baselines
    play = baselines.play
    baselines.play = lambda script: room.plays.append(script) or play(script)
    assert room.board("anna").awaits_robot
    room.await_robots()
    yield room
    room.close()


@pytest.fixture
def hindsight(room):
    async def look():
        day = room.exchange.day(room.exchange.state.practice.practice_day)
        return room.exchange.debriefing.hindsight(day, playable_in(room.exchange.state))

    return room.run(look())


def test_nothing_is_shown_before_the_debrief(room):
    room.open_debrief(False)
    refused = {
        room.refusal(user, "GET", path)[1] for user in ("anna", "operator") for path in PATHS
    }
    room.open_debrief()
    assert refused == {"before_debrief"}
    assert {room.refusal(None, "GET", path)[0] for path in PATHS} == {401}


def test_a_trainee_sees_the_ranks_and_nothing_else_of_another(room):
    for user in ("chloe", "regulator", "clearing-member"):
        assert {room.refusal(user, "GET", path)[1] for path in PATHS[1:]} == {"not_your_debrief"}
    assert room.refusal("babis", "GET", PATHS[2])[1] == "not_your_debrief"  # a team-mate
    assert room.refusal("operator", "GET", f"{BOARD}/company?company=AMONI")[1] == "not_played"

    board = room.board("chloe")
    other = next(place for place in board.places if place.company == "KERAVNOS")
    assert other.model_dump(exclude_none=True).keys() == {
        "company", "name", "people", "rank", "score", "opens",
    }  # fmt: skip
    assert (other.people, other.opens) == (["Anna", "Babis"], False)
    assert [each.user for each in board.candidates] == ["chloe"]
    assert "babis" not in room.debrief("chloe", "ALKYON").model_dump_json()


def test_the_score_is_the_lead_over_the_robot_for_each_mwh_of_size(room):
    board = room.board("operator")
    sizes = {"KERAVNOS": (420 + 100) * 24, "ALKYON": (130 + 40) * 24}
    for place in board.places:
        assert place.score == round((place.profit - place.robot) / sizes[place.company], 2)
        assert room.debrief("operator", place.company).profit.total.own == place.profit
    assert [(each.rank, each.company) for each in board.places] == [(1, "KERAVNOS"), (2, "ALKYON")]
    assert len(room.plays) == 1


def test_the_markets_lines_are_those_of_the_statement(room):
    profit = room.debrief("chloe", "ALKYON").profit
    lines = room.ok("chloe", "GET", f"/settlement/{DAY}")["statements"][0]["lines"]
    own = figures(profit.by_kind)
    assert own["DAM"] + own["fees"] + own["charges"] == sum(Decimal(n["amount"]) for n in lines)
    assert own["charges"] == -13 * 24 * 150  # the position that Chloe did not nominate
    for whose in ("own", "robot"):
        total = getattr(profit.total, whose)
        assert sum(figures(profit.by_kind, whose).values()) == total
        assert sum(figures(profit.by_market, whose).values()) == total
        assert getattr(profit.course[-1], whose) == float(total)


def test_the_robot_had_the_same_positions_events_and_time(room, hindsight):
    robots = hindsight.baseline.dealings
    # Nobody registered the bilateral trade of 18 MW, so the robot has none either.
    assert set(robots["KERAVNOS"].forward) == {55_000}
    assert all(robots[key].forward == own.forward for key, own in hindsight.dealings.items())

    profit = room.debrief("anna", "KERAVNOS").profit
    unit, outage = profit.entities[0], slice(19 * 4, 21 * 4)
    assert set(unit.actual[outage]) == {0} and min(unit.schedule[outage]) > 180
    assert max(unit.robot_schedule[outage]) < 90  # it has bought most of it back by now
    assert "CRIDA3" not in figures(profit.by_kind, "robot")  # which is still to come

    fed = Review(hindsight, "AMONI").robot.courses[0].schedule
    assert fed[19 * 4] < fed[19 * 4 - 1] - 100


def test_the_timeline_names_each_mistake_and_who_made_it(room):
    debrief = room.debrief("babis", "KERAVNOS")
    unit, prices = debrief.profit.entities[0], debrief.profit
    dearer = [
        short - usual
        for short, usual in zip(prices.short_prices, prices.day_ahead_prices, strict=True)
    ]
    cost = sum(unit.schedule[q] / 4 * dearer[q] for q in range(19 * 4, 21 * 4))
    found = mistakes(debrief)
    assert found[:2] == [("missed_gate", "6.3(2)", None), ("refusal", "4.2.5(5)(d)", None)]
    assert ("outage", "5.2.3(2)", round(Decimal(cost), 2)) in found
    told = [(each.kind, each.user) for each in debrief.timeline if each.tone != "mistake"]
    assert set(told) == {("action", "anna"), ("result", None), ("event", None)}
    assert [task.key for task in room.readiness("babis").tasks if task.times] == []
    assert (room.readiness("babis").refusals, room.readiness("operator", "anna").refusals) == (1, 0)


def test_an_unfair_comparison_is_withheld(hindsight):
    state, day, baseline = hindsight.state, hindsight.day, hindsight.baseline
    own = hindsight.dealings["ALKYON"]
    assert not (why_unlike(day, baseline) or why_unfair(state, day, "ALKYON", own, baseline))

    apart = replace(baseline, markets=replace(Markets.of(day), decoupled=frozenset({"IT"})))
    assert "decoupled a zone" in str(why_unlike(day, apart))
    other = replace(own, forward=[0] * 96)
    assert "other forward positions" in str(why_unfair(state, day, "ALKYON", other, baseline))

    with pytest.MonkeyPatch.context() as patch:
        late = replace(state.practice, starts=DayTime.parse("D-1 13:00").on(day.date))
        patch.setattr(state, "practice", late)
        patch.setattr(day.auctions["DAM"], "book", {})
        assert "came after" in str(why_unfair(state, day, "ALKYON", own, baseline))
        patch.setattr(state, "practice", replace(late, real_day=object()))
        assert "real day" in str(why_none(state))
