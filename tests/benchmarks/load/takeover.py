"""How long a trader's orders wait when the leader fails, beside a restart of the one server.

usage: python -m tests.benchmarks.load.takeover
One SDK client sends order after order, with a timeout of 1 s. The figure is the longest time
between two acknowledgements. The leader is killed, or frozen as if its computer had lost power.
"""

import asyncio
import json
import random
import tempfile
import time
from contextlib import ExitStack, closing
from itertools import pairwise
from pathlib import Path
from statistics import median

import psutil

from emporion_client.sdk import Client, OrderEntry
from tests.benchmarks.load.crowd import COMPANIES, DAY, USERS, Crowd, curves, found_crowd, offers
from tests.benchmarks.load.month import seconds_to_start
from tests.postgres import Cluster
from tests.servers import Servers

ROUNDS = 20


async def longest_wait(leader, password, fail, name):
    times, ids = [], set()
    async with Client(leader.url, timeout=1) as client:
        await client.log_in(USERS[0], password)
        for number, message in zip(range(100), offers(COMPANIES[0], name=name), strict=False):
            if number == 50:
                asyncio.get_running_loop().call_later(random.uniform(0, 0.01), fail)
            ids.add(
                (await client.add_order(OrderEntry(**json.loads(message)["batch"]["add"][0]))).id
            )
            times.append(time.monotonic())
        assert ids <= {order.id for order in await client.orders(DAY)}
    return max(b - a for a, b in pairwise(times))


def main():
    random.seed(1)
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cluster = stack.enter_context(closing(Cluster(durable=True)))
        leader, other = Servers(home / "first"), Servers(home / "second")
        passwords, database = found_crowd(leader.folder), cluster.url(cluster.new_database())
        for each in (leader, other):
            stack.callback(each.kill_all)
        crowd = Crowd(leader.start("serve", "--journal", database).url, passwords)
        crowd.set_clock(to="D-1 10:45")
        for company, user in zip(COMPANIES, USERS, strict=False):
            crowd.call(user, "POST", "/orders/batch", json=curves(company))
        crowd.set_clock(to="D-1 16:00", speed=1)
        print(f"a restart, with no stand-by: {seconds_to_start(leader):.2f} s")
        other.start("serve", "--journal", database)
        for how in ("kill", "suspend"):
            waits = []
            for turn in range(ROUNDS):
                time.sleep(1.5)  # the leader hears of its stand-by
                fail = getattr(psutil.Process(leader.process.pid), how)
                work = longest_wait(leader, passwords[USERS[0]], fail, f"{how}{turn}-")
                waits.append(asyncio.run(work))
                leader.crash()
                leader, other = other, leader.serve_again()
            print(f"{how}: median {median(waits):.2f} s, longest {max(waits):.2f} s")


if __name__ == "__main__":
    main()
