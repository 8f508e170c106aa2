"""Fewer system calls for a busy websocket, whose small messages cost more to send than to make."""

import asyncio
from typing import Any, cast

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol

MOST_HELD_BYTES = 2**16
SECONDS_STALLED = 5.0


class Socket(WebSocketsSansIOProtocol):
    """A client that takes no more is cut off, and catches up when it returns."""

    _watching: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        gathering = Gathering(cast(asyncio.Transport, transport))
        super().connection_made(cast(asyncio.Transport, gathering))

    def pause_writing(self) -> None:
        super().pause_writing()
        self._watch(float("inf"))

    def resume_writing(self) -> None:
        super().resume_writing()
        if self._watching:
            self._watching.cancel()

    def _watch(self, unsent_before: float) -> None:
        if self not in self.connections:
            return
        if (unsent := self.transport.get_write_buffer_size()) < unsent_before:
            self._watching = self.loop.call_later(SECONDS_STALLED, self._watch, unsent)
        else:
            self.transport.abort()


class Gathering:
    """A transport that joins the writes of one turn of the loop.

    It also pauses reading only if that is still wanted a turn later, which it seldom is: uvicorn
    asks for it after each message, and for the opposite once the message has been taken.
    """

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport, self._loop = transport, asyncio.get_running_loop()
        self._held = bytearray()
        self._pause_wanted = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        if not self._held:
            self._loop.call_soon(self._flush)
        self._held += data
        if len(self._held) > MOST_HELD_BYTES:  # so that a slow client holds its sender back
            self._flush()

    def close(self) -> None:
        self._flush()
        self._transport.close()

    def pause_reading(self) -> None:
        self._pause_wanted = True
        self._loop.call_soon(self._pause_if_wanted)

    def resume_reading(self) -> None:
        self._pause_wanted = False
        if not self._transport.is_closing():
            self._transport.resume_reading()

    def _pause_if_wanted(self) -> None:
        if self._pause_wanted and not self._transport.is_closing():
            self._transport.pause_reading()

    def _flush(self) -> None:
        held, self._held = self._held, bytearray()
        if held and not self._transport.is_closing():
            self._transport.write(held)
