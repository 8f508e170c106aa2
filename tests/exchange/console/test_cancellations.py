"""The exchange cancels an order or a trade (2.8)."""

import pytest

from tests.exchange.market import DAY

LIVE = {"market": "CONTINUOUS"}
ERROR = {"ground": "error"}


@pytest.fixture
def traded(open_model):
    """The supplier has bought 30 MW in Bulgaria, which fills the border."""
    market = open_model("D-1 16:00")
    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=30)
    market.enter("BOOK-BG", "sell", 30, 40, **LIVE)
    market.enter("LOAD", "buy", 30, **LIVE)
    return market, market.console(f"trades?day={DAY}")[0]["id"]


def test_a_cancelled_order_takes_its_linked_blocks_and_frees_the_limit(open_model):
    market = open_model()
    parent = market.add("sup", market.block_order("LOAD", "buy", "parent", {1: 5}))
    market.add("sup", market.block_order("LOAD", "buy", "child", {2: 5}, parent="parent"))
    kept = market.enter("LOAD", "buy", 1, 90)
    assert len(market.console("orders?participant=SUP")) == 3
    market.act("cancel-order", id=parent["id"], reason="It breaks the rules")
    market.restart()
    assert (market.statuses("sup"), market.used("sup")) == (["cancelled"] * 2 + ["valid"], 90)
    assert "It breaks the rules" in market.told("sup", "cancel_order")[0]
    assert market.told("gen", "cancel_order") == []
    assert market.not_done("cancel-order", id="x") == "unknown_order"
    market.go("D-1 12:00")
    for order in (parent, kept):
        assert market.not_done("cancel-order", id=order["id"]) == "order_not_live"


def test_a_cancelled_continuous_order_trades_no_more(open_model):
    market = open_model("D-1 16:00")
    market.act("cancel-order", id=market.enter("LOAD", "buy", 10, **LIVE)["id"])
    market.enter("UNIT", "sell", 10, **LIVE)
    assert (market.statuses("sup"), market.trades("gen")) == (["cancelled"], [])


def test_a_cancelled_trade_gives_back_position_capacity_and_exposure(traded):
    market, deal = traded
    assert market.used("sup") == 1200
    market.register(users=[{"user": "rae", "role": "regulator"}])
    market.act("cancel-trade", id=deal, reason="A slip", **ERROR)
    market.restart()
    assert (market.fills("sup"), market.used("sup")) == ([(30, 40), (-30, 40)], 0)
    assert market.trades("sup")[1]["cancels"] == deal
    for side in (market.trades(user)[0]["id"] for user in ("sup", "maker")):
        (entry,) = market.audited(side)
        assert "SUP Ltd" in entry and "MAKER Ltd" in entry
    assert market.refused("LOAD", "sell", 1, **LIVE)[0] == "over_margin"  # nothing to sell back
    borders = market.items("sup", f"/continuous/{DAY}/borders")
    assert {float(flow) for border in borders for flow in border["flows"]} == {0}
    books = market.items("sup", f"/continuous/{DAY}/books?zone=GR")
    assert not any(book.get("last") for book in books)
    told = [len(market.told(user, "cancel_trade")) for user in ("sup", "maker", "house", "rae")]
    assert (told, market.told("gen", "cancel_trade")) == ([1] * 4, [])
    assert market.console(f"trades?day={DAY}")[0]["cancelled"]
    assert market.not_done("cancel-trade", id=deal, **ERROR) == "trade_is_final"


def test_the_freed_capacity_matches_waiting_orders_and_a_resale_is_pointed_out(traded):
    market, deal = traded
    market.enter("BOOK-GR", "buy", 5, 45, **LIVE)
    market.enter("LOAD", "sell", 5, 45, **LIVE)
    market.enter("LOAD", "sell", 25, 500, **LIVE)
    market.enter("BOOK-BG", "sell", 50, 40, **LIVE)
    market.enter("MILL", "buy", 50, 60, **LIVE)
    assert "The LOAD with a position" in market.act("cancel-trade", id=deal, **ERROR)
    market.restart()
    assert market.fills("self") == [(30, 50)]
    assert market.statuses("sup")[-1] == "inactive"
    ids = [trade["id"] for user in ("sup", "self", "maker") for trade in market.trades(user)]
    assert len(set(ids)) == len(ids) == 8


def test_a_trade_stays_if_later_ones_rely_on_its_flow_or_delivery_has_begun(traded):
    market, deal = traded
    market.enter("BOOK-BG", "buy", 30, 40, **LIVE)
    market.enter("UNIT", "sell", 30, **LIVE)  # against the flow, on a border that offers nothing
    assert market.not_done("cancel-trade", id=deal, **ERROR) == "not_feasible"
    market.go("D 18:00")
    assert market.not_done("cancel-trade", id=deal, **ERROR) == "trade_is_final"


def test_an_auctions_trade_is_never_cancelled(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:55")
    assert market.not_done("cancel-trade", id=market.trades("sup")[0]["id"], **ERROR)
    assert (market.problem["rule"], market.fills("sup")) == ("2.8.2(1)", [(10, 51)])
