"""What both websockets share: the first message, and deactivation when the line is lost."""

import asyncio
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress

from fastapi import WebSocket, WebSocketDisconnect
from pydantic import ValidationError

from emporion_exchange.api.access import identify, looks_like_a_key
from emporion_exchange.core.decisions import Caller
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.presence import Ended
from emporion_shared.messages.pushes import (
    CLOSED_TOO_MANY,
    CLOSED_UNAUTHORISED,
    Ending,
    Subscription,
)
from emporion_shared.refusals import NotLoggedIn

SECONDS_TO_SUBSCRIBE = 10
_NO_TOKEN = "Send a valid token first"


async def subscribe(socket: WebSocket) -> tuple[Subscription, Caller] | None:
    await socket.accept()
    with suppress(WebSocketDisconnect):
        try:
            async with asyncio.timeout(SECONDS_TO_SUBSCRIBE):
                subscription = Subscription.model_validate_json(await socket.receive_text())
            caller = await identify(socket, subscription.token)
            if socket.app.state.exchange.allowances.has_socket_for(caller):
                return subscription, caller
            await socket.close(CLOSED_TOO_MANY, "Too many open sockets")
        except NotLoggedIn:
            by_key = looks_like_a_key(subscription.token)
            why = str(Ending.NO_SUCH_KEY.value) if by_key else _NO_TOKEN
            await socket.close(CLOSED_UNAUTHORISED, why)
        except (TimeoutError, ValidationError, KeyError):
            await socket.close(CLOSED_UNAUTHORISED, _NO_TOKEN)
    return None


async def until_ended(socket: WebSocket, ended: Ended, *work: Awaitable[None]) -> None:
    """Stops all the work once a part of it is done, or the session has ended."""
    tasks = [asyncio.ensure_future(each) for each in (*work, ended.wait())]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    if ended.is_set():
        with suppress(WebSocketDisconnect, RuntimeError):  # the client has gone
            await socket.close(CLOSED_UNAUTHORISED, str(ended.why.value))


@asynccontextmanager
async def guarded(
    exchange: Exchange, subscription: Subscription, caller: Caller
) -> AsyncIterator[Ended]:
    """If it was asked for, a user's continuous orders are deactivated when the socket closes.

    Gives what is set when the session ends.
    """
    token = subscription.token
    with exchange.allowances.socket_of(caller):
        async with exchange.guards.over(subscription, caller):
            with exchange.presence.connected(exchange.credentials.pass_of(token)) as ended:
                yield ended
