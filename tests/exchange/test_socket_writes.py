import asyncio
from unittest.mock import Mock, call

import pytest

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
