"""What a server with a shared journal shows: the exchange while it leads, and else a refusal."""

from collections.abc import Callable
from http import HTTPStatus

from fastapi import Response
from fastapi.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from emporion_exchange.api import monitoring
from emporion_exchange.api.languages import AcceptLanguage
from emporion_shared.language import text
from emporion_shared.messages.common import Problem
from emporion_shared.messages.standby import SERVERS_HEADER, STANDING_BY

_OPENINGS = ("http.response.start", "websocket.accept", "websocket.http.response.start")


class Front:
    def __init__(self) -> None:
        self.leading: Callable[[], ASGIApp | None] = lambda: None  # asked anew for each request
        self.has_database = True
        self.servers: list[str] = []
        self._standing_by = AcceptLanguage(self._stand_by)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def naming_servers(message: Message) -> None:
            if message["type"] in _OPENINGS:
                named = SERVERS_HEADER.lower().encode(), ", ".join(self.servers).encode()
                message = {**message, "headers": [*message.get("headers", ()), named]}
            await send(message)

        await (self.leading() or self._standing_by)(scope, receive, naming_servers)

    async def _stand_by(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await receive()
        await self._answer(HTTPConnection(scope))(scope, receive, send)

    def _answer(self, connection: HTTPConnection) -> Response:
        path = connection.scope["path"]
        if path == monitoring.HEALTH:
            return monitoring.health_of(STANDING_BY if self.has_database else "no_database")
        if path == monitoring.METRICS and monitoring.is_local(connection):
            return monitoring.metrics_of(None)
        words = text("This server is standing by, so nothing was done; use the one that leads")
        problem = Problem.saying(STANDING_BY, words, "2.3(2)").model_dump_json()
        later = {"Retry-After": "1"}
        return Response(problem, HTTPStatus.SERVICE_UNAVAILABLE, later, "application/json")
