"""Nothing that one participant is told gives away another (3.6.3).

The producer GEN has the secrets. The outsiders are its competitors, a clearing member that does not
clear for it, and the public.
"""

import json
import re

import pytest

from tests.exchange.access.cast import ask
from tests.exchange.access.line import Line, settle, token_of
from tests.exchange.access.who_may import NOBODY, OFFER, ROUTES, TABLES, Row
from tests.exchange.market import CONSOLE, DAY, INTERNAL
from tests.exchange.model_market import cells, entity_row, participant_row, user_row
from tests.exchange.publications import public

OUTSIDERS = NOBODY, "sup", "bank", "lra"
SECRET = re.compile(r"(?i)canary|\b[89]?7[.,]?3[.,]?1[.,]?9(?![1-9a-z])")  # each word and figure
SLOW = "GET /openapi.json", "GET /internal/console/rules"
METERS = "GET /metrics"  # totals, which only the operator and the exchange's own computer may read
PAGES = "market", "archive", "reports", "notices", "participants", "fees"


def keep_secrets(market):
    """Before the day-ahead gate. Gives the ids of what was made."""
    market.register(
        participants=[
            cells(
                id="GEN", licence="canary 1", email="a@canary.example", balance_contract="canary"
            ),
            participant_row("CANARY-APPLICANT"),
        ],
        entities=[entity_row("CANARY", "GEN", "generating_unit", capacity="731.9")],
        users=[user_row("canary", "GEN") | {"full_name": "Canary"}],
    )
    market.feed("financial-limits", participant="GEN", limit=97319000)
    market.feed("available-capacity", entity="CANARY", available=700)
    market.send("gen", "lower-limits", {"participant": "GEN", "limit": 87319000})
    market.ok("canary", "PUT", "/account/own-limits", {"max_quantity": "7319"})
    market.ok("canary", "PUT", f"{INTERNAL}/desk/drafts", {"content": "canary"})
    order = market.add("canary", market.order("CANARY", "sell", 9, client_id="canary"))
    market.add(
        "canary", market.block_order("CANARY", "sell", "canary", {1: 5}, client_id="canary2")
    )
    market.refusal("canary", "POST", "/orders", market.order("CANARY", "sell", 9, 73190))
    asked = {"orders": [market.order("CANARY", "sell", 1, mtu=2)]}
    request = market.ok("canary", "POST", "/on-behalf", asked)
    told = {"cells": {"participant": "GEN", "reason": "canary"}}
    market.ok("operator", "POST", f"{CONSOLE}/actions/broadcast", told)
    return {"order": order["id"], "request": request["id"]}


def things_of_gen(ids):
    spares = {f"spare_{name}": key for name, key in ids.items()}
    named = {"company": "GEN", "entity": "CANARY", "user": "canary", "spare_user": "canary"}
    usual = {"day": DAY, "market": "DAM", "visitor": "canary", "password": "?", "door": "?"}
    return ids | spares | named | usual


def questions():
    """Every route, asked about GEN's things; every table and page; and some prying besides."""
    left_out = *SLOW, METERS, "POST /api/v1/logout"
    yield from (each for each in ROUTES.items() if each[0] not in left_out)
    for name in TABLES:
        yield "GET /api/v1/tables/{name}", Row(set(), "day={day}", at={"name": name})
    for name in PAGES:
        yield "GET /public/en/{name}", Row(set(), at={"name": name})
    own = {"market": "DAM", "day": "{day}", "entity": "LOAD", "side": "buy", "price": "1"}
    child = own | {"name": "child", "quantities": {"1": "1"}, "parent": "canary"}
    change = {"id": "{order}", "version": 1, "order": child}
    for batch in ({"cancel": [{"id": "{order}"}]}, {"change": [change]}, {"add": [child]}):
        yield "POST /api/v1/orders/batch", Row(set(), body=batch)
    selection = {name: OFFER[name] for name in ("market", "day", "entity")}
    for request in ({"cancel": [{"id": "{order}"}]}, {"remove": [selection]}):
        yield "POST /api/v1/on-behalf", Row(set(), body=request)
    yield "POST /api/v1/on-behalf/{request}/withdraw", Row(set())
    yield "POST /api/v1/registry/participants/CANARY-APPLICANT/resign", Row(set(), body={})
    for table, row in (
        ("nominations", {"day": "{day}", "entity": "{entity}", "delivery": "1"}),
        ("priority-orders", {"day": "{day}", "market": "DAM", "entity": "{entity}", "sell": "1"}),
        ("bilateral-trades", {"day": "{day}", "counterparty": "CANARY-APPLICANT", "buy": "1"}),
        ("lower-limits", {"participant": "{company}", "limit": "1"}),
    ):
        yield f"POST /api/v1/tables/{table}", Row(set(), body={"rows": [row], "check": True})
    yield "GET /api/v1/messages", Row(set())  # which now holds the refusals


def answers_to(market, user, things):
    for route, row in questions():
        if user == NOBODY or NOBODY not in row.who:
            response = ask(market, user, route, row, things)
            assert not response.is_server_error, route
            yield (
                (user, route, json.dumps([row.at, row.body])),
                (response.status_code, response.text),
            )


def listening(market):
    users = (user for user in OUTSIDERS if user != NOBODY)
    return {
        user: Line(market, "/api/v1/pushes", token_of(market, user), zone="GR") for user in users
    }


def heard(market, lines):
    market.exchange.market_data.flush()
    settle(market)
    for line in lines.values():
        line.close()
    return {user: [(push["type"], push["items"]) for push in lines[user].heard] for user in lines}


def unnumbered(answer):
    """A day's messages are numbered through, which tells how many there were, but not whose."""
    return re.sub(r"-M\d+", "-M", str(answer))


def test_before_the_gate_an_outsider_cannot_tell_whether_a_company_has_done_anything(open_model):
    """Two markets differ only in GEN's secrets. All else must be the same, to the letter."""
    seen, ids = [], None
    for secretive in (True, False):
        market = open_model()
        lines = listening(market)
        ids = keep_secrets(market) if secretive else ids
        pushes = heard(market, lines)
        answers = {k: v for u in OUTSIDERS for k, v in answers_to(market, u, things_of_gen(ids))}
        seen.append((pushes, answers))

    (pushes, answers), (other_pushes, other_answers) = seen
    # All are told that the registry is to be read again, and nothing of why.
    hint = "tables", [{"table": "registry"}]
    assert {user: [p for p in own if p != hint] for user, own in pushes.items()} == other_pushes
    assert {status for status, _ in answers.values()} >= {200, 401, 403, 404, 422}
    for question, answer in answers.items():
        assert unnumbered(answer) == unnumbered(other_answers[question]), question


@pytest.fixture(scope="module")
def settled(cheap_passwords, shared_model):
    """GEN trades with the supplier in both kinds of market, and objects to its statement."""
    market = shared_model()
    lines = listening(market)
    ids = keep_secrets(market)
    market.enter("LOAD", "buy", 9, client_id="own")
    market.go("D-1 16:00")
    market.add("canary", market.order("CANARY", "sell", 3, 45, "CONTINUOUS", client_id="canary3"))
    market.enter("LOAD", "buy", 2, 90, "CONTINUOUS")
    market.act(
        "penalty", participant="GEN", amount="500", reason="canary"
    )  # public but for its reason
    market.go("D+1 09:30")
    (statement,) = market.ok("gen", "GET", f"/settlement/{DAY}")["statements"]
    line = statement["lines"][0]["id"]
    market.act("object", by="canary", id=line, amount="73.19", reason="canary")
    market.go("D+1 14:00")
    (invoice,) = market.ok("gen", "GET", f"/settlement/{DAY}")["invoices"]
    return market, things_of_gen(ids), heard(market, lines), {"object": line, "pay": invoice["id"]}


def secrets_in(text, quoting=False):
    """A refusal may repeat what was typed."""
    typed = (
        re.sub(r"(?i)(\\?[\"“'‘])CANARY(-APPLICANT)?(\\?[\"”'’])", "", text) if quoting else text
    )
    return [typed[max(0, found.start() - 40) : found.end()] for found in SECRET.finditer(typed)]


def test_no_answer_or_push_holds_anothers_secret_after_a_whole_day(settled):
    market, things, pushes, _ = settled
    for user in OUTSIDERS:
        for question, (status, text) in answers_to(market, user, things):
            quotes = status >= 400 or "messages" in question[1]
            assert secrets_in(text, quotes) == [], question
    assert {"trades", "tape", "books"} <= {kind for kind, _ in pushes["sup"]}
    assert secrets_in(json.dumps(pushes)) == []
    for path in (
        "/trades",
        "/orders",
        f"/documents/remit/{DAY}",
        f"/continuous/{DAY}/tape?zone=GR",
    ):
        query = "" if "?" in path or "remit" in path else f"?day={DAY}"
        answer = market.call("sup", "GET", path + query).text
        gen = market.exchange.state.participants["GEN"]
        assert not re.search(rf"\bGEN\b|{gen.eic}|{gen.acer_code}", answer), path

    for path in ("/account", "/registry", "/orders", "/trades", "/messages", f"/settlement/{DAY}"):
        assert secrets_in(market.call("gen", "GET", path).text), "the search finds nothing"


def test_no_published_file_holds_a_secret(settled):
    market = settled[0]
    names = public.names(market, suffix="csv") + public.names(market, False, suffix="csv")
    assert len(names) > 10
    for name in names:
        assert secrets_in(public.download(market, name).decode()) == [], name


def test_anothers_line_or_invoice_is_as_unknown_as_none(settled):
    market, *_, ids = settled
    for action, key in ids.items():
        for user in ("sup", "bank"):
            real, invented = (
                market.call(
                    user, "POST", f"{CONSOLE}/actions/{action}",
                    {"cells": {"id": each, "amount": "1", "reason": "?"}},
                ).json()
                for each in (key, f"{key}999")
            )  # fmt: skip
            assert real == invented
