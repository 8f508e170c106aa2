"""A desk that follows the pushes with the SDK's own code, over a line that can be cut."""

import asyncio
import json
from contextlib import asynccontextmanager

from emporion_client.sdk.addresses import Addresses
from emporion_client.sdk.events import Events
from emporion_exchange.core.ids import day_in

# What it keeps up to date: by feed, the type of push and the route that has the same items.
_KEPT = {
    "private": {"orders": "/orders?day={day}", "trades": "/trades?day={day}"},
    "market": {"tape": "/continuous/{day}/tape?zone=GR"},
    "public": {"messages": "/messages?day={day}"},
}


class Subscriber:
    addresses, has_standby = Addresses("http://127.0.0.1"), False  # the SDK asks; none is called

    def __init__(self, market, user):
        self._market, self._headers = market, market.headers(user)
        self.token = self._headers["Authorization"].removeprefix("Bearer ")
        self.stalled = False  # the line takes pushes, and does not deliver them
        self._incoming = None
        self._numbers = {}  # the last of each epoch and feed
        self._trades_pushed = set()
        self._kept = {kind: {} for kinds in _KEPT.values() for kind in kinds}
        self._unloaded = set(_KEPT)
        self._following = market.loop.create_task(self._follow())
        market.outside.add(self._following)

    def cut(self):
        """Whatever is on the line is lost."""
        self.stalled = False
        if self._incoming:
            self._incoming.put_nowait(None)

    def check(self):
        if self._following.done():
            self._following.result()
        for feed in sorted(self._unloaded):
            for kind, path in _KEPT[feed].items():
                self._kept[kind] |= self._load(path)
        self._unloaded.clear()

    def catch_up(self):
        """Then what it has pieced together must be what the routes give."""
        if self.stalled:
            self.cut()
        self._market.run(asyncio.sleep(0.5))
        self.check()
        for kinds in _KEPT.values():
            for kind, path in kinds.items():
                served, kept = self._load(path), self._kept[kind]
                wrong = [key for key in served | kept if served.get(key) != kept.get(key)]
                assert not wrong, f"the pushes left out {kind}: {wrong}"

    def _load(self, path):
        market = self._market
        answer = market.run(market.http.get(path.format(day=market.day), headers=self._headers))
        return {_key(item): item for item in answer.json()["items"]}

    async def _follow(self):
        async for _ in Events(self, "GR", deactivate=False):
            pass

    def _take(self, push):
        feed, number, kind = push["feed"], push["number"], push["type"]
        last = self._numbers.get((push["epoch"], feed))
        self._numbers[push["epoch"], feed] = number
        assert (kind == "reset") == (last is None), f"a reset of {feed} is missing, or needless"
        if kind == "reset":
            self._unloaded.add(feed)
            return
        assert number == last + 1, f"push {number} of {feed} came after {last}"
        self._market.counts["pushes"] += 1
        for item in push["items"] if kind in self._kept else ():
            if item.get("day", self._market.day) == self._market.day and self._is_ours(kind, item):
                self._kept[kind][_key(item)] = item
            if kind == "trades":
                assert item["id"] not in self._trades_pushed, f"{item['id']} was pushed twice"
                self._trades_pushed.add(item["id"])

    def _is_ours(self, kind, item):
        return kind != "messages" or day_in(item["id"]).isoformat() == self._market.day

    async def socket(self, path):
        """As the SDK's transport gives it."""
        return self._connection(path)

    @asynccontextmanager
    async def _connection(self, path):
        incoming = self._incoming = asyncio.Queue()
        outgoing = asyncio.Queue()
        outgoing.put_nowait({"type": "websocket.connect"})

        async def send(message):
            if message["type"] == "websocket.send" and self._market.alive:
                incoming.put_nowait(message["text"])

        scope = {"type": "websocket", "path": f"/api/v1{path}", "headers": [], "query_string": b""}
        scope |= {"client": ("127.0.0.1", 1), "scheme": "ws"}
        serving = asyncio.create_task(self._market._serve(scope, outgoing.get, send))
        serving.add_done_callback(lambda _: incoming.put_nowait(None))
        try:
            yield _Socket(self, incoming, outgoing)
        finally:
            outgoing.put_nowait({"type": "websocket.disconnect", "code": 1006})


class _Socket:
    def __init__(self, subscriber, incoming, outgoing):
        self._subscriber, self._incoming, self._outgoing = subscriber, incoming, outgoing

    async def send(self, text):
        self._outgoing.put_nowait({"type": "websocket.receive", "text": text})

    async def __aiter__(self):
        while (text := await self._incoming.get()) is not None:
            if self._subscriber.stalled:
                self._subscriber._market.counts["pushes lost on the line"] += 1
            else:
                self._subscriber._take(json.loads(text))
                yield text


def _key(item):
    return item.get("id") or item["number"]
