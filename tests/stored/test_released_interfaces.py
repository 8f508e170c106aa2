"""Programs written against a release go on working: its API, sockets, SDK and command."""

import json
from functools import reduce
from operator import getitem

import pytest

from tests.stored.breaking import BREAKS
from tests.stored.interface import HERE, PARTS

RELEASES = sorted(folder.name for folder in HERE.glob("interface-*"))
GONE = object()

ENTRY, ORDER = (("components", "schemas", name) for name in ("OrderEntry", "Order"))
LOGIN, TOKEN = (("components", "schemas", name) for name in ("Login", "Token"))
TRADES = "paths", "/api/v1/trades", "get"
CLIENT = "methods", "Client.__init__", "parameters"
OPTION = {"required": False, "default": "None", "takes": "str"}
BATCH, NULL = ("components", "schemas", "Batch"), {"type": "null"}

# A part, a place in it, what is put there, and what the guard must say: nothing for an addition.
CHANGES = [
    ("openapi", ("paths", "/api/v1/new"), {"get": {}}, None),
    ("openapi", (*ENTRY, "properties", "new"), {"type": "string"}, None),
    ("openapi", (*ORDER, "properties", "new"), {"type": "string"}, None),
    ("openapi", (*LOGIN, "properties", "password", "maxLength"), 2000, None),
    ("openapi", (*LOGIN, "required"), ["user"], None),
    ("openapi", TRADES[:2], GONE, "/api/v1/trades is gone"),
    ("openapi", (*TRADES, "responses", "200"), GONE, "200 is gone"),
    ("openapi", (*TRADES, "parameters", 0), GONE, "day is gone"),
    ("openapi", (*TRADES, "parameters", 0, "required"), True, "day is now required"),
    ("openapi", ("paths", "/api/v1/login", "post", "security"), [{"A": []}], "another login"),
    ("openapi", (*ENTRY, "properties", "mtu"), GONE, "mtu is gone"),
    ("openapi", (*ENTRY, "properties", "mtu"), {"type": "string"}, "mtu has another type"),
    ("openapi", (*ORDER, "properties", "version"), GONE, "version is gone"),
    ("openapi", (*LOGIN, "properties", "password", "maxLength"), 20, "another maxLength"),
    ("openapi", (*LOGIN, "required"), ["user", "password", "code"], "code is now required"),
    ("openapi", (*TOKEN, "required"), [], "token is now optional"),
    ("openapi", (*TOKEN, "properties", "token"), {"anyOf": [{"type": "string"}, NULL]}, "type"),
    ("openapi", ("components", "schemas", "Side", "enum"), ["buy"], "side has other values"),
    ("openapi", (*BATCH, "properties", "linked", "default"), True, "another default"),
    ("sockets", ("given", "news"), {}, None),
    ("sockets", ("given", "tape"), GONE, "tape is gone"),
    ("sockets", ("given", "Push", "properties", "number", "type"), "string", "another type"),
    ("sockets", ("taken", "Subscription", "additionalProperties"), False, "refuses unknown"),
    ("sockets", ("constants", "CLOSED_UNAUTHORISED"), 4400, "differs"),
    ("sdk", (*CLIENT, "new"), {"place": None, "required": False, "default": "None"}, None),
    ("sdk", (*CLIENT, "new"), {"place": 2, "required": True, "default": None}, "now required"),
    ("sdk", (*CLIENT, "url", "place"), 2, "url has moved"),
    ("sdk", (*CLIENT, "timeout", "default"), "1", "another default"),
    ("sdk", ("methods", "Client.trades"), GONE, "Client.trades is gone"),
    ("sdk", ("methods", "Client.trades", "returns"), "Page[Trade]", "returns something else"),
    ("sdk", ("bases", "Unconfirmed"), ["Exception"], "is no Unreachable"),
    ("command", ("emporion serve", "--new"), OPTION, None),
    ("command", ("emporion serve", "--new"), OPTION | {"required": True}, "now required"),
    ("command", ("emporion serve", "--port"), GONE, "--port is gone"),
    ("command", ("emporion serve", "--host", "default"), "0.0.0.0", "another default"),
    ("command", ("emporion serve", "--json", "takes"), "str", "takes something else"),
    ("command", ("emporion init",), GONE, "emporion init is gone"),
]  # fmt: skip


def released(part, release="interface-1"):
    return json.loads((HERE / release / f"{part}.json").read_text("utf-8"))


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("part", PARTS)
def test_nothing_that_was_released_is_broken(part, release):
    assert list(BREAKS[part](released(part, release), PARTS[part]())) == []


@pytest.mark.parametrize(("part", "place", "value", "said"), CHANGES)
def test_the_guard_tells_a_break_from_an_addition(part, place, value, said):
    changed = released(part)
    holder = reduce(getitem, place[:-1], changed)
    if value is GONE:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    found = BREAKS[part](released(part), changed)
    assert any(said in each for each in found) if said else list(found) == []
