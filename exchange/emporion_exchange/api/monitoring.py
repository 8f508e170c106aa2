"""For those who run an exchange: its health, its meters, and a log line for each request."""

import logging
import time
from collections.abc import Callable
from ipaddress import ip_address

from fastapi import APIRouter, Request, Response
from fastapi.requests import HTTPConnection
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, Gauge, generate_latest
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from emporion_exchange.api.access import TheExchange, TheToken, identify, origin_of
from emporion_exchange.core.alarms import standing_alarms
from emporion_exchange.runtime import meters
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.throttle import Throttle

HEALTH, METRICS = "/health", "/metrics"
SERVING = "serving"
REFUSALS_LOGGED = 1000, 1000.0  # of one status: so many at once, and then one a second

_READINGS: dict[Gauge, Callable[[Exchange], int]] = {
    meters.UNSAVED: lambda exchange: exchange.writer.number - exchange.upkeep.saved_through,
    meters.ALARMS: lambda exchange: len(standing_alarms(exchange.state)),
    meters.DAMAGE: lambda exchange: len(exchange.upkeep.damage),
    meters.SESSIONS: lambda exchange: len(exchange.credentials.sessions()),
    meters.USERS: lambda exchange: len(exchange.presence.connected_users()),
    meters.SOLVING: lambda exchange: len(exchange.conductor.progress()),
}

routes = APIRouter()
log = logging.getLogger(__name__)


@routes.get(HEALTH)
async def health(exchange: TheExchange) -> Response:
    return health_of("not_storing" if exchange.writer.failure else SERVING)


@routes.get(METRICS)
async def metrics(request: Request, exchange: TheExchange, token: TheToken) -> Response:
    if not is_local(request):
        (await identify(request, token)).as_operator()
    return metrics_of(exchange)


def health_of(status: str) -> Response:
    return JSONResponse({"status": status}, 200 if status == SERVING else 503)


def metrics_of(leading: Exchange | None) -> Response:
    meters.LEADING.set(leading is not None)
    if leading:
        meters.FACTS.set(leading.writer.number)
    for gauge, read in _READINGS.items():
        gauge.set(read(leading) if leading else 0)
    return Response(generate_latest(meters.REGISTRY), media_type=CONTENT_TYPE_LATEST)


def is_local(connection: HTTPConnection) -> bool:
    """What a proxy on this computer passes on comes from elsewhere."""
    passed_on = {"forwarded", "x-forwarded-for", "x-real-ip"} & {*connection.headers}
    origin = origin_of(connection)
    return origin is not None and ip_address(origin).is_loopback and not passed_on


class Metered:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._refusals_logged = Throttle(*REFUSALS_LOGGED)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] in (HEALTH, METRICS):
            return await self._app(scope, receive, send)
        began, status = time.perf_counter(), 500

        async def noting(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting)
        finally:
            seconds = time.perf_counter() - began
            meters.REQUESTS.labels(status).inc()
            meters.REQUEST_SECONDS.observe(seconds)
            if log.isEnabledFor(logging.INFO) and not self._is_one_too_many(status):
                log.info("Answered a request", extra=_about(scope, status, seconds))

    def _is_one_too_many(self, status: int) -> bool:
        """Refusals must not fill the disk. The meters count them all."""
        return status >= 400 and bool(self._refusals_logged.take(status))


def _about(scope: Scope, status: int, seconds: float) -> dict[str, object]:
    """The route's pattern stands for its path, and nothing that the caller typed is logged."""
    route = scope.get("route")
    return {
        "method": scope["method"] if route else None,
        "route": route and _with_prefix(route.path, scope["path"]),
        "status": status,
        "ms": round(1000 * seconds, 1),
        "origin": origin_of(HTTPConnection(scope)),
    }


def _with_prefix(pattern: str, path: str) -> str:
    """FastAPI leaves a router's prefix out of its patterns. The path matched it exactly."""
    return path.rsplit("/", pattern.count("/"))[0] + pattern
