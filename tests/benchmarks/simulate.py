"""Time `emporion simulate`, and check its files: python -m tests.benchmarks.simulate [--all]

Prints the median time of the whole process, beside that of `emporion clear` on the same day's
day-ahead book. With --all, each profile plays a day of 23, 24 and 25 hours once, and is checked.
Exits 1 if the normal day takes over 10 s or has under 500 continuous trades.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from tests.command.simulated import check_money, simulate
from tests.servers import EMPORION

MOST_SECONDS, LEAST_TRADES, RUNS = 10, 500, 3


def timed(work, *arguments, **options):
    started = time.perf_counter()
    answer = work(*arguments, **options)
    return time.perf_counter() - started, answer


def measure(runs, *options):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        times, summaries = zip(
            *(timed(partial(simulate, afresh=True), folder, *options) for _ in range(runs)),
            strict=True,
        )
        check_money(folder)
        clear = [*EMPORION, "clear", "--json", str(folder / "auctions" / "DAM.book.json")]
        alone, _ = timed(subprocess.run, clear, capture_output=True, check=True)
    seconds, summary = median(times), summaries[0]
    print(
        f"{summary['profile']:<10}{summary['hours']} h {seconds:6.1f} s = {seconds / alone:4.1f} × "
        f"clear {summary['continuous_trades']:6} continuous trades"
    )
    return seconds, summary["continuous_trades"]


def main():
    seconds, trades = measure(RUNS)
    for profile in ("rulebook", "today", "decoupled") if "--all" in sys.argv else ():
        for day in ("2026-03-29", "2026-06-10", "2026-10-25"):
            measure(1, "--profile", profile, "--day", day)
    return int(seconds > MOST_SECONDS or trades < LEAST_TRADES)


if __name__ == "__main__":
    sys.exit(main())
