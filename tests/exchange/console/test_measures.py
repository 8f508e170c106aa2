"""Measures against participants (3.7.2)."""

from tests.exchange.market import DAY
from tests.exchange.model_market import HOUR, user_row

NEXT = "2026-06-11"


def test_a_measure_is_public_and_its_reason_is_not(open_model):
    market = open_model()
    market.register(users=[{"user": "rae", "role": "regulator"}])
    market.act("reprimand", participant="SUP", reason="Late papers")
    for amount in ("299.99", "150000.01"):
        assert market.not_done("penalty", participant="SUP", amount=amount) == "bad_amount"
    market.act("penalty", participant="SUP", amount=300, reason="Late papers")
    market.restart()
    assert [each["reason"] for each in market.console("measures", by="sup")] == ["Late papers"] * 2
    assert "Late papers" in market.told("rae", "reprimand")[1]
    public = market.console("measures", by="gen"), market.items("gen", "/messages")
    assert [each["kind"] for each in public[0]] == ["reprimand", "penalty"]
    assert "Late papers" not in str(public) + str(market.items("gen", "/charges"))
    assert [charge["amount"] for charge in market.items("sup", "/charges")] == ["300.00"]
    assert market.not_done("lift", id=public[0][0]["id"]) == "cannot_lift"
    assert market.not_done("reprimand", participant="NOBODY") == "unknown_participant"


def test_a_restriction_bars_some_orders_and_a_prohibition_a_market(open_model):
    market = open_model("D-1 16:00")
    market.enter("LOAD", "buy", 10, market="CONTINUOUS", peak="2")
    market.enter("LOAD", "buy", 10, market="CONTINUOUS")
    market.enter("LOAD", "buy", 10, market="CRIDA2")
    market.act("restriction", participant="SUP", markets="intraday", types="iceberg")
    assert market.statuses("sup") == ["cancelled", "active", "pending"]
    assert market.refused("LOAD", "buy", 10, market="CONTINUOUS", peak="2")[0] == "barred"
    market.enter("MILL", "buy", 10, market="CONTINUOUS", peak="2")

    market.act("prohibition", participant="SUP", markets="intraday")
    market.restart()
    assert (market.statuses("sup"), market.used("sup")) == (["cancelled"] * 3, 0)
    assert market.refused("LOAD", "buy", 10, market="CRIDA2") == ("barred", "3.7.2(1)")
    market.day = NEXT
    assert market.enter("LOAD", "buy", 10)["status"] == "pending"


def test_a_suspension_ends_by_itself_and_brings_no_charge_for_not_offering(open_model):
    market = open_model()
    market.enter("UNIT", "sell", 10)
    assert market.not_done("suspension", participant="GEN", last_day="2026-06-08") == "bad_day"
    market.act("suspension", participant="GEN", last_day="2026-06-09")
    market.go("D 00:00", -1)
    assert (market.statuses("gen"), market.items("gen", f"/charges?day={DAY}")) == (
        ["cancelled"], [],
    )  # fmt: skip
    market.day = NEXT
    assert market.refused("UNIT", "sell", 10)[0] == "barred"
    market.go("D-1 00:00")
    assert market.enter("UNIT", "sell", 10)["status"] == "pending"
    assert [each["state"] for each in market.console("measures")] == ["over"]
    assert len(market.notices("sup", "measure_over")) == 1


def test_a_suspended_participant_nominates_what_it_owes_but_registers_no_more(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=10, mtu=HOUR)
    market.act("suspension", participant="GEN", last_day=DAY)
    more = {"counterparty": "SUP", "sell": 5}
    assert market.not_sent("gen", "bilateral-trades", more)[0] == "barred"
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=10, mtu=HOUR)
    market.go("D-1 10:30")
    assert (market.book("gen"), market.items("gen", "/charges")) == ([("valid", 10)], [])


def test_orders_in_a_closed_book_stand_unless_it_opens_again(open_model):
    market = open_model()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:10")
    market.act("suspension", participant="SUP", last_day=DAY)
    assert market.statuses("sup") == ["valid"]
    market.act("declare-fallback")
    market.act("reopen")
    assert market.statuses("sup") == ["cancelled"]


def test_a_suspended_trader_looks_on_while_a_colleague_trades(open_model):
    market = open_model()
    market.register(users=[user_row("mate", "SUP")])
    market.enter("LOAD", "buy", 10)
    assert market.not_done("trader_suspension", user="desk", last_day=DAY) == "not_a_trader"
    market.act("trader_suspension", user="sup", last_day=DAY)
    market.restart()
    assert market.refused("LOAD", "buy", 10)[0] == "traders_only"
    market.add("mate", market.order("LOAD", "buy", 1))
    assert market.statuses("sup") == ["valid"] * 2
    market.act("lift", id=market.console("measures")[0]["id"])
    assert market.enter("LOAD", "buy", 10)["status"] == "valid"


def test_termination_hands_customers_and_res_to_the_last_resort_with_orders(open_model):
    market = open_model()
    for market.day, load, wind in ((DAY, 10, 30), (NEXT, 21, 40)):
        market.go("D-1 10:45")
        market.make_market()
        market.enter("LOAD", "buy", load)
        market.enter("POOL", "sell", wind)
        market.enter("AGG-AUX", "buy", 1)
    market.day = "2026-06-12"
    market.go("D-1 10:45")
    market.make_market()
    market.enter("LOAD", "buy", 99)
    for leaver in ("SUP", "AGG"):
        assert "cannot be undone" in market.act("termination", participant=leaver)
    market.restart()
    market._tokens.clear()  # a leaver logs in again

    assert market.statuses("sup") == ["cancelled"]
    assert market.refused("LOAD", "buy", 1)[0] in ("not_active", "not_your_entity")
    assert market.not_done("termination", participant="SUP") == "not_active"
    assert [len(market.told(user, "termination")) for user in ("gen", "tso", "resop")] == [2, 5, 5]
    # A load gets the mean of its latest days, and RES those of the day before.
    orders = market.orders("lrs") + market.orders("lra")
    assert [(o["entity"], o["mtu"], o["segments"][0][0], o["priority"]) for o in orders] == [
        ("LOAD-LR", HOUR, "15.500", "last_resort_supplier"),
        ("AGG-AUX-LR", HOUR, "1.000", "last_resort_supplier"),
        ("POOL-LR", HOUR, "40.000", "last_resort_res"),
    ]
    market.go("D-1 12:55")
    assert market.fills("lrs") + market.fills("lra") == [(15.5, 49), (1, 49), (40, 49)]
    market.day = "2026-06-13"
    assert market.orders("lrs") == []
    market.add("lrs", market.order("LOAD-LR", "buy", 5))
    market.day = NEXT
    assert market.fills("sup") == [(21, 49)]


def test_a_producers_and_a_consumers_own_loads_pass_to_nobody(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=10, mtu=HOUR)
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=10, mtu=HOUR)
    for leaver in ("GEN", "SELF"):
        market.act("termination", participant=leaver)
    market._tokens.clear()
    market.go("D-1 10:30")
    assert [each["id"] for each in market.ok("lrs", "GET", "/account")["entities"]] == ["LRS-LOAD"]
    assert market.orders("gen") == []


def test_the_clients_of_a_terminated_clearing_member_trade_no_more(open_model):
    market = open_model()
    market.enter("LOAD", "buy", 1)
    assert "SUP Ltd is left without" in market.act("termination", participant="BANK")
    assert market.statuses("sup") == ["cancelled"]
    assert market.refused("LOAD", "buy", 1)[0] == "no_clearing_member"
    market.register(participants=[{"id": "SUP", "clearing_member": "SUP"}])
    assert market.enter("LOAD", "buy", 1)["status"] == "valid"
