"""Requests to trade on behalf through the API, and the staff's queue (2.3.2, 3.12.5, 6.9(3)(c))."""

import asyncio

import pytest

from tests.exchange.market import DAY, INTERNAL
from tests.exchange.model_market import HOUR, cells

LIVE = {"market": "CONTINUOUS"}


def ask(market, user="sup", **parts):
    parts = parts or {"orders": [market.order("LOAD" if user == "sup" else "MILL", "buy", 10)]}
    return market.ok(user, "POST", "/on-behalf", parts)["id"]


def step(market, request, name, by="desk", reason=""):
    return market.ok(by, "POST", f"/on-behalf/{request}/{name}", {"reason": reason})


def refused(market, request, name, by="desk", reason=""):
    return market.refusal(by, "POST", f"/on-behalf/{request}/{name}", {"reason": reason})[1]


def statuses(market):
    return [each["status"] for each in market.items("desk", "/on-behalf")]


@pytest.fixture
def market(open_model):
    opened = open_model()
    opened.register(users=[cells(user="colleague", role="on_behalf")])
    return opened


def test_staff_enter_a_request_once_under_their_own_name(market):
    order = market.order("LOAD", "buy", 10, client_id="r1")
    request = ask(market, client_id="r1", orders=[order])
    assert ask(market, client_id="r1", orders=[order]) == request
    assert (market.orders("sup"), market.items("gen", "/on-behalf")) == ([], [])
    assert market.refusal("gen", "GET", f"/on-behalf/{request}")[0] == 404
    for user in ("sup", "operator"):
        assert refused(market, request, "execute", by=user) == "staff_only"
    assert market.ok("desk", "GET", f"/on-behalf/{request}")["used_after"] == "900.00"
    for _ in range(2):
        assert step(market, request, "execute")["commission"] == "5.00"
        market.restart()
    assert [(o["entered_by"], o["on_behalf_of"]) for o in market.orders("sup")] == [("desk", "sup")]
    assert len(market.notices("sup", "request_executed")) == 1


def test_staff_cannot_trade_or_look_without_a_request(market):
    order, live = market.order("LOAD", "buy", 10), market.enter("LOAD", "buy", 1)
    for call in (
        ("POST", "/orders", order),
        ("POST", "/orders/batch", {"add": [order]}),
        ("DELETE", f"/orders/{live['id']}"),
        ("POST", "/on-behalf", {"orders": [order]}),
        ("POST", "/tables/nominations", {"rows": [cells(day=DAY, entity="LOAD", offtake=1)]}),
    ):
        assert market.refusal("desk", *call)[0] in (403, 404)
    assert market.orders("desk") == []
    request = ask(market)
    edit = {"reason": "", "orders": [order]}
    assert market.refusal("desk", "POST", f"/on-behalf/{request}/execute", edit)[0] == 422

    export = "POST", f"{INTERNAL}/on-behalf/{request}/standing?day={DAY}"
    assert [each["id"] for each in market.ok("desk", *export)["orders"]] == [live["id"]]
    assert len(market.notices("sup", "exported")) == 1
    step(market, request, "withdraw", by="sup")
    assert market.refusal("desk", *export)[1] == "request_closed"


@pytest.mark.parametrize(
    ("start", "due", "gate", "name"),
    [
        ("D-1 10:45", "D-1 11:45", "D-1 12:00", "DAM"),
        ("D-1 16:00", "D-1 21:45", "D-1 22:00", "CRIDA2"),
        ("D-1 16:00", "D 16:45", "D 17:00", "CONTINUOUS"),
        ("D-2 15:00", "D-1 08:00", "D-1 09:00", "nominations"),
    ],
)
def test_a_request_is_due_before_its_gate_and_expires_at_it(open_model, start, due, gate, name):
    market = open_model(start)
    parts = {"orders": [market.order("LOAD", "buy", 10, market=name)]}
    if name == "nominations":
        market.feed("net-positions", participant="SUP", position=-10)
        parts = {name: [cells(day=DAY, entity="LOAD", offtake=10)]}
    market.go(due)
    request = ask(market, **parts)
    market.go(due, 1)
    assert market.refusal("sup", "POST", "/on-behalf", parts)[1] == "request_too_late"
    market.go(gate, -1)
    assert statuses(market) == ["waiting"]
    market.go(gate)
    market.restart()
    assert (refused(market, request, "execute"), statuses(market)) == ("gate_closed", ["expired"])
    assert [len(market.notices(user, "request_expired")) for user in ("sup", "desk")] == [1, 1]


def test_a_request_outlasts_a_delay_and_a_suspension(market):
    request = ask(market)
    market.act("delay", minutes=10)
    market.go("D-1 12:05")
    market.act("suspend-all")
    market.go("D-1 12:30")
    assert refused(market, request, "execute") == "trading_suspended"
    market.act("resume-all")
    assert step(market, request, "execute")["status"] == "executed"


def test_passing_an_earlier_request_or_taking_a_colleagues_needs_a_reason(market):
    first, second, third = ask(market), ask(market, "self"), ask(market)
    for name in ("claim", "execute"):
        assert refused(market, second, name) == "out_of_turn"
    step(market, first, "claim", by="colleague")
    step(market, second, "execute")  # side by side, for another participant
    assert refused(market, first, "execute") == "request_claimed"
    step(market, third, "claim")
    assert refused(market, third, "execute") == "out_of_turn"  # one participant's go in order
    assert step(market, third, "execute", reason="Urgent")["steps"][-1]["reason"] == "Urgent"
    assert step(market, first, "claim", reason="They have left")["claimed_by"] == "desk"
    assert step(market, first, "release")["status"] == "waiting"
    assert [
        each["code"] for each in market.items("sup", "/messages") if each["level"] != "info"
    ] == []


def test_two_who_execute_together_enter_it_once(market):
    path = f"/on-behalf/{ask(market)}/execute"
    calls = [market.http.post(path, headers=market.headers(user)) for user in ("desk", "colleague")]

    async def together():
        return await asyncio.gather(*calls)

    answers = [answer.json() for answer in market.run(together())]
    assert answers[0] == answers[1]
    assert [each["step"] for each in answers[0]["steps"]] == ["logged", "claimed", "executed"]
    assert market.book("sup") == [("valid", 10)]


def test_it_is_all_or_nothing_under_the_limits_at_execution(market):
    old = market.enter("UNIT", "sell", 5)
    orders = [market.order("UNIT", "sell", 1, mtu=1), market.order("UNIT", "sell", 300)]
    request = ask(market, "gen", orders=orders, cancel=[{"id": old["id"]}])
    market.feed("available-capacity", entity="UNIT", available=299)
    assert market.ok("desk", "GET", f"/on-behalf/{request}")["problem"]["code"] == "over_margin"
    assert refused(market, request, "execute") == "over_margin"
    assert (market.book("gen"), statuses(market)) == ([("valid", 5)], ["waiting"])
    assert len(market.notices("gen", "over_margin")) == 1

    assert refused(market, request, "return") == "reason_needed"
    assert step(market, request, "return", reason="Over the margin")["commission"] is None
    assert "Over the margin" in market.told("gen", "request_returned")[0]
    assert refused(market, request, "execute") == "request_closed"


def test_the_commission_counts_each_order_entered_changed_or_cancelled(market):
    a, b, *_ = (market.enter("LOAD", "buy", 1, mtu=mtu) for mtu in (1, 2, 3, 3, 4))
    request = ask(
        market,
        orders=[market.order("LOAD", "buy", 5, mtu=5)],
        change=[{"id": a["id"], "version": 1, "order": market.order("LOAD", "buy", 6, mtu=1)}],
        cancel=[{"id": b["id"]}],
        replace=[market.order("LOAD", "buy", 7, mtu=3)],
        remove=[{"market": "DAM", "day": DAY, "entity": "LOAD", "mtu": 4}],
    )
    assert step(market, request, "execute")["commission"] == "30.00"
    assert [size for status, size in market.book("sup") if status == "valid"] == [6, 7, 5]


def test_a_continuous_order_that_has_traded_meanwhile_is_not_entered_again(open_model):
    market = open_model("D-1 16:00")
    market.enter("LOAD", "buy", 10, 50, **LIVE)
    dearer = {"replace": [market.order("LOAD", "buy", 10, 55, **LIVE)]}
    step(market, ask(market, **dearer), "execute")
    request = ask(market, **dearer)
    market.enter("UNIT", "sell", 10, **LIVE)
    assert refused(market, request, "execute") == "order_not_live"
    assert market.fills("sup") == [(10, 55)]


def test_bilateral_trades_and_nominations_are_entered_on_behalf(open_model):
    market = open_model("D-2 15:00")
    market.send("gen", "bilateral-trades", {"counterparty": "SUP", "sell": 8, "mtu": HOUR})
    trade = cells(day=DAY, counterparty="GEN", buy=8, mtu=HOUR)
    step(market, ask(market, bilateral_trades=[trade]), "execute")
    market.go("D-2 16:00")
    nomination = cells(day=DAY, entity="LOAD", offtake=8, mtu=HOUR)
    request = ask(market, nominations=[nomination], orders=[market.order("LOAD", "buy", 2)])
    assert step(market, request, "execute")["commission"] == "10.00"
    market.go("D-1 10:30")
    assert market.book("sup") == [("valid", 2), ("valid", 8)]


def test_a_second_approver_is_another_person_than_who_executes(open_model):
    market = open_model(second_approver="true")
    market.register(users=[cells(user="colleague", role="on_behalf")])
    request = ask(market)
    assert refused(market, request, "execute") == "second_approver"
    step(market, request, "claim")
    assert refused(market, request, "approve") == "second_approver"
    step(market, request, "approve", by="colleague")
    market.restart()
    assert refused(market, request, "execute", by="colleague", reason="Mine") == "second_approver"
    assert step(market, request, "execute")["approved_by"] == "colleague"


def test_a_request_that_is_withdrawn_or_whose_trader_is_cut_off_is_not_executed(market):
    first, second = ask(market), ask(market)
    step(market, first, "claim")
    assert refused(market, first, "withdraw", by="gen") == "unknown_request"
    for user in ("desk", "reader"):
        assert refused(market, first, "withdraw", by=user) == "traders_only"
    assert step(market, first, "withdraw", by="sup")["status"] == "withdrawn"
    assert len(market.notices("desk", "request_withdrawn")) == 1
    assert refused(market, first, "execute") == "request_closed"
    market.act("cut-off", user="sup")
    assert refused(market, second, "execute") == "traders_only"
    assert market.orders("reader") == []
