"""Who may trade what, and how much, in every market (4.1.4(2), 4.2.5, 5.2.3(2), 5.9)."""

from decimal import Decimal

import pytest

from tests.exchange.model_market import CENT, HOUR, KW, numbers, user_of

BORDERS = {
    "TRD-AL": ("import", "export"), "SUP-AL": ("import", "export"), "SELF-AL": ("import",),
    "GEN-AL": ("export",), "WIND-AL": ("export",), "AGG-AL": ("export",),
}  # fmt: skip
UNBOUNDED = None


def give_rights(market, table, **quantities):
    rows = ({"entity": e} | {way: quantities[way] for way in ways} for e, ways in BORDERS.items())
    market.send("tso", table, *rows)


def check_margin(market, name, entity, side, most, rule):
    """A kilowatt more is refused, in one order or in two. The orders leave no trace."""
    price = 70 if side == "sell" else 30
    if most is UNBOUNDED:
        receipts = [market.enter(entity, side, 99_999, price, name)]
    else:
        assert market.refused(entity, side, most + KW, price, name) == ("over_margin", rule)
        receipts = [market.enter(entity, side, most, price, name)] if most else []
        assert market.refused(entity, side, KW, price, name) == ("over_margin", rule)
    assert {receipt["status"] for receipt in receipts} <= {"valid", "active"}
    market.cancel(user_of(entity), *receipts)


@pytest.fixture(scope="module")
def day_ahead(shared_model):
    market = shared_model("D-2 15:00")
    positions = {"GEN": 100, "HYD": -30, "WIND": 35, "AGG": 12, "SUP": -50, "SELF": -5, "LRS": -7}
    for code, position in positions.items():
        market.feed("net-positions", participant=code, position=position, mtu=HOUR)
    market.send("gen", "bilateral-trades", {"counterparty": "TRD", "buy": 4, "mtu": HOUR})
    market.send("trd", "bilateral-trades", {"counterparty": "GEN", "sell": 4, "mtu": HOUR})
    give_rights(market, "daily-rights", **{"import": 25, "export": 15})
    market.feed("long-term-rights", entity="TRD-AL", mtu=HOUR, **{"import": 40, "export": 9})
    for entity, available in {"UNIT": 350, "PUMP": 90, "BIOGAS": 55}.items():
        market.feed("available-capacity", entity=entity, available=available)
    market.go("D-2 16:00")
    for entity, delivery in {"UNIT": 100, "FARM": 20, "BIOGAS": 15, "POOL": 12}.items():
        market.nominate(entity, delivery=delivery, mtu=HOUR)
    for entity, offtake in {"AUX": 4, "PUMP": 30, "LOAD": 50, "MILL": 5, "LRS-LOAD": 7}.items():
        market.nominate(entity, offtake=offtake, mtu=HOUR)
    market.feed("priority-orders", market="DAM", entity="HYDRO", sell=45, mtu=HOUR)
    market.send("resop", "priority-orders", {"market": "DAM", "entity": "CHP", "sell": 8})
    market.go("D-1 10:45")
    return market


@pytest.mark.parametrize(
    ("entity", "side", "most", "letter"),
    [
        ("UNIT", "sell", 350 - 100, "d"),
        ("UNIT", "buy", 100, "h"),
        ("HYDRO", "sell", 200 - 45, "d"),
        ("HYDRO", "buy", 0, "h"),  # mandatory hydro is no nomination
        ("CHP", "sell", 30 - 8, "d"),
        ("AUX", "buy", UNBOUNDED, ""),
        ("AUX", "sell", 4, "g"),
        ("FARM", "sell", 80 - 20, "f"),
        ("FARM", "buy", 20, "h"),
        ("BIOGAS", "sell", 55 - 15, "d"),
        ("BIOGAS", "buy", 15, "h"),
        ("WIND-AUX", "buy", UNBOUNDED, ""),
        ("POOL", "sell", 70 - 12, "f"),
        ("POOL", "buy", 12, "h"),
        ("BIOMASS", "sell", 40, "d"),
        ("BIOMASS", "buy", 0, "h"),
        ("AGG-AUX", "buy", UNBOUNDED, ""),
        ("PUMP", "buy", 90 - 30, "e"),
        ("PUMP", "sell", 30, "g"),
        *((load, "buy", UNBOUNDED, "") for load in ("LOAD", "MILL", "LRS-LOAD", "USS-LOAD")),
        ("LOAD", "sell", 50, "g"),
        ("MILL", "sell", 5, "g"),
        ("LRS-LOAD", "sell", 7, "g"),
        ("USS-LOAD", "sell", 0, "g"),
        ("TRD-AL", "sell", 25, "a"),  # long-term rights neither add to it nor use it
        ("SUP-AL", "sell", 25, "a"),
        ("SELF-AL", "sell", 5, "c"),
        *((f"{owner}-AL", "buy", 15, "b") for owner in ("TRD", "SUP", "GEN", "WIND", "AGG")),
        ("TRD-BG", "sell", 0, "a"),
        ("TRD-BG", "buy", 0, "b"),
    ],
)
def test_day_ahead_margins(day_ahead, entity, side, most, letter):
    check_margin(day_ahead, "DAM", entity, side, most, f"4.2.5(5)({letter})")


def test_a_self_suppliers_imports_follow_its_own_bids(day_ahead):
    load = day_ahead.enter("MILL", "buy", 12)
    check_margin(day_ahead, "DAM", "SELF-AL", "sell", 5 + 12, "4.2.5(5)(c)")
    imported = day_ahead.enter("SELF-AL", "sell", 17)
    day_ahead.cancel("self", load)
    assert day_ahead.book("self")[-1] == ("valid", 5)
    day_ahead.cancel("self", imported)

    load = day_ahead.enter("MILL", "buy", 500)
    check_margin(day_ahead, "DAM", "SELF-AL", "sell", 25, "4.2.5(5)(a)")
    day_ahead.cancel("self", load)


def test_the_room_that_is_shown_is_the_room_that_there_is(day_ahead):
    shown = {
        (each["entity"], each["side"]): numbers(each["margin"])[4 * HOUR - 1]
        - numbers(each["used"])[4 * HOUR - 1]
        for each in day_ahead.items("gen", f"/margins/{day_ahead.day}")
    }
    assert shown == {
        ("UNIT", "sell"): 250, ("UNIT", "buy"): 100, ("AUX", "sell"): 4, ("GEN-AL", "buy"): 15
    }  # fmt: skip


def trade_until_evening(market, first_auction):
    """Net: UNIT sold 220, BIOGAS and FARM 30 each; LOAD bought 90, PUMP 40, MILL 20, AUX 6."""
    give_rights(market, "daily-rights", **{"import": 25, "export": 15})
    give_rights(market, "intraday-rights", **{"import": 18, "export": 11})
    market.make_market()
    for entity, quantity in {"LOAD": 100, "PUMP": 40, "MILL": 20, "AUX": 6, "TRD-AL": 15}.items():
        market.enter(entity, "buy", quantity)
    for entity, quantity in {"UNIT": 200, "BIOGAS": 30, "FARM": 50, "SELF-AL": 8}.items():
        market.enter(entity, "sell", quantity)
    market.go("D-1 14:00")
    market.make_market(first_auction)
    for entity, side, quantity in [
        ("UNIT", "sell", 20), ("FARM", "buy", 20), ("LOAD", "sell", 10), ("TRD-AL", "sell", 3),
    ]:  # fmt: skip
        market.enter(entity, side, quantity, market=first_auction)
    market.go("D-1 17:00")
    for entity, available in {"UNIT": 350, "PUMP": 90, "BIOGAS": 55}.items():
        market.feed("available-capacity", entity=entity, available=available)
    return market


@pytest.fixture(scope="module")
def evenings(shared_model):
    coupled = trade_until_evening(shared_model(), "CRIDA1")
    alone = trade_until_evening(shared_model(profile="decoupled"), "LIDA1")
    return {"LIDA2": alone, "CRIDA2": coupled, "CONTINUOUS": coupled}


intraday = pytest.mark.parametrize("name", ["LIDA2", "CRIDA2", "CONTINUOUS"])
AVAILABLE = {"LIDA2": "ab", "CRIDA2": "cd", "CONTINUOUS": "ee"}  # 5.9.1(1): to sell, to buy


@intraday
def test_intraday_orders_against_available_capacity(evenings, name):
    for entity, available, sold in [("UNIT", 350, 220), ("BIOGAS", 55, 30), ("BIOMASS", 40, 0)]:
        selling, buying = (f"5.9.1(1)({letter})" for letter in AVAILABLE[name])
        check_margin(evenings[name], name, entity, "sell", available - sold, selling)
        check_margin(evenings[name], name, entity, "buy", sold, buying)


@intraday
def test_intraday_margins_of_other_entities(evenings, name):
    for case in [
        ("TRD-AL", "sell", 18 - 3, "5.9.3(4)(a)"),
        ("SUP-AL", "sell", 18, "5.9.3(4)(a)"),
        *((f"{p}-AL", "buy", 11, "5.9.3(4)(b)") for p in ("TRD", "SUP", "GEN", "WIND", "AGG")),
        ("TRD-BG", "sell", 0, "5.9.3(4)(a)"),
        ("SELF-AL", "sell", 20 - 8, "5.9.3(4)(c)"),
        ("FARM", "sell", 80 - 30, "5.9.3(4)(d)"),
        ("POOL", "sell", 70, "5.9.3(4)(d)"),
        ("LOAD", "sell", 90, "5.9.3(4)(f)"),
        ("MILL", "sell", 20, "5.9.3(4)(f)"),
        ("PUMP", "sell", 40, "5.9.3(4)(f)"),
        ("AUX", "sell", 6, "5.9.3(4)(f)"),
        ("FARM", "buy", 30, "5.9.3(4)(g)"),
        ("POOL", "buy", 0, "5.9.3(4)(g)"),
        ("PUMP", "buy", 90 - 40, "5.2.3(2)(g)"),
        *((e, "buy", UNBOUNDED, "") for e in ("LOAD", "MILL", "AUX", "WIND-AUX", "AGG-AUX")),
    ]:
        check_margin(evenings[name], name, *case)


@intraday
def test_a_unit_keeps_room_for_its_reserves(evenings, name):
    market = evenings[name]
    market.feed("technical-limits", entity="UNIT", minimum=120, agc_minimum=150, agc_maximum=330)
    manual = {"fcr_up": 5, "mfrr_up": 20, "fcr_down": 4, "mfrr_down": 10}
    automatic = manual | {"afrr_up": 30, "afrr_down": 25}
    for awards, committed, to_sell, to_buy in [
        (manual, "yes", 350 - 25 - 220, 220 - 14 - 120),
        (manual, "no", 350 - 25 - 220, 220 - 14),
        (automatic, "yes", 330 - 55 - 220, 220 - 39 - 150),
        (automatic, "no", 330 - 55 - 220, 220 - 39),
    ]:
        market.feed("commitment", entity="UNIT", committed=committed, schedule=220, **awards)
        check_margin(market, name, "UNIT", "sell", to_sell, "5.9.2(1)(a)")
        check_margin(market, name, "UNIT", "buy", to_buy, "5.9.2(1)(b)")
    market.feed("commitment", entity="UNIT", **dict.fromkeys([*automatic, "committed"], ""))


@pytest.mark.parametrize("name", ["DAM", "LIDA2", "CRIDA2", "CONTINUOUS"])
def test_what_nobody_may_trade(day_ahead, evenings, name):
    market, clause = (day_ahead, "4.1.4(2)") if name == "DAM" else (evenings[name], "5.2.3(2)")
    for entity in ("GEN-AL", "WIND-AL", "AGG-AL"):
        assert market.refused(entity, "sell", 1, market=name) == (
            "side_not_allowed",
            f"{clause}(i)",
        )
    assert market.refused("SELF-AL", "buy", 1, market=name) == ("side_not_allowed", f"{clause}(j)")
    for entity in ("TRIAL", "NEW-FARM"):
        assert market.refused(entity, "sell", 1, market=name) == ("priority_only", clause)
    foreign = market.order("UNIT", "sell", 1, market=name)
    assert market.refusal("hyd", "POST", "/orders", foreign) == (403, "not_your_entity", clause)


@pytest.mark.parametrize("name", ["DAM", "LIDA2", "CRIDA2", "CONTINUOUS"])
def test_prices_to_the_cent(day_ahead, evenings, name):
    market = day_ahead if name == "DAM" else evenings[name]
    low, high, rule = (-500, 3000, "4.2.5(2)") if name == "DAM" else (-9999, 9999, "5.9.3(2)")
    for entity, side, limit, step in [("LOAD", "buy", low, -CENT), ("UNIT", "sell", high, CENT)]:
        assert market.refused(entity, side, 1, limit + step, name)[1] == rule
        market.cancel(user_of(entity), market.enter(entity, side, 1, limit, name))
    assert market.notices("gen", market.problem["code"])[-1]["rule"] == rule


@pytest.mark.parametrize(
    ("profile", "gates"),
    [
        ("decoupled", [("LIDA1", "D-1 13:00", "D-1 15:00"), ("LIDA3", "D-1 22:30", "D 10:00")]),
        ("rulebook", [("DAM", "D-2 10:00", "D-1 12:00"), ("CRIDA2", "D-1 15:30", "D-1 22:00")]),
        ("rulebook", [("CONTINUOUS", "D-1 15:30", "D 17:00")]),
    ],
)
def test_gates_to_the_second(open_model, profile, gates):
    market = open_model("D-2 09:30", profile=profile)
    for name, opens, closes in gates:
        rule = "4.2.5(1)" if name == "DAM" else "5.9.3(1)"
        market.go(opens, -1)
        assert market.refused("LOAD", "buy", 1, market=name) == ("gate_not_open", rule)
        market.go(opens)
        market.enter("LOAD", "buy", 1, market=name)
        market.go(closes, -1)
        last = market.enter("LOAD", "buy", 1, market=name)
        market.go(closes)
        assert market.refused("LOAD", "buy", 1, market=name)[0].endswith("_closed")
        assert market.refusal("sup", "DELETE", f"/orders/{last['id']}")[0] == 409


def test_a_margin_is_shared_by_all_open_markets_and_survives_amendments(open_model):
    market = open_model("D-1 17:00")
    auction = market.enter("UNIT", "sell", 250, 70, "CRIDA2")
    resting = market.enter("UNIT", "sell", 100, 70, "CONTINUOUS")
    market.enter("LOAD", "buy", 40, market="CONTINUOUS")  # 40 are sold, and 60 rest

    def amend(receipt, version, quantity, name):
        order = market.order("UNIT", "sell", quantity, 70, name)
        change = {"version": version, "order": order}
        return market.call("gen", "PUT", f"/orders/{receipt['id']}", change).json()

    assert market.refused("UNIT", "sell", 50 + KW, 70, "CONTINUOUS", contract="HH38")[0] == (
        "over_margin"
    )
    assert amend(auction, 1, 300 + KW, "CRIDA2")["code"] == "over_margin"
    assert amend(resting, 2, 110 + KW, "CONTINUOUS")["code"] == "over_margin"
    assert amend(resting, 2, 110, "CONTINUOUS")["status"] == "active"

    market.ok("gen", "POST", "/orders/deactivate", {})
    assert amend(auction, 1, 250 + KW, "CRIDA2")["status"] == "valid"
    market.go("D-1 22:10")  # the auction is clearing, and its order still counts
    waking = {"activate": [resting["id"]]}
    assert market.refusal("gen", "POST", "/orders/batch", waking)[1] == "over_margin"
    market.go("D-1 22:30")
    assert market.ok("gen", "POST", "/orders/batch", waking)["activated"][0]["status"] == "active"


def test_finer_data_binds_at_its_tightest(open_model):
    market = open_model()
    market.feed("available-capacity", entity="UNIT", available="123.456", mtu="18:30-18:45")
    check_margin(market, "DAM", "UNIT", "sell", Decimal("123.456"), "4.2.5(5)(d)")
    market.go("D-1 17:00")
    market.enter("UNIT", "sell", 400, market="CONTINUOUS", contract="HH37")
    assert market.refused("UNIT", "sell", "123.457", market="CONTINUOUS", contract="HH38")
    market.enter("UNIT", "sell", "123.456", market="CONTINUOUS", contract="HH38")


@pytest.mark.parametrize("name", ["CRIDA2", "CONTINUOUS"])
def test_a_cost_floor_binds_only_intraday_sells_and_only_if_the_profile_has_it(
    open_model, evenings, name
):
    market = open_model("D-1 17:00", cost_floor="true")
    assert market.refused("UNIT", "sell", 1, "61.36", name)[0] == "below_cost"
    market.enter("UNIT", "sell", 1, "61.37", name)
    market.enter("UNIT", "sell", 1, 0, day="2026-06-11")
    market.enter("HYDRO", "sell", 1, 0, name)
    evenings[name].cancel("gen", evenings[name].enter("UNIT", "sell", 1, 0, name))


def test_the_day_ahead_auction_takes_only_the_order_types_of_its_profile(open_model):
    market = open_model(order_types='["curve"]')
    block = market.block_order("UNIT", "sell", "b", {1: 1})
    refusal = market.refusal("gen", "POST", "/orders", block)
    assert refusal[1:] == ("order_type_not_admitted", "4.2.5(4)")
