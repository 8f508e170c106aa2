"""The four non-compliance charges (4.4.2, 6.8), at the illustrative rates of the profiles."""

from datetime import datetime
from decimal import Decimal

import pytest

from emporion_shared.messages.positions import Charge
from tests.exchange.model_market import HOUR, KW, entity_row, user_of

EVERY_HOUR = range(1, 25)


def charges(market, user, kind):
    return [c for c in market.items(user, f"/charges?day={market.day}") if c["kind"] == kind]


def working(charge):
    return [str(line) for line in Charge(**charge).working]


def levied(market, user, kind):
    found = charges(market, user, kind)
    assert not any(charge["avoidable_until"] for charge in found)
    return sum(Decimal(charge["amount"]) for charge in found)


def looming(market, user, kind):
    return [
        (Decimal(charge["amount"]), datetime.fromisoformat(charge["avoidable_until"]))
        for charge in charges(market, user, kind)
    ]


def offer_all_day(market, entity, quantity, but=None):
    quantities = dict.fromkeys(EVERY_HOUR, quantity) | {HOUR: but or quantity}
    market.add(user_of(entity), market.block_order(entity, "sell", entity, quantities, 2000))


@pytest.mark.parametrize(("short", "amount"), [(0, 0), (KW, 4400)])
def test_a_unit_must_offer_all_that_is_available_in_every_mtu(open_model, short, amount):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=100)
    market.feed("available-capacity", entity="UNIT", available=350)
    market.feed("priority-orders", market="DAM", entity="HYDRO", sell=45, mtu=HOUR)
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=100)
    offer_all_day(market, "UNIT", 250, but=250 - short)
    offer_all_day(market, "HYDRO", 200, but=155 - short)
    market.enter("AUX", "buy", 9)
    market.go("D-1 12:00")
    market.feed("available-capacity", entity="UNIT", available=400)  # too late to count
    market.go("D-1 12:55", -1)
    assert levied(market, "gen", "must_offer") == 0
    market.go("D-1 12:55")

    # 10 €/MW × 1.1 × the registered capacity, of generating units only
    assert levied(market, "gen", "must_offer") == amount
    assert levied(market, "hyd", "must_offer") == amount / 2
    assert levied(market, "wind", "must_offer") == 0
    assert levied(market, "house", "must_offer") == amount * 1.5
    assert len(market.notices("gen", "charged")) == bool(amount)


def test_buying_back_a_nomination_leaves_capacity_unoffered(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=100)
    market.go("D-2 16:00")
    market.nominate("UNIT", delivery=100)
    assert looming(market, "gen", "must_offer") == [(4400, market.moment("D-1 12:00"))]
    offer_all_day(market, "UNIT", 300)
    assert looming(market, "gen", "must_offer") == []
    market.enter("UNIT", "buy", KW)
    assert [(c["entity"], c["mtu"]) for c in charges(market, "gen", "must_offer")] == [
        ("UNIT", HOUR)
    ]
    assert charges(market, "house", "must_offer") == []  # a warning is private
    market.go("D-1 13:00")
    assert levied(market, "gen", "must_offer") == 4400


def test_the_units_are_those_that_were_registered_at_closure(open_model):
    market = open_model()
    offer_all_day(market, "UNIT", 400)
    market.go("D-1 12:00")
    later = entity_row("LATE", "GEN", "generating_unit", capacity=100)
    grown, retired = {"id": "UNIT", "capacity": "500"}, {"id": "HYDRO", "in_service": "no"}
    market.register(entities=[later, grown, retired])
    market.restart()
    market.go("D-1 13:00")
    assert [levied(market, user, "must_offer") for user in ("gen", "hyd")] == [0, 2200]


def test_the_counter_runs_through_the_year_and_starts_again(open_model):
    market = open_model(day="2026-12-27")
    market.day = "2026-12-28"
    offer_all_day(market, "UNIT", 400)
    market.day = "2026-12-31"
    market.go("D-1 10:00")
    market.restart()  # the first day has ended, and is not read again
    assert looming(market, "gen", "must_offer")[0][0] == 8800
    market.go("D+2 16:00")

    amounts = []
    for market.day in [*(f"2026-12-{day}" for day in range(27, 32)), "2027-01-01", "2027-01-02"]:
        amounts.append(str(levied(market, "gen", "must_offer")))
    assert amounts == ["4400.00", "0", "6222.54", "7621.02", "8800.00", "4400.00", "6222.54"]
    market.day = "2026-12-31"
    assert working(charges(market, "gen", "must_offer")[0])[-1] == (
        "10.00 €/MW × (1 + 0.1) × 4^0.5 × 400 MW = 8,800.00 €"
    )


@pytest.mark.parametrize(
    ("profile", "share", "nominated", "other", "amount"),
    [
        ("rulebook", 30, 30, 70, 30_000),
        ("rulebook", 30, 10, 90, 0),
        ("rulebook", 30, 20, 80, 0),
        ("rulebook", 30, 20 + KW, 80 - KW, 3),
        ("rulebook", 4, 30, 70, 0),
        ("rulebook", "4.0001", 30, 70, 30_000),
        ("today", 30, 30, 70, 10 * 4000 / 4),
    ],
)
def test_a_large_supplier_may_nominate_only_a_share(
    open_model, profile, share, nominated, other, amount
):
    market = open_model("D-2 15:00", profile=profile)
    market.register(participants=[{"id": "SUP", "retail_share": str(share)}])
    market.feed("net-positions", participant="SUP", position=-nominated, mtu=HOUR)
    market.go("D-2 16:00")
    market.nominate("LOAD", offtake=nominated, mtu=HOUR)
    market.make_market()
    market.enter("LOAD", "buy", other)
    warning = [(amount, market.moment("D-1 12:00"))] if amount else []
    assert looming(market, "sup", "forward_share") == warning
    market.enter("LOAD", "buy", 500, 1)  # not accepted, so it does not help
    market.go("D-1 13:00")
    assert levied(market, "sup", "forward_share") == amount


@pytest.mark.parametrize(("profile", "hours"), [("rulebook", 1), ("today", Decimal("0.25"))])
def test_what_is_not_nominated_is_charged_as_far_as_it_could_have_been(open_model, profile, hours):
    market = open_model("D-2 15:00", profile=profile)
    positions = {"GEN": 100, "WIND": 100, "TRD": 100, "SUP": -100, "HYD": -300, "AGG": -100}
    for code, position in (positions | {"SELF": -100, "MAKER": 100}).items():
        market.feed("net-positions", participant=code, position=position, mtu=HOUR)
    market.feed("available-capacity", entity="UNIT", available=85)
    market.feed("long-term-rights", entity="TRD-AL", export=50, **{"import": 70})
    market.feed("long-term-rights", entity="AGG-AL", export=30)
    market.go("D-2 16:00")
    for entity, quantity in {"UNIT": 60, "FARM": 60, "TRD-AL": 60}.items():
        market.nominate(entity, delivery=quantity, mtu=HOUR)
    for entity, quantity in {"LOAD": 60, "PUMP": 60, "AGG-AL": 10, "MILL": 100}.items():
        market.nominate(entity, offtake=quantity, mtu=HOUR)
    expected = [
        ("gen", "delivery_mismatch", 25),
        ("wind", "delivery_mismatch", 40),
        ("trd", "delivery_mismatch", 10),
        ("maker", "delivery_mismatch", 0),
        ("sup", "offtake_mismatch", 40),
        ("hyd", "offtake_mismatch", 240),  # it has a pumping unit, so nothing bounds this
        ("agg", "offtake_mismatch", 20),
        ("self", "offtake_mismatch", 0),
    ]

    market.go("D-1 09:30", -1)
    for user, kind, quantity in expected:
        warning = [(quantity * hours * 150, market.moment("D-1 09:30"))] if quantity else []
        assert looming(market, user, kind) == warning, user
    market.go("D-1 09:30")
    market.restart()
    for user, kind, quantity in expected:
        assert levied(market, user, kind) == quantity * hours * 150, user
    assert levied(market, "house", "offtake_mismatch") == 300 * hours * 150
    assert working(charges(market, "gen", "delivery_mismatch")[0]) == [
        "MTU 19: the lesser of 40 MW not nominated and 25 MW of unused capacity and rights. "
        f"25 MW × {hours} h × 150.00 €/MWh = {25 * hours * 150:,.2f} €"
    ]
