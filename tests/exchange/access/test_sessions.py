"""Sessions end, and take their sockets with them. Wrong passwords hold up only their sender."""

import asyncio
import time
from types import SimpleNamespace

import httpx
import pytest

from emporion_exchange.runtime import passwords, throttle
from emporion_exchange.storage import credentials
from emporion_exchange.storage.database import StorageError
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED, Ending
from tests.exchange.access.line import Line, settle, token_of
from tests.exchange.access.who_may import SOCKETS
from tests.exchange.market import DAY, INTERNAL
from tests.exchange.model_market import user_row

UNLOCK = f"{INTERNAL}/desk/unlock"


def change_user(market, **cells):
    users = [user_row("deputy", "SUP"), {"user": "sup"} | cells]
    market.ok("operator", "POST", "/registry", {"users": users})


ENDINGS = {
    "logout": (Ending.LOGGED_OUT, lambda m: m.ok("sup", "POST", "/logout")),
    "password": (
        Ending.NEW_PASSWORD,
        lambda m: m.ok("operator", "POST", "/registry/users/sup/password"),
    ),
    "cut off": (Ending.CUT_OFF, lambda m: m.act("cut-off", user="sup")),
    "disabled": (Ending.CUT_OFF, lambda m: change_user(m, enabled="no")),
    "terminated": (Ending.PARTICIPANT_GONE, lambda m: m.act("termination", participant="SUP")),
    "suspended": (
        Ending.NEW_RIGHTS,
        lambda m: m.act("trader_suspension", user="sup", last_day=DAY),
    ),
}


def closed_as(lines):
    return {(line.close_code, line.close_reason) for line in lines}


@pytest.mark.parametrize("name", ENDINGS)
def test_both_sockets_close_at_once_and_say_why(open_model, name):
    market, (ending, cause) = open_model(), ENDINGS[name]
    lines = [Line(market, path, token_of(market, "sup")) for path in SOCKETS]
    bystander = Line(market, "/api/v1/pushes", token_of(market, "gen"))
    cause(market)
    market.act("broadcast")
    settle(market)
    assert closed_as(lines) == {(CLOSED_UNAUTHORISED, str(ending.value))}
    assert {each["type"] for each in lines[0].heard} <= {"reset", "clock"}  # nor of that commit
    assert (bystander.close_code, bystander.heard[-1]["type"]) == (None, "messages")
    bystander.close()
    market.restart()
    account = market.call("sup", "GET", "/account")
    assert account.json().get("role", 401) == ("read_only" if name == "suspended" else 401)


def test_enabling_a_user_again_does_not_bring_their_token_back(open_model):
    market = open_model()
    market.headers("sup")
    change_user(market, enabled="no")
    change_user(market, enabled="yes")
    assert market.refusal("sup", "GET", "/account")[0] == 401


def test_idle_sockets_close_when_the_token_runs_out_unless_it_was_renewed(open_model, monkeypatch):
    market = open_model()
    with monkeypatch.context() as patch:
        patch.setattr(credentials, "SESSION_SECONDS", 60)
        tokens = {user: token_of(market, user) for user in ("sup", "gen")}
    market.ok("gen", "POST", UNLOCK, {"password": market.passwords["gen"]})
    market.restart()
    lines = {user: [Line(market, path, tokens[user]) for path in SOCKETS] for user in tokens}

    real = time.time
    monkeypatch.setattr(time, "time", lambda: real() + 60)
    watching = market.loop.create_task(market.exchange.presence.run())
    settle(market)
    watching.cancel()
    assert closed_as(lines["sup"]) == {(CLOSED_UNAUTHORISED, str(Ending.EXPIRED.value))}
    assert closed_as(lines["gen"]) == {(None, None)}
    assert [each.user for each in market.exchange.credentials.passes()].count("sup") == 0
    for line in lines["gen"]:
        line.close()


def test_a_logout_holds_on_a_full_disk_and_is_stored_later(open_model, monkeypatch):
    def full(*_):
        raise StorageError("full")

    market = open_model()
    market.headers("sup")
    with monkeypatch.context() as patch:
        patch.setattr(market.exchange.credentials._database, "run", full)
        market.ok("sup", "POST", "/logout")
        assert market.refusal("sup", "GET", "/account")[0] == 401
    market.exchange.presence.end_void_sessions()
    market.restart()
    assert market.refusal("sup", "GET", "/account")[0] == 401


def test_a_password_that_is_replaced_while_it_is_checked_lets_nobody_in(open_model, monkeypatch):
    market = open_model()
    stored, in_thread = market.exchange.credentials, asyncio.to_thread

    async def overtaken(*work):
        monkeypatch.undo()
        matched = await in_thread(*work)
        await stored.replace_passwords(["sup"])
        return matched

    monkeypatch.setattr(asyncio, "to_thread", overtaken)
    assert log_in(market, "sup").status_code == 401


def test_one_session_too_many_ends_the_oldest(open_model, monkeypatch):
    market = open_model()
    monkeypatch.setattr(credentials, "MOST_SESSIONS", 2)
    tokens = [log_in(market, "sup").json()["token"] for _ in range(3)]
    assert [bool(market.exchange.caller_of(each, None)) for each in tokens] == [False, True, True]


@pytest.fixture
def clock(monkeypatch):
    held = SimpleNamespace(now=0.0, monotonic=lambda: held.now)
    monkeypatch.setattr(throttle, "time", held)
    return held


def logging_in(market, user, password=None, at="192.0.2.1", **more):
    """The address is only a label: nothing leaves this process."""
    http = httpx.AsyncClient(transport=httpx.ASGITransport(market._serve, client=(at, 1)))
    login = {"user": user, "password": password or market.passwords[user]} | more
    return http.post("http://exchange/api/v1/login", json=login)


def log_in(market, *login, **more):
    return market.run(logging_in(market, *login, **more))


def statuses(market, count, *login, **more):
    return [log_in(market, *login, **more).status_code for _ in range(count)]


@pytest.mark.parametrize("user", ["sup", "no such user"])
def test_wrong_passwords_hold_up_that_name_at_that_address_alone(open_model, clock, user):
    market = open_model()
    working = market.headers("sup")
    assert statuses(market, 6, user, "guess") == [401] * 5 + [429]
    clock.now += 10
    held = log_in(market, user, market.passwords["sup"])
    assert (held.status_code, held.headers["Retry-After"]) == (429, "20")
    assert held.json()["message"] == "Too many wrong passwords. Try again in 20 s"

    assert log_in(market, "gen").is_success  # the next trader at that workstation
    assert log_in(market, "sup", at="192.0.2.2").is_success
    assert market.run(market.http.get("/account", headers=working)).is_success
    clock.now += 20
    assert statuses(market, 2, user, "guess") == [401, 429]


def test_right_passwords_are_never_counted_and_one_forgives_the_slips(open_model, clock):
    market = open_model()

    async def together():
        return await asyncio.gather(*(logging_in(market, "sup") for _ in range(120)))

    assert all(each.is_success for each in market.run(together()))
    for _ in range(2):
        assert statuses(market, 4, "sup", "slip") + statuses(market, 1, "sup") == [401] * 4 + [200]


def test_guesses_sent_together_are_not_all_tried(open_model, clock):
    market = open_model()

    async def together():
        return await asyncio.gather(*(logging_in(market, "sup", "guess") for _ in range(40)))

    tried = [each.status_code for each in market.run(together())].count(401)
    assert 5 <= tried < 5 + passwords.HASHES_AT_ONCE


def test_an_address_that_tries_many_names_is_held_up_but_not_its_known_users(open_model, clock):
    market = open_model()
    assert log_in(market, "sup", at="2001:db8::1").is_success
    market.restart()
    tried = [log_in(market, f"u{n}", "guess", at=f"2001:db8::{n}").status_code for n in range(101)]
    assert tried == [401] * 100 + [429]
    assert log_in(market, "gen", at="2001:db8::1").status_code == 429
    assert log_in(market, "sup", at="2001:db8::1").is_success
    assert log_in(market, "gen", at="2001:db8:0:1::1").is_success


def test_an_access_point_and_a_locked_desk_have_brakes_of_their_own(open_model, clock):
    market = open_model()
    market.act("add-access-point", name="Booth")
    assert statuses(market, 6, "sup", "guess")[-1] == 429
    assert log_in(market, "sup", access_point=market.effect.secret).is_success
    unlocking = [market.refusal("sup", "POST", UNLOCK, {"password": "?"})[0] for _ in range(6)]
    assert unlocking == [401] * 5 + [429]


def test_a_throttle_forgets_those_who_have_waited(clock):
    brake = throttle.Throttle(5, 10)
    for key in range(20_000):
        clock.now += 0.01
        brake.spend(key)
    assert len(brake._whole_at) <= throttle.FEWEST_KEPT
