"""A practice exchange in this process, called through its routes as any client would."""

import asyncio
from contextlib import AsyncExitStack
from datetime import date
from functools import cache

import httpx

from emporion_exchange.api.app import create_app
from emporion_exchange.auction.reasons import paradoxically_rejected
from emporion_exchange.auction.solver import clear, try_rejected
from emporion_exchange.auction.verifier import verify
from emporion_exchange.core.auctions import Solution
from emporion_exchange.core.facts import Registered
from emporion_exchange.founding import found, practice_charter
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.storage.folder import open_folder
from emporion_shared.console import ACTIONS
from emporion_shared.delivery import DayTime
from emporion_shared.language import text
from emporion_shared.messages.console import AuditLine, Effect
from emporion_shared.registry import Registry, Role, User

DAY = "2026-06-10"
DAM = f"/auctions/{DAY}/DAM"
INTERNAL = "http://exchange/internal"
CONSOLE = f"{INTERNAL}/console"


async def solve_here(book, _seconds, _explained):
    result = clear(book)
    assert verify(book, result) == []
    return Solution(result, try_rejected(book, result, paradoxically_rejected(book, result)))


async def failing(*_):
    return Solution(None, trouble=text("The solver gave no result"))


@cache
def _app():
    """Its routes are slow to build, so all markets share it."""
    return create_app(None)


def _action(name, day, cells):
    usual = {"day": day, "market": "DAM", "reason": "A test", "minutes": 10}
    asked = {column.name for column in ACTIONS[name].columns}
    cells = {key: value for key, value in usual.items() if key in asked} | cells
    return f"{CONSOLE}/actions/{name}", {"cells": {k: str(v) for k, v in cells.items()}}


class Market:
    new_loop = staticmethod(asyncio.new_event_loop)

    def __init__(
        self, folder, at="D-1 10:45", profile="rulebook", day=DAY, robots=False, solver=None
    ):
        self.path, self.day, self.solver = folder, day, solver or solve_here
        self.loop = self.new_loop()
        self._tokens = {}
        if folder.exists():
            self.run(self._open())
            return
        charter = self._charter(profile, date.fromisoformat(day), DayTime.parse(at), robots)
        with open_folder(folder) as opened:
            self.passwords = found(opened, charter)
        self.run(self._open())
        self.run(self.exchange.conductor.jump(charter.at))

    def _charter(self, profile, day, at, robots):
        return practice_charter("normal", str(profile), day, 1, at, robots)

    def _folder(self):
        return open_folder(self.path)

    def _exchange(self):
        return Exchange(self.folder, lambda *job: self.solver(*job))

    def run(self, work):
        return self.loop.run_until_complete(work)

    async def _open(self):
        self._stack = AsyncExitStack()
        self.folder = self._stack.enter_context(self._folder())
        self.exchange = self._exchange()
        await self._stack.enter_async_context(self.exchange.running())
        transport = httpx.ASGITransport(self._serve)
        self.http = httpx.AsyncClient(transport=transport, base_url="http://exchange/api/v1")

    async def _serve(self, *request):
        _app().state.exchange = self.exchange
        await _app()(*request)

    def restart(self):
        self.run(self._stack.aclose())
        self.run(self._open())

    def close(self):
        self.run(self._stack.aclose())
        self.loop.close()

    def headers(self, user):
        if user not in self._tokens:
            login = {"user": user, "password": self.passwords[user]}
            self._tokens[user] = self.run(self.http.post("/login", json=login)).json()["token"]
        return {"Authorization": f"Bearer {self._tokens[user]}"}

    def call(self, user, method, path, body=None):
        headers = self.headers(user) if user else {}
        return self.run(self.http.request(method, path, json=body, headers=headers))

    def ok(self, user, method, path, body=None):
        response = self.call(user, method, path, body)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def refusal(self, user, method, path, body=None):
        """The status, the code and the clause."""
        response = self.call(user, method, path, body)
        assert response.is_client_error, response.text
        self.problem = response.json()
        assert self.problem["message"]
        return response.status_code, self.problem["code"], self.problem["rule"]

    def act(self, name, /, by="operator", **cells):
        """A console action, first checked and then done. Gives what it said that it would do."""
        path, body = _action(name, self.day, cells)
        self.headers(by)  # a login is stored too, and so is what the last action set off
        self.run(self.exchange.conductor.jump(self.exchange.writer.clock.now()))
        stored = self.folder.journal.last_number
        foretold = self.ok(by, "POST", path, body | {"check": True})
        assert (self.folder.journal.last_number, foretold["secret"]) == (stored, None)
        self.effect = Effect(**self.ok(by, "POST", path, body))
        assert self.effect.lines == Effect(**foretold).lines
        return ". ".join(map(str, self.effect.lines))

    def not_done(self, name, /, by="operator", **cells):
        """The code of its refusal."""
        return self.refusal(by, "POST", *_action(name, self.day, cells))[1]

    def console(self, path, by="operator"):
        answer = self.ok(by, "GET", f"{CONSOLE}/{path}")
        return answer.get("items", answer)

    def audited(self, words):
        """The audit trail's entries that hold these words, newest first."""
        return [str(AuditLine(**each).words) for each in self.console(f"audit?words={words}")]

    def items(self, user, path):
        return self.ok(user, "GET", path)["items"]

    def orders(self, user):
        return self.items(user, f"/orders?day={self.day}")

    def trades(self, user):
        return self.items(user, f"/trades?day={self.day}")

    def go(self, to):
        return self.ok("operator", "POST", "/clock", {"to": to})

    def entity(self, user, index=0):
        state = self.exchange.state
        owner = state.users[user].participant
        return [entity for entity in state.entities.values() if entity.participant == owner][index]

    def entry(self, user, **fields):
        side = "buy" if user == "supplier" else "sell"
        usual = {"market": "DAM", "day": self.day, "entity": self.entity(user).id, "side": side}
        return usual | fields

    def curve(self, user, *segments, mtu=1, **fields):
        return self.entry(user, mtu=mtu, segments=[list(map(str, s)) for s in segments], **fields)

    def block(self, user, name, price, quantities, **fields):
        return self.entry(user, name=name, price=str(price), quantities=quantities, **fields)

    def add(self, user, order):
        return self.ok(user, "POST", "/orders", order)

    def bid(self, user, *segments, **fields):
        return self.add(user, self.curve(user, *segments, **fields))

    def offer(self, user, price, quantity, contract="H10", **fields):
        numbers = {"price": str(price), "quantity": str(quantity)}
        return self.entry(user, market="CONTINUOUS", contract=contract, **numbers, **fields)

    def quote(self, user, price, quantity, contract="H10", **fields):
        return self.add(user, self.offer(user, price, quantity, contract, **fields))

    def abroad(self, zone):
        """A user for a company with a generating unit in that zone."""
        entities = self.exchange.state.entities.values()
        unit = max(
            (e for e in entities if e.zone == zone and e.kind == "generating_unit"),
            key=lambda entity: entity.capacity,
        )
        user = User(zone, Role.TRADER, unit.participant)
        self.run(self.exchange.writer.record(Registered(Registry(users=(user,)))))
        self.passwords |= self.folder.credentials.issue_passwords([zone], "first")
        return zone, unit.id

    def used(self, user):
        return float(self.ok(user, "GET", "/account")["limit"]["used"])
