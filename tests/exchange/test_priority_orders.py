"""Priority orders by category, sender and deadline (4.1.3.2, 4.1.4(2)(k) to (n), 5.4.3)."""

import pytest

from tests.exchange.model_market import (
    HOUR,
    KW,
    entity_row,
    numbers,
    participant_row,
    user_of,
    user_row,
)

TABLE = "priority-orders"
CASES = [  # the sender, the category, the day-ahead side, and the registered capacity
    ("TRIAL", "tso", "commissioning", "sell", 50),
    ("NEW-FARM", "tso", "commissioning", "sell", 20),
    ("HYDRO", "tso", "mandatory_hydro", "sell", 200),
    ("LOSSES", "tso", "losses", "buy", None),
    ("ORPHANS", "lra", "last_resort_res", "sell", 45),
    ("FIT", "resop", "res_fit", "sell", 500),
    ("ROOFS", "resop", "res_fit", "sell", 90),
    ("CHP", "resop", "chp", "sell", 30),
]
OTHER = {"sell": "buy", "buy": "sell"}


def row(entity, side, quantity, market="DAM", mtu=HOUR):
    return {"market": market, "entity": entity, side: quantity, "mtu": mtu}


def orders_for(market, entity):
    return [order for order in market.orders(user_of(entity)) if order["entity"] == entity]


@pytest.fixture(scope="module")
def morning(shared_model):
    return shared_model("D-1 09:00")


@pytest.mark.parametrize(("entity", "sender", "category", "side", "capacity"), CASES)
def test_each_category_has_one_sender(morning, entity, sender, category, side, capacity):
    for other in {"tso", "resop", "lra"} - {sender}:
        assert morning.not_sent(other, TABLE, row(entity, side, 1))[0] == "unknown_subject"
    assert morning.not_sent(sender, TABLE, row(entity, OTHER[side], 1))[0] == "side_not_allowed"
    if capacity:
        assert morning.not_sent(sender, TABLE, row(entity, side, capacity + KW))[0] == "over_margin"
    morning.send(sender, TABLE, row(entity, side, capacity or 77))

    (order,) = orders_for(morning, entity)
    assert (order["priority"], order["side"], order["entered_by"]) == (category, side, sender)
    (step,) = order["segments"]
    assert numbers(step[:2]) == [capacity or 77, -500 if side == "sell" else 3000]


def test_a_trader_neither_enters_nor_changes_one(morning):
    assert morning.not_sent("hyd", TABLE, row("HYDRO", "sell", 1))[0] == "not_your_table"
    assert morning.not_sent("tso", TABLE, row("UNIT", "sell", 1))[0] == "unknown_subject"
    assert morning.not_sent("lra", TABLE, row("POOL", "sell", 1))[0] == "unknown_subject"
    refused = morning.refused("HYDRO", "sell", 1, -500, priority="mandatory_hydro")
    assert refused == ("priority_not_yours", "4.1.3.2")

    morning.send("tso", TABLE, row("HYDRO", "sell", 9, mtu=1))
    path = f"/orders/{morning.orders('hyd')[-1]['id']}"
    change = {"version": 1, "order": morning.order("HYDRO", "sell", 9, mtu=1)}
    assert morning.refusal("hyd", "PUT", path, change)[1] == "priority_not_yours"
    assert morning.refusal("hyd", "DELETE", path)[1] == "priority_not_yours"
    morning.send("tso", TABLE, row("HYDRO", "sell", "", mtu=1))
    assert morning.ok("hyd", "GET", path)["status"] == "cancelled"


def test_a_last_resort_aggregator_acts_only_for_what_it_represents(open_model):
    market = open_model("D-1 09:00")
    market.register(
        participants=[participant_row("NEXT", "last_resort_aggregator", status="active")],
        entities=[entity_row("STRAYS", "NEXT", "res_portfolio", capacity=5)],
        users=[user_row("next", "NEXT", "last_resort_aggregator")],
    )
    market.send("lra", TABLE, row("ORPHANS", "sell", 3))
    assert market.not_sent("next", TABLE, row("ORPHANS", "sell", 1))[0] == "unknown_subject"
    assert market.table("next", TABLE)["rows"] == []


@pytest.mark.parametrize(("profile", "kind"), [("rulebook", "CRIDA"), ("decoupled", "LIDA")])
def test_deadlines_to_the_second(open_model, profile, kind):
    market = open_model("D-2 09:30", profile=profile)
    for name, opens, due in [
        ("DAM", "D-2 10:00", "D-1 09:30"),
        (f"{kind}1", "D-1 13:00", "D-1 13:30"),
        (f"{kind}2", "D-1 15:30", "D-1 20:00"),
        (f"{kind}3", "D-1 22:30", "D 08:00"),
    ]:
        rule = "4.1.3.2" if name == "DAM" else "5.4.3"
        market.go(opens, -1)
        assert market.not_sent("resop", TABLE, row("FIT", "sell", 1, name)) == ("too_early", rule)
        market.go(due)
        assert market.send("resop", TABLE, row("FIT", "sell", 1, name)) == 1
        market.go(due, 1)
        for quantity in (2, ""):
            late = row("FIT", "sell", quantity, name)
            assert market.not_sent("resop", TABLE, late) == ("too_late", rule)
    assert market.not_sent("resop", TABLE, row("FIT", "sell", 1, "CONTINUOUS"))[0] == (
        "unknown_market"
    )


@pytest.mark.parametrize(("profile", "name"), [("rulebook", "CRIDA2"), ("decoupled", "LIDA2")])
def test_deviations_go_either_way_within_what_was_traded(open_model, profile, name):
    market = open_model("D-1 09:00", profile=profile)
    market.make_market()
    for entity, sender, _, side, _ in CASES:
        market.send(sender, TABLE, row(entity, side, 12))
    market.go("D-1 17:00")

    for entity, sender, category, side, capacity in CASES:
        for way, most in [(side, capacity and capacity - 12), (OTHER[side], 12)]:
            if most:
                code, rule = market.not_sent(sender, TABLE, row(entity, way, most + KW, name))
                assert code == "over_margin"
                assert rule == "5.9.3(4)(e)" or (entity, way) != ("FIT", "sell")
            market.send(sender, TABLE, row(entity, way, most or 999, name))
            order = orders_for(market, entity)[-1]
            assert (order["priority"], order["status"]) == (category, "valid")
            assert numbers(order["segments"][0])[1] == (-9999 if way == "sell" else 9999)


def test_a_row_without_mtus_covers_those_of_its_auction(open_model):
    market = open_model("D-1 23:00")
    market.send("resop", TABLE, row("FIT", "sell", 5, "CRIDA3", mtu=""))
    assert [order["mtu"] for order in market.orders("resop")] == list(range(13, 25))
    assert market.not_sent("resop", TABLE, row("FIT", "sell", 5, "CRIDA3", mtu=12))


def test_the_owners_orders_give_way_to_a_priority_order(open_model):
    market = open_model("D-1 17:00")
    market.enter("HYDRO", "sell", 120, market="CRIDA2")
    market.enter("HYDRO", "sell", 50, market="CONTINUOUS")
    market.send("tso", TABLE, row("HYDRO", "sell", 30, "CRIDA2"))
    assert market.book("hyd") == [("valid", 120), "active", ("valid", 30)]
    market.send("tso", TABLE, row("HYDRO", "sell", 100, "CRIDA2"))
    assert market.book("hyd") == [("valid", 100), "inactive", ("valid", 100)]


def test_a_priority_order_gives_nothing_to_correct_until_it_has_traded(open_model):
    market = open_model("D-1 17:00")
    market.make_market("CRIDA2")
    market.send("resop", TABLE, row("CHP", "sell", 20, "CRIDA2"))
    for name in ("CRIDA2", "CONTINUOUS"):
        assert market.refused("CHP", "buy", KW, market=name)[0] == "over_margin"
    market.go("D-1 22:30")
    assert market.enter("CHP", "buy", 20, market="CONTINUOUS")["status"] == "active"


def test_at_the_floor_the_categories_are_cut_in_the_regulators_sequence(open_model):
    market = open_model("D-1 09:00")
    for entity, sender, _, side, _ in CASES:
        if entity in ("TRIAL", "ORPHANS", "FIT", "CHP", "HYDRO"):
            market.send(sender, TABLE, row(entity, side, 10))
    market.enter("UNIT", "sell", 10, -500)
    market.enter("LOAD", "buy", 25)
    market.go("D-1 13:00")
    sold = {
        trade["entity"]: float(trade["quantity"])
        for user in ("gen", "hyd", "lra", "resop")
        for trade in market.trades(user)
    }
    assert sold == {"HYDRO": 10, "CHP": 10, "FIT": 5}
