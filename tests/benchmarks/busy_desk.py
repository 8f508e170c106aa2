"""The Continuous screen under 2,500 amendments a second over 200 contracts, beside the same
window while nothing changes.

usage: python -m tests.benchmarks.busy_desk
A real exchange pushes the changes. Another process makes them by amending orders, in books that are
ten levels deep on both sides. A stall is a gap between beats of a 2 ms timer in the window.
"""

import asyncio
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

from emporion_client.sdk import Batch, Change, Client, OrderEntry
from tests.servers import EMPORION, Servers

DAY = date(2026, 6, 10)
SECONDS, RATE, AT_A_TIME = 10, 2500, 100
CONTRACTS = [
    *(f"{p}{n}" for p, count in (("H", 24), ("HH", 48), ("Q", 96)) for n in range(1, count + 1)),
    *(f"HH{n}-HH{n + 3}" for n in range(1, 33)),
]


async def make_changes(url, passwords):
    async def fill_books(client, user, side, sign):
        entity = (await client.log_in(user, passwords[user])).entities[0].id
        place = {"market": "CONTINUOUS", "day": DAY, "entity": entity, "side": side}
        entries = [
            OrderEntry(**place, contract=code, price=100 + sign * level, quantity="0.5")
            for level in range(1, 11)
            for code in CONTRACTS
        ]
        return entries, (await client.send_batch(Batch(add=entries))).added

    async with Client(url) as buyer, Client(url) as seller:
        await fill_books(buyer, "renewables", "sell", 1)
        entries, receipts = await fill_books(seller, "supplier", "buy", -1)
        print(flush=True)
        await asyncio.to_thread(input)
        began = time.monotonic()
        async with seller.order_socket() as line, asyncio.TaskGroup() as sending:
            for beat in range(SECONDS * RATE // AT_A_TIME):
                turn, first = divmod(beat * AT_A_TIME, len(CONTRACTS))
                size = {"quantity": entries[0].quantity + turn % 2 + 1}
                changes = [
                    Change(
                        id=receipts[n].id,
                        version=turn + 1,
                        order=entries[n].model_copy(update=size),
                    )
                    for n in range(first, first + AT_A_TIME)
                ]
                sending.create_task(line.send_batch(Batch(change=changes)))
                await asyncio.sleep(began + (beat + 1) * AT_A_TIME / RATE - time.monotonic())


async def measure(launcher, servers):
    from PySide6.QtCore import Qt, QTimer

    from emporion_client.qt.continuous.screen import ALL

    async def longest_stall():
        beats, books = [], []

        def count(topic, items):
            books.append(len(items) if topic == "books" else 0)

        timer = QTimer(timerType=Qt.TimerType.PreciseTimer, interval=2)
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        launcher.window.desk.mirror.listeners.append(count)
        timer.start()
        await asyncio.sleep(SECONDS)
        timer.stop()
        return 1000 * max(b - a for a, b in itertools.pairwise(beats)), sum(books) / SECONDS

    command = [sys.executable, "-m", __spec__.name, servers.url]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as load:
        load.stdin.write(json.dumps(servers.passwords).encode() + b"\n")
        load.stdin.flush()
        load.stdout.readline()
        launcher.show_start(servers.url).login_wanted.emit(
            servers.url, "producer", servers.passwords["producer"]
        )
        while not launcher.window:
            await asyncio.sleep(0.1)
        launcher.window.workspace.show_screen("continuous")
        launcher.window.workspace.screen_named("continuous").length.choose(ALL)
        await asyncio.sleep(2)
        quiet, _ = await longest_stall()
        load.stdin.write(b"\n")
        load.stdin.flush()
        busy, rate = await longest_stall()
    print(f"{rate:,.0f} changed books a second reached the window, over {len(CONTRACTS)} contracts")
    print(f"longest stall: quiet {quiet:.0f} ms, busy {busy:.0f} ms, ratio {busy / quiet:.1f}")
    launcher.window.close()


def main():
    from emporion_client.qt.application import run

    with tempfile.TemporaryDirectory() as home:
        os.environ["EMPORION_HOME"] = home
        servers = Servers(Path(home, "market"))
        try:
            servers.mock("--no-robots", "--profile", "today", "--at", "D-1 16:00")
            run(EMPORION, lambda launcher: launcher.tasks.start(measure(launcher, servers)))
        finally:
            servers.kill_all()


if __name__ == "__main__":
    asyncio.run(make_changes(sys.argv[1], json.loads(input()))) if sys.argv[1:] else main()
