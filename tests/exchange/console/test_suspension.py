"""Suspending all trading (5.14(6)) or a product (2.5.2.1), and scheduled changes (2.4.4, 2.6)."""

from datetime import datetime

from tests.exchange.market import DAY

LIVE = {"market": "CONTINUOUS"}
NEXT, FREE = "2026-06-11", "2026-06-12"  # the last day that is listed, and the first that is not


def test_a_general_suspension_deactivates_orders_until_their_owners_activate_them(open_model):
    market = open_model("D-1 16:00")
    resting = market.enter("LOAD", "buy", 10, 50, **LIVE)
    activate = "sup", "POST", "/orders/batch", {"activate": [resting["id"]]}
    assert market.not_done("resume-all") == "not_suspended"
    market.act("suspend-all", reason="A fire")
    market.restart()
    assert market.not_done("suspend-all") == "trading_suspended"
    assert (market.statuses("sup"), market.used("sup")) == (["inactive"], 0)
    assert market.ok("sup", "GET", "/clock")["suspended"] == "A fire"
    for name in ("CONTINUOUS", "CRIDA2"):
        assert market.refused("UNIT", "sell", 10, market=name) == ("trading_suspended", "5.14(6)")
    assert market.refusal(*activate)[1] == "trading_suspended"

    market.act("resume-all")
    market.enter("UNIT", "sell", 10, 50, **LIVE)
    assert market.trades("sup") == []
    market.ok(*activate)
    assert market.fills("sup") == [(10, 50)]


def test_no_auction_closes_during_a_suspension_and_each_then_gets_time(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.act("suspend-all")
    market.go("D-1 14:50")
    assert market.auction()["phase"] == "validating"
    market.act("resume-all")
    assert market.gate("closes") == market.moment("D-1 15:05")
    assert market.gate("closes", "CRIDA1") == market.moment("D-1 15:35")
    market.enter("MILL", "buy", 5)
    market.go("D-1 15:50")
    assert market.fills("sup") + market.fills("self") == [(10, 51), (5, 51)]
    assert market.auction("CRIDA1")["phase"] == "final"


def test_a_suspended_order_type_goes_for_its_days_only(open_model):
    market = open_model()

    def block(name):
        return "gen", "POST", "/orders", market.block_order("UNIT", "sell", name, {1: 5})

    market.ok(*block("first"))
    market.enter("UNIT", "sell", 5)
    market.act("suspend-product", markets="day_ahead", types="block", first_day=DAY, last_day=DAY)
    market.restart()
    assert market.statuses("gen") == ["cancelled", "valid"]
    assert market.refusal(*block("second"))[1:] == ("barred", "2.5.2.1(3)")
    market.day = NEXT
    market.ok(*block("third"))
    market.day = DAY
    market.act("lift", id=market.console("measures")[0]["id"])
    assert market.ok(*block("fourth"))["status"] == "valid"


def test_a_change_holds_for_its_days_and_earlier_ones_keep_their_values(open_model):
    market = open_model()
    cap = {"setting": "auctions.DAM.max_price", "first_day": FREE}
    assert market.console("rules", by="sup")["first_free_day"] == FREE
    listed = cap | {"first_day": NEXT}
    assert market.not_done("schedule-setting", value=4000, **listed) == "day_listed"
    for code, values in (
        ("bad_setting", (-600, "4000.001")),
        ("ambiguous_number", ("4,000", "4.000")),
        ("not_a_number", ("dear", "not held")),
    ):
        for value in values:
            assert market.not_done("schedule-setting", value=value, **cap) == code, value
            assert "max_price" not in market.problem["message"]
    assert market.not_done("schedule-setting", value=1, last_day="9999-12-31", **cap)
    assert "would be 3000" in market.act("schedule-setting", value="4.000,00", **cap)
    market.go("D 10:45")
    market.act("withdraw-setting", id=market.console("rules")["changes"][0]["id"])
    assert market.not_done("withdraw-setting", id=1) == "unknown_change"
    market.restart()
    market.go("D+1 10:45")
    caps = []
    for market.day in (NEXT, FREE, "2026-06-13"):
        caps.append(float(market.auction()["max_price"]))
    assert caps == [3000, 4000, 3000]
    market.day = FREE
    assert market.enter("LOAD", "buy", 1, 4000)["status"] == "valid"


def test_the_calendar_moves_a_closure_and_drops_sessions(open_model):
    market = open_model()
    days = {"first_day": FREE, "last_day": FREE}
    assert market.not_done("change-calendar", held="no", **days) == "cannot_cancel"
    assert market.not_done("change-calendar", time="D-1 14:30", **days) == "bad_setting"
    market.act("change-calendar", time="D-1 11:00", reason="A holiday", **days)
    for name in ("CRIDA2", "CONTINUOUS"):
        market.act("change-calendar", market=name, held="no", **days)
    market.restart()
    calendar = {each["day"]: each for each in market.console("rules", by="sup")["calendar"]}
    assert list(calendar[FREE]["sessions"]) == ["DAM", "CRIDA1", "CRIDA3"]
    assert len(calendar["2026-06-13"]["sessions"]) == 5

    market.day = FREE
    market.go("D-1 17:00")
    announced = datetime.fromisoformat(calendar[FREE]["sessions"]["DAM"][1])
    assert announced == market.gate("closes") == market.moment("D-1 11:00")
    assert market.refused("LOAD", "buy", 1, market="CRIDA2")[0] == "unknown_market"
    assert market.refused("LOAD", "buy", 1, **LIVE)[0] == "no_continuous_trading"
