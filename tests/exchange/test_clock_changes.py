"""A real exchange whose system clock is put back, or leaps."""

from datetime import datetime, timedelta

import pytest

from emporion_exchange.core.alarms import standing_alarms
from emporion_exchange.runtime import clocks
from tests.exchange.market import Market


class Wall:
    """The exchange's only source of real time."""

    def __init__(self, market):
        self.market, self.reading = market, market.exchange.state.latest

    def now(self, _zone):
        return self.reading

    def set(self, at, seconds=0):
        self.reading = self.market.moment(at, seconds)
        self.market.run(self.market.exchange.watch.look())


@pytest.fixture
def wall(open_model, monkeypatch):
    market = open_model()
    market.go("D-1 11:59", 55)
    monkeypatch.setattr(clocks, "datetime", wall := Wall(market))
    market._exchange = lambda: Market._exchange(market)
    market.restart()
    market.run(market.exchange.writer.record())
    return wall


def alarms(market):
    return [note.code for note in standing_alarms(market.exchange.state)]


def time_of(market, field="time"):
    return datetime.fromisoformat(market.ok("sup", "GET", "/clock")[field])


@pytest.mark.parametrize("restarted", [False, True])
def test_a_clock_put_back_raises_one_alarm_and_opens_no_gate_again(wall, restarted):
    market = wall.market
    wall.set("D-1 12:00", 1)
    assert market.refused("LOAD", "buy", 5)[0] == "gate_closed"
    wall.reading -= timedelta(hours=1)
    if restarted:
        market.restart()
        market.run(market.exchange.writer.record())  # its own first look is over
    wall.set("D-1 11:00", 2)
    wall.set("D-1 11:00", 3)
    assert alarms(market) == ["clock_put_back"]
    assert "11:00" in market.told("operator", "clock_put_back")[0]
    assert time_of(market) == time_of(market, "held_at") == market.moment("D-1 12:00", 1)
    assert market.refused("LOAD", "buy", 5)[0] == "gate_closed"
    journal = market.folder.journal
    times = [stamp.market_time for _, stamp in journal.read(0, journal.last_number)]
    assert times == sorted(times)
    wall.set("D-1 12:00", 5)
    assert time_of(market) == wall.reading


def test_a_small_correction_raises_none(wall):
    wall.set("D-1 11:59", 54)
    assert (alarms(wall.market), time_of(wall.market)) == ([], wall.market.moment("D-1 11:59", 55))


def test_a_leap_over_a_gate_holds_it(wall):
    wall.set("D-1 12:20")
    assert alarms(wall.market) == ["exchange_outage", "gates_held"]


def test_a_quiet_exchange_leaves_a_sign_of_life_each_quarter_of_an_hour(wall):
    market = wall.market
    for seconds in range(0, 16 * 60, 9):
        wall.set("D-1 12:00", seconds)
    assert market.exchange.state.latest == market.moment("D-1 12:15")
    assert alarms(market) == []
