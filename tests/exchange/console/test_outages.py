"""Gates that an outage made people miss (2.3.1)."""

from datetime import datetime

import pytest

from emporion_exchange.core.alarms import standing_alarms
from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.storage.database import StorageError
from tests.exchange.market import DAY

NEXT_DAY = "2026-06-11"


def down_until(market, at, seconds=0):
    market.run(market._stack.aclose())
    opened = market._exchange

    def later():
        exchange = opened()
        exchange.writer.clock = PracticeClock(market.moment(at, seconds), 0)
        return exchange

    market._exchange = later
    market.run(market._open())
    del market._exchange
    market.go(at, seconds)


def alarms(market):
    return [note.code for note in standing_alarms(market.exchange.state)]


def held(market, name="DAM"):
    return {k: datetime.fromisoformat(v) for k, v in market.auction(name)["held"].items()}


def offered(market, name="DAM"):
    lines = market.console("board")["lines"]
    return next(each["actions"] for each in lines if (each["day"], each["market"]) == (DAY, name))


@pytest.fixture
def missed(open_model):
    """Down from 11:50 to 12:10, over the day-ahead gate."""
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 11:50")
    down_until(market, "D-1 12:10")
    return market


def test_a_missed_gate_is_held_and_everyone_is_told(missed):
    assert missed.auction()["phase"] == "validating"
    assert held(missed) == {"closes": missed.moment("D-1 12:15")}
    assert missed.refused("LOAD", "buy", 5, mtu=3) == ("gate_held", "2.3.1(1)")
    (back,), (hold,) = missed.told("sup", "exchange_back"), missed.told("sup", "gates_held")
    assert "12:10" in back
    assert "11:50" in back
    assert "DAM closes" in hold
    assert "12:15" in hold
    assert missed.told("sup", "exchange_outage") == []
    assert "Gates held: 1" in missed.told("operator", "exchange_outage")[0]
    assert alarms(missed) == ["exchange_outage", "gates_held"]
    assert {"delay", "let-close"} <= set(offered(missed))
    missed.restart()
    missed.go("D-1 12:14")
    assert (alarms(missed), len(missed.told("sup", "gates_held"))) == (
        ["exchange_outage", "gates_held"],
        1,
    )


def test_the_operator_extends_it_and_acknowledges(missed):
    assert "DAM closes at" in missed.act("delay", minutes=30)
    assert (missed.gate("closes"), held(missed)) == (missed.moment("D-1 12:40"), {})
    missed.enter("UNIT", "sell", 10, 70)
    assert alarms(missed) == ["exchange_outage"]
    missed.act("acknowledge", reason="A power cut")
    missed.restart()
    assert alarms(missed) == []
    missed.go("D-1 13:40")
    assert missed.fills("sup") == [(10, 51)]
    assert missed.audited("power cut")


def test_the_operator_lets_it_close_as_it_stood(missed):
    assert missed.not_done("let-close", gate="CRIDA1") == "not_held"
    assert "sent by then stands" in missed.act("let-close", gate="DAM")
    assert missed.refused("LOAD", "buy", 5, mtu=3)[0] == "gate_closed"
    assert missed.gate("closes") == missed.moment("D-1 12:00")
    assert missed.gate("solved_by") >= missed.moment("D-1 12:25")
    missed.go("D-1 13:05")
    assert missed.fills("sup") == [(10, 51)]


def test_if_nobody_decides_it_opens_for_a_quarter_of_an_hour(missed):
    missed.go("D-1 12:16")
    assert missed.gate("closes") == missed.moment("D-1 12:30")
    assert missed.told("sup", "gate_reopened")
    missed.enter("LOAD", "buy", 5, mtu=3)


def test_a_second_outage_gives_the_operator_the_time_again(missed):
    down_until(missed, "D-1 12:20")
    assert held(missed) == {"closes": missed.moment("D-1 12:25")}


@pytest.mark.parametrize(
    ("down", "back", "seconds", "is_held"),
    [
        ("D-1 11:00", "D-1 11:50", 0, False),
        ("D-1 11:00", "D-1 11:58", 0, True),  # too late for people to come back
        ("D-1 11:58", "D-1 11:58", 4, False),  # as a stand-by takes over
    ],
)
def test_an_outage_that_ends_before_the_gate(open_model, down, back, seconds, is_held):
    market = open_model()
    market.go(down)
    down_until(market, back, seconds)
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:01")
    assert market.auction()["phase"] == ("validating" if is_held else "closed")
    assert (bool(alarms(market)), len(market.told("sup", "exchange_back"))) == (is_held, 1)


def test_nomination_gates_are_decided_in_their_order(open_model):
    market = open_model("D-1 08:00")
    down_until(market, "D-1 12:10")
    assert list(held(market)) == ["nominations_close", "extra_time_closes", "closes"]
    assert market.not_done("delay") == "gate_held"
    assert market.not_done("let-close", gate="extra_time_closes") == "gate_held"
    row = {"entity": "LOAD", "offtake": 0}
    assert market.not_sent("sup", "nominations", row)[0] == "gate_held"
    market.act("extend-forward", gate="nominations_close", minutes=20)
    assert held(market) == {}
    closures = [market.gate(name) for name in ("nominations_close", "extra_time_closes", "closes")]
    assert closures == [market.moment(f"D-1 {at}") for at in ("12:30", "13:00", "13:15")]
    market.nominate("LOAD", offtake=0)


def test_a_late_return_keeps_the_day_ahead_book_and_charges_nobody(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    down_until(market, "D-1 23:35")
    assert market.not_done("delay", minutes=30) == "delay_too_long"
    market.go("D 00:30")
    assert market.fills("sup") == [(10, 51)]
    phases = [market.auction(f"CRIDA{number}")["phase"] for number in (1, 2, 3)]
    assert phases == ["cancelled", "cancelled", "validating"]
    assert market.items("house", f"/charges?day={DAY}") == []


def test_nothing_trades_for_days_whose_delivery_began_meanwhile(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    down_until(market, "D+1 12:10")
    assert (market.auction()["phase"], market.fills("sup")) == ("cancelled", [])
    assert "Auctions cancelled for lack of time: 8" in market.told("operator", "exchange_outage")[0]
    holding = [str(day.date) for day in market.exchange.state.days.values() if day.holds.gates]
    assert holding == ["2026-06-12"]
    assert market.items("house", f"/charges?day={NEXT_DAY}") == []


def test_a_journal_that_took_nothing_over_the_gate_is_an_outage_too(open_model, monkeypatch):
    market = open_model()
    market.go("D-1 11:50")

    def full(*_):
        raise StorageError("the disk is full")

    market.headers("sup")
    with monkeypatch.context() as patch:
        patch.setattr(market.folder.journal, "append", full)
        assert market.call("sup", "POST", "/orders", market.order("LOAD", "buy", 1)).is_server_error
    market.exchange.writer.clock = PracticeClock(market.moment("D-1 12:10"), 0)
    market.go("D-1 12:10")
    assert list(held(market)) == ["closes"]


def test_a_practice_market_goes_on_from_where_it_stopped(market):
    market.go("D-1 11:59")
    market.restart()
    market.go("D-1 12:01")
    assert market.items("operator", f"/auctions?day={DAY}")[0]["phase"] == "closed"
    codes = {each["code"] for each in market.items("operator", "/messages")}
    assert not codes & {"exchange_back", "gates_held", "exchange_outage"}
