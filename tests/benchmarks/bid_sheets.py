"""Time `emporion bids --json` beside bare csv and calamine, in one run. See docs/benchmarks.md.

usage: python -m tests.benchmarks.bid_sheets
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path
from statistics import median

from emporion_shared.sheets.writing import write_sheets
from tests.servers import EMPORION

ROWS, RUNS = 100_000, 5
BARE = {
    ".csv": "import csv, sys; list(csv.reader(open(sys.argv[1], encoding='utf-8-sig')))",
    ".xlsx": "import sys; from python_calamine import CalamineWorkbook as W;"
    "W.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()",
}
READING = (
    "import gc, sys, time; from pathlib import Path; gc.disable();"
    "from emporion_shared.bid_sheets.reading import read_bids;"
    "from emporion_shared.sheets.files import read_sheets; began = time.perf_counter();"
    "reading = read_bids(read_sheets(Path(sys.argv[1]))); print(time.perf_counter() - began)"
)


def offers(count, per_order):
    """Nearly every number is different, since the reader reads each value only once."""
    chance = random.Random(1)
    for order in range(count // per_order):
        for price in sorted(chance.randrange(-50_000, 400_000) for _ in range(per_order)):
            yield order, Decimal(chance.randrange(1, 900_000)).scaleb(-3), Decimal(price).scaleb(-2)


def curves(segments, rows=ROWS):
    return [["entity", "side", "mtu", "quantity", "price"]] + [
        [f"UNIT-{n // 96}", "sell", n % 96 + 1, quantity, price]
        for n, quantity, price in offers(rows, segments)
    ]


def blocks():
    return [["entity", "side", "block", "from", "to", "quantity", "price"]] + [
        [f"UNIT-{n // 100}", "sell", f"B{n}", n % 20 + 1, n % 20 + 4, quantity, price]
        for n, quantity, price in offers(ROWS, 1)
    ]


def matrix():
    return [["entity", "mtu", -500, 80, 4000]] + [
        [f"LOAD-{n // 96}", n % 96 + 1, quantity + 20, quantity + 10, quantity]
        for n, quantity, _ in offers(ROWS, 1)
    ]


def timed(*command):
    """Seconds on the clock and on a processor, which a busy machine disturbs less."""
    began, used = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run(command, capture_output=True, check=False)
    return time.perf_counter() - began, sum(os.times()[2:4]) - used, done


def measure(name, path, orders):
    runs = []
    for _ in range(RUNS):
        seconds, cpu, done = timed(*EMPORION, "bids", path, "--json")
        bare = timed(sys.executable, "-c", BARE[path.suffix], path)[0]
        read = float(timed(sys.executable, "-c", READING, path)[2].stdout) if orders else 0
        runs.append((seconds, cpu, bare, read))
    if orders:
        assert sum(map(len, json.loads(done.stdout).values())) == orders, done.stderr[:500]
    else:
        assert done.returncode == 2 and b"the limits" in done.stderr
    whole, cpu, bare, read = map(median, zip(*runs, strict=True))
    print(
        f"{name:24}{path.suffix:6}command {whole:.2f} s (slowest {max(runs)[0]:.2f}), "
        f"CPU {cpu:.2f} s, bare {bare:.2f} s" + (f", reading {read:.2f} s" if orders else "")
    )


def main():
    cases = [
        ("curves of 10 segments", curves(10), ROWS // 10),
        ("curves of 1 segment", curves(1), ROWS),
        ("blocks of 4 MTUs", blocks(), ROWS),
        ("matrix of 3 prices", matrix(), ROWS),
        ("300,000 rows, refused", curves(10, 3 * ROWS), 0),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for name, rows, orders in cases:
            for suffix in BARE:
                write_sheets(path := Path(folder, "bids").with_suffix(suffix), {"Bids": rows})
                measure(name, path, orders)


if __name__ == "__main__":
    main()
