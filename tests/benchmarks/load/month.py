"""Memory over 30 delivery days, and the restart after them, beside the start of an empty market.

usage: python -m tests.benchmarks.load.month [DAYS [ORDERS_A_DAY]]
Each day 100 companies send 9,600 curves, which the real solver clears, and then continuous orders.
The clock jumps between them. At the end the exchange is killed and started again: at once, when its
snapshot has caught up, and with no snapshot.
"""

import asyncio
import sys
import tempfile
import threading
import time
from contextlib import suppress
from datetime import timedelta
from itertools import islice
from pathlib import Path
from statistics import median

import psutil

from emporion_exchange.runtime.upkeep import FACTS_BETWEEN_SNAPSHOTS
from emporion_exchange.storage.snapshots import Snapshot
from tests.benchmarks.load import wire
from tests.benchmarks.load.crowd import COMPANIES, DAY, USERS, Crowd, curves, found_crowd, offers
from tests.benchmarks.load.orders import receipts
from tests.servers import Servers


async def trade(crowd, day, orders):
    tokens = [crowd.tokens[user] for user in USERS[: len(COMPANIES)]]
    sockets = await wire.order_sockets(crowd.url, tokens)
    streams = [islice(offers(company, day, str(day)), orders // 100) for company in COMPANIES]
    receipts(await wire.flat_out(sockets, streams, float("inf")))
    await asyncio.gather(*(socket.close() for socket in sockets))


def play(crowd, day, orders):
    eve = day - timedelta(days=1)
    crowd.set_clock(to=f"{eve}T10:45:00+02:00")
    for company, user in zip(COMPANIES, USERS, strict=False):
        crowd.call(user, "POST", "/orders/batch", json=curves(company, day, steps=3))
    crowd.set_clock(to=f"{eve}T16:00:00+02:00")
    asyncio.run(trade(crowd, day, orders))


def seconds_to_start(servers):
    servers.crash()
    began = time.monotonic()
    servers.serve_again()
    return time.monotonic() - began


def meter(crowd, name):
    lines = crowd.http.get(f"{crowd.url}/metrics").text.splitlines()
    return int(
        float(next(line for line in lines if line.startswith(f"emporion_{name} ")).split()[1])
    )


def watch_memory(server, peaks):
    """Until the server ends. Its helpers are the solver and the process that saves snapshots."""
    while server.is_running():
        with suppress(psutil.Error):
            own, *helpers = (p.memory_info().rss for p in (server, *server.children()))
            peaks[:] = max(peaks[0], own), max(peaks[1], own + sum(helpers))
        time.sleep(0.2)


def print_starts(servers, crowd, empty):
    def measure(name):
        unsaved = meter(crowd, "facts_since_snapshot")
        took = median(seconds_to_start(servers) for _ in range(3))
        print(f"start {name}, {unsaved:,} facts after it: {took:.2f} s ({took / empty:.1f} times)")

    print(f"start of the empty market: {empty:.2f} s")
    measure("with a lagging snapshot")
    snapshot = Snapshot(servers.folder)
    while meter(crowd, "journal_facts") - snapshot.number() >= FACTS_BETWEEN_SNAPSHOTS:
        time.sleep(1)
    measure("with a recent snapshot")
    snapshot.path.unlink()
    print(f"start with no snapshot: {seconds_to_start(servers):.2f} s")


def main(days=30, orders=12_000):
    with tempfile.TemporaryDirectory() as home:
        servers = Servers(Path(home, "market"))
        passwords = found_crowd(servers.folder)
        try:
            crowd = Crowd(servers.start("serve").url, passwords)
            empty = median(seconds_to_start(servers) for _ in range(3))
            server, peaks = psutil.Process(servers.process.pid), [0, 0]
            threading.Thread(target=watch_memory, args=(server, peaks), daemon=True).start()
            with wire.apart(wire.subscribers, crowd.url, [crowd.tokens[u] for u in USERS]):
                for number in range(days):
                    play(crowd, DAY + timedelta(days=number), orders)
                    facts, size = meter(crowd, "journal_facts"), server.memory_info().rss
                    print(f"day {number + 1}: {facts:,} facts, {size / 1e6:.0f} MB", flush=True)
            print(f"peak: {peaks[0] / 1e6:.0f} MB, and {peaks[1] / 1e6:.0f} MB with its helpers")
            stored = sum(path.stat().st_size for path in servers.folder.iterdir())
            print(f"{stored / 1e6:,.0f} MB on disk")
            print_starts(servers, crowd, empty)
        finally:
            servers.kill_all()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
