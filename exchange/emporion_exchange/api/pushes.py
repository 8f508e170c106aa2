"""The websocket of pushes: a subscription in, numbered pushes out."""

import asyncio
from contextlib import suppress

from fastapi import APIRouter, WebSocket
from pydantic import ValidationError

from emporion_exchange.api.access import TheExchange
from emporion_exchange.api.sockets import guarded, subscribe, until_ended
from emporion_exchange.core import audiences
from emporion_exchange.core.decisions import Caller
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.feeds import Feed
from emporion_shared.messages.pushes import CLOSED_UNKNOWN_ZONE, Subscription

routes = APIRouter()


@routes.websocket("/pushes")
async def pushes(socket: WebSocket, exchange: TheExchange) -> None:
    if not (subscribed := await subscribe(socket)):
        return
    subscription, caller = subscribed
    wanted = [audiences.EVERYONE, caller.audience]
    if subscription.zone is not None:
        if subscription.zone not in exchange.state.profile.zones:
            await socket.close(CLOSED_UNKNOWN_ZONE, "There is no such zone")
            return
        wanted.append(audiences.of_zone(subscription.zone))
    feeds = [exchange.feeds.open(audience) for audience in wanted]
    async with guarded(exchange, subscription, caller) as ended:
        sending = _send(socket, exchange, subscription, ended, feeds)
        await until_ended(socket, ended, sending, _listen(socket, exchange, subscription, caller))


async def _listen(
    socket: WebSocket, exchange: Exchange, subscription: Subscription, caller: Caller
) -> None:
    """A later subscription can only turn deactivation on disconnect on or off."""
    while (message := await socket.receive())["type"] != "websocket.disconnect":
        with suppress(ValidationError):
            later = Subscription.model_validate_json(message.get("text") or "")
            subscription.deactivate_on_disconnect = later.deactivate_on_disconnect
            await exchange.guards.note(caller.user)


async def _send(
    socket: WebSocket,
    exchange: Exchange,
    subscription: Subscription,
    ended: asyncio.Event,
    feeds: list[Feed],
) -> None:
    sent = dict(subscription.after) if subscription.epoch == exchange.feeds.epoch else {}
    news = asyncio.Event()
    for feed in feeds:
        feed.readers.add(news)
    try:
        while True:
            news.clear()
            missed = [push for feed in feeds for push in feed.after(sent.get(feed.name))]
            sent = {feed.name: feed.number for feed in feeds}
            for push in missed:
                if ended.is_set():
                    return
                await socket.send_text(push)
            await news.wait()
            await exchange.feeds.turn()
    finally:
        for feed in feeds:
            feed.readers.discard(news)
