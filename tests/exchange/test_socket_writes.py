import asyncio
from unittest.mock import Mock, call

import pytest
from websockets.asyncio.client import connect

from emporion_exchange import socket_writes
from emporion_exchange.server import Server, listen
from emporion_exchange.socket_writes import MOST_HELD_BYTES, Gathering


def calls_after(*turns):
    """What the real transport is asked, when each of these happens in one turn of the loop."""
    transport = Mock(is_closing=lambda: False)

    async def run():
        gathering = Gathering(transport)
        for turn in turns:
            for name, arguments, _ in turn:
                getattr(gathering, name)(*arguments)
            await asyncio.sleep(0)

    asyncio.run(run())
    return transport.method_calls


LARGE = b"x" * MOST_HELD_BYTES


@pytest.mark.parametrize(
    ("turns", "made"),
    [
        (
            [[call.write(b"a"), call.write(b"b")], [call.write(b"c")]],
            [call.write(b"ab"), call.write(b"c")],
        ),
        ([[call.write(b"a"), call.close()]], [call.write(b"a"), call.close()]),
        (
            [[call.write(b"a"), call.write(LARGE), call.write(b"b")]],
            [call.write(b"a" + LARGE), call.write(b"b")],
        ),
        ([[call.pause_reading(), call.resume_reading()]], [call.resume_reading()]),
        (
            [[call.pause_reading()], [call.resume_reading()]],
            [call.pause_reading(), call.resume_reading()],
        ),
    ],
)
def test_one_turns_writes_are_joined_and_only_a_lasting_pause_is_made(turns, made):
    assert calls_after(*turns) == made


def test_a_client_that_takes_nothing_is_cut_off(monkeypatch):
    monkeypatch.setattr(socket_writes, "SECONDS_STALLED", 0.01)

    async def run():
        cut, ready = asyncio.Event(), asyncio.Event()

        async def endless(_scope, _receive, send):
            await send({"type": "websocket.accept"})
            try:
                while True:
                    await send({"type": "websocket.send", "bytes": LARGE})
            except OSError:
                cut.set()

        server, listener = Server(endless, None), listen("127.0.0.1", 0)
        server.config.ws_ping_interval, server.on_ready = None, ready.set
        serving = asyncio.create_task(server.serve([listener]))
        await ready.wait()
        client = await connect(f"ws://127.0.0.1:{listener.getsockname()[1]}", proxy=None)
        await asyncio.wait_for(cut.wait(), 30)
        client.transport.abort()
        server.stop()
        await serving
        return server.server_state.connections

    assert asyncio.run(run()) == set()
