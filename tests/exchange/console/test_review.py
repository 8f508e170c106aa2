"""Surveillance alerts (2.1.2(5)) and the audit trail (3.9.1(5))."""

from emporion_exchange.api import console
from emporion_shared.messages.console import AuditLine
from tests.exchange.market import CONSOLE, DAY

LIVE = {"market": "CONTINUOUS"}


def alerts(market, kind):
    return [each for each in market.console(f"alerts?day={DAY}") if each["kind"] == kind]


def accused(market, kind):
    return [each["participant"] for each in alerts(market, kind)]


def audit(market, query):
    return [AuditLine(**line) for line in market.console(f"audit?{query}")]


def test_a_trade_within_one_participant_is_raised_and_reviewed(open_model):
    market = open_model("D-1 16:00")
    market.enter("HYDRO", "sell", 10, **LIVE)
    market.enter("LOAD", "buy", 5, **LIVE)
    market.enter("PUMP", "buy", 5, **LIVE)
    (alert,) = alerts(market, "own_trade")
    assert (alert["participant"], alert["verdict"]) == ("HYD Ltd", None)
    assert market.not_done("review-alert", id="x", verdict="cleared") == "unknown_alert"
    market.act("review-alert", id=alert["id"], verdict="reported", reason="Sent on")
    market.restart()
    assert alerts(market, "own_trade") == [alert | {"verdict": "reported", "note": "Sent on"}]


def test_capacity_is_withheld_by_not_offering_it_or_by_its_price(open_model):
    market = open_model()
    market.feed("available-capacity", entity="HYDRO", available=0)
    market.enter("UNIT", "sell", 10, 1000)
    market.enter("UNIT", "sell", 20, "999.99")
    assert accused(market, "withheld") == []  # the book is sealed
    market.go("D-1 12:55")
    assert accused(market, "withheld") == ["GEN Ltd"] * 2
    assert alerts(market, "withheld")[1]["words"]["values"]["energy"] == "10"


def test_a_far_price_is_laid_to_the_later_order_until_the_market_has_moved(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 16:00")
    for price, count in (("150.99", 0), ("250.99", 1), (260, 1), (50, 2)):
        market.enter("UNIT", "sell", 1, price, **LIVE)
        market.enter("LOAD", "buy", 1, price, **LIVE)
        assert accused(market, "far_price") == ["SUP Ltd"] * count


def test_a_burst_of_cancellations_counts_within_one_minute(open_model):
    market = open_model("D-1 16:00")
    for seconds, count, expected in ((0, 299, []), (60, 299, []), (119, 1, ["SUP Ltd"])):
        market.go("D-1 16:00", seconds)
        batch = {"add": [market.order("LOAD", "buy", 1, **LIVE)] * count}
        market.cancel("sup", *market.ok("sup", "POST", "/orders/batch", batch)["added"])
        assert accused(market, "cancellations") == expected


def test_the_audit_trail_says_who_did_what_when_and_from_where(open_model, monkeypatch):
    market = open_model()
    order = market.enter("LOAD", "buy", 10)
    market.refused("UNIT", "sell", 9999)
    market.act("cancel-order", id=order["id"], reason="Λάθος εντολή")
    market.ok("operator", "POST", "/registry/users/gen/password")
    market.go("D+1 16:00")  # the day has left memory

    lines = audit(market, f"words={order['id']}")
    assert [(line.user, line.participant) for line in lines] == [
        ("operator", "SUP Ltd"), ("operator", "SUP Ltd"), ("sup", "SUP Ltd"),
    ]  # fmt: skip
    assert (lines[-1].time, lines[-1].origin) == (market.moment("D-1 10:45"), "127.0.0.1")
    assert len(audit(market, "words=ΛΆΘΟΣ")) == len(audit(market, "words=new password")) == 1
    refusal, login = (str(line.words) for line in audit(market, "user=gen"))
    assert ("over the margin" in refusal, login) == (True, "Logged in")
    assert len(audit(market, "participant=SUP&on=2026-06-09")) == 4
    assert audit(market, "participant=SUP&on=2026-06-08") == []

    whole = market.console("audit")
    monkeypatch.setattr(console, "FACTS_AT_A_TIME", 7)
    monkeypatch.setattr(console, "AUDIT_LINES", 3)
    pages = [market.ok("operator", "GET", f"{CONSOLE}/audit")]
    while cursor := pages[-1]["next"]:
        pages.append(market.ok("operator", "GET", f"{CONSOLE}/audit?cursor={cursor}"))
    assert len(pages) > 2
    assert [line for page in pages for line in page["items"]] == whole
