"""Pending orders, what a fall in capacity does to live ones, and cutting an excess to fit."""

from decimal import Decimal

from tests.exchange.model_market import HOUR, KW, numbers


def fall(market, available, entity="UNIT", **when):
    market.feed("available-capacity", entity=entity, available=available, **when)


def blocks(market, *each):
    orders = [market.block_order("UNIT", "sell", name, q, **more) for name, q, more in each]
    return market.ok("gen", "POST", "/orders/batch", {"add": orders})["added"]


def test_the_newest_curve_is_trimmed_from_its_last_segment(open_model):
    market = open_model()
    market.enter("UNIT", "sell", 100)
    market.enter("UNIT", "sell", 0, segments=[["100", "20"], ["100", "30", "50"], ["50", "60"]])
    market.enter("UNIT", "sell", 50)
    market.enter("UNIT", "sell", 400, mtu=3)
    time = market.orders("gen")[1]["time"]
    market.go("D-1 11:00")

    fall(market, 400)
    assert market.notices("gen", "orders_rejected") == []
    fall(market, 400 - KW, mtu=HOUR)
    assert market.book("gen")[2] == ("valid", 50 - KW)
    fall(market, 225, mtu="18:45-19:00")
    assert market.book("gen") == [
        ("valid", 100),
        ("valid", 125),
        ("rejected", 50 - KW),
        ("valid", 400),
    ]
    trimmed = market.orders("gen")[1]
    assert numbers(trimmed["segments"][1]) == [25, 30, 35]
    assert (trimmed["time"], trimmed["version"]) == (time, 2)
    assert (trimmed["note"]["code"], trimmed["note"]["rule"]) == ("order_cut", "4.2.5(5)(d)")
    assert len(market.notices("gen", "orders_rejected")) == 2

    before = market.orders("gen")
    fall(market, 400)
    market.restart()
    assert market.orders("gen") == before


def test_a_changed_order_counts_as_new(open_model):
    market = open_model()
    first = market.enter("UNIT", "sell", 200)
    market.enter("UNIT", "sell", 200)
    change = {"version": 1, "order": market.order("UNIT", "sell", 200, 11)}
    market.ok("gen", "PUT", f"/orders/{first['id']}", change)
    fall(market, 250)
    assert market.book("gen") == [("valid", 50), ("valid", 200)]


def test_a_block_is_removed_whole_and_its_children_with_it(open_model):
    market = open_model()
    market.enter("UNIT", "sell", 100)
    blocks(
        market,
        ("base", {18: 50, 19: 300}, {}),
        ("child", {20: 10}, {"parent": "base"}),
        ("grandchild", {21: 10}, {"parent": "child"}),
        ("elsewhere", {18: 10}, {}),
    )
    fall(market, 400 - KW)
    assert market.book("gen") == [("valid", 100), "rejected", "rejected", "rejected", "valid"]
    notes = [order["note"]["code"] for order in market.orders("gen")[1:4]]
    assert notes == ["over_margin", "parent_rejected", "parent_rejected"]
    assert blocks(market, ("base", {19: 1}, {}))[0]["status"] == "valid"  # the name is free again


def test_a_new_block_is_checked_against_the_standing_ones(open_model):
    market = open_model()
    _, child = blocks(market, ("base", {1: 1}, {}), ("child", {1: 1}, {"parent": "base"}))
    blocks(market, ("grandchild", {1: 1}, {"parent": "child"}), ("gone", {1: 1}, {}))
    renamed = {"version": 1, "order": market.block_order("UNIT", "sell", "kept", {1: 1})}
    market.ok("gen", "PUT", f"/orders/{market.orders('gen')[-1]['id']}", renamed)
    for name, parent, code in [("child", None, "name_taken"), ("new", "gone", "unknown_parent")]:
        order = market.block_order("UNIT", "sell", name, {1: 1}, parent=parent)
        assert market.refusal("gen", "POST", "/orders", order)[1] == code
    assert market.refusal("gen", "DELETE", f"/orders/{child['id']}")[1] == "still_a_parent"


def test_an_exclusive_group_loses_only_the_members_that_no_longer_fit(open_model):
    market, group = open_model(), {"exclusive_group": "g"}
    market.enter("UNIT", "sell", 100)
    blocks(market, *((name, {19: q}, group) for name, q in {"a": 150, "b": 300, "c": 151}.items()))
    fall(market, 250)
    assert market.book("gen") == [("valid", 100), "valid", "rejected", "rejected"]


def test_a_continuous_order_is_deactivated_by_its_age_among_all_markets(open_model):
    market = open_model("D-1 17:00")
    market.enter("UNIT", "sell", 100, market="CONTINUOUS")
    market.enter("UNIT", "sell", 100, market="CRIDA2")
    newest = market.enter("UNIT", "sell", 100, market="CONTINUOUS")
    fall(market, 300)
    assert market.book("gen") == ["active", ("valid", 100), "active"]
    fall(market, 300 - KW)
    assert market.book("gen") == ["active", ("valid", 100), "inactive"]
    fall(market, 130)
    assert market.book("gen") == ["active", ("valid", 30), "inactive"]
    assert market.notices("gen", "orders_rejected")[0]["rule"] == "5.9.1(1)(e)"

    waking = {"activate": [newest["id"]]}
    assert market.refusal("gen", "POST", "/orders/batch", waking)[1] == "over_margin"
    bought = market.enter("LOAD", "buy", 500, market="CONTINUOUS")
    assert Decimal(bought["executed_quantity"]) == 100


def test_new_reserves_and_lost_rights_cut_orders_too(open_model):
    market = open_model("D-1 17:00")
    market.feed("intraday-rights", entity="TRD-AL", export=20)
    market.enter("TRD-AL", "buy", 20, market="CRIDA2")
    market.enter("UNIT", "sell", 400, market="CRIDA2")
    market.feed("intraday-rights", entity="TRD-AL", export=15)
    market.feed("commitment", entity="UNIT", mfrr_up=60)
    assert (market.book("trd"), market.book("gen")) == ([("valid", 15)], [("valid", 340)])
    market.register(entities=[{"id": "UNIT", "capacity": "300"}])
    assert market.book("gen") == [("valid", 240)]


def test_nothing_changes_after_closure(open_model):
    market = open_model()
    market.make_market()
    market.enter("UNIT", "sell", 400)
    market.go("D-1 12:00", -1)
    fall(market, 300)
    market.go("D-1 12:00")
    fall(market, 0)
    market.feed("financial-limits", participant="MAKER", limit=0)
    assert market.refused("UNIT", "buy", 300)[0] == "gate_closed"
    market.go("D-1 13:00")
    assert market.book("gen") == [("executed", 300)]


def test_a_pending_order_is_only_warned_until_the_gate(open_model):
    market = open_model("D-1 10:00")
    for quantity in (200, 150, 50):
        market.enter("UNIT", "sell", quantity)

    def warned():
        return [order["note"] is not None for order in market.orders("gen")]

    fall(market, 300)
    assert warned() == [False, True, False]
    assert len(market.notices("gen", "orders_would_fail")) == 1
    fall(market, 400)
    assert warned() == [False, False, False]
    fall(market, 350)
    market.go("D-1 10:30", -1)
    assert market.book("gen") == [("pending", 200), ("pending", 150), ("pending", 50)]
    market.go("D-1 10:30")
    assert market.book("gen") == [("valid", 200), ("valid", 150), ("rejected", 50)]


def test_a_pending_import_is_judged_after_the_load_that_backs_it(open_model):
    market = open_model("D-1 10:00")
    market.feed("daily-rights", entity="SELF-AL", **{"import": 50})
    assert market.enter("SELF-AL", "sell", 30)["warning"]["rule"] == "4.2.5(5)(c)"
    market.enter("MILL", "buy", 30)
    assert market.orders("self")[0]["note"] is None
    market.go("D-1 10:30")
    assert market.book("self") == [("valid", 30), ("valid", 30)]


def test_a_correction_falls_with_the_nomination_that_it_corrects(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=100, mtu=HOUR)
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=100, mtu=HOUR)
    market.go("D-1 10:45")
    market.enter("UNIT", "buy", 100)
    market.enter("UNIT", "sell", 300)
    fall(market, 60)
    assert market.book("gen") == [("valid", 60), ("valid", 60), ("rejected", 300)]


def test_with_reduce_an_excess_is_cut_to_fit_and_the_trader_told(open_model):
    market = open_model("D-1 10:00", on_excess='"reduce"')
    market.enter("UNIT", "sell", 300)
    market.enter("UNIT", "sell", 300)
    market.go("D-1 10:30")
    assert market.book("gen") == [("valid", 300), ("valid", 100)]
    assert market.refused("UNIT", "sell", KW)[0] == "over_margin"  # nothing of it fits

    assert market.enter("UNIT", "sell", 400, mtu=1)["warning"] is None
    assert market.enter("UNIT", "sell", 400 + KW, mtu=2)["warning"]["code"] == "order_cut"
    assert market.book("gen")[-1] == ("valid", 400)
    block = market.block_order("UNIT", "sell", "b", {3: 401})
    assert market.refusal("gen", "POST", "/orders", block)[1] == "over_margin"
    assert len(market.notices("gen", "orders_rejected")) == 2

    market.go("D-1 17:00")
    market.feed("financial-limits", participant="SUP", limit=1000)
    whole = {"market": "CONTINUOUS", "execution": "FOK"}
    assert market.refused("LOAD", "buy", 11, 100, **whole)[0] == "over_financial_limit"
    market.enter("LOAD", "buy", 50, 100, "CONTINUOUS", peak="20")
    (order,) = market.orders("sup")
    assert (order["remaining"], order["note"]["code"]) == ("10.000", "order_cut")
    assert market.used("sup") == 1000
