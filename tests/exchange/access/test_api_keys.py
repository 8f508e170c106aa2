"""Keys for participants' own programs (3.9.1(2))."""

import time

import pytest

from emporion_exchange.api import api_keys
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED, Ending
from tests.exchange.access.line import Line, settle
from tests.exchange.access.test_sessions import ENDINGS, closed_as
from tests.exchange.access.who_may import SOCKETS
from tests.exchange.market import DAY, INTERNAL

KEYS = f"{INTERNAL}/keys"


def make(market, user="sup", name="bot", **more):
    """From now on, `name` calls with the key."""
    entry = {"name": name, "password": market.passwords[user]} | more
    issued = market.ok(user, "POST", KEYS, entry)
    market._tokens[name] = issued["secret"]
    return issued


def test_a_key_trades_in_its_users_name_and_outlasts_a_logout_and_a_restart(open_model):
    market = open_model()
    issued = make(market)
    assert issued["key"]["used"] is None
    market.ok("bot", "POST", "/orders", market.curve("sup", (1, 50), side="buy"))
    market.ok("sup", "POST", "/logout")
    market.restart()
    assert market.items("operator", KEYS)[0]["used"]
    assert [each["entered_by"] for each in market.orders("bot")] == ["sup"]
    assert [each["origin"] for each in market.console("audit?words=API+bot+(")] == [
        "API bot (127.0.0.1)"
    ]
    assert market.items("bot", "/messages")[-1]["message"] == "sup made the API key “bot”"
    stored = b"".join(p.read_bytes() for p in market.path.iterdir() if p.name != "lock")
    assert issued["secret"].encode() not in stored


def test_a_reading_key_and_a_suspended_traders_key_cannot_trade(open_model):
    market = open_model()
    make(market, name="reader", read_only=True)
    make(market)
    order = market.curve("sup", (1, 50), side="buy")
    market.add("bot", order)
    assert len(market.orders("reader")) == 1
    assert market.refusal("reader", "POST", "/orders", order)[1] == "traders_only"
    market.act("trader_suspension", user="sup", last_day=DAY)
    assert market.refusal("bot", "POST", "/orders", order)[1] == "traders_only"


def test_a_key_cannot_do_what_is_for_people(open_model):
    market = open_model()
    make(market)
    company = market.exchange.state.users["sup"].participant
    for method, path in (
        ("POST", "/logout"), ("PUT", "/account/own-limits"), ("POST", KEYS), ("GET", KEYS),
        ("POST", f"/registry/participants/{company}/resign"), ("GET", f"{INTERNAL}/desk"),
    ):  # fmt: skip
        assert market.refusal("bot", method, path, {})[:2] == (403, "people_only"), path


@pytest.mark.parametrize("by", ["sup", "operator"])
def test_a_revoked_key_loses_its_sockets_and_no_other_participant_sees_it(open_model, by):
    market = open_model()
    issued, other = make(market), make(market, name="other")
    place = f"{KEYS}/{issued['key']['id']}"
    lines = [Line(market, path, issued["secret"]) for path in SOCKETS]
    assert all(line.heard for line in lines)
    assert market.items("gen", KEYS) == []
    assert market.refusal("gen", "DELETE", place) == market.refusal("gen", "DELETE", f"{KEYS}/x")

    market.ok(by, "DELETE", place)
    settle(market)
    assert closed_as(lines) == {(CLOSED_UNAUTHORISED, str(Ending.REVOKED.value))}
    market.restart()
    gone = str(Ending.NO_SUCH_KEY.value)
    assert market.refusal("bot", "GET", "/account")[:2] == (401, "not_logged_in")
    assert market.problem["message"] == gone
    late = [Line(market, path, issued["secret"]) for path in SOCKETS]
    assert closed_as(late) == {(CLOSED_UNAUTHORISED, gone)}
    assert market.items("sup", KEYS) == [other["key"]]
    assert market.audited("revoked") == [f"{by} revoked the API key “bot”"]


@pytest.mark.parametrize("cause", ["password", "cut off", "terminated"])
def test_a_key_goes_with_its_user_or_participant(open_model, cause):
    market = open_model()
    line = Line(market, "/api/v1/pushes", make(market)["secret"])
    ENDINGS[cause][1](market)
    settle(market)
    assert closed_as([line]) == {(CLOSED_UNAUTHORISED, str(ENDINGS[cause][0].value))}
    market.restart()
    assert market.exchange.credentials.keys() == []


def test_a_key_runs_out(open_model, monkeypatch):
    market = open_model()
    make(market, name="brief", days=1)
    make(market, days=2)
    real = time.time
    monkeypatch.setattr(time, "time", lambda: real() + 24 * 3600)
    assert [market.call(key, "GET", "/account").status_code for key in ("brief", "bot")] == [
        401,
        200,
    ]


def test_what_is_refused_when_making_one(open_model, monkeypatch):
    def code(user="sup", **entry):
        usual = {"name": "new", "password": market.passwords[user]}
        return market.refusal(user, "POST", KEYS, usual | entry)[1]

    market = open_model()
    make(market)
    assert [code(name=" bot "), code(name=" "), code(days=731)] == [
        "name_taken",
        *["bad_field"] * 2,
    ]
    assert code(password="guess") == "wrong_login"
    monkeypatch.setattr(api_keys, "MOST_KEYS", 1)
    assert code() == "too_many_keys"

    market.act("add-access-point", name="Booth")
    login = {"user": "gen", "password": market.passwords["gen"]}
    at_point = market.ok(None, "POST", "/login", login | {"access_point": market.effect.secret})
    market._tokens["gen"] = at_point["token"]
    assert code("gen") == "not_at_access_point"

    market.act("termination", participant="SUP")
    del market._tokens["sup"]
    assert code() == "not_a_participant"
