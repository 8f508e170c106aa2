"""A request's rate, size and shape are checked before anything parses it."""

import asyncio
from http import HTTPStatus

from fastapi.requests import HTTPConnection
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from emporion_exchange.api.access import API, not_logged_in, origin_of
from emporion_exchange.api.json_shape import fault_in_shape
from emporion_exchange.api.problems import response_to, response_to_http
from emporion_exchange.runtime.exchange import Exchange
from emporion_shared.refusals import Refusal

MOST_BODY_BYTES = 16 * 2**20
MOST_STRANGERS_BYTES = 64 * 2**10
SECONDS_FOR_BODY = 300.0

_LOGIN = f"{API}/login"  # which has a brake of its own, that a neighbour cannot apply


class Limits:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        try:
            unread = [await _admitted_body(HTTPConnection(scope), receive)]
        except ClientDisconnect:
            return None
        except Refusal as refusal:
            return await response_to(refusal)(scope, receive, send)
        except HTTPException as error:
            return await response_to_http(error)(scope, receive, send)

        async def again() -> Message:
            return {"type": "http.request", "body": unread.pop()} if unread else await receive()

        return await self._app(scope, again, send)


async def _admitted_body(request: HTTPConnection, receive: Receive) -> bytes:
    exchange: Exchange = request.app.state.exchange
    token = request.headers.get("authorization", "").partition(" ")[2].strip()
    if caller := exchange.caller_of(token, None):
        exchange.allowances.count_request(caller)
    elif request.scope["path"] != _LOGIN:
        exchange.allowances.count_stranger(origin_of(request))

    def check(size: int) -> None:
        if size > MOST_BODY_BYTES:
            raise HTTPException(413, f"A request may have {MOST_BODY_BYTES // 2**20} MB at most")
        if size > MOST_STRANGERS_BYTES and not caller:
            raise not_logged_in()

    check(int(request.headers.get("content-length", 0)))
    body, more = bytearray(), True
    try:
        async with asyncio.timeout(SECONDS_FOR_BODY):
            while more:
                if (message := await receive())["type"] != "http.request":
                    raise ClientDisconnect
                body += message.get("body", b"")
                more = message.get("more_body", False)
                check(len(body))
    except TimeoutError:
        raise HTTPException(HTTPStatus.REQUEST_TIMEOUT, headers={"Connection": "close"}) from None
    if fault := fault_in_shape(whole := bytes(body)):
        raise HTTPException(400, fault)
    return whole
