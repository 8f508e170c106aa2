"""Limits on size, nesting, rate and connections: what users bring passes, and more is refused."""

import asyncio
import json
import logging
from contextlib import closing

import hypothesis
import pytest
from hypothesis import strategies
from pydantic import ValidationError

from emporion_exchange import connections
from emporion_exchange.api import limits, monitoring
from emporion_exchange.api.json_shape import DEEPEST, fault_in_shape
from emporion_exchange.runtime import allowances
from emporion_exchange.server import Server, listen
from emporion_shared.messages.orders import Batch
from emporion_shared.messages.pushes import CLOSED_TOO_MANY
from tests.exchange.access.line import Line, token_of
from tests.exchange.access.test_api_keys import make
from tests.exchange.access.test_sessions import clock, log_in  # noqa: F401
from tests.exchange.market import INTERNAL

PUSHES, ORDERS = "/api/v1/pushes", "/api/v1/orders/socket"


def post(market, path, content, user=None):
    headers = {"Content-Type": "application/json"} | (market.headers(user) if user else {})
    return market.run(market.http.post(path, content=content, headers=headers))


@pytest.mark.parametrize(("user", "status", "most"), [("sup", 413, 16 * 1024), (None, 401, 64)])
def test_an_endless_body_is_read_only_up_to_its_limit(open_model, user, status, most):
    read = []

    async def endless():
        while True:
            read.append(1)
            yield b" " * 1024

    assert post(open_model(), "/orders", endless(), user).status_code == status
    assert len(read) == most + 1


def test_a_body_that_never_ends_is_given_up(open_model, monkeypatch):
    async def stalled():
        yield b"{"
        await asyncio.Event().wait()

    monkeypatch.setattr(limits, "SECONDS_FOR_BODY", 0.01)
    assert post(open_model(), "/login", stalled()).status_code == 408


def test_nesting_is_refused_past_its_limit(open_model):
    market = open_model()
    answers = [post(market, "/orders", "[" * n + "]" * n, "sup") for n in (32, 33)]
    assert [each.status_code for each in answers] == [422, 400]
    assert answers[1].json()["message"] == "JSON may be nested 32 deep at most"


@pytest.mark.parametrize("value", [0, [], {"a": ":"}])
def test_an_object_is_refused_past_its_width(open_model, value):
    market = open_model()
    wide = [{f"k{n}": value for n in range(count)} for count in (1000, 1001)]
    assert [market.refusal("sup", "POST", "/orders", each)[0] for each in wide] == [422, 400]
    with closing(Line(market, ORDERS, token_of(market, "sup"))) as line:
        assert [line.ask(each)["status"] for each in wide] == [422, 400]


def test_a_list_of_wrong_things_is_read_only_to_the_first():
    with pytest.raises(ValidationError) as raised:
        Batch.model_validate({"add": [{"segments": [0] * 100}] * 100})
    assert raised.value.error_count() == 5  # four missing fields, and one segment


WORDS = strategies.text('[]{}"\\:a', max_size=6)


@hypothesis.settings(max_examples=60)
@hypothesis.given(strategies.lists(strategies.tuples(WORDS, WORDS), min_size=30, max_size=35))
def test_brackets_in_strings_are_no_nesting(levels):
    value = 0
    for key, word in levels:
        value = {key: value, f"{key}!": word} if key else [word, value]
    assert bool(fault_in_shape(json.dumps(value).encode())) == (len(levels) > DEEPEST)


def test_what_users_bring_is_within_the_allowances(open_model, clock):  # noqa: F811
    market = open_model()
    allowed, caller = allowances.Allowances(), market.exchange.as_caller("sup", None, None)
    for _ in range(100_000):  # 5,000 a second, for longer than the burst could cover
        clock.now += 1 / 5000
        allowed.count_request(caller)
    with pytest.raises(allowances.TooMany):
        for _ in range(30_001):
            allowed.count_request(caller)


def test_a_runaway_program_holds_up_nobody_else(open_model, clock, monkeypatch):  # noqa: F811
    monkeypatch.setattr(allowances, "REQUESTS", (4, 8.0))
    market = open_model()
    secret = make(market)["secret"]
    assert [market.call("bot", "GET", "/clock").status_code for _ in range(3)] == [200] * 3
    with closing(Line(market, ORDERS, secret)) as line:
        assert [line.ask({})["status"] for _ in range(2)] == [200, 429]
        assert (line.heard[-1]["ref"], line.heard[-1]["problem"]["retry_after"]) == ("r", 2)
    refused = market.call("bot", "GET", "/clock")
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "2")
    market.ok("sup", "POST", "/orders/deactivate", {"whose": "company"})
    market.ok("gen", "GET", "/clock")
    clock.now += 2
    market.ok("bot", "GET", "/clock")


def test_a_flood_of_strangers_holds_up_no_user_at_their_address(open_model, clock, monkeypatch):  # noqa: F811
    monkeypatch.setattr(allowances, "STRANGERS_REQUESTS", (2, 10.0))
    market = open_model()
    market._tokens["forger"] = "guess"
    assert [market.refusal(u, "GET", "/clock")[0] for u in (None, "forger", None)] == [
        401,
        401,
        429,
    ]
    market.ok("sup", "GET", "/clock")  # which logs in first


def test_a_participants_sockets_are_counted_and_given_back(open_model, monkeypatch):
    assert allowances.MOST_SOCKETS >= 500
    monkeypatch.setattr(allowances, "MOST_SOCKETS", 2)
    market = open_model()
    own, others = token_of(market, "sup"), [token_of(market, "gen"), make(market)["secret"]]
    lines = [Line(market, path, own) for path in (PUSHES, ORDERS, PUSHES, ORDERS)]
    lines += [Line(market, PUSHES, token) for token in others]
    lines.pop(0).close()
    lines.append(Line(market, PUSHES, own))
    assert [line.close_code for line in lines] == [None, *[CLOSED_TOO_MANY] * 2, None, None, None]
    for line in lines:
        line.close()


def test_refusals_stop_being_stored_but_not_answered(open_model, clock, monkeypatch):  # noqa: F811
    monkeypatch.setattr(allowances, "REFUSALS_KEPT", (3, 30.0))
    market = open_model()
    wrong = market.curve("sup", (1, 99999), side="buy")
    file = {"client_id": "f", "name": "f.csv", "content": "!", "day": market.day, "market": "DAM"}

    def stored_by(count, path="/orders", body=wrong, user="sup"):
        market.headers(user)
        before = market.folder.journal.last_number
        assert {market.refusal(user, "POST", path, body)[0] for _ in range(count)} <= {403, 422}
        return market.folder.journal.last_number - before

    assert stored_by(8) == 4
    assert market.items("sup", "/messages")[-1]["code"] == "refusals_not_kept"
    assert stored_by(2, f"{INTERNAL}/on-behalf/files", file) == 0
    assert stored_by(1, user="gen") == 1
    clock.now += 30
    assert stored_by(1) == 1


def test_a_wrong_method_is_told_all_the_right_ones(open_model):
    assert open_model().call(None, "PATCH", "/orders/x").headers["Allow"] == "DELETE, GET, PUT"


def test_refused_requests_cannot_fill_the_log(caplog, clock):  # noqa: F811
    async def refusing(scope, receive, send):
        await send({"status": 404})

    async def flood():
        for _ in range(1100):
            await app({"type": "http", "path": "/"}, None, lambda _: asyncio.sleep(0))

    app = monitoring.Metered(refusing)
    caplog.set_level(logging.INFO, monitoring.log.name)
    asyncio.run(flood())
    assert len(caplog.records) == 1000


def serving(story):
    """Runs `story(dial)` beside a server on loopback that answers everything with a 204."""

    async def app(scope, receive, send):
        await send({"type": "http.response.start", "status": 204})
        await send({"type": "http.response.body"})

    async def run():
        server, listener, lines = Server(app, None), listen("127.0.0.1", 0), []
        server.on_ready = lambda: None
        place, running = listener.getsockname(), asyncio.create_task(server.serve([listener]))

        async def dial():
            lines.append(await asyncio.open_connection(*place))
            return lines[-1]

        try:
            await asyncio.wait_for(story(dial), 30)
        finally:
            for _, writer in lines:
                writer.close()
            server.stop()
            await running

    asyncio.run(run())


async def answer(line, sent=b"GET / HTTP/1.1\r\nHost: x\r\n\r\n"):
    line[1].write(sent)
    try:
        return (await line[0].readuntil(b"\r\n\r\n"))[9:12]
    except (ConnectionError, asyncio.IncompleteReadError):
        return None


def test_one_connection_too_many_is_closed_and_the_others_go_on(monkeypatch):
    async def story(dial):
        lines = [await dial() for _ in range(4)]
        assert [await answer(line) for line in lines] == [b"204"] * 3 + [None]

    monkeypatch.setattr(connections, "MOST_FROM_AN_ADDRESS", 3)
    serving(story)


def test_a_connection_that_never_finishes_a_request_is_closed(monkeypatch):
    async def story(dial):
        assert await answer(await dial(), b"GET / HT") is None
        assert await answer(line := await dial()) == b"204"
        assert await answer(line, b"GET / HT") is None

    monkeypatch.setattr(connections, "SECONDS_FOR_FIRST_REQUEST", 0.3)
    monkeypatch.setattr(connections, "SECONDS_IDLE", 0.01)
    serving(story)


def test_nonsense_cannot_fill_the_log(caplog):
    async def story(dial):
        assert {await answer(await dial(), b"nonsense\r\n\r\n") for _ in range(60)} == {b"400"}

    serving(story)
    assert 0 < sum(each.levelno >= logging.WARNING for each in caplog.records) <= 20
