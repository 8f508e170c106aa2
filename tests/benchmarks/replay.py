"""Time `emporion replay` on real days: python tests/benchmarks/replay.py DIR [DAY...]

Prints the median wall time and the peak memory of the whole process, and exits 1 if a day takes
over 3 s or 400 MB. Without DAYs it takes every complete day in DIR. Needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

MOST_SECONDS, MOST_MEGABYTES, RUNS = 3, 400, 5


def measure(folder, day):
    command = [sys.executable, "-m", "emporion_command", "replay", folder, "--day", day, "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{day} could not be replayed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - started, megabytes, json.loads(output)


def complete_days(folder):
    kinds = ("AggrCurves", "BLKORDRs", "PrelimResults")
    days = ({path.name[:8] for path in Path(folder).glob(f"*_EL-DAM_{k}_*.xlsx")} for k in kinds)
    return sorted(set.intersection(*days))


def main(folder, *days):
    if not (days := days or complete_days(folder)):
        return f"{folder} holds no complete day"
    missed = False
    for day in days:
        seconds, megabytes, results = zip(*(measure(folder, day) for _ in range(RUNS)), strict=True)
        ours, theirs = (results[0][key]["GR"] for key in ("prices", "published_prices"))
        close = sum(round(abs(ours[mtu] - price), 3) <= 0.01 for mtu, price in theirs.items())
        print(
            f"{day}  {median(seconds):.2f} s  {max(megabytes):.0f} MB  "
            f"{close} of {len(theirs)} prices within a cent of the published ones"
        )
        missed |= median(seconds) > MOST_SECONDS or max(megabytes) > MOST_MEGABYTES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
