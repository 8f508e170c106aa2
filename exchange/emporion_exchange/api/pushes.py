"""The websocket: a subscription in, numbered pushes out."""

import asyncio
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect
from pydantic import ValidationError

from emporion_exchange.api.access import TheExchange, identify
from emporion_exchange.core import audiences
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.feeds import Feed
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED, Subscription
from emporion_shared.refusals import NotLoggedIn

SECONDS_TO_SUBSCRIBE = 10
SECONDS_BETWEEN_SESSION_CHECKS = 5

routes = APIRouter()


@routes.websocket("/pushes")
async def pushes(socket: WebSocket, exchange: TheExchange) -> None:
    await socket.accept()
    with suppress(WebSocketDisconnect):
        try:
            async with asyncio.timeout(SECONDS_TO_SUBSCRIBE):
                subscription = Subscription.model_validate_json(await socket.receive_text())
            caller = await identify(socket, subscription.token)
        except (TimeoutError, ValidationError, KeyError, NotLoggedIn):
            await socket.close(CLOSED_UNAUTHORISED, "Send a valid token first")
            return
        feeds = [exchange.feeds.open(audiences.EVERYONE), exchange.feeds.open(caller.audience)]
        sending = asyncio.create_task(_send(socket, exchange, subscription, feeds))
        try:
            while (await socket.receive())["type"] != "websocket.disconnect":
                pass
        finally:
            sending.cancel()
            await asyncio.gather(sending, return_exceptions=True)


async def _send(
    socket: WebSocket, exchange: Exchange, subscription: Subscription, feeds: list[Feed]
) -> None:
    sent = dict(subscription.after) if subscription.epoch == exchange.feeds.epoch else {}
    news = asyncio.Event()
    for feed in feeds:
        feed.readers.add(news)
    try:
        while exchange.credentials.user_of(subscription.token):
            news.clear()
            for feed in feeds:
                missed, sent[feed.name] = feed.after(sent.get(feed.name)), feed.number
                for push in missed:
                    await socket.send_text(push)
            with suppress(TimeoutError):
                async with asyncio.timeout(SECONDS_BETWEEN_SESSION_CHECKS):
                    await news.wait()
        await socket.close(CLOSED_UNAUTHORISED, "The session has ended")
    finally:
        for feed in feeds:
            feed.readers.discard(news)
