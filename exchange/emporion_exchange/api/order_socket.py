"""Batches of orders over a websocket, which takes them far faster than HTTP does."""

import asyncio
import json
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect
from pydantic import ValidationError

from emporion_exchange.api.access import TheExchange, identify
from emporion_exchange.api.json_shape import fault_in_shape
from emporion_exchange.api.orders import send_batch
from emporion_exchange.api.problems import form_refusal, problem_of
from emporion_exchange.api.sockets import guarded, subscribe, until_ended
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.writer import NotStored
from emporion_shared.messages.common import Problem
from emporion_shared.messages.pushes import SocketAnswer, SocketOrder
from emporion_shared.refusals import Refusal

LONGEST_UNCHECKED = 4096  # no shape can make so short a message costly
MOST_IN_FLIGHT = 256  # past this, the socket is not read until some are answered

routes = APIRouter()


@routes.websocket("/orders/socket")
async def order_socket(socket: WebSocket, exchange: TheExchange) -> None:
    """Batches are decided in the order sent, and those that wait together share one commit."""
    if not (subscribed := await subscribe(socket)):
        return
    subscription, caller = subscribed
    in_flight = asyncio.Semaphore(MOST_IN_FLIGHT)

    async def answer(sent: str | bytes) -> None:
        try:
            reply = await _decide(socket, exchange, subscription.token, sent)
            with suppress(WebSocketDisconnect, RuntimeError):  # the client has gone
                await socket.send_text(reply.model_dump_json(exclude_none=True))
        finally:
            in_flight.release()

    async def listen(answers: asyncio.TaskGroup) -> None:
        with suppress(WebSocketDisconnect):
            await socket.send_text(SocketAnswer(ref=None, status=200).model_dump_json())
        while (message := await socket.receive())["type"] != "websocket.disconnect":
            await in_flight.acquire()
            answers.create_task(answer(message.get("text") or message.get("bytes") or ""))

    async with guarded(exchange, subscription, caller) as ended, asyncio.TaskGroup() as answers:
        await until_ended(socket, ended, listen(answers))


async def _decide(
    socket: WebSocket, exchange: Exchange, token: str, sent: str | bytes
) -> SocketAnswer:
    try:
        caller = await identify(socket, token)
        exchange.allowances.count_request(caller)
    except Refusal as error:
        return _refused(_ref_in(sent), error)
    if len(sent) > LONGEST_UNCHECKED and (fault := fault_in_shape(_as_bytes(sent))):
        problem = Problem(code="bad_request", message=fault)
        return SocketAnswer(ref=_ref_in(sent), status=400, problem=problem)
    try:
        order = SocketOrder.model_validate_json(sent)
    except ValidationError as error:
        return _refused(_ref_in(sent), form_refusal(error.errors()[0], skip=0))
    try:
        receipt = await send_batch(order.batch, exchange, caller)
    except (Refusal, NotStored) as error:
        return _refused(order.ref, error)
    return SocketAnswer(ref=order.ref, status=200, receipt=receipt)


def _refused(ref: str | None, error: Refusal | NotStored) -> SocketAnswer:
    status, problem = problem_of(error)
    return SocketAnswer(ref=ref, status=status, problem=problem)


def _as_bytes(sent: str | bytes) -> bytes:
    return sent if isinstance(sent, bytes) else sent.encode()


def _ref_in(sent: str | bytes) -> str | None:
    with suppress(ValueError, RecursionError, KeyError, TypeError):
        ref = json.loads(sent)["ref"]
        return ref if isinstance(ref, str) and ref.isprintable() else None
    return None
