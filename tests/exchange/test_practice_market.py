from statistics import fmean

import pytest

from tests.exchange.market import DAM


def prices(result):
    return {int(mtu): float(price) for mtu, price in result["zones"]["GR"]["prices"].items()}


@pytest.mark.parametrize("profile", ["rulebook", "decoupled", "today"])
def test_no_robot_and_no_suggested_bid_is_refused(open_market, profile, caplog):
    market = open_market(robots=True, profile=profile)
    for user in ("supplier", "producer", "renewables", "importer"):
        suggested = market.ok(user, "GET", f"{DAM}/company")["starting_bid"]
        market.ok(user, "POST", "/orders/batch", {"add": suggested})

    orders = next(iter(market.exchange.state.days.values())).orders.values()
    assert len(orders) > 1000
    assert {order.status for order in orders} == {"valid"}
    assert caplog.records == []


def test_prices_have_a_summer_days_shape_and_answer_to_the_users_bids(open_market):
    market = open_market(robots=True)
    market.restart()  # the robots must not bid twice
    market.go("D-1 12:55")
    real = prices(market.ok("supplier", "GET", f"{DAM}/result"))
    assert fmean(real[mtu] for mtu in range(11, 16)) + 60 < fmean(real[m] for m in range(19, 23))

    more = [market.curve("supplier", (900, 600), mtu=mtu) for mtu in range(19, 23)]
    answer = market.ok("supplier", "POST", f"{DAM}/what-if", {"orders": more})
    assert sum(prices(answer["result"])[m] - real[m] for m in range(19, 23)) > 8


@pytest.fixture
def finished(market):
    """The producer's block would push the price down to 10, below its own 30."""
    market.bid("supplier", (100, 200))
    market.bid("renewables", (30, 10))
    market.bid("producer", (30, 10), (100, 80))
    market.add("producer", market.block("producer", "base", 30, {1: "50"}))
    market.go("D-1 12:55")
    return market


def test_each_order_has_a_reason_and_a_rejected_block_its_would_be_prices(finished):
    curve, block = finished.items("producer", f"{DAM}/outcomes")
    assert (curve["accepted"], curve["amount"]) == ({"1": "70.000"}, "5600.00")
    assert block["reason"]["code"] == "paradoxically_rejected"
    assert block["trial_prices"] == {"1": "10.000"}
    assert len(finished.items("supplier", f"{DAM}/outcomes")) == 1
    assert finished.items("operator", f"{DAM}/outcomes") == []


def test_what_if_clears_again_and_stores_nothing(finished):
    facts, trades = finished.folder.journal.last_number, finished.trades("producer")
    dearer = [finished.curve("producer", (100, 120))]
    answer = finished.ok("producer", "POST", f"{DAM}/what-if", {"orders": dearer})

    assert prices(answer["result"]) == {1: 120}
    assert [outcome["amount"] for outcome in answer["outcomes"]] == ["8400.00"]
    assert (finished.folder.journal.last_number, finished.trades("producer")) == (facts, trades)


def test_what_if_with_the_same_orders_is_the_real_result_ties_included(market):
    same = market.curve("producer", (60, 50))
    market.add("producer", same)
    market.bid("renewables", (60, 50))
    market.bid("supplier", (100, 90))
    assert market.refusal("producer", "POST", f"{DAM}/what-if", {"orders": [same]})[0] == 409
    market.go("D-1 12:55")

    answer = market.ok("producer", "POST", f"{DAM}/what-if", {"orders": [same]})
    assert answer["result"] == market.ok("producer", "GET", f"{DAM}/result")
    assert answer["outcomes"] == market.items("producer", f"{DAM}/outcomes")


def test_what_if_takes_only_orders_that_the_auction_could_have_taken(finished):
    for order, code in [
        (finished.curve("producer", (10, 3001)), "price_outside_limits"),
        (finished.curve("producer", (9000, 10)), "over_margin"),
        (finished.curve("supplier", (10, 10)), "not_your_entity"),
        (finished.block("producer", "b", 10, {1: "1"}, parent="none"), "unknown_parent"),
    ]:
        assert (
            finished.refusal("producer", "POST", f"{DAM}/what-if", {"orders": [order]})[1] == code
        )
