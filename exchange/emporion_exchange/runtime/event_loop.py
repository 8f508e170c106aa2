"""The loop on which an exchange serves. Windows' own needs another way to accept connections.

It ties a listening socket to itself for good, so that a rewound class could not serve on it again.
And it closes the listener when one caller gives up before being accepted.
"""

import asyncio
import select
import socket
import sys
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

SECONDS_OF_ONE_WAIT = 0.2  # for which a thread may outlast the server


def run_serving(main: Coroutine[Any, Any, None]) -> None:
    with asyncio.Runner(loop_factory=_new_loop) as runner:
        runner.run(main)


class _Connection(socket.socket):
    def shutdown(self, how: int) -> None:
        """Windows' loop would log a peer's reset as a fault, and leave the socket open."""
        with suppress(OSError):
            super().shutdown(how)


async def next_caller(listener: socket.socket) -> tuple[socket.socket, Any]:
    """The listener does not block."""
    while True:
        try:
            plain, address = listener.accept()
        except BlockingIOError:
            await asyncio.to_thread(select.select, [listener], [], [], SECONDS_OF_ONE_WAIT)
        except ConnectionError:
            continue
        else:
            return _Connection(plain.family, plain.type, plain.proto, plain.detach()), address


if sys.platform == "win32":

    class _Proactor(asyncio.IocpProactor):
        def accept(self, listener: socket.socket) -> "asyncio.Future[Any]":
            return asyncio.create_task(next_caller(listener))

    def _new_loop() -> asyncio.AbstractEventLoop:
        return asyncio.ProactorEventLoop(_Proactor())

else:
    _new_loop = None
