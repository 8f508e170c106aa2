"""100 companies each send a whole day's curves within the last 10 s before the day-ahead gate.

usage: python -m tests.benchmarks.load.gate
A day's curves are 96 orders of 20 steps, in one request. All 200 traders are subscribed, and the
clock runs. They come evenly spread, and then, on another day, all in the same instant.
"""

import asyncio
import json
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import httpx

from tests.benchmarks.load import wire
from tests.benchmarks.load.crowd import COMPANIES, DAY, USERS, Crowd, curves, found_crowd
from tests.servers import Servers


async def rush(crowd, day, bodies, spread):
    async def send(http, place):
        await asyncio.sleep(spread * place / len(bodies))
        headers = {"Authorization": f"Bearer {crowd.tokens[USERS[place]]}"}
        headers["Content-Type"], sent = "application/json", time.monotonic()
        response = await http.post("/orders/batch", content=bodies[place], headers=headers)
        return response.status_code, time.monotonic() - sent

    limits = httpx.Limits(max_connections=None)
    async with httpx.AsyncClient(
        base_url=crowd.http.base_url, trust_env=False, timeout=None, limits=limits
    ) as http:
        (gate,) = (
            each["gates"]["closes"]
            for each in crowd.call("operator", "GET", f"/auctions?day={day}")["items"]
            if each["market"] == "DAM"
        )
        crowd.set_clock(to=_before(gate, 10), speed=1)
        began = time.monotonic()
        outcomes = await asyncio.gather(*(send(http, place) for place in range(len(bodies))))
    return outcomes, time.monotonic() - began


def _before(moment, seconds):
    return (datetime.fromisoformat(moment) - timedelta(seconds=seconds)).isoformat()


def main():
    with tempfile.TemporaryDirectory() as home:
        servers = Servers(Path(home, "market"))
        passwords = found_crowd(servers.folder)
        try:
            crowd = Crowd(servers.start("serve").url, passwords)
            crowd.set_clock(to="D-1 10:45")
            with wire.apart(wire.subscribers, crowd.url, [crowd.tokens[u] for u in USERS]) as heard:
                for day, spread in ((DAY, 9), (DAY + timedelta(days=1), 0)):
                    bodies = [json.dumps(curves(company, day)) for company in COMPANIES]
                    outcomes, took = asyncio.run(rush(crowd, day, bodies, spread))
                    waits = sorted(wait for _, wait in outcomes)
                    print(
                        f"over {spread} s: {sum(status == 200 for status, _ in outcomes)} of 100 "
                        f"accepted, the last after {took:.1f} s of the 10; "
                        f"median wait {waits[50]:.2f} s, longest {waits[-1]:.2f} s; "
                        f"{len(crowd.order_ids(day)):,} orders stored"
                    )
                print(f"subscribers: {heard()['gaps']} gaps, {heard()['lost']} cut off")
        finally:
            servers.kill_all()


if __name__ == "__main__":
    main()
