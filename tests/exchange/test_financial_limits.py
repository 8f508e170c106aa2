"""Financial limits, lower limits and reference values (2.7, 4.2.2.3, 4.2.5(3), 5.7.4, 5.9.3(3))."""

from decimal import Decimal

import pytest

from tests.exchange.model_market import CENT, HOUR

OVER = "over_financial_limit"


def set_limit(market, limit, participant="SUP"):
    market.feed("financial-limits", participant=participant, limit=limit)


def in_force(market):
    return Decimal(market.ok("sup", "GET", "/account")["limit"]["limit"])


@pytest.mark.parametrize(
    ("profile", "at", "name", "rule"),
    [
        ("rulebook", "D-1 10:45", "DAM", "4.2.5(3)"),
        ("decoupled", "D-1 17:00", "LIDA2", "5.9.3(3)"),
        ("rulebook", "D-1 17:00", "CRIDA2", "5.9.3(3)"),
        ("rulebook", "D-1 17:00", "CONTINUOUS", "5.9.3(3)"),
    ],
)
def test_the_limit_holds_to_the_cent(open_model, profile, at, name, rule):
    market = open_model(at, profile=profile)
    set_limit(market, 1000)
    assert market.refused("LOAD", "buy", 1, 1000 + CENT, name) == (OVER, rule)
    market.enter("LOAD", "buy", 4, 250, name)
    assert market.refused("LOAD", "buy", 1, CENT, name) == (OVER, rule)
    market.enter("LOAD", "buy", 100, 0, name)

    set_limit(market, 1000, "GEN")
    market.enter("UNIT", "sell", 100, 2000, name, 20)
    assert market.refused("UNIT", "sell", 10, -100 - CENT, name, 21) == (OVER, rule)
    market.enter("UNIT", "sell", 10, -100, name, 21)

    set_limit(market, "")
    assert market.refused("LOAD", "buy", 1, -1, name)[0] == "no_financial_limit"


def test_orders_count_at_the_most_that_they_could_cost(open_model):
    market = open_model()
    market.enter("LOAD", "buy", 0, segments=[["10", "100", "60"], ["20", "30", "-10"]])
    assert market.used("sup") == 10 * 80 + 15 * 15
    for name, price in {"a": 5, "b": 20}.items():
        block = market.block_order("UNIT", "sell", name, {1: 10, 2: 5}, -price, exclusive_group="g")
        market.add("gen", block)
    assert market.used("gen") == 15 * 20


def test_one_limit_covers_all_markets_days_and_unsettled_debits(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)  # at 51
    market.go("D-1 17:00")
    set_limit(market, 1000)
    market.enter("LOAD", "buy", 1, 200, "CRIDA2")
    market.enter("LOAD", "buy", 1, 200, day="2026-06-11")
    assert market.refused("LOAD", "buy", 2, 90 + CENT, "CONTINUOUS", contract="HH37")[0] == OVER
    resting = market.enter("LOAD", "buy", 2, 90, "CONTINUOUS", contract="HH37")
    dearer = market.order("LOAD", "buy", 2, 90 + CENT, "CONTINUOUS", contract="HH37")
    change = {"version": 1, "order": dearer}
    assert market.refusal("sup", "PUT", f"/orders/{resting['id']}", change)[1] == OVER

    market.enter("BOOK-GR", "buy", 4, 100, "CONTINUOUS")
    market.enter("LOAD", "sell", 4, 100, "CONTINUOUS")
    assert market.used("sup") == 1000 - 400
    market.go("D+1 09:00", -1)
    assert market.used("sup") == 510 - 400


def test_a_fall_in_the_limit_cuts_the_newest_orders_that_cost_anything(open_model):
    market = open_model("D-1 17:00")
    market.enter("LOAD", "buy", 10, 100, "CRIDA2")
    market.enter("LOAD", "buy", 10, 100, "CRIDA2")
    market.enter("LOAD", "buy", 10, 100, "CONTINUOUS")
    market.enter("LOAD", "buy", 10, -1, "CRIDA2")
    set_limit(market, 3000)
    assert market.used("sup") == 3000
    set_limit(market, 3000 - CENT)
    assert market.book("sup") == [("valid", 10), ("valid", 10), "inactive", ("valid", 10)]
    set_limit(market, 1250)
    assert market.book("sup") == [("valid", 10), ("valid", 2.5), "inactive", ("valid", 10)]


def test_the_lowest_of_three_limits_counts_and_the_last_one_stands(open_model):
    market = open_model()
    set_limit(market, 1000)
    for user, limit, lowest in [
        ("bank", 800, 800), ("sup", 900, 800), ("sup", 700, 700), ("sup", "", 800),
        ("bank", 5000, 1000), ("bank", 600, 600),
    ]:  # fmt: skip
        market.send(user, "lower-limits", {"participant": "SUP", "limit": limit})
        assert in_force(market) == lowest
    assert len(market.notices("sup", "limit_set")) == 8
    assert market.refused("LOAD", "buy", 1, 600 + CENT)[0] == OVER
    for user, participant in [("bank", "GEN"), ("gen", "SUP")]:
        row = {"participant": participant, "limit": 1}
        assert market.not_sent(user, "lower-limits", row)[0] == "unknown_subject"

    market.go("D+2 10:00")
    market.restart()
    assert in_force(market) == 600
    market.register(participants=[{"id": "SUP", "clearing_member": "SUP"}])
    assert in_force(market) == 1000


def test_an_order_and_its_trade_keep_the_clearing_member_of_their_time(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 1)
    market.register(participants=[{"id": "SUP", "clearing_member": "SUP"}])
    market.enter("LOAD", "buy", 1)
    market.go("D-1 17:00")
    market.make_market("CONTINUOUS")
    market.enter("LOAD", "buy", 1, market="CONTINUOUS")
    for records in (market.orders("sup"), market.trades("sup")):
        assert [record["clearing_member"] for record in records] == ["BANK", "SUP", "SUP"]


@pytest.mark.parametrize(
    ("day", "value"),
    [("2026-06-10", 200), ("2026-06-13", 70), ("2026-03-25", 70), ("2026-10-25", 70)],
    ids=["a Wednesday", "a Saturday", "a national day", "a day of 25 hours"],
)
def test_a_priority_order_counts_at_the_reference_value_of_its_type_of_day(open_model, day, value):
    market = open_model("D-2 15:00", day=day)
    last = 25 if day == "2026-10-25" else 24
    market.feed("priority-orders", market="DAM", entity="LOSSES", buy=10, mtu=last)
    market.feed("priority-orders", market="DAM", entity="HYDRO", sell=10, mtu=last)
    assert (market.used("tso"), market.used("hyd")) == (10 * 120, 0)  # the profile's
    market.send(
        "house", "reference-values",
        {"zone": "GR", "day_type": "working", "mtu": 24, "buy": 200, "sell": -200},
        {"zone": "GR", "day_type": "holiday", "mtu": 24, "buy": 70, "sell": -70},
        {"zone": "GR", "day_type": "holiday", "mtu": 23, "buy": 999},
        {"zone": "BG", "day_type": "working", "buy": 999},
    )  # fmt: skip
    market.restart()
    assert (market.used("tso"), market.used("hyd")) == (10 * value, 10 * value)


def test_a_dearer_reference_value_cuts_ordinary_orders_before_nominated_ones(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="SUP", position=-10, mtu=HOUR)
    market.go("D-2 16:00")
    market.nominate("LOAD", offtake=10, mtu=HOUR)
    assert market.used("sup") == 1200
    market.go("D-2 17:00")
    market.feed("reference-values", zone="GR", day_type="working", buy=100)
    assert market.used("sup") == 1000

    market.go("D-1 10:45")
    assert market.orders("sup")[0]["time"] == "2026-06-08T14:00:00Z"  # still the nomination's
    set_limit(market, 2000)
    market.enter("LOAD", "buy", 10, 100)
    market.feed("reference-values", zone="GR", day_type="working", buy=150)
    assert market.book("sup") == [("valid", 10), ("valid", 5)]
    market.feed("reference-values", zone="GR", day_type="working", buy=250)
    assert market.book("sup") == [("valid", 8), ("rejected", 5)]
    assert market.used("sup") == 2000


def test_ordinary_orders_give_way_to_a_priority_order_that_is_still_pending(open_model):
    market = open_model("D-1 08:00")
    market.feed("net-positions", participant="SUP", position=-10, mtu=HOUR, day="2026-06-11")
    market.go("D-1 17:00")
    market.nominate("LOAD", offtake=10, mtu=HOUR, day="2026-06-11")
    market.enter("LOAD", "buy", 10, 100, "CONTINUOUS")
    market.go("D 09:45")
    set_limit(market, 1200 + 1000)
    assert market.book("sup") == ["active"]
    set_limit(market, 1200 + 1000 - CENT)
    assert market.book("sup") == ["inactive"]
    market.day = "2026-06-11"
    market.go("D-1 10:30")
    assert market.book("sup") == [("valid", 10)]
