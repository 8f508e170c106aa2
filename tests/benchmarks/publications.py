"""Time a robots' day's publications, and replay them: python -m tests.benchmarks.publications

For each profile, on days of 23, 24 and 25 hours. Exits 1 if writing a day's workbooks takes over
1.5 s of CPU, or if a price that the Greek curves settle does not come back to the cent.
"""

import sys
import tempfile
import time
from datetime import date
from pathlib import Path

from emporion_exchange.auction.solver import clear
from emporion_exchange.founding import practice_charter
from emporion_exchange.publications.files import write_day
from emporion_exchange.publications.schedule import due_on
from emporion_exchange.publications.sheets import pack
from emporion_exchange.replay.published_day import read_day
from emporion_exchange.replay.rebuilt_book import rebuild_book
from emporion_exchange.simulation.playing import play
from tests.exchange.publications.settled import settled_mtus

MOST_SECONDS = 1.5
DAYS = date(2026, 3, 29), date(2026, 6, 10), date(2026, 10, 25)


def timed(work, *arguments):
    started = time.process_time()
    return work(*arguments), time.process_time() - started


def measure(profile, day, folder):
    played = play(practice_charter("normal", profile, day, 1, None, robots=True, simulated=True))
    due = list(due_on(played.state, played.day, over=True))
    packed = [timed(lambda each: pack(each.build()), each) for each in due]
    held = max(seconds for each, (_, seconds) in zip(due, packed, strict=True) if not each.settled)
    _, writing = timed(write_day, played.state, played.day, folder)
    auction = played.day.auctions["DAM"]
    ours, again = (
        r.prices["GR"] for r in (auction.result, clear(rebuild_book(read_day(folder, day))))
    )
    same, settled = (
        {mtu for mtu in ours if abs(ours[mtu] - again[mtu]) <= 10},
        settled_mtus(auction),
    )
    print(
        f"{profile:9} {day}  {len(due)} tables, {sum(len(each) for each, _ in packed) // 1000} kB, "
        f"made in {sum(seconds for _, seconds in packed):.2f} s, at most {held * 1000:.0f} ms at "
        f"once on the loop; workbooks in {writing:.2f} s; {len(same)} of {len(ours)} prices come "
        f"back, and {len(settled & same)} of the {len(settled)} that a Greek order names"
    )
    return writing <= MOST_SECONDS and settled <= same


def main():
    with tempfile.TemporaryDirectory() as folder:
        profiles = "rulebook", "decoupled", "today"
        met = [measure(name, day, Path(folder, name)) for name in profiles for day in DAYS]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
