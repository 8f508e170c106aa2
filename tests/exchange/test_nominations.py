"""Chapter 6: registration, net delivery positions, nominations, and the orders made of them."""

from datetime import datetime
from decimal import Decimal

import pytest

from tests.exchange.model_market import HOUR, KW, numbers, user_of

TRADES = "bilateral-trades"


def forward(market, user, *names):
    content = market.ok(user, "GET", f"/forward/{market.day}")
    return [numbers(content[name])[HOUR - 1] for name in names]


def trade(market, seller, buyer, sold, bought=None):
    market.send(seller, TRADES, {"counterparty": buyer.upper(), "sell": sold, "mtu": HOUR})
    side = {"counterparty": seller.upper(), "buy": sold if bought is None else bought, "mtu": HOUR}
    market.send(buyer, TRADES, side)


def with_positions(market, **positions):
    for code, position in positions.items():
        market.feed("net-positions", participant=code, position=position, mtu=HOUR)
    market.go("D-2 16:00")
    return market


def void(market, entity, **row):
    """The clause that makes the nomination invalid."""
    row = {"entity": entity, "mtu": HOUR} | row
    return market.not_sent(user_of(entity), "nominations", row)[1]


@pytest.fixture
def registering(open_model):
    return open_model("D-2 15:00")


def test_the_exchanges_position_and_the_bilateral_one_do_not_net(registering):
    market = registering
    market.feed("net-positions", participant="GEN", position=50)
    trade(market, "trd", "gen", 35)
    trade(market, "gen", "sup", 15)
    names = "exchange", "bilateral", "to_deliver", "to_take"
    assert forward(market, "gen", *names) == [50, -20, 50, 20]
    market.feed("net-positions", participant="SUP", position=-5)
    assert forward(market, "sup", *names) == [-5, -15, 0, 20]


def test_a_bilateral_trade_counts_once_both_sides_agree(registering):
    market = registering

    def statuses():
        views = (market.ok(user, "GET", f"/forward/{market.day}") for user in ("gen", "sup", "trd"))
        return [[each["status"] for each in view["trades"]] for view in views]

    market.send("gen", TRADES, {"counterparty": "SUP Ltd", "sell": 10, "mtu": HOUR})
    assert statuses() == [["awaits_them"], ["awaits_you"], []]
    assert len(market.notices("sup", "trade_registered")) == 1
    trade(market, "gen", "sup", 10, 10 + KW)
    assert statuses() == [["differs"], ["differs"], []]
    assert forward(market, "gen", "to_deliver") == [0]
    trade(market, "gen", "sup", 10)
    assert statuses() == [["matched"], ["matched"], []]
    assert market.not_sent("gen", TRADES, {"counterparty": "GEN", "sell": 1})[1] == "6.4(2)"

    trade(market, "gen", "trd", 7, 8)
    market.go("D-2 16:00")
    assert forward(market, "gen", "to_deliver") == [10]
    assert [len(market.notices(u, "trade_unmatched")) for u in ("gen", "trd", "sup")] == [1, 1, 0]
    assert "10 MW in MTU 19" in market.notices("sup", "position_fixed")[0]["message"]


def test_registration_closes_when_nomination_opens(registering):
    market = registering
    market.go("D-2 16:00", -1)
    market.feed("net-positions", participant="GEN", position=10)
    trade(market, "gen", "sup", 5)
    assert void(market, "UNIT", delivery=1) == "6.7(2)(1)"
    market.go("D-2 16:00")
    late = ("too_late", "6.3(3)")
    assert market.not_sent("ccp", "net-positions", {"participant": "GEN", "position": 1}) == late
    assert market.not_sent("gen", TRADES, {"counterparty": "SUP", "sell": ""}) == late
    assert market.nominate("UNIT", delivery=15, mtu=HOUR) == 1


def test_a_position_can_be_registered_before_its_day_is_listed(registering):
    market = registering
    market.day = "2026-06-13"
    market.feed("net-positions", participant="GEN", position=10)
    trade(market, "gen", "sup", 5)
    market.restart()
    market.go("D-2 16:00")
    assert forward(market, "gen", "left_to_deliver") == [15]


def test_checks_2_and_3_bound_a_nomination_by_what_is_left(registering):
    market = with_positions(registering, WIND=70, HYD=-20)
    market.nominate("FARM", delivery=50, mtu=HOUR)
    assert void(market, "BIOGAS", delivery=20 + KW) == "6.7(2)(2)"
    assert void(market, "BIOGAS", delivery=KW, mtu=HOUR + 1) == "6.7(2)(2)"
    market.nominate("BIOGAS", delivery=20, mtu=HOUR)
    assert void(market, "WIND-AUX", offtake=KW) == "6.7(2)(3)"

    assert void(market, "FARM", delivery=50 + KW) == "6.7(2)(2)"
    swapped = [{"entity": e, "delivery": q, "mtu": HOUR} for e, q in [("BIOGAS", 60), ("FARM", 9)]]
    market.send("wind", "nominations", *swapped)  # the last ones do not count against these
    assert forward(market, "wind", "left_to_deliver") == [1]

    assert void(market, "PUMP", offtake=20 + KW) == "6.7(2)(3)"
    market.nominate("PUMP", offtake=20, mtu=HOUR)
    assert forward(market, "hyd", "to_take", "left_to_take") == [20, 0]


def test_checks_4_to_6_bound_it_by_capacity_and_rights(registering):
    market = registering
    trade(market, "maker", "hyd", 900)
    trade(market, "maker", "trd", 900)
    for entity, available in {"UNIT": 350, "BIOGAS": 55, "PUMP": 90}.items():
        market.feed("available-capacity", entity=entity, available=available, mtu="18:15-18:30")
    market.feed("long-term-rights", entity="TRD-AL", export=9, **{"import": 40})
    market.feed("long-term-rights", entity="TRD-BG", **{"import": 6})
    with_positions(market, GEN=900, WIND=900, AGG=900, TRD=900)
    for entity, column, most, check in [
        ("UNIT", "delivery", 350, 4), ("BIOGAS", "delivery", 55, 4), ("FARM", "delivery", 80, 4),
        ("POOL", "delivery", 70, 4), ("PUMP", "offtake", 90, 5), ("TRD-AL", "delivery", 40, 6),
        ("TRD-AL", "offtake", 9, 6), ("TRD-BG", "delivery", 6, 6), ("TRD-BG", "offtake", 0, 6),
    ]:  # fmt: skip
        market.nominate(entity, mtu=HOUR, **{column: most})
        assert void(market, entity, **{column: most + KW}) == f"6.7(2)({check})"
    assert forward(market, "trd", "left_to_deliver", "left_to_take") == [900 - 46, 900 - 9]


def test_only_the_rulebooks_entities_take_a_nomination(registering):
    market = registering
    for user, columns in {
        "gen": {"UNIT": ["delivery"], "AUX": ["offtake"], "GEN-AL": ["offtake"]},
        "hyd": {"HYDRO": ["delivery"], "PUMP": ["offtake"], "CHP": ["delivery"]},
        "sup": {"LOAD": ["offtake"], "SUP-AL": ["delivery", "offtake"]},
        "self": {"MILL": ["offtake"], "SELF-AL": ["delivery"]},
        "tso": {"LOSSES": ["offtake"]},
        "resop": {},
        "maker": {},
    }.items():
        subjects = market.table(user, "nominations")["subjects"]
        assert {each["key"]["entity"]: each["columns"] for each in subjects} == columns
    with_positions(market, HYD=10)
    for row, code in [
        ({"entity": "UNIT", "delivery": 1}, "unknown_subject"),
        ({"entity": "PUMP", "delivery": 1}, "column_not_allowed"),
        ({"entity": "HYDRO", "delivery": 1, "mtu": "18:00-18:30"}, "bad_mtu"),
    ]:
        assert market.not_sent("hyd", "nominations", {"mtu": HOUR} | row)[0] == code
    too_fine = {"entity": "HYDRO", "delivery": "0.0001", "mtu": HOUR}
    market.not_sent("hyd", "nominations", too_fine)
    assert "decimals" in market.problem["message"]


def test_a_new_nomination_replaces_the_entitys_last_whole(registering):
    market = registering
    market.feed("net-positions", participant="GEN", position=10)
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=10)
    market.nominate("UNIT", delivery=4, mtu=HOUR)
    market.go("D-1 09:30")
    assert market.book("gen") == [("pending", 4)]


def test_check_1_the_notice_at_nine_and_the_extra_half_hour(registering):
    market = with_positions(registering, GEN=100, SUP=-50)
    market.go("D-1 09:00", -1)
    market.nominate("LOAD", offtake=50, mtu=HOUR)
    market.nominate("UNIT", delivery=100 - KW, mtu=HOUR)
    market.go("D-1 09:00")
    market.restart()

    assert [n["rule"] for n in market.notices("sup", "nominations_cover")] == ["6.8(1)(a)"]
    (short,) = market.notices("gen", "nominations_short")
    assert (short["rule"], "0.001 MW in MTU 19" in short["message"]) == ("6.8(1)(b)", True)
    assert market.notices("trd", "nominations_cover") == []
    assert void(market, "LOAD", offtake=49) == "6.7(2)(1)"
    market.go("D-1 09:30", -1)
    market.nominate("UNIT", delivery=100, mtu=HOUR)
    assert market.orders("gen") == []
    market.go("D-1 09:30")
    assert void(market, "UNIT", delivery=99) == "6.7(2)(1)"
    assert market.book("gen") == [("pending", 100)]
    assert market.notices("gen", "charged") == []


def test_the_orders_that_are_made_and_their_time(registering):
    market = registering
    market.feed("long-term-rights", entity="TRD-AL", mtu=HOUR, export=9, **{"import": 40})
    market.feed("long-term-rights", entity="TRD-BG", mtu=HOUR, **{"import": 6})
    trade(market, "gen", "tso", 20)
    with_positions(market, TRD=30, SUP=-5)
    market.go("D-2 18:00")
    for entity, row in {
        "TRD-AL": {"delivery": 30}, "UNIT": {"delivery": 20}, "LOSSES": {"offtake": 20},
        "LOAD": {"offtake": 5},
    }.items():  # fmt: skip
        market.nominate(entity, mtu=HOUR, **row)
    market.go("D-1 09:30")
    late = {"entity": "TRD-AL", "export": 1}
    assert market.not_sent("tso", "long-term-rights", late) == ("too_late", "6.2.2")
    market.restart()

    nominated, made = market.moment("D-2 18:00"), market.moment("D-1 09:30")
    assert {
        (o["entity"], o["priority"], *numbers(o["segments"][0][:2]), o["made_from"],
         datetime.fromisoformat(o["time"]))
        for user in ("trd", "gen", "tso", "sup")
        for o in market.orders(user)
    } == {
        ("UNIT", "forward", 20, -500, "nomination", nominated),
        ("LOAD", "forward", 5, 3000, "nomination", nominated),
        ("LOSSES", "losses", 20, 3000, "nomination", nominated),
        ("TRD-AL", "lt_ptr", 30, -500, "nomination", nominated),
        ("TRD-AL", "lt_ptr", 10, -500, "rights", made),
        ("TRD-AL", "lt_ptr", 9, 3000, "rights", made),
        ("TRD-BG", "lt_ptr", 6, -500, "rights", made),
    }  # fmt: skip
    market.feed("financial-limits", participant="SUP", limit=5 * 120)
    market.go("D-1 10:30")
    assert {status for user in ("trd", "sup") for status, _ in market.book(user)} == {"valid"}


def test_the_later_nomination_is_cut_first_and_a_repeat_keeps_its_time(registering):
    market = with_positions(registering, GEN=10, WIND=10)
    first = [{"entity": "FARM", "delivery": q, "mtu": mtu} for mtu, q in [(HOUR, 10), (1, 0)]]
    market.send("wind", "nominations", *first)
    market.nominate("UNIT", delivery=10, mtu=HOUR)
    assert market.send("wind", "nominations", *first) == 0
    market.enter("LOAD", "buy", 14)
    market.go("D-1 13:00")
    assert [Decimal(market.trades(user)[0]["quantity"]) for user in ("wind", "gen")] == [10, 4]


def test_rights_that_fall_take_the_nomination_down_with_them(registering):
    market = registering
    market.feed("long-term-rights", entity="TRD-AL", mtu=HOUR, **{"import": 40})
    with_positions(market, TRD=40)
    market.nominate("TRD-AL", delivery=40, mtu=HOUR)
    market.feed("long-term-rights", entity="TRD-AL", mtu=HOUR, **{"import": 25})
    assert forward(market, "trd", "left_to_deliver") == [15]
    market.go("D-1 10:30")
    assert market.book("trd") == [("valid", 25)]
