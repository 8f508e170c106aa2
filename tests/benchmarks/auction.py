"""Time `emporion clear` beside a peer, in one run. See docs/benchmarks.md.

Run from the project's root:
    python -m tests.benchmarks.auction BOOKS --peer "PYTHON TIMER"

BOOKS is a folder of auction books. The peer's command is given the baseline book's path, and
prints {"seconds": ..., "welfare": ...} for its own clearing call.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from emporion_exchange.auction.book_file import read_book
from emporion_exchange.auction.solver import clear

BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def run_process(path):
    """Seconds, peak megabytes and the result of the whole command, with its verification."""
    command = [sys.executable, "-m", "emporion_command", "clear", str(path), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if status:
        sys.exit(f"{path.name} was not cleared")
    result = json.loads(output)
    return seconds, usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6, result["welfare"], result["gap"]


def run_call(path):
    """Seconds of the clearing call alone, and until its first lawful result."""
    book, progress = read_book(path), []
    began = time.perf_counter()
    clear(book, on_progress=progress.append)
    return time.perf_counter() - began, progress[0].seconds


def run_peer(command, path):
    done = subprocess.run([*shlex.split(command), path], capture_output=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("books", type=Path)
    parser.add_argument("--peer", help="the command that times the peer")
    parser.add_argument("--baseline", default="steps-1.json", help="the book for the peer")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    paths = sorted(options.books.glob("*.json"))
    peer_runs, processes, calls = [], {p: [] for p in paths}, {p: [] for p in paths}
    # Round by round, so that a busy moment slows both sides. The processes come first, since
    # a child's peak memory counts what its parent held.
    for _ in range(options.rounds):
        if options.peer:
            peer_runs.append(run_peer(options.peer, options.books / options.baseline))
        for path in paths:
            processes[path].append(run_process(path))
    for path in paths * options.rounds:
        calls[path].append(run_call(path))

    unit = median(run["seconds"] for run in peer_runs) if peer_runs else None
    if unit:
        print(f"Peer on {options.baseline}: {unit:.2f} s, welfare {peer_runs[0]['welfare']:,.2f}\n")

    def timed(seconds):
        return f"{seconds:.2f} s" + (f" ({seconds / unit:.2f}×)" if unit else "")

    print("| Book | Process | Clearing call | First result | Memory | Welfare, € | Gap, € |")
    print("|---|---|---|---|---|---|---|")
    for path in paths:
        seconds, megabytes, welfare, gap = map(median, zip(*processes[path], strict=True))
        call, first = map(median, zip(*calls[path], strict=True))
        cells = [path.stem, timed(seconds), timed(call), f"{first:.2f} s", f"{megabytes:.0f} MB"]
        print("|", " | ".join([*cells, f"{welfare:,.2f}", f"{gap:,.2f}"]), "|")


if __name__ == "__main__":
    main()
