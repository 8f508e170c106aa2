"""The last data stands, and the borders' capacities reach the markets (4.2.2, 5.7.2, 5.7.5)."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.exchange.model_market import HOUR, KW

BORDERS = "border-capacities"


def border(capacity, source="BG", sink="GR", **more):
    return {"from_zone": source, "to_zone": sink, "capacity": capacity} | more


def standing(market, table, column, day):
    """By hour, for a table with one subject."""
    content, hours = market.ok("tso", "GET", f"/tables/{table}?day={day}"), {}
    for row in content["fallback"] + content["rows"]:
        if row.get("entity", "UNIT") == "UNIT" and column in row:
            assert row["minutes"] == "60"
            hours |= dict.fromkeys(range(int(row["mtu"]), int(row["to_mtu"]) + 1), int(row[column]))
    return [hours[hour] for hour in sorted(hours)]


def bought(market, mtu=HOUR):
    return sum(Decimal(t["quantity"]) for t in market.trades("sup") if t["mtu"] == mtu)


def import_all_there_is(market, *mtus, name="DAM"):
    for mtu in mtus:
        market.enter("BOOK-BG", "sell", 1000, market=name, mtu=mtu)
        market.enter("LOAD", "buy", 1000, market=name, mtu=mtu)


def test_a_unit_goes_on_as_its_day_ended_until_new_data_comes(open_model):
    market = open_model()
    market.enter("UNIT", "sell", 400, day="2026-06-11")
    market.feed("available-capacity", entity="UNIT", available=0, mtu=3)
    assert standing(market, "available-capacity", "available", "2026-06-11") == [400] * 24
    market.feed("available-capacity", entity="UNIT", available=250, mtu=20, to_mtu=24)
    market.feed("available-capacity", entity="UNIT", available=300, day="2026-06-14", mtu=24)
    (tomorrows,) = market.items("gen", "/orders?day=2026-06-11")
    assert "150 MW over" in tomorrows["note"]["message"]

    market.go("D+2 11:00")
    market.restart()
    market.day = "2026-06-13"
    assert market.refused("UNIT", "sell", 250 + KW)[0] == "over_margin"
    market.enter("UNIT", "sell", 250)
    assert standing(market, "available-capacity", "available", "2026-06-14") == [250] * 23 + [300]
    market.go("D 09:00")
    assert standing(market, "available-capacity", "available", "2026-06-15") == [300] * 24


def test_rights_and_reserves_are_for_their_day_alone(open_model):
    market = open_model()
    market.feed("daily-rights", entity="TRD-AL", export=20)
    market.feed("commitment", entity="UNIT", mfrr_up=60)
    market.go("D 17:00")
    market.day = "2026-06-11"
    market.enter("UNIT", "sell", 400, market="CRIDA2")
    assert market.enter("TRD-AL", "buy", KW, day="2026-06-12")["warning"]["code"] == "over_margin"


@pytest.mark.parametrize(
    ("day", "changed"),
    [("2026-03-28", [1, 2, *range(4, 25)]), ("2026-10-24", [1, 2, 3, *range(3, 25)])],
)
def test_a_borders_daily_shape_keeps_to_the_clock(open_model, day, changed):
    market = open_model("D-2 15:00", day=day)
    market.send("tso", BORDERS, *(border(hour, mtu=hour) for hour in range(1, 25)))
    market.go("D 10:00")
    market.restart()
    second, third = (date.fromisoformat(day) + timedelta(days) for days in (1, 2))
    assert standing(market, BORDERS, "capacity", second) == changed
    assert standing(market, BORDERS, "capacity", third)[3:] == list(range(4, 25))

    market.day = second.isoformat()
    import_all_there_is(market, 4)
    market.go("D-1 13:00")
    assert bought(market, 4) == changed[3]


def test_late_capacities_bring_a_public_notice_and_the_last_ones_stand(open_model):
    market = open_model()
    market.go("D-1 11:00", -1)
    market.send("tso", BORDERS, border(100), border(80, "GR", "BG"))
    market.go("D 11:00", -1)
    assert market.notices("gen", "capacities_late") == []

    market.day = "2026-06-11"
    market.send("tso", BORDERS, border(70, "GR", "BG"))
    import_all_there_is(market, HOUR)
    market.go("D-1 11:00")
    for user in ("gen", "reader", "house"):
        (notice,) = market.notices(user, "capacities_late")
        assert notice["rule"] == "4.2.2.4(2)"
        assert ("BG → GR" in notice["message"], "GR → BG" in notice["message"]) == (True, False)
    market.go("D-1 14:45")
    assert bought(market) == 100
    assert market.notices("gen", "capacities_late")[-1]["rule"] == "5.7.5(2)"


def test_capacities_that_come_late_but_before_closure_are_used(open_model):
    market = open_model()
    import_all_there_is(market, HOUR)
    market.go("D-1 12:00", -1)
    assert "carry nothing" in market.notices("sup", "capacities_late")[0]["message"]
    market.send("tso", BORDERS, border(100, mtu="18:00-18:45"), border(60, mtu="18:45-19:00"))
    assert len(market.notices("sup", "capacities_changed")) == 1
    market.go("D-1 12:00")
    market.send("tso", BORDERS, border(500))
    market.go("D-1 13:00")
    assert bought(market) == 60


def test_a_market_without_coupling_awaits_no_capacities(open_model):
    market = open_model("D-1 17:00", profile="decoupled")
    assert market.notices("sup", "capacities_late") == []
    assert market.not_sent("tso", BORDERS, border(1))[0] == "unknown_subject"


def test_new_capacity_starts_a_batch_match(open_model):
    market = open_model("D-1 17:00")
    market.enter("BOOK-BG", "sell", 50, 40, "CONTINUOUS")
    market.enter("LOAD", "buy", 50, 60, "CONTINUOUS")
    market.send("tso", BORDERS, border(30, "GR", "BG"))
    assert market.trades("sup") == []
    for capacity in (30, 10, 30, 30 + KW):
        market.send("tso", BORDERS, border(capacity))
    market.restart()
    fills = [(trade["quantity"], trade["price"]) for trade in market.trades("sup")]
    assert fills == [("30.000", "50.000"), ("0.001", "50.000")]


def test_position_and_ramp_limits_bind_the_day_ahead_auction_only(open_model):
    market = open_model()
    market.send("tso", BORDERS, border(500))
    market.send("tso", BORDERS, border(500, ramp=40, mtu=10, to_mtu=11))
    market.feed("position-limits", zone="GR", mtu="18:15-18:30", **{"import": 120})
    market.feed("position-limits", zone="BG", mtu=21, export=75)
    import_all_there_is(market, 10, 11, 15, HOUR, 21)
    market.go("D-1 14:00")
    assert [bought(market, mtu) for mtu in (10, 11, 15, HOUR, 21)] == [40, 80, 500, 120, 75]
    import_all_there_is(market, HOUR, name="CRIDA1")
    market.go("D-1 15:30")
    assert bought(market) == 500
