def request(market, *orders, client_id="r1"):
    return {"client_id": client_id, "orders": orders or [market.curve("supplier", (10, 50))]}


def test_staff_enter_a_request_once_under_their_own_name(market):
    sent = market.ok("supplier", "POST", "/on-behalf", request(market))
    assert market.ok("supplier", "POST", "/on-behalf", request(market))["id"] == sent["id"]
    assert market.orders("supplier") == []
    assert [each["status"] for each in market.items("desk", "/on-behalf")] == ["waiting"]
    assert market.items("producer", "/on-behalf") == []

    path = f"/on-behalf/{sent['id']}/execute"
    for user in ("supplier", "operator"):
        assert market.refusal(user, "POST", path)[0] == 403
    for _ in range(2):
        assert market.ok("desk", "POST", path)["status"] == "executed"
        market.restart()
    assert [order["entered_by"] for order in market.orders("supplier")] == ["desk"]


def test_a_request_is_due_fifteen_minutes_before_the_gate_and_expires_at_it(market):
    market.go("D-1 11:45")
    sent = market.ok("supplier", "POST", "/on-behalf", request(market))
    market.go("D-1 11:46")
    late = request(market, client_id="r2")
    assert market.refusal("supplier", "POST", "/on-behalf", late)[2] == "2.3.2(4)"

    market.go("D-1 12:00")
    assert market.refusal("desk", "POST", f"/on-behalf/{sent['id']}/execute")[1] == "gate_closed"
    assert market.items("supplier", "/on-behalf")[0]["status"] == "expired"


def test_a_request_is_held_to_the_participants_limits_as_they_are_when_it_is_executed(market):
    orders = [market.curve("supplier", (1, 50)), market.curve("supplier", (1000, 3000))]
    sent = market.ok("supplier", "POST", "/on-behalf", request(market, *orders))
    market.bid("supplier", (1000, 3000))

    assert market.refusal("desk", "POST", f"/on-behalf/{sent['id']}/execute")[2] == "4.2.5(3)"
    assert len(market.orders("supplier")) == 1
    assert market.items("supplier", "/messages")[-1]["code"] == "over_financial_limit"


def test_a_request_outlasts_a_delayed_gate_and_may_share_its_client_id_with_its_order(market):
    order = market.curve("supplier", (10, 50), client_id="r1")
    sent = market.ok("supplier", "POST", "/on-behalf", request(market, order))
    delay = {"minutes": 10, "reason": "A late file"}
    market.ok("operator", "POST", "/auctions/2026-06-10/DAM/delay", delay)
    market.go("D-1 12:05")

    assert market.items("desk", "/on-behalf")[0]["status"] == "waiting"
    assert market.ok("desk", "POST", f"/on-behalf/{sent['id']}/execute")["status"] == "executed"
