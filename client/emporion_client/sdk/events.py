"""The exchange's pushes as one unbroken stream, across lost connections."""

import asyncio
from collections.abc import AsyncGenerator
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed, WebSocketException

from emporion_client.sdk.errors import Refused
from emporion_client.sdk.transport import API, Transport
from emporion_shared.language import text
from emporion_shared.messages.common import Problem
from emporion_shared.messages.market import Auction, Clock, Limit, Message
from emporion_shared.messages.orders import OnBehalfRequest, Order, Trade
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED, Push, Subscription

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 2.0

_ITEM_TYPES: dict[str, type[BaseModel]] = {
    "auctions": Auction,
    "clock": Clock,
    "limit": Limit,
    "messages": Message,
    "orders": Order,
    "requests": OnBehalfRequest,
    "trades": Trade,
}


@dataclass(frozen=True, slots=True)
class Event:
    """`type` names the items, or is "connected", "disconnected" or "reset" (load the feed anew)."""

    type: str
    feed: str | None = None
    items: list[Any] = field(default_factory=list)


async def follow(transport: Transport) -> AsyncGenerator[Event, None]:
    url = f"ws{transport.url.removeprefix('http')}{API}/pushes"
    epoch: str | None = None
    seen: dict[str, int] = {}
    pause, was_connected = FIRST_PAUSE, True
    while True:
        try:
            async with connect(
                url,
                proxy=None if transport.local else True,
                max_size=None,
                ping_interval=5,
                ping_timeout=10,
                close_timeout=0.5,
            ) as socket:
                subscription = Subscription(token=transport.token or "-", epoch=epoch, after=seen)
                await socket.send(subscription.model_dump_json())
                pause, was_connected = FIRST_PAUSE, True
                yield Event("connected")
                async for raw in socket:
                    push = Push.model_validate_json(raw)
                    if push.epoch != epoch:
                        epoch, seen = push.epoch, {}
                    seen[push.feed] = push.number
                    yield _event_of(push)
        except ConnectionClosed as closed:
            if closed.rcvd and closed.rcvd.code == CLOSED_UNAUTHORISED:
                words = text("The session has ended; log in again")
                raise Refused(401, Problem.saying("not_logged_in", words)) from None
        except (OSError, TimeoutError, WebSocketException):
            pass
        if was_connected:
            was_connected = False
            yield Event("disconnected")
        await asyncio.sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE)


def _event_of(push: Push) -> Event:
    model = _ITEM_TYPES.get(push.type)
    items = [model.model_validate(item) for item in push.items] if model else push.items
    return Event(push.type, push.feed, items)
