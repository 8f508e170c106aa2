"""Orders a second, and the wait for each, with 200 clients subscribed; beside a bare echo.

usage: python -m tests.benchmarks.load.orders [--postgres]
The exchange, the senders and the subscribers are three processes on loopback. At the end the
exchange is killed under load, and every acknowledged order is looked for after its restart.
"""

import asyncio
import json
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import psutil

from tests.benchmarks.load import wire
from tests.benchmarks.load.crowd import COMPANIES, USERS, Crowd, found_crowd, offers
from tests.postgres import Cluster
from tests.servers import Servers

SECONDS, ROUNDS = 3, 5


def receipts(answers):
    read = list(map(json.loads, answers))
    assert all(each["status"] == 200 for each in read), next(a for a in read if "problem" in a)
    return [added["id"] for each in read for added in each["receipt"]["added"]]


def prepared(name, count, size=1):
    return [iter(list(islice(offers(c, name=name, size=size), count))) for c in COMPANIES]


async def rate_of(sockets, streams):
    began = time.monotonic()
    answers = await wire.flat_out(sockets, streams, SECONDS)
    return len(answers) / (time.monotonic() - began), answers


async def measure(servers, crowd, echo_url, heard):
    tokens = [crowd.tokens[user] for user in USERS[: len(COMPANIES)]]
    sockets = await wire.order_sockets(servers.url, tokens)
    echoes = await wire.order_sockets(echo_url, tokens)
    server, acknowledged, bare, ours = psutil.Process(servers.process.pid), [], [], []
    for turn in range(ROUNDS):
        bare.append((await rate_of(echoes, map(cycle, prepared("e", 10))))[0])
        streams, before, used = prepared(f"r{turn}-", 500), heard(), sum(server.cpu_times()[:2])
        rate, answers = await rate_of(sockets, streams)
        ours.append(rate)
        acknowledged += receipts(answers)
        pushes, size = (heard()[key] - before[key] for key in ("pushes", "bytes"))
        used = sum(server.cpu_times()[:2]) - used
        print(
            f"echo {bare[-1]:,.0f}/s, orders {rate:,.0f}/s ({rate / bare[-1]:.2f}), "
            f"{1e6 * used / len(answers):.0f} µs of processor each; "
            f"{pushes / SECONDS:,.0f} pushes/s, {size / SECONDS / 1e6:.0f} MB/s"
        )
    print(f"medians: {median(ours):,.0f} orders/s, {median(ours) / median(bare):.2f} of the echo")

    for turn, rate in enumerate((median(ours) / 4, median(ours) / 2, 1000, median(bare) / 10)):
        answers, waits = await wire.paced(sockets, prepared(f"p{turn}-", 900), rate, 10)
        acknowledged += receipts(answers)
        p50, p99, most = (1000 * waits[int(share * (len(waits) - 1))] for share in (0.5, 0.99, 1))
        print(f"at {rate:,.0f}/s: median {p50:.1f} ms, 99% {p99:.1f} ms, longest {most:.0f} ms")
    rate, answers = await rate_of(sockets, prepared("b", 100, size=10))
    acknowledged += receipts(answers)
    print(f"ten to a message: {10 * rate:,.0f} orders/s")
    print(f"subscribers: {heard()['gaps']} gaps, {heard()['lost']} cut off")

    streams = prepared("k", 500)
    asyncio.get_running_loop().call_later(1, servers.crash)
    return acknowledged + receipts(await wire.flat_out(sockets, streams, SECONDS))


def main():
    with ExitStack() as stack:
        servers = Servers(Path(stack.enter_context(tempfile.TemporaryDirectory()), "market"))
        passwords, journal = found_crowd(servers.folder), []
        if "--postgres" in sys.argv:
            cluster = stack.enter_context(closing(Cluster(durable=True)))
            journal = ["--journal", cluster.url(cluster.new_database())]
        stack.callback(servers.kill_all)
        crowd = Crowd(servers.start("serve", *journal).url, passwords)
        crowd.set_clock(to="D-1 16:00", speed=1)
        tokens = [crowd.tokens[user] for user in USERS]
        with (
            wire.apart(wire.echo) as echo,
            wire.apart(wire.subscribers, crowd.url, tokens) as heard,
        ):
            acknowledged = asyncio.run(measure(servers, crowd, echo(), heard))
        servers.serve_again()
        lost = set(acknowledged) - crowd.order_ids()
        print(f"killed under load: {len(lost)} of {len(acknowledged):,} acknowledged orders lost")


if __name__ == "__main__":
    main()
