"""Messages, users who are cut off, and common access points (2.3.3, 3.9.1, 3.12.6)."""

import asyncio
import json

import pytest

from emporion_exchange.runtime import presence, refused_logins
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED
from tests.exchange.market import INTERNAL
from tests.exchange.model_market import user_row


def open_socket(market, user, path):
    """Gives a coroutine for the code with which the exchange closes it."""
    inward, outward = asyncio.Queue(), asyncio.Queue()
    token = market.headers(user)["Authorization"].removeprefix("Bearer ")
    inward.put_nowait({"type": "websocket.connect"})
    inward.put_nowait({"type": "websocket.receive", "text": json.dumps({"token": token})})
    scope = {"type": "websocket", "path": f"/api/v1{path}", "headers": [], "query_string": b""}
    served = market.loop.create_task(market._serve(scope, inward.get, outward.put))
    while market.run(outward.get())["type"] != "websocket.send":
        pass

    async def closed():
        await served
        return [outward.get_nowait() for _ in range(outward.qsize())][-1]["code"]

    return closed


def log_in(market, user, key):
    login = {"user": user, "password": market.passwords[user], "access_point": key}
    response = market.call(None, "POST", "/login", login)
    if response.is_success:
        market._tokens[user] = response.json()["token"]
    return response.json().get("code")


def visits(market):
    return [(v["user"], v["hours"], v["commission"]) for v in market.console("access")["visits"]]


@pytest.fixture
def kiosk(open_model):
    market = open_model()
    market.act("add-access-point", name="Room 1")
    return market, market.effect.secret


def test_a_broadcast_reaches_everyone_or_one_participant(open_model):
    market = open_model()
    market.act("broadcast", reason="Good morning")
    market.act("broadcast", reason="Call us", participant="SUP", urgent="yes")
    market.restart()
    assert market.told("gen", "broadcast") == ["From the exchange: Good morning"]
    assert [each["level"] for each in market.notices("sup", "broadcast")] == ["info", "warning"]


def test_a_user_who_is_cut_off_loses_sockets_sessions_and_continuous_orders(open_model):
    market = open_model("D-1 16:00")
    market.register(users=[user_row("mate", "SUP")])
    for user in ("sup", "mate"):
        market.add(user, market.order("LOAD", "buy", 1, market="CONTINUOUS"))
    sockets = [open_socket(market, "sup", path) for path in ("/pushes", "/orders/socket")]
    assert market.not_done("cut-off", user="operator") == "own_user"
    market.act("cut-off", user="sup")
    assert [market.run(closed()) for closed in sockets] == [CLOSED_UNAUTHORISED] * 2
    market.restart()
    assert market.statuses("mate") == ["inactive", "active"]
    assert len(market.told("mate", "cut_off")) == 1
    assert log_in(market, "sup", None) == "wrong_login"
    market.register(users=[{"user": "sup", "enabled": "yes"}])
    assert market.refusal("sup", "GET", "/account")[0] == 401  # the old session stays dead
    assert log_in(market, "sup", None) is None


def test_an_access_point_is_for_certified_traders_with_its_present_key(kiosk):
    market, key = kiosk
    assert market.not_done("add-access-point", name="Room 1") == "name_taken"
    market.act("trader_suspension", user="gen", last_day=market.day)
    for user in ("reader", "desk", "operator", "tso", "gen"):
        assert log_in(market, user, key) == "traders_only"
    assert log_in(market, "sup", "a guess") == "unknown_access_point"
    assert log_in(market, "sup", key) is None
    market.restart()
    sessions = market.console("access")["sessions"]
    assert [(s["user"], s["access_point"]) for s in sessions if s["access_point"]] == [
        ("sup", "Room 1")
    ]
    market.act("remove-access-point", name="Room 1")
    assert market.refusal("sup", "GET", "/account")[0] == 401
    assert log_in(market, "sup", key) == "unknown_access_point"
    market.act("add-access-point", name="Room 1")
    assert log_in(market, "sup", key) == "unknown_access_point"


def test_each_hour_begun_is_counted_once_and_the_next_trader_ends_a_visit(kiosk):
    market, key = kiosk
    log_in(market, "sup", key)
    market.go("D-1 11:00")
    log_in(market, "sup", key)  # as after the desk's restart
    market.go("D-1 11:45")
    log_in(market, "gen", key)
    assert market.refusal("sup", "GET", "/account")[0] == 401
    market.go("D-1 12:45", 1)
    market.ok("gen", "POST", "/logout")
    market.go("D-1 15:00")
    market.restart()
    assert visits(market) == [("sup", 1, "50.00"), ("gen", 2, "100.00")]


def test_an_abandoned_visit_is_counted_until_its_desk_was_last_seen(kiosk, monkeypatch):
    market, key = kiosk
    log_in(market, "sup", key)
    market.run(market.exchange.presence.end_abandoned_visits())
    market.go("D-1 15:00")
    assert visits(market) == [("sup", 5, "250.00")]
    monkeypatch.setattr(presence, "SECONDS_ABSENT", 0)
    market.run(market.exchange.presence.end_abandoned_visits())
    assert visits(market) == [("sup", 1, "50.00")]
    assert market.refusal("sup", "GET", "/account")[0] == 401


def test_refused_logins_of_known_users_are_audited_at_a_bounded_rate(kiosk, monkeypatch):
    market, key = kiosk

    def guess(user):
        market.refusal(None, "POST", "/login", {"user": user, "password": "typed text"})

    for user in ["stranger", *["sup"] * 4]:
        guess(user)
    assert log_in(market, "desk", key) == "traders_only"
    market.refusal("gen", "POST", f"{INTERNAL}/desk/unlock", {"password": "typed text"})
    monkeypatch.setattr(refused_logins, "WITHIN_SECONDS", 0)
    guess("sup")
    market.run(market.exchange.writer.record())
    entries = market.console("audit?words=refused")
    assert [each["user"] for each in entries] == ["sup", "gen", "desk", "sup", "sup", "sup"]
    assert market.audited("refused")[0].endswith("not listed: 1")
    assert market.audited("typed text") == market.audited("stranger") == []
