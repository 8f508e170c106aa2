"""Gates, the judging of results, and the second auction (4.1.2(3), 4.3.4, 4.5, 5.14)."""

import pytest

from emporion_shared.messages.console import BoardLine
from tests.exchange.market import DAM, failing, solve_here


def line(market, name="DAM"):
    lines = market.console("board")["lines"]
    return next(each for each in lines if (each["day"], each["market"]) == (market.day, name))


@pytest.fixture
def preliminary(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:42")
    return market


def test_an_extended_gate_takes_orders_until_its_new_closure(open_model):
    market = open_model()
    assert market.not_done("delay", minutes=126) == "delay_too_long"  # past CRIDA1's closure
    market.act("delay", minutes=20, reason="A late file")
    market.restart()
    market.go("D-1 12:20", -1)
    assert market.enter("LOAD", "buy", 10)["status"] == "valid"
    market.go("D-1 12:20")
    assert market.refused("LOAD", "buy", 10)[0] == "gate_closed"
    assert market.gate("final") == market.moment("D-1 13:15")
    assert "A late file" in market.told("gen", "auction_delayed")[0]


def test_only_an_intraday_auction_is_cancelled_and_its_orders_go(open_model):
    market = open_model("D-1 14:00")
    market.enter("LOAD", "buy", 10, market="CRIDA1")
    assert market.not_done("cancel-auction") == "auction_over"
    assert market.not_done("cancel-auction", day="2026-06-11") == "cannot_cancel"
    assert "for good: 1" in market.act("cancel-auction", market="CRIDA1")
    market.restart()
    assert (market.statuses("sup"), market.used("sup")) == (["cancelled"], 0)
    assert market.auction("CRIDA1")["phase"] == "cancelled"


def test_results_are_final_at_once_when_both_have_confirmed(preliminary):
    market = preliminary
    for _ in range(2):
        market.act("confirm")
    market.restart()
    assert (market.auction()["phase"], market.trades("sup")) == ("preliminary", [])
    assert "cannot be undone" in market.act("confirm", by="tso")
    market.go("D-1 12:42")
    assert market.fills("sup") == [(10, 51)]
    assert market.not_done("reject") == "auction_over"


def test_rejected_results_wait_and_are_cleared_again_on_the_corrected_capacity(open_model):
    market = open_model()
    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=100)
    market.make_market()
    market.enter("BOOK-BG", "sell", 500, 20)
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:42")
    assert market.not_done("rerun") == "auction_not_failed"
    market.act("reject", by="tso", reason="Wrong capacity")
    market.act("confirm")
    market.restart()
    market.go("D-1 13:00")
    assert (market.trades("sup"), line(market)["alarming"]) == ([], True)
    assert "Wrong capacity" in market.told("sup", "reject")[0]

    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=4)
    market.act("rerun")
    assert market.refused("LOAD", "buy", 1)[0] == "gate_closed"
    market.go("D-1 13:15")
    assert market.fills("sup") == [(10, 51)]
    assert sorted(market.fills("maker")) == [(4, 20), (6, 51)]


def test_a_rejection_can_be_taken_back(preliminary):
    preliminary.act("reject", by="tso")
    preliminary.go("D-1 13:00")
    preliminary.act("confirm", by="tso")
    preliminary.go("D-1 13:00")
    assert preliminary.fills("sup") == [(10, 51)]


def test_a_failed_solver_shows_on_the_board_and_is_run_again(open_model):
    market = open_model()
    market.solver = failing
    market.go("D-1 12:30")
    assert line(market)["alarming"] and "rerun" in line(market)["actions"]
    market.solver = solve_here
    market.act("rerun")
    market.go("D-1 12:55")
    assert market.auction()["phase"] == "final"
    assert (line(market)["alarming"], line(market)["actions"]) == (False, [])


@pytest.mark.parametrize(
    ("price", "again"), [(1500, True), ("1499.99", False), (-150, True), ("-149.99", False)]
)
def test_a_price_at_a_threshold_reopens_the_book_once(open_model, price, again):
    market = open_model()
    market.enter("UNIT", "sell", 100, price)
    market.enter("LOAD", "buy", 10, 2000)
    market.go("D-1 12:24")
    market.restart()
    assert len(market.notices("sup", "second_auction")) == again
    if again:
        assert market.refusal("sup", "GET", f"{DAM}/result")[0] == 409
        market.go("D-1 12:34", -1)
        market.enter("LOAD", "buy", 5, 2000)
    market.go("D-1 12:55")
    assert sum(quantity for quantity, _ in market.fills("sup")) == (15 if again else 10)
    assert len(market.notices("sup", "second_auction")) == again


def test_a_price_without_trade_brings_no_second_auction(open_model):
    market = open_model()
    market.enter("LOAD", "buy", 10, 3000)
    market.go("D-1 12:55")
    assert (market.auction()["phase"], market.notices("sup", "second_auction")) == ("final", [])


def test_the_board_names_the_inputs_that_are_missing(open_model):
    market = open_model("D-2 15:00")

    def missing():
        return [str(each) for each in BoardLine(**line(market)).missing]

    market.feed("net-positions", participant="GEN", position=10)
    market.go("D-2 16:00")
    before = missing()
    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=100)
    market.nominate("UNIT", delivery=10)
    assert [each for each in before if each not in missing()] == [
        "Border capacities",
        "Nominations (GEN Ltd)",
    ]
    assert line(market)["actions"] == ["delay", "extend-forward", "declare-fallback"]


def test_once_the_book_has_closed_only_the_results_can_be_delayed(open_model):
    market = open_model("D-1 12:05")
    board = market.console("board")["lines"]
    offered = next(n for n in board if (n["day"], n["market"]) == (market.day, "DAM"))["actions"]
    assert "delay-results" in offered and "delay" not in offered
    closes, final = market.gate("closes"), market.gate("final")
    assert "Its book stays closed" in market.act("delay-results", minutes=10)
    assert market.gate("closes") == closes and market.gate("final") > final
