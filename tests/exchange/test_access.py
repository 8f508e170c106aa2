import re
import time
from types import SimpleNamespace

import pytest

from emporion_exchange.api.limits import MOST_BODY_BYTES
from emporion_exchange.storage import credentials


def test_every_route_but_the_login_and_the_prices_needs_a_token(market):
    document = market.run(market.http.get("http://exchange/openapi.json")).json()
    routes = [(m, path) for path, methods in document["paths"].items() for m in methods]
    assert ("post", "/api/v1/on-behalf/{id}/execute") in routes

    for method, path in routes:
        filled = re.sub(r"{\w+}", "x", path.replace("{day}", "2026-06-10")).removeprefix("/api/v1")
        if filled not in ("/login", "/documents/prices"):
            assert market.refusal(None, method, filled, {})[0] == 401, path


@pytest.mark.parametrize("user", ["supplier", "nobody"])
def test_a_wrong_login_tells_nothing(market, user):
    login = {"user": user, "password": "guess"}
    assert market.refusal(None, "POST", "/login", login) == (401, "wrong_login", "3.9.4(1)")


def test_a_session_ends_at_logout_or_when_it_expires(market, monkeypatch):
    market.ok("supplier", "POST", "/logout")
    market.restart()
    assert market.refusal("supplier", "GET", "/account")[0] == 401

    market.ok("producer", "GET", "/account")
    expiry = time.time() + credentials.SESSION_SECONDS
    monkeypatch.setattr(credentials, "time", SimpleNamespace(time=lambda: expiry + 1))
    assert market.refusal("producer", "GET", "/account")[0] == 401


def test_no_secret_is_stored(market):
    token = market.headers("supplier")["Authorization"].removeprefix("Bearer ")
    stored = b"".join(path.read_bytes() for path in market.path.iterdir() if path.name != "lock")
    assert b"$argon2id$" in stored
    assert not any(secret.encode() in stored for secret in (token, *market.passwords.values()))


@pytest.mark.parametrize("user", ["desk", "operator"])
def test_only_traders_trade(market, user):
    order = market.curve("supplier", (10, 50))
    assert market.refusal(user, "POST", "/orders", order) == (403, "traders_only", "3.9.2(1)")


def test_a_trader_cannot_bid_for_anothers_entity(market):
    order = market.curve("producer", (10, 50))
    assert market.refusal("supplier", "POST", "/orders", order)[1] == "not_your_entity"


@pytest.mark.parametrize(
    ("content", "status"),
    [(b"{", 422), (b"[]", 422), (b"[" * 100_000, 400), (b" " * (MOST_BODY_BYTES + 1), 413)],
    ids=["cut short", "a list", "deep", "huge"],
)
def test_a_malformed_body_is_refused_in_the_usual_shape(market, content, status):
    headers = market.headers("supplier") | {"Content-Type": "application/json"}
    response = market.run(market.http.post("/orders", content=content, headers=headers))
    assert response.status_code == status
    assert {"code", "message", "rule"} <= response.json().keys()
