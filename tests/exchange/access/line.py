"""A websocket to a market in this process."""

import asyncio
import json


class Line:
    def __init__(self, market, path, token, **first):
        self._market, self._inward = market, asyncio.Queue()
        self.heard, self.close_code, self.close_reason = [], None, None
        scope = {
            "type": "websocket", "path": path, "headers": [], "query_string": b"",
            "client": ("127.0.0.1", 1), "scheme": "ws",
        }  # fmt: skip
        self._inward.put_nowait({"type": "websocket.connect"})
        self._serving = market.loop.create_task(market._serve(scope, self._inward.get, self._take))
        self.send({"token": token} | first)

    async def _take(self, message):
        if message["type"] == "websocket.send":
            self.heard.append(json.loads(message["text"]))
        elif message["type"] == "websocket.close":
            self.close_code, self.close_reason = message["code"], message["reason"]

    def send(self, content):
        self._inward.put_nowait({"type": "websocket.receive", "text": json.dumps(content)})
        settle(self._market)

    def ask(self, batch):
        self.send({"ref": "r", "batch": batch})
        return self.heard[-1]

    def close(self):
        self._inward.put_nowait({"type": "websocket.disconnect", "code": 1000})
        self._market.run(self._serving)


def settle(market):
    """Lets all happen that waits for no clock, or only for a reader's turn."""

    async def turns():
        quiet = 0
        while quiet < 30:
            wait = market.exchange.feeds.wait_for_a_turn
            quiet = 0 if wait else quiet + 1
            await asyncio.sleep(wait)

    market.run(turns())


def token_of(market, user):
    return market.headers(user)["Authorization"].removeprefix("Bearer ")
