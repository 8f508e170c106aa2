"""A class of 30 at 60 times real speed: python -m tests.benchmarks.classroom [MINUTES]

Thirty trainees follow every push over TLS, and each sends an order every two seconds, among the
robots. The clock runs through the day-ahead gate, and then through continuous trading and an
intra-day auction. The same orders to the paused exchange give the time to compare with.
Exits 1 unless 99% are acknowledged within 100 ms and the clock keeps 98% of its pace.
"""

import asyncio
import sys
import tempfile
import time
from contextlib import AsyncExitStack, suppress
from datetime import date
from pathlib import Path
from random import Random
from statistics import median, quantiles

from emporion_client.sdk import OrderEntry, Refused
from emporion_client.state.desk_client import DeskClient
from emporion_shared.invitations import Invitation
from emporion_shared.messages.classroom import Switches
from tests.servers import Servers

TRAINEES, SPEED, SECONDS_BETWEEN_ORDERS = 30, 60, 2.0
MOST_MILLISECONDS, LEAST_PACE = 100, 0.98
DAY = date(2026, 6, 10)
STRETCHES = ("D-1 10:45", "D-1 21:30")


async def follow(client, zone):
    async for _ in client.events(zone=zone):
        pass


async def trade(client, entity, continuous, chance, waits):
    """Small orders; one that is refused has been decided, and counts too."""
    while True:
        await asyncio.sleep(chance.expovariate(1 / SECONDS_BETWEEN_ORDERS))
        hour, price = chance.randint(8, 24), chance.randint(60, 160)
        terms = (
            {
                "market": "CONTINUOUS",
                "day": DAY,
                "contract": f"H{hour:02}",
                "price": price,
                "quantity": 1,
            }
            if continuous
            else {"market": "DAM", "day": DAY, "mtu": hour, "segments": [[1, price]]}
        )
        started = time.perf_counter()
        with suppress(Refused):
            await client.add_order(OrderEntry(entity=entity.id, side=entity.sides[0], **terms))
        waits.append(1000 * (time.perf_counter() - started))


async def stretch(instructor, trainees, speed, seconds, continuous):
    waits = []
    began, before = time.perf_counter(), await instructor.set_clock(speed=speed)
    trading = [
        asyncio.create_task(trade(client, entity, continuous, Random(f"{seed} {speed}"), waits))
        for seed, (client, entity) in enumerate(trainees)
    ]
    await asyncio.sleep(seconds)
    after, spent = await instructor.set_clock(speed=0), time.perf_counter() - began
    for task in trading:
        task.cancel()
    return waits, (after.time - before.time).total_seconds() / spent / SPEED


async def measure(servers, seconds):
    door = Invitation.parse(servers.ready["invitation"]).door
    async with AsyncExitStack() as stack:
        instructor = await stack.enter_async_context(DeskClient(servers.url))
        await instructor.log_in("operator", servers.passwords["operator"])
        free = Switches(admitting=True, stops_before_gates=False, debriefing=False)
        await instructor.classroom.switch(free)
        trainees = []
        for number in range(TRAINEES):
            client = await stack.enter_async_context(DeskClient(servers.url))
            ticket = await client.classroom.join(door, f"Trainee {number}")
            entity = (await client.log_in(ticket.user, ticket.password)).entities[0]
            stack.callback(asyncio.create_task(follow(client, entity.zone)).cancel)
            trainees.append((client, entity))
        met = True
        for continuous, start in enumerate(STRETCHES):
            await instructor.set_clock(to=start)
            paused, _ = await stretch(instructor, trainees, 0, seconds / 8, continuous)
            waits, pace = await stretch(instructor, trainees, SPEED, seconds, continuous)
            slow = quantiles(waits, n=100)[-1]
            print(
                f"From {start}: {len(waits)} orders, median {median(waits):.0f} ms, 99% within "
                f"{slow:.0f} ms = {slow / median(paused):.1f} × the paused median, longest "
                f"{max(waits):.0f} ms; the clock kept {pace:.1%} of its pace"
            )
            met &= slow <= MOST_MILLISECONDS and pace >= LEAST_PACE
        return met


def main(minutes="90"):
    with tempfile.TemporaryDirectory() as scratch:
        servers = Servers(Path(scratch, "class"))
        try:
            return int(not asyncio.run(measure(servers.mock("--class"), int(minutes) * 60 / SPEED)))
        finally:
            servers.kill_all()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
