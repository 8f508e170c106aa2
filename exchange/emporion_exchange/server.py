"""Serving an exchange over HTTP until a signal, or its parent's end, stops it."""

import asyncio
import os
import signal
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from emporion_exchange.api.app import create_app
from emporion_exchange.connections import Connection, prepare_for_connections
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.socket_writes import Socket
from emporion_shared.processes import await_end_of_input
from emporion_shared.refusals import BadInput

MOST_SOCKET_MESSAGE = 2**20


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        # Without IPPROTO_TCP asyncio leaves Nagle's algorithm on, which costs 44 ms a request.
        listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    except (OSError, UnicodeError) as error:
        raise BadInput(f"--host: cannot listen on {host!r}: {error}") from None
    try:
        if os.name == "posix":  # on Windows this option would let two servers share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(1024)
    except OSError as error:
        listener.close()
        raise BadInput(
            f"cannot listen on {host} port {port}: {error.strerror}. "
            "Choose another with --port, or let --port 0 pick one"
        ) from None
    return listener


class Server(uvicorn.Server):
    on_ready: Callable[[], None]

    def __init__(self, app: ASGIApp, certificate: Path | None) -> None:
        config = uvicorn.Config(
            app,
            http=Connection,
            log_config=None,
            access_log=False,
            lifespan="off",
            proxy_headers=False,
            ws=Socket,
            ws_max_size=MOST_SOCKET_MESSAGE,
            ws_per_message_deflate=False,
            ws_ping_interval=5,  # a dead line is noticed within 15 s
            ws_ping_timeout=10,
            timeout_keep_alive=75,
            timeout_graceful_shutdown=2,
            ssl_certfile=certificate,
        )
        super().__init__(config)
        prepare_for_connections()

    def stop(self, *_: object) -> None:
        self.should_exit = True

    def cut_all_lines(self) -> None:
        for connection in list(self.server_state.connections):
            connection.transport.abort()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self.on_ready()

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # uvicorn would raise the signal again on its way out, before we have cleaned up


class Stopping:
    """By a signal; or, `with_parent`, by the end of standard input, however the parent ends."""

    def __init__(self, with_parent: bool) -> None:
        self.wanted = False
        self.then: Callable[[], None] = lambda: None
        signal.signal(signal.SIGINT, self._stop)
        signal.signal(signal.SIGTERM, self._stop)
        if with_parent:
            threading.Thread(target=_end_with_parent, args=[self._stop], daemon=True).start()

    def _stop(self, *_: object) -> None:
        self.wanted = True
        self.then()


async def serve(
    exchange: Exchange,
    listener: socket.socket,
    prepare: Callable[[], Awaitable[None]],
    on_ready: Callable[[], None],
    stopping: Stopping,
    certificate: Path | None = None,
) -> None:
    """It also ends when the exchange has a successor. The listener stays open for that one."""
    server = Server(create_app(exchange), certificate)
    server.on_ready = on_ready
    loop = asyncio.get_running_loop()

    async with exchange.running():
        preparing = asyncio.ensure_future(prepare())

        def stop(*_: object) -> None:
            server.stop()
            with suppress(RuntimeError):  # the loop has closed already
                loop.call_soon_threadsafe(preparing.cancel)

        stopping.then = stop
        exchange.successor.add_done_callback(stop)
        if stopping.wanted:
            stop()
        await asyncio.wait([preparing])
        if not preparing.cancelled():
            preparing.result()
            upkeep = asyncio.create_task(exchange.upkeep.run())
            try:
                await server.serve([listener.dup()])
            finally:
                upkeep.cancel()
                await asyncio.wait([upkeep])


def _end_with_parent(then: Callable[[], None]) -> None:
    await_end_of_input()
    then()
