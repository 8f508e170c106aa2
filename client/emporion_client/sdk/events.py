"""The exchange's pushes as one unbroken stream, across lost connections."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import BaseModel
from websockets.asyncio.client import ClientConnection
from websockets.exceptions import ConnectionClosed, WebSocketException

from emporion_client.sdk.errors import Refused, Unreachable
from emporion_client.sdk.transport import Transport
from emporion_shared.language import text
from emporion_shared.messages.common import Problem
from emporion_shared.messages.continuous import Book, Border, Continuous, Print
from emporion_shared.messages.market import Auction, Clock, Limit, Message
from emporion_shared.messages.orders import Order, Trade
from emporion_shared.messages.pushes import (
    CLOSED_TOO_MANY,
    CLOSED_UNAUTHORISED,
    CLOSED_UNKNOWN_ZONE,
    Ending,
    Push,
    Subscription,
)
from emporion_shared.messages.requests import OnBehalfRequest
from emporion_shared.messages.standby import SERVERS_PUSH
from emporion_shared.messages.tables import TableChange

FIRST_PAUSE, PAUSE_FOR_TAKEOVER, LONGEST_PAUSE = 0.1, 0.5, 2.0

_ITEM_TYPES: dict[str, type[BaseModel]] = {
    "auctions": Auction,
    "books": Book,
    "borders": Border,
    "clock": Clock,
    "continuous": Continuous,
    "tape": Print,
    "limit": Limit,
    "messages": Message,
    "orders": Order,
    "requests": OnBehalfRequest,
    "tables": TableChange,
    "trades": Trade,
}


@dataclass(frozen=True, slots=True)
class Event:
    """`type` names the items, or is "connected", "disconnected" or "reset" (load the feed anew)."""

    type: str
    feed: str | None = None
    items: list[Any] = field(default_factory=list)


class Events:
    """An async iterator of `Event`s."""

    def __init__(self, transport: Transport, zone: str | None, deactivate: bool) -> None:
        self._transport = transport
        self._subscription = Subscription(token="-", zone=zone, deactivate_on_disconnect=deactivate)
        self._socket: ClientConnection | None = None
        self._events = self._follow()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        return await anext(self._events)

    async def aclose(self) -> None:
        await self._events.aclose()

    async def deactivate_on_disconnect(self, on: bool) -> None:
        self._subscription.deactivate_on_disconnect = on
        if self._socket:
            with suppress(ConnectionClosed):  # the next connection will say so
                await self._socket.send(self._subscription.model_dump_json())

    async def _follow(self) -> AsyncGenerator[Event, None]:
        subscription, addresses = self._subscription, self._transport.addresses
        pause, was_connected = FIRST_PAUSE, True
        while True:
            try:
                async with await self._transport.socket("/pushes") as self._socket:
                    reached = addresses.in_order[0]
                    subscription.token = self._transport.token or "-"
                    await self._socket.send(subscription.model_dump_json())
                    pause, was_connected = FIRST_PAUSE, True
                    yield Event("connected")
                    async for raw in self._socket:
                        push = Push.model_validate_json(raw)
                        if push.epoch != subscription.epoch:
                            subscription.epoch, subscription.after = push.epoch, {}
                        subscription.after[push.feed] = push.number
                        if push.type == SERVERS_PUSH:
                            addresses.learn(reached, [each["url"] for each in push.items])
                        else:
                            yield _event_of(push)
            except ConnectionClosed as closed:
                raise_if_refused(closed)
                addresses.failed(reached)
            except (Unreachable, OSError, TimeoutError, WebSocketException):
                pass
            if was_connected:
                was_connected = False
                yield Event("disconnected")
            await asyncio.sleep(pause)
            longest = PAUSE_FOR_TAKEOVER if self._transport.has_standby else LONGEST_PAUSE
            pause = min(2 * pause, longest)


def raise_if_refused(closed: ConnectionClosed) -> None:
    code = closed.rcvd.code if closed.rcvd else None
    if code == CLOSED_UNAUTHORISED:
        said = closed.rcvd and closed.rcvd.reason
        words = next((each for each in Ending if str(each.value) == said), Ending.OTHER).value
        raise Refused(401, Problem.saying("not_logged_in", words)) from None
    if code == CLOSED_TOO_MANY:
        words = text("The participant has too many connections open; close some")
        raise Refused(429, Problem.saying("too_many_sockets", words)) from None
    if code == CLOSED_UNKNOWN_ZONE:
        raise Refused(404, Problem.saying("unknown_zone", text("There is no such zone"))) from None


def _event_of(push: Push) -> Event:
    model = _ITEM_TYPES.get(push.type)
    items = [model.model_validate(item) for item in push.items] if model else push.items
    return Event(push.type, push.feed, items)
