import asyncio
import json

import pytest

from emporion_exchange.core import audiences
from tests.exchange.market import DAY

BOOKS = f"/continuous/{DAY}/books?zone=GR"


@pytest.fixture
def market(open_market):
    return open_market(at="D-1 16:00")


def fills(market, user):
    return [(t["contract"], float(t["price"]), float(t["quantity"])) for t in market.trades(user)]


def statuses(market, user):
    return [order["status"] for order in market.orders(user)]


def batch(market, user, **parts):
    return market.ok(user, "POST", "/orders/batch", parts)


def test_two_orders_trade_at_the_resting_price(market):
    resting = market.quote("producer", "-5.50", 10, "HH19")
    assert resting["status"] == "active"
    incoming = market.quote("supplier", 0, 4, "HH19")
    assert (incoming["status"], incoming["executed_quantity"]) == ("executed", "4.000")

    (trade,) = market.trades("supplier")
    assert (trade["market"], trade["contract"], trade["minutes"]) == ("CONTINUOUS", "HH19", 30)
    assert (trade["price"], trade["amount"], trade["start"]) == (
        "-5.500",
        "11.00",
        f"{DAY}T07:00:00Z",
    )
    assert market.orders("producer")[0]["remaining"] == "6.000"
    assert market.used("producer") == 11 + 16.5


@pytest.mark.parametrize(
    ("change", "code", "rule"),
    [
        ({"price": "9999.01"}, "price_outside_limits", "5.9.3(2)"),
        ({"price": "1.001"}, "price_too_fine", "5.6.2(3)"),
        ({"contract": "Q37"}, "no_such_contract", "5.3(9)"),
        ({"contract": "H25"}, "no_such_contract", "5.3(4)"),
        ({"contract": "noon"}, "not_a_contract", "5.6.2(1)(e)"),
        ({"execution": "AON"}, "aon_not_block", "5.5(2)(d)"),
        ({"execution": "IOC", "peak": "1"}, "iceberg_not_non", "5.5(1)(c)"),
        ({"valid_until": "2026-06-09T15:59+02:00"}, "validity_in_the_past", "5.5(3)(b)"),
        ({"valid_until": "2026-06-09T18:00"}, "bad_field", None),
        ({"day": "2026-06-11"}, "gate_not_open", "5.9.3(1)"),
        ({"mtu": 3}, "mixed_order", "5.6.2(1)(f)"),
        ({"side": "sell"}, "over_margin", "5.9.3(4)(f)"),
        ({"price": "9999", "quantity": "501"}, "over_financial_limit", "5.9.3(3)"),
    ],
)
def test_a_wrong_order_is_refused_and_changes_nothing(market, change, code, rule):
    market.quote("producer", 10, 1)
    before = market.items("supplier", BOOKS)
    order = market.offer("supplier", 50, 5) | change
    assert market.refusal("supplier", "POST", "/orders", order)[1:] == (code, rule)
    assert (market.orders("supplier"), market.items("supplier", BOOKS)) == ([], before)


def test_a_decoupled_market_has_no_continuous_trading(open_market):
    market = open_market(at="D-1 16:00", profile="decoupled")
    order = market.offer("supplier", 50, 5)
    assert market.refusal("supplier", "POST", "/orders", order)[1] == "no_continuous_trading"
    assert market.items("supplier", "/continuous") == []


def test_a_killed_or_repeated_order_changes_nothing(market):
    market.quote("producer", 40, 10)
    before = market.items("supplier", BOOKS)
    assert market.quote("supplier", 50, 11, execution="FOK")["status"] == "killed"
    assert (market.items("supplier", BOOKS), market.used("supplier")) == (before, 0)

    first = market.quote("supplier", 50, 4, execution="IOC", client_id="k")
    market.restart()
    assert market.quote("supplier", 50, 4, execution="IOC", client_id="k") == first
    assert fills(market, "producer") == [("H10", 40, 4)]


def test_linked_orders_all_fill_or_none_does(market):
    market.quote("producer", 40, 10, "H10")
    legs = [market.offer("supplier", 50, 10, code, execution="FOK") for code in ("H10", "H11")]
    killed = batch(market, "supplier", add=legs, linked=True)["added"]
    assert ([leg["status"] for leg in killed], fills(market, "supplier")) == (["killed"] * 2, [])

    market.quote("producer", 45, 10, "H11")
    batch(market, "supplier", add=legs, linked=True)
    assert fills(market, "supplier") == [("H10", 40, 10), ("H11", 45, 10)]
    loose = {"add": [legs[0], market.offer("supplier", 1, 1)], "linked": True}
    assert market.refusal("supplier", "POST", "/orders/batch", loose)[1] == "linked_not_fok"
    assert market.problem["item"] == "add.1"


def test_a_batch_that_fails_late_undoes_its_earlier_trades(market):
    market.quote("producer", 40, 10)
    market.go("D-1 22:00")
    orders = [market.offer("supplier", 50, 5), market.offer("supplier", 50, 5, execution="IOC")]
    assert (
        market.refusal("supplier", "POST", "/orders/batch", {"add": orders})[1] == "trading_paused"
    )
    market.go("D-1 22:30")
    assert (market.orders("supplier"), fills(market, "producer")) == ([], [])


def test_an_amendment_is_refused_if_a_fill_came_first(market):
    receipt = market.quote("producer", 40, 10)
    path = f"/orders/{receipt['id']}"
    market.quote("supplier", 40, 4)
    change = {"version": receipt["version"], "order": market.offer("producer", 39, 10)}
    assert market.refusal("producer", "PUT", path, change)[1] == "stale_version"

    change["version"] = market.ok("producer", "GET", path)["version"]
    elsewhere = change | {"order": market.offer("producer", 39, 10, "H11")}
    assert market.refusal("producer", "PUT", path, elsewhere)[1] == "not_amendable"
    market.quote("supplier", 39, 10)
    assert market.ok("producer", "PUT", path, change)["status"] == "executed"
    assert fills(market, "producer") == [("H10", 40, 4), ("H10", 39, 10)]


def test_an_inactive_order_neither_trades_nor_ties_up_the_margin(market):
    whole = market.entity("producer").capacity / 1000
    order_id = market.quote("producer", 40, whole)["id"]
    assert len(market.ok("producer", "POST", "/orders/deactivate", {})["items"]) == 1
    market.quote("supplier", 50, 5)
    other = market.quote("producer", 90, 1, "HH19")["id"]

    wake = {"activate": [order_id]}
    assert market.refusal("producer", "POST", "/orders/batch", wake)[2] == "5.9.1(1)(e)"
    batch(market, "producer", cancel=[{"id": other}], **wake)
    assert fills(market, "producer") == [("H10", 50, 5)]
    assert market.refusal("producer", "POST", "/orders/batch", wake)[1] == "already_active"


def test_margins_span_all_markets_and_earlier_trades(market):
    whole = market.entity("producer").capacity / 1000
    market.quote("producer", 40, 100)
    market.quote("supplier", 40, 100)
    market.quote("producer", 90, whole - 110, "H09-H12")
    market.go("D-1 17:00")

    curve = market.curve("producer", (10, 80), mtu=10) | {"market": "CRIDA2"}
    market.add("producer", curve)
    assert market.refusal(
        "producer", "POST", "/orders", market.offer("producer", 90, "0.001", "HH20")
    )
    market.quote("producer", 10, 100, side="buy")  # it may buy back what it has sold, and no more
    assert market.refusal(
        "producer", "POST", "/orders", market.offer("producer", 10, 1, side="buy")
    )


def test_orders_expire_at_their_time_or_an_hour_before_delivery(market):
    market.quote("producer", 40, 1, valid_until="2026-06-09T17:00+02:00")
    market.quote("producer", 40, 1)
    market.quote("producer", 40, 1, "H09-H12")
    for time, expected in [
        ("D-1 16:59", ["active", "active", "active"]),
        ("D-1 17:00", ["expired", "active", "active"]),
        ("D 07:59", ["expired", "active", "expired"]),
        ("D 08:00", ["expired", "expired", "expired"]),
    ]:
        market.go(time)
        assert statuses(market, "producer") == expected, time
    late = market.offer("supplier", 50, 1)
    assert market.refusal("supplier", "POST", "/orders", late)[1:] == ("gate_closed", "5.2.2.3(2)")


def test_orders_wait_while_an_auction_clears_and_batch_matching_reopens_the_books(market):
    market.go("D 10:00")
    market.quote("producer", 40, 5, "H13")
    market.quote("supplier", 50, 5, "H13")
    market.quote("producer", 40, 5, "HH24")
    market.quote("supplier", 50, 5, "HH24")  # before noon, which the third auction does not cover
    assert fills(market, "supplier") == [("HH24", 40, 5)]
    assert market.items("supplier", f"/continuous?day={DAY}")[0]["paused_quarters"][0] == 49

    market.go("D 10:30")
    assert fills(market, "supplier")[1:] == [("H13", 45, 5)]


def test_a_restart_goes_on_exactly_as_if_there_had_been_none(open_market):
    def story(restarting):
        market = open_market(at="D-1 16:00")
        italy, unit = market.abroad("IT")
        market.quote(italy, 40, 600, entity=unit, peak="70", peak_delta="0.5")
        market.quote("producer", 42, 30, valid_until="2026-06-09T18:00+02:00")
        market.quote("supplier", 41, 100)
        if restarting:
            market.restart()
        market.quote("supplier", 60, 450)
        market.go("D-1 18:00")
        market.quote("supplier", 60, 50)
        paths = ["/orders", "/trades", BOOKS, f"/continuous/{DAY}/borders"]
        return [market.ok(user, "GET", path) for user in ("supplier", italy) for path in paths]

    plain = story(False)
    assert story(True) == plain
    assert sum(float(trade["quantity"]) for trade in plain[5]["items"]) == 500  # the whole border


def test_market_data_is_anonymous_and_its_changes_add_up_to_the_snapshot(market):
    feed = market.exchange.feeds.open(audiences.of_zone("GR"))
    italy, unit = market.abroad("IT")
    market.quote(italy, 40, 800, entity=unit)
    market.quote("producer", 39, 50, peak="10")
    market.quote("supplier", 40, 150)
    market.quote("supplier", 30, 5, "H11")
    market.run(asyncio.sleep(0.1))

    snapshot = {book["contract"]: book for book in market.items("renewables", BOOKS)}
    book = snapshot["H10"]
    assert book["asks"] == [["40.00", "400.000"]]  # cut to what the border has left
    figures = [book[name] for name in ("last", "high", "low", "average", "volume")]
    assert figures == ["40.000", "40.000", "39.000", "39.667", "150.000"]

    pushes = [json.loads(push) for push in feed.after(0)]
    pushed = {b["contract"]: b for push in pushes if push["type"] == "books" for b in push["items"]}
    assert pushed == snapshot
    tape = [printed for push in pushes if push["type"] == "tape" for printed in push["items"]]
    assert tape == market.items("renewables", f"/continuous/{DAY}/tape?zone=GR")
    assert [printed["number"] for printed in tape] == [1, 2, 3, 4, 5, 6]
    assert not any(secret in str(pushes) for secret in (unit, "ALKYON", "20260610-"))


def test_staff_enter_a_continuous_order_on_behalf(market):
    market.quote("producer", 40, 10)
    request = {"orders": [market.offer("supplier", 50, 10)]}
    sent = market.ok("supplier", "POST", "/on-behalf", request)
    assert fills(market, "producer") == []
    market.ok("desk", "POST", f"/on-behalf/{sent['id']}/execute")
    assert fills(market, "supplier") == [("H10", 40, 10)]


def test_an_amendment_cannot_restore_what_its_own_batch_has_just_filled(market):
    other = market.entity("importer", 1).id
    sell = market.offer("importer", 50, 20)
    buy = market.offer("importer", 40, 15, side="buy", entity=other)
    changes = [
        {"id": market.add("importer", order)["id"], "version": 1, "order": order | {"price": price}}
        for order, price in ((buy, "50"), (sell, "51"))
    ]
    refusal = market.refusal("importer", "POST", "/orders/batch", {"change": changes})
    assert (refusal[1], market.trades("importer")) == ("stale_version", [])
