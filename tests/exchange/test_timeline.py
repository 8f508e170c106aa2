import asyncio
from datetime import date

import pytest

from tests.exchange.market import DAM, failing, solve_here


def phases(market):
    auctions = market.items("supplier", "/auctions")
    return {auction["day"]: auction["phase"] for auction in auctions if auction["market"] == "DAM"}


def test_overlapping_days_follow_annex_b(open_market):
    market = open_market(at="D-2 09:00")
    for time, first, second in [
        ("D-2 09:59", "listed", None),
        ("D-2 10:00", "open", None),
        ("D-1 10:00", "open", "open"),
        ("D-1 10:30", "validating", "open"),
        ("D-1 12:00", "closed", "open"),
        ("D-1 12:42", "preliminary", "open"),
        ("D-1 12:55", "final", "open"),
        ("D 12:00", "published", "closed"),
    ]:
        market.go(time)
        now = phases(market)
        assert (now["2026-06-10"], now.get("2026-06-11")) == (first, second), time


def test_the_gate_takes_orders_from_its_opening_until_just_before_its_closure(open_market):
    market = open_market(at="D-2 09:59")
    order = market.curve("supplier", (10, 50))
    assert market.refusal("supplier", "POST", "/orders", order)[1] == "gate_not_open"
    market.go("D-2 10:00")
    market.add("supplier", order)
    market.go("2026-06-09T11:59:59.999+02:00")
    last = market.add("supplier", order)
    market.go("D-1 12:00")
    assert market.refusal("supplier", "POST", "/orders", order) == (409, "gate_closed", "4.2.5(1)")
    assert market.refusal("supplier", "DELETE", f"/orders/{last['id']}")[1] == "gate_closed"


def test_results_and_trades_come_at_their_times(market):
    bought = market.bid("supplier", (150, 200))
    market.bid("supplier", (10, 5), mtu=2)
    market.bid("producer", (100, 40), (100, 60))

    market.go("D-1 12:41")
    assert market.refusal("supplier", "GET", f"{DAM}/result")[1] == "no_results_yet"
    market.go("D-1 12:42")
    result = market.ok("supplier", "GET", f"{DAM}/result")
    assert (result["final"], result["zones"]["GR"]["prices"]["1"]) == (False, "60.000")
    assert market.trades("supplier") == []
    assert market.refusal("supplier", "GET", f"{DAM}/outcomes")[0] == 409

    market.go("D-1 12:55")
    (trade,) = market.trades("supplier")
    assert trade | {"order_id": bought["id"], "market": "DAM", "side": "buy", "mtu": 1} == trade
    assert (trade["price"], trade["quantity"], trade["amount"]) == ("60.000", "150.000", "-9000.00")
    assert trade["start"] == "2026-06-09T22:00:00Z"
    assert [order["status"] for order in market.orders("supplier")] == ["executed", "not_executed"]
    assert market.orders("producer")[0]["status"] == "partly_executed"


def test_a_changed_order_takes_a_new_time(market):
    first, second = (market.bid("producer", (60, 50)) for _ in range(2))
    market.bid("supplier", (100, 90))
    change = {"version": 1, "order": market.curve("producer", (60, 50))}
    market.ok("producer", "PUT", f"/orders/{first['id']}", change)
    market.go("D-1 13:00")

    fills = {trade["order_id"]: trade["quantity"] for trade in market.trades("producer")}
    assert fills == {first["id"]: "40.000", second["id"]: "60.000"}


def test_groups_of_one_name_are_apart_for_each_participant(market):
    market.bid("supplier", (100, 200))
    for user in ("producer", "renewables"):
        market.add(user, market.block(user, "b", 10, {1: "20"}, exclusive_group="g"))
    market.go("D-1 13:00")
    assert market.trades("supplier")[0]["quantity"] == "40.000"


@pytest.mark.parametrize(("day", "last"), [("2026-03-29", 92), ("2026-10-25", 100)])
def test_an_hourly_curve_trades_in_each_quarter_of_a_clock_change_day(open_market, day, last):
    market = open_market(profile="today", day=day)
    market.bid("supplier", (10, 90), mtu=last - 3, span=4)
    for mtu in range(last - 3, last + 1):
        market.bid("producer", (20, 40), mtu=mtu)
    market.refusal("producer", "POST", "/orders", market.curve("producer", (1, 1), mtu=last + 1))
    market.go("D-1 13:00")

    trades = market.trades("supplier")
    assert [(t["mtu"], t["amount"]) for t in trades] == [
        (last - n, "-100.00") for n in (3, 2, 1, 0)
    ]


def test_the_crossing_curves_meet_at_the_price(market):
    market.bid("supplier", (200, 100, 20))
    market.bid("producer", (200, 10, 50))
    market.add("producer", market.block("producer", "b", 0, {1: "30"}))
    market.go("D-1 12:55")

    curves = market.ok("renewables", "GET", f"{DAM}/curves?zone=GR&mtu=1")
    corners = {side: [tuple(map(float, p)) for p in curves[side]] for side in ("buy", "sell")}
    assert corners["sell"] == [(0, -500), (30, -500), (30, 10), (230, 50), (230, 3000)]
    assert corners["buy"] == [(0, 3000), (0, 100), (200, 20), (200, -500)]
    assert (curves["price"], curves["volume"]) == ("36.000", "160.000")


def test_a_day_that_has_ended_leaves_memory_and_can_still_be_read(market):
    market.bid("supplier", (10, 90))
    market.bid("producer", (10, 40))
    market.go("D-1 13:00")
    paths = ["/orders?day=2026-06-10", "/trades?day=2026-06-10", f"{DAM}/result", f"{DAM}/outcomes"]
    before = [market.ok("supplier", "GET", path) for path in paths]

    market.go("D+1 16:00")
    for _ in range(2):
        assert date(2026, 6, 10) not in market.exchange.state.days
        assert [market.ok("supplier", "GET", path) for path in paths] == before
        market.restart()


def test_the_clock_only_goes_forward_and_only_for_the_operator(market):
    assert market.refusal("supplier", "POST", "/clock", {"to": "D-1 13:00"})[0] == 403
    for to, code in [
        ("D-1 10:00", "clock_cannot_go_back"),
        ("noon", "not_a_time"),
        ("2026-06-09T13:00", "not_a_time"),
        ("D+99 10:00", "jump_too_long"),
    ]:
        assert market.refusal("operator", "POST", "/clock", {"to": to})[1] == code
    assert market.go("D-1 10:45")["time"] == "2026-06-09T08:45:00Z"


def test_a_fast_clock_waits_for_the_solver_and_passes_each_gate_at_its_time(open_market):
    release = asyncio.Event()

    async def slow(*job):
        await release.wait()
        return await solve_here(*job)

    def until(condition):
        while not condition():
            market.run(asyncio.sleep(0.01))

    market = open_market(at="D-1 11:55", solver=slow)
    market.ok("operator", "POST", "/clock", {"speed": 3600})
    until(lambda: market.ok("operator", "GET", "/clock")["time"] == "2026-06-09T10:24:00Z")
    assert phases(market)["2026-06-10"] == "closed"
    release.set()
    until(lambda: phases(market)["2026-06-10"] in ("final", "published"))

    times = {m["code"]: m["time"] for m in market.items("supplier", "/messages?day=2026-06-10")}
    assert times["auction_final"] == "2026-06-09T10:55:00Z"


def test_a_failed_solver_raises_an_alarm_and_the_operator_runs_it_again(open_market):
    market = open_market(solver=failing)
    market.bid("supplier", (10, 90))
    market.bid("producer", (10, 40))
    assert market.refusal("operator", "POST", f"{DAM}/run")[1] == "auction_not_failed"
    market.go("D-1 13:00")

    alarms = [m["code"] for m in market.items("operator", "/messages") if m["level"] == "alarm"]
    assert alarms == ["solver_trouble", "auction_failed"]
    assert market.items("supplier", "/auctions")[0]["failure"]["code"] == "auction_failed"
    market.bid("supplier", (10, 90), day="2026-06-11")

    market.solver = solve_here
    assert market.refusal("supplier", "POST", f"{DAM}/run")[0] == 403
    market.ok("operator", "POST", f"{DAM}/run")
    market.go("D-1 13:00")
    assert len(market.trades("supplier")) == 1
