"""Every route, table, action and push against every role, and against nobody."""

import re
from collections import defaultdict
from contextlib import closing

import pytest
from fastapi.routing import iter_route_contexts

from emporion_client.sdk import events
from emporion_exchange.api.app import create_app
from emporion_exchange.core.tables.keepers import KEEPERS
from emporion_shared import console
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED
from emporion_shared.registry import Role
from tests.exchange.access.cast import Cast, ask, filled
from tests.exchange.access.line import Line, settle, token_of
from tests.exchange.access.who_may import (
    ACTIONS,
    ANYONE,
    COMPANY,
    NOBODY,
    OFFER,
    OPERATOR,
    PUSHES,
    ROUTES,
    SOCKETS,
    TABLES,
    TRADER,
    USERS,
)
from tests.exchange.market import CONSOLE
from tests.reference import ROOT


@pytest.fixture(scope="module")
def cast(cheap_passwords, tmp_path_factory):
    with closing(Cast.assembled(tmp_path_factory.mktemp("cast") / "m")) as market:
        market.trade()
        yield market


def test_every_route_table_and_push_has_its_row():
    routes = list(iter_route_contexts(create_app(None).routes))
    assert {f"{method} {r.path}" for r in routes for method in r.methods or ()} == ROUTES.keys()
    assert {route.path for route in routes if not route.methods} == SOCKETS.keys()
    assert KEEPERS.keys() == TABLES.keys()

    kinds = {kind for _, kind in PUSHES}
    assert kinds == {"reset", *events._ITEM_TYPES}
    source = "".join(path.read_text("utf-8") for path in (ROOT / "exchange").rglob("runtime/*.py"))
    pushed = re.findall(r'(?:\.push\(|\._add\(\s*[^"\n]+,)\s*"(\w+)"', source)
    assert {"books", "orders"} < set(pushed) <= kinds


def stored(cast):
    return cast.folder.journal.last_number


def said(response):
    problem = response.json() if response.is_client_error else {}
    return 200 if response.is_success else response.status_code, problem.get("code")


@pytest.mark.parametrize("route", ROUTES)
def test_a_route_answers_its_roles_and_no_other(cast, route):
    row = ROUTES[route]
    for user in USERS:
        cast.headers(user)
    cast.run(cast.exchange.conductor.jump(cast.exchange.writer.clock.now()))  # the robots' turn
    for user in sorted(ANYONE - row.who):
        before = stored(cast)
        status, code = said(ask(cast, user, route, row, cast.things))
        sees_it = user in COMPANY and row.others == 404 and status == 403
        assert status == (401 if user == NOBODY else row.others) or sees_it, (user, code)
        assert code != row.gets, user
        if stored(cast) != before:  # only the notice of the refusal may be
            assert stored(cast) == before + 1
            assert code in [each["code"] for each in cast.items(user, "/messages")]
    for user in sorted(row.who):
        assert row.gets in said(answer := ask(cast, user, route, row, cast.things)), answer.text
        if route.endswith("/logout"):
            del cast._tokens[user]


def let_in(cast, path, body):
    answers = {user: cast.call(user, "POST", path, body) for user in USERS}
    assert not any(each.is_server_error for each in answers.values())
    return {user for user, answer in answers.items() if answer.status_code != 403}


def test_each_table_is_taken_from_its_senders_alone(cast):
    entry = {"rows": [], "check": True}
    assert {name: let_in(cast, f"/tables/{name}", entry) for name in TABLES} == TABLES


def test_each_action_is_taken_from_its_roles_alone(cast):
    entry = {"cells": {}, "check": True}
    found = {name: let_in(cast, f"{CONSOLE}/actions/{name}", entry) for name in console.ACTIONS}
    assert found == dict.fromkeys(console.ACTIONS, OPERATOR) | ACTIONS


@pytest.mark.parametrize("path", SOCKETS)
def test_a_socket_is_silent_to_a_stranger(cast, path):
    for user in ANYONE:
        token = "guess" if user == NOBODY else token_of(cast, user)
        with closing(Line(cast, path, token)) as line:
            expected = (True, None) if user in SOCKETS[path] else (False, CLOSED_UNAUTHORISED)
            assert (bool(line.heard), line.close_code) == expected, user


def test_only_a_traders_batch_passes_the_order_socket(cast):
    for user in USERS:
        with closing(Line(cast, "/api/v1/orders/socket", token_of(cast, user))) as line:
            answer = line.ask({"add": [filled(OFFER, cast.things)]})
        assert answer["status"] == (200 if user in TRADER else 403), user


def test_each_push_reaches_its_roles_and_no_other(tmp_path):
    with closing(Cast.assembled(tmp_path / "m")) as cast:
        cast.go("D-1 15:29")
        lines = {r: Line(cast, "/api/v1/pushes", token_of(cast, r), zone="GR") for r in Role}
        cast.go("D-1 15:31")
        offer = filled(OFFER, cast.things)
        seller, unit = cast.abroad("BG")
        cast.add(seller, offer | {"entity": unit, "side": "sell"})
        cast.add("trader", offer)
        cast.ok("trader", "POST", "/on-behalf", {"orders": [offer]})
        cast.refusal("trader", "POST", "/orders", offer | {"price": "99999"})
        limit = {"participant": cast.things["company"], "limit": "4000000"}
        cast.ok("clearing_house", "POST", "/tables/financial-limits", {"rows": [limit]})
        cast.act("delay", market="CRIDA2")
        cast.exchange.market_data.flush()
        settle(cast)

        hearers = defaultdict(set)
        for role, line in lines.items():
            line.close()
            for push in line.heard:
                hearers[push["feed"], push["type"]].add(role)
        assert hearers == PUSHES
