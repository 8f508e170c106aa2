"""A long run of the fuzzer: `python -m tests.fuzzing [--seconds 30] [--first 0] [READER ...]`.

Each reader runs in a child process, so that a hang or a crash in native code is reported too.
"""

import argparse
import faulthandler
import multiprocessing
import sys
import tempfile
import time
import traceback
from pathlib import Path

from tests.fuzzing.readers import READERS
from tests.fuzzing.trial import is_read

SLOW, HUNG = 2, 30  # seconds: of CPU, and on the clock
MOST_MEMORY = 3 * 2**30
COUNTS = SEED, READ, REFUSED, FAULTS, MICROSECONDS, SLOWEST = range(6)


def _fuzz(reader, counts, seconds, folder):
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    seen = set()
    while counts[MICROSECONDS] < seconds * 1e6:
        faulthandler.dump_traceback_later(HUNG, exit=True)
        began = time.process_time()
        try:
            outcome = READ if is_read(reader, counts[SEED], folder) else REFUSED
            assert time.process_time() - began < SLOW, "slow"
        except Exception as error:
            outcome, last = FAULTS, traceback.extract_tb(error.__traceback__)[-3:]
            place = " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(last))
            if (kind := (place, str(error)[:12] * isinstance(error, AssertionError))) not in seen:
                seen.add(kind)
                print(f"{reader.__name__} {counts[SEED]}: {error!r:.350} at {place}", flush=True)
        taken = round((time.process_time() - began) * 1e6)
        counts[outcome] += 1
        counts[MICROSECONDS] += taken
        counts[SLOWEST] = max(counts[SLOWEST], taken)
        counts[SEED] += 1
    faulthandler.cancel_dump_traceback_later()


def _counts_of(reader, first, seconds):
    counts = multiprocessing.RawArray("q", [first, *(0 for _ in COUNTS[1:])])
    with tempfile.TemporaryDirectory() as folder:
        while counts[MICROSECONDS] < seconds * 1e6:
            job = reader, counts, seconds, Path(folder)
            child = multiprocessing.Process(target=_fuzz, args=job)
            child.start()
            child.join()
            if child.exitcode:
                print(f"{reader.__name__} {counts[SEED]}: ended with {child.exitcode}", flush=True)
                counts[FAULTS] += 1
                counts[SEED] += 1
                counts[MICROSECONDS] += SLOW * 10**6
    return counts


def main():
    by_name = {reader.__name__: reader for reader in READERS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", help=", ".join(by_name))
    parser.add_argument("--seconds", type=float, default=30, help="of CPU, for each reader")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--again", type=Path, help="try only the first seed, in this folder")
    options, faults = parser.parse_args(), 0
    for name in options.readers or by_name:
        if options.again:
            options.again.mkdir(exist_ok=True)
            print("read" if is_read(by_name[name], options.first, options.again) else "refused")
            continue
        counts = _counts_of(by_name[name], options.first, options.seconds)
        faults += counts[FAULTS]
        print(
            f"{name}: {counts[READ]} read, {counts[REFUSED]} refused, {counts[FAULTS]} faults;"
            f" the slowest took {counts[SLOWEST] // 1000} ms",
            flush=True,
        )
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
