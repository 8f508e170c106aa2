"""Limits on connections themselves: how many, how long one may say nothing, and their log lines."""

import asyncio
import logging
import sys
from contextlib import suppress
from functools import cache

from uvicorn.protocols.http.h11_impl import H11Protocol

from emporion_exchange.runtime.throttle import Throttle, site_of

MOST_CONNECTIONS, MOST_FROM_AN_ADDRESS = 10_000, 4_000
SPARE_FILES = 200  # for the journal and the solver
SECONDS_FOR_FIRST_REQUEST = 20.0
SECONDS_IDLE = 80.0  # longer than the keep-alive, which the first byte of a request calls off
COMPLAINTS_LOGGED = 20, 1200.0  # so many of a kind at once, which come back over so many seconds


class Connection(H11Protocol):
    """One too many is closed at once. Those that are open go on."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._watching = self.loop.call_later(SECONDS_FOR_FIRST_REQUEST, self._watch, None)
        if self._is_one_too_many():
            self.logger.warning("Too many connections; one from %s was closed", _site(self))
            self.connections.discard(self)
            transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self._watching.cancel()
        super().connection_lost(exc)

    def _is_one_too_many(self) -> bool:
        count, most = len(self.connections), min(MOST_CONNECTIONS, _room_for_connections())
        for_one = min(MOST_FROM_AN_ADDRESS, most * 3 // 4)
        if count <= for_one:
            return False
        site = _site(self)
        return count > most or sum(_site(c) == site for c in self.connections) > for_one

    def _watch(self, answered_before: object) -> None:
        if self.transport.is_closing() or self not in self.connections:  # or it is a websocket now
            return
        if self.cycle is answered_before:
            self.transport.abort()
            return
        answered = self.cycle if self.cycle.response_complete else object()
        self._watching = self.loop.call_later(SECONDS_IDLE, self._watch, answered)


class _FewComplaints(logging.Filter):
    """Anyone who can connect can cause these lines, and must not fill the disk with them."""

    def __init__(self) -> None:
        super().__init__()
        self._logged = Throttle(*COMPLAINTS_LOGGED)

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.INFO:  # these show each socket message, and so its token
            return False
        return not self._logged.take((record.pathname, record.lineno))


@cache
def prepare_for_connections() -> None:
    _room_for_connections()
    for name in ("uvicorn.error", "asyncio"):
        logging.getLogger(name).addFilter(_FewComplaints())


@cache
def _room_for_connections() -> int:
    """A process often starts with leave to open only 256 or 1,024 files, and may ask for more."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MOST_CONNECTIONS + SPARE_FILES
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            more = wanted if hard < 0 else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (more, hard))
            soft = more
        return max(soft - SPARE_FILES, soft // 2)
    return MOST_CONNECTIONS


def _site(connection: object) -> str:
    client = getattr(connection, "client", None)  # a websocket's has one too
    return site_of(client[0] if client else None)
