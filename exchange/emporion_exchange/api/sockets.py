"""What both websockets share: the first message, and deactivation when the line is lost."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext, suppress

from fastapi import WebSocket, WebSocketDisconnect
from pydantic import ValidationError

from emporion_exchange.api.access import identify
from emporion_exchange.core.continuous_entry import deactivate_all
from emporion_exchange.core.decisions import Caller
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.writer import NotStored
from emporion_shared.messages.pushes import CLOSED_UNAUTHORISED, Subscription
from emporion_shared.refusals import NotLoggedIn
from emporion_shared.registry import Role

SECONDS_TO_SUBSCRIBE = 10


async def subscribe(socket: WebSocket) -> tuple[Subscription, Caller] | None:
    await socket.accept()
    with suppress(WebSocketDisconnect):
        try:
            async with asyncio.timeout(SECONDS_TO_SUBSCRIBE):
                subscription = Subscription.model_validate_json(await socket.receive_text())
            return subscription, await identify(socket, subscription.token)
        except (TimeoutError, ValidationError, KeyError, NotLoggedIn):
            await socket.close(CLOSED_UNAUTHORISED, "Send a valid token first")
    return None


@asynccontextmanager
async def guarded(
    exchange: Exchange, subscription: Subscription, caller: Caller
) -> AsyncIterator[None]:
    """If it was asked for, a user's continuous orders are deactivated when the socket closes."""
    session = exchange.credentials.session_of(subscription.token)
    try:
        with exchange.presence.connected(session) if session else nullcontext():
            yield
    finally:
        if subscription.deactivate_on_disconnect and caller.role is Role.TRADER:
            with suppress(NotStored):
                await exchange.writer.run(
                    lambda state, _: deactivate_all(state, caller, False, disconnected=True), caller
                )
