"""The clients' side of the sockets, and the bare echo that the exchange is measured against."""

import asyncio
import json
import re
import sys
import time
from contextlib import contextmanager, suppress
from subprocess import PIPE, Popen

from websockets.asyncio.client import connect
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed

_PUSH = re.compile(rb'{"feed":"(\w+)","epoch":"\w+","number":(\d+),"type":"(\w+)"')


async def opened(url, path, **hello):
    socket = await connect(
        f"ws{url[4:]}/api/v1{path}", proxy=None, compression=None, max_size=None, ping_interval=None
    )
    await socket.send(json.dumps(hello))
    return socket


async def order_sockets(url, tokens):
    sockets = [await opened(url, "/orders/socket", token=token) for token in tokens]
    for socket in sockets:
        await socket.recv()
    return sockets


async def flat_out(sockets, streams, seconds):
    """Each socket sends its next message once it has the answer to the last. Gives the answers."""
    answers, end = [], time.monotonic() + seconds

    async def go(socket, stream):
        with suppress(ConnectionClosed):
            for message in stream:
                await socket.send(message)
                answers.append(await socket.recv())
                if time.monotonic() > end:
                    break

    await asyncio.gather(*map(go, sockets, streams))
    return answers


async def paced(sockets, streams, rate, seconds):
    """Sends on time whether answered or not, and times each answer from when it was due to go."""
    due, waits, answers = [{} for _ in sockets], [], []
    each = int(rate * seconds) // len(sockets)

    async def listen(socket, sent):
        for _ in range(each):
            answers.append(await socket.recv())
            waits.append(time.monotonic() - sent.pop(answers[-1].split('"', 4)[3]))

    listening = asyncio.gather(*map(listen, sockets, due))
    moment = time.monotonic()
    for _ in range(each):
        for socket, stream, sent in zip(sockets, streams, due, strict=True):
            message, moment = next(stream), moment + 1 / rate
            await asyncio.sleep(moment - time.monotonic())
            sent[message.split('"', 4)[3]] = moment
            await socket.send(message)
    await listening
    return answers, sorted(waits)


@contextmanager
def apart(job, *arguments):
    """Runs a job of this file in a process of its own. Gives what asks it for its latest word."""
    with Popen([sys.executable, "-m", __spec__.name], stdin=PIPE, stdout=PIPE, text=True) as child:

        def ask(line=""):
            print(line, file=child.stdin, flush=True)
            return json.loads(child.stdout.readline())

        ask(json.dumps([job.__name__, *arguments]))
        yield ask


async def _answering(word):
    while True:
        print(json.dumps(word()), flush=True)
        if not await asyncio.to_thread(sys.stdin.readline):
            return


async def echo():
    async def answer(socket):
        with suppress(ConnectionClosed):
            async for message in socket:
                await socket.send(message)

    async with serve(answer, "127.0.0.1", 0, compression=None) as server:
        await _answering(lambda: f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}")


async def subscribers(url, tokens):
    """Each hears its company's pushes and the zone's books and tape, and checks their numbers."""
    tally = {"pushes": 0, "bytes": 0, "gaps": 0, "lost": 0}

    async def hear(socket):
        last = {}
        with suppress(ConnectionClosed):
            while True:
                push = await socket.recv(decode=False)
                feed, number, _ = _PUSH.match(push).groups()
                tally["gaps"] += feed in last and int(number) != last[feed] + 1
                tally["pushes"] += 1
                tally["bytes"] += len(push)
                last[feed] = int(number)
        tally["lost"] += 1

    sockets = [await opened(url, "/pushes", token=token, zone="GR") for token in tokens]
    hearing = asyncio.gather(*map(hear, sockets))
    await _answering(lambda: tally)
    hearing.cancel()
    await asyncio.gather(hearing, return_exceptions=True)


if __name__ == "__main__":
    name, *given = json.loads(input())
    asyncio.run(globals()[name](*given))
