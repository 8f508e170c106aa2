import asyncio

import pytest

from emporion_exchange.core import order_entry


def test_an_order_is_listed_with_the_content_that_the_rulebook_asks_for(market):
    receipt = market.bid("supplier", (10, "250.00"), (5.5, 90, 80), client_id="k1")

    (order,) = market.orders("supplier")
    assert (order["id"], order["client_id"], order["version"]) == (receipt["id"], "k1", 1)
    assert order["status"] == receipt["status"] == "valid"
    assert order["segments"] == [["10.000", "250.00"], ["5.500", "90.00", "80.00"]]
    assert order["zone_eic"] == "10YGR-HTSO-----Y"
    assert order["entity_eic"] == market.entity("supplier").eic
    assert order["voltage_level"] == "LV"
    assert order["valuation"] == "2967.50"
    assert market.orders("producer") == []


@pytest.mark.parametrize(
    ("change", "status", "code", "rule"),
    [
        ({"segments": [["10", "3000.01"]]}, 422, "price_outside_limits", "4.2.5(2)"),
        ({"segments": [["10", "-500.01"]]}, 422, "price_outside_limits", "4.2.5(2)"),
        ({"segments": [["10", "50.001"]]}, 422, "price_too_fine", "4.1.3.3(3)"),
        ({"segments": [["0.0001", "50"]]}, 422, "quantity_too_fine", "4.1.3.3(3)"),
        ({"segments": [["0", "50"]]}, 422, "bad_quantity", "4.1.3.3(1)(g)"),
        ({"segments": [["1e999999", "50"]]}, 422, "not_a_number", None),
        ({"segments": [["NaN", "50"]]}, 422, "bad_field", None),
        ({"segments": [["1", "50"], ["1", "60"]]}, 422, "wrong_slope", "4.1.3.1(1)(a)"),
        ({"segments": [["1", "50"]] * 51}, 422, "too_many_segments", "4.1.3.3(4)"),
        ({"segments": None}, 422, "incomplete_order", "4.1.3.3(1)"),
        ({"mtu": 25}, 422, "no_such_mtu", "4.1.3.3(1)(h)"),
        ({"span": 4}, 422, "bad_span", "4.1.3.3(1)(h)"),
        ({"price": "10"}, 422, "mixed_order", "4.1.3.3(1)(e)"),
        ({"segmnets": []}, 422, "bad_field", None),
        ({"entity": "NOBODY"}, 403, "not_your_entity", "4.1.4(2)"),
        ({"day": "2026-06-12"}, 409, "gate_not_open", "4.2.5(1)"),
        ({"day": "2026-06-01"}, 409, "gate_closed", "4.2.5(1)"),
        ({"day": "0001-01-01"}, 422, "day_out_of_range", None),
        ({"market": "NIGHT"}, 404, "unknown_market", None),
        ({"zone_eic": "10YGR-HTSO-----X"}, 422, "bad_eic", "4.1.3.3(1)"),
        ({"zone_eic": "10YCA-BULGARIA-R"}, 422, "code_mismatch", "4.1.3.3(1)(d)"),
        ({"acer_code": "A1"}, 422, "bad_acer_code", "4.1.3.3(1)(b)"),
        ({"voltage_level": "HV"}, 422, "code_mismatch", "4.1.3.3(2)"),
        ({"priority": "losses", "segments": [["1", "3000"]]}, 403, "priority_not_yours", "4.1.3.2"),
    ],
)
def test_a_wrong_order_is_refused_with_its_clause(market, change, status, code, rule):
    order = market.curve("supplier", (10, 50)) | change
    assert market.refusal("supplier", "POST", "/orders", order) == (status, code, rule)
    assert market.orders("supplier") == []


def test_orders_at_the_limits_are_taken(market):
    market.bid("supplier", (1, 3000), *[("0.001", 0)] * 48, (1, -500), mtu=24)
    assert len(market.orders("supplier")[0]["segments"]) == 50


def test_a_refusal_is_kept_as_a_message_for_that_participant_alone(market):
    market.refusal("supplier", "POST", "/orders", market.curve("supplier", (10, 9000)))
    market.restart()

    last = market.items("supplier", "/messages")[-1]
    assert (last["level"], last["rule"]) == ("refusal", "4.2.5(2)")
    assert "9,000.00" in last["message"]
    assert all(message["level"] == "info" for message in market.items("producer", "/messages"))


def test_a_client_id_makes_one_order_even_across_a_restart_and_the_gate(market):
    order = market.curve("supplier", (10, 50), client_id="k1")
    first = market.add("supplier", order)
    market.restart()
    market.go("D-1 12:00")

    assert market.add("supplier", order | {"segments": [["10.000", "50.00"]]})["id"] == first["id"]
    assert market.refusal("supplier", "POST", "/orders", order | {"mtu": 2})[0] == 409
    assert len(market.orders("supplier")) == 1


def test_client_ids_are_per_participant(market):
    ours = market.bid("supplier", (10, 50), client_id="k1")
    assert market.bid("producer", (10, 50), client_id="k1")["id"] != ours["id"]


def test_the_same_order_sent_many_times_at_once_makes_one(market):
    order, headers = market.curve("supplier", (10, 50), client_id="k1"), market.headers("supplier")

    async def send_together():
        posts = [market.http.post("/orders", json=order, headers=headers) for _ in range(20)]
        return await asyncio.gather(*posts)

    assert len({response.json()["id"] for response in market.run(send_together())}) == 1
    assert len(market.orders("supplier")) == 1


def test_a_change_keeps_the_id_and_a_stale_one_is_refused(market):
    path = f"/orders/{market.bid('supplier', (10, 50))['id']}"
    change = {"version": 1, "order": market.curve("supplier", (20, 60))}

    assert market.ok("supplier", "PUT", path, change)["version"] == 2
    assert market.refusal("supplier", "PUT", path, change)[:2] == (409, "stale_version")
    assert market.ok("supplier", "GET", path)["segments"] == [["20.000", "60.00"]]
    assert market.used("supplier") == 1200


def test_cancelling_frees_the_limit_and_may_be_repeated(market):
    path = f"/orders/{market.bid('supplier', (10, 50))['id']}"
    for _ in range(2):
        assert market.ok("supplier", "DELETE", path)["status"] == "cancelled"
    assert market.used("supplier") == 0


def test_another_participants_order_looks_like_none(market):
    theirs = market.bid("producer", (10, 50))["id"]
    change = {"version": 1, "order": market.curve("supplier", (1, 1))}
    for order_id in (theirs, "20260610-O999", "nonsense"):
        for method, body in (("GET", None), ("DELETE", None), ("PUT", change)):
            refusal = market.refusal("supplier", method, f"/orders/{order_id}", body)
            assert refusal == (404, "unknown_order", None)


def test_a_batch_is_all_or_nothing_and_names_its_wrong_part(market):
    kept = market.bid("supplier", (10, 50))
    curves = [market.curve("supplier", (10, 50), mtu=mtu) for mtu in range(1, 25)]
    wrong = {"add": [*curves, market.curve("supplier", (10, 3001))], "cancel": [{"id": kept["id"]}]}

    market.refusal("supplier", "POST", "/orders/batch", wrong)
    assert (market.problem["item"], market.problem["field"]) == ("add.24", "segments.0.price")
    assert [order["status"] for order in market.orders("supplier")] == ["valid"]

    right = wrong | {"client_id": "day", "add": curves}
    receipt = market.ok("supplier", "POST", "/orders/batch", right)
    assert (len(receipt["added"]), receipt["cancelled"][0]["id"]) == (24, kept["id"])
    assert market.ok("supplier", "POST", "/orders/batch", right) == receipt
    assert len(market.orders("supplier")) == 25


def test_a_batch_cannot_name_an_order_or_a_client_id_twice(market):
    order = market.curve("supplier", (10, 50), client_id="k1")
    assert market.refusal("supplier", "POST", "/orders/batch", {"add": [order, order]})[0] == 409
    twice = {"cancel": [{"id": market.add("supplier", order)["id"]}] * 2}
    assert market.refusal("supplier", "POST", "/orders/batch", twice)[1] == "order_named_twice"


def test_families_stay_whole(market):
    def refused(method, path, body=None):
        return market.refusal("producer", method, path, body)[1]

    child = market.block("producer", "extra", 70, {1: "10"}, parent="base")
    assert refused("POST", "/orders", child) == "unknown_parent"
    base = market.block("producer", "base", 90, {1: "100"})
    added = market.ok("producer", "POST", "/orders/batch", {"add": [child, base]})["added"]
    path = f"/orders/{added[1]['id']}"

    assert refused("POST", "/orders", base) == "name_taken"
    assert refused("DELETE", path) == "still_a_parent"
    assert (
        refused("PUT", path, {"version": 1, "order": base | {"parent": "extra"}}) == "own_ancestor"
    )
    both = {"cancel": [{"id": receipt["id"]} for receipt in added]}
    assert len(market.ok("producer", "POST", "/orders/batch", both)["cancelled"]) == 2


def test_lists_are_paged_across_days(market):
    for day, count in (("2026-06-10", 1001), ("2026-06-11", 1200)):
        order = market.curve("supplier", (1, 1), day=day)
        market.ok("supplier", "POST", "/orders/batch", {"add": [order] * count})

    ids, cursor = [], ""
    while cursor is not None:
        page = market.ok("supplier", "GET", f"/orders?cursor={cursor}")
        ids, cursor = ids + [order["id"] for order in page["items"]], page["next"]
    assert len(ids) == len(set(ids)) == 2201
    assert market.refusal("supplier", "GET", "/orders?cursor=x")[1] == "bad_cursor"


def test_live_orders_are_limited(market, monkeypatch):
    monkeypatch.setattr(order_entry, "MOST_LIVE_ORDERS", 2)
    first, _ = (market.bid("supplier", (1, 1)) for _ in range(2))
    order = market.curve("supplier", (1, 1))
    assert market.refusal("supplier", "POST", "/orders", order)[1] == "too_many_orders"
    market.ok(
        "supplier", "POST", "/orders/batch", {"add": [order], "cancel": [{"id": first["id"]}]}
    )


def test_order_ids_tell_nothing_of_other_participants_orders(open_market):
    def ids(others):
        market = open_market()
        first = market.bid("supplier", (1, 1))["id"]
        for _ in range(others):
            market.bid("producer", (1, 1))
        return first, market.bid("supplier", (1, 1))["id"]

    assert ids(others=0) == ids(others=3)
