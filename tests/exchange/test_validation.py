def capacity(market):
    return market.entity("producer").capacity / 1000


def test_a_units_margin_counts_all_its_live_orders(market):
    market.bid("producer", (capacity(market) - 20, 80), mtu=19)
    market.add("producer", market.block("producer", "b", 90, {18: "20", 19: "20"}))

    over = market.curve("producer", ("0.001", 80), mtu=19)
    assert market.refusal("producer", "POST", "/orders", over) == (
        422,
        "over_margin",
        "4.2.5(5)(d)",
    )
    assert "MTU 19" in market.problem["message"]
    assert "0.001 MW over" in market.problem["message"]


def test_an_exclusive_group_counts_as_its_largest_member(market):
    whole = {1: str(capacity(market))}
    for name in "ab":
        market.add("producer", market.block("producer", name, 90, whole, exclusive_group="g"))
    loner = market.block("producer", "c", 90, {1: "1"})
    assert market.refusal("producer", "POST", "/orders", loner)[1] == "over_margin"

    for order in market.orders("producer"):
        market.ok("producer", "DELETE", f"/orders/{order['id']}")
    market.add("producer", loner | {"quantities": whole})


def test_an_hourly_curve_and_a_quarter_hour_share_one_margin(open_market):
    market = open_market(profile="today")
    market.bid("producer", (capacity(market), 80), mtu=5, span=4)
    market.bid("producer", (1, 80), mtu=9)
    assert market.refusal("producer", "POST", "/orders", market.curve("producer", (1, 80), mtu=8))


def test_without_a_position_there_is_nothing_to_correct(market):
    sale = market.curve("supplier", (1, 80), side="sell")
    assert market.refusal("supplier", "POST", "/orders", sale)[2] == "4.2.5(5)(g)"
    purchase = market.curve("producer", (1, 80), side="buy")
    assert market.refusal("producer", "POST", "/orders", purchase)[2] == "4.2.5(5)(h)"


def test_the_financial_limit_holds_to_the_cent_across_days_and_changes(market):
    first = market.bid("supplier", (2000, 2000))
    market.bid("supplier", (1000, 1000), day="2026-06-11")
    assert market.used("supplier") == 5_000_000

    cent = market.curve("supplier", (1, "0.01"))
    assert market.refusal("supplier", "POST", "/orders", cent)[1:] == (
        "over_financial_limit",
        "4.2.5(3)",
    )
    dearer = {"version": 1, "order": market.curve("supplier", (2000, "2000.01"))}
    assert market.refusal("supplier", "PUT", f"/orders/{first['id']}", dearer)[2] == "4.2.5(3)"
    market.bid("supplier", (1000, -5))  # it would be paid to take this


def test_a_debit_counts_until_its_day_ends(market):
    market.bid("supplier", (100, 1000))
    market.bid("producer", (200, 80))
    market.go("D-1 13:00")
    assert (market.used("supplier"), market.used("producer")) == (8000, 0)
    market.go("D+1 15:00")
    assert market.used("supplier") == 0


def test_pending_orders_are_warned_and_then_validated_in_order_of_entry(open_market):
    market = open_market(at="D-1 10:00")
    whole = capacity(market)
    receipts = [market.bid("producer", (size, 80)) for size in (whole - 10, 20, 10)]
    assert [receipt["status"] for receipt in receipts] == ["pending"] * 3
    assert receipts[0]["warning"] is None
    assert receipts[1]["warning"]["rule"] == "4.2.5(5)(d)"

    market.go("D-1 10:30")
    orders = market.orders("producer")
    assert [order["status"] for order in orders] == ["valid", "rejected", "valid"]
    assert [bool(order["note"]) for order in orders] == [False, True, False]
    assert "orders_rejected" in [
        message["code"] for message in market.items("producer", "/messages")
    ]


def test_a_rejected_parent_takes_its_children_with_it(open_market):
    market = open_market(at="D-1 10:00")
    family = [
        market.block("producer", "early", 70, {2: "10"}, parent="base"),
        market.block("producer", "base", 90, {1: "9000"}),
        market.block("producer", "late", 70, {3: "10"}, parent="early"),
    ]
    market.ok("producer", "POST", "/orders/batch", {"add": family})
    market.go("D-1 13:00")

    notes = [order["note"]["code"] for order in market.orders("producer")]
    assert notes == ["parent_rejected", "over_margin", "parent_rejected"]


def test_a_pending_order_that_would_fail_does_not_crowd_out_the_others(open_market):
    market = open_market(at="D-1 10:00")
    blocker = market.bid("supplier", (1000, 3000))
    orders = [market.curve("supplier", (1000, 3000)), market.curve("supplier", (100, 200))]
    added = market.ok("supplier", "POST", "/orders/batch", {"add": orders})["added"]
    assert [bool(receipt["warning"]) for receipt in added] == [True, False]
    assert market.used("supplier") == 3_020_000

    market.ok("supplier", "DELETE", f"/orders/{blocker['id']}")
    market.go("D-1 10:30")
    assert [order["status"] for order in market.orders("supplier")[1:]] == ["valid", "valid"]
    assert market.used("supplier") == 3_020_000


def test_a_participants_own_limits_stop_a_slip_in_any_market(open_market):
    market = open_market(at="D-1 16:00")
    limits = {"max_quantity": "50", "max_buy_price": "500", "min_sell_price": "0"}
    assert market.refusal("operator", "PUT", "/account/own-limits", limits)[0] == 403
    for user in ("supplier", "producer"):
        market.ok(user, "PUT", "/account/own-limits", limits)
    market.restart()

    market.quote("supplier", 500, 50)
    market.bid("producer", (25, 0), (25, 90), market="CRIDA2")
    for user, order in [
        ("supplier", market.offer("supplier", "500.01", 1)),
        ("supplier", market.offer("supplier", 1, "50.001")),
        ("producer", market.curve("producer", (1, "-0.01", 90), market="CRIDA2")),
        ("producer", market.curve("producer", (25, 0), (26, 90), market="CRIDA2")),
        ("producer", market.block("producer", "b", -1, {1: "1"}, market="CRIDA2")),
    ]:
        assert market.refusal(user, "POST", "/orders", order)[1] == "over_own_limit"
    market.ok("supplier", "PUT", "/account/own-limits", {})
    large = market.quote("supplier", 501, 51)["id"]

    market.ok("supplier", "POST", "/orders/deactivate", {})
    market.ok("supplier", "PUT", "/account/own-limits", limits)
    waking = {"activate": [large]}
    assert market.refusal("supplier", "POST", "/orders/batch", waking)[1] == "over_own_limit"
