"""Play a range of seeds and print the totals: python -m tests.crashes FIRST [LAST]"""

import argparse
import gc
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from argon2 import PasswordHasher

from emporion_exchange.storage import credentials
from tests.crashes.simulation import simulate


def main(seeds):
    credentials._hasher = PasswordHasher(1, memory_cost=8, parallelism=1)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    totals, failed = Counter(), []
    with tempfile.TemporaryDirectory() as scratch:
        for seed in seeds:
            try:
                counts, digest = simulate(seed, Path(scratch))
            except (Exception, SystemExit):
                failed.append(seed)
                print(f"seed {seed} FAILED\n{traceback.format_exc()}", file=sys.stderr)
            else:
                totals += counts
                print(f"seed {seed}: journal {digest[:16]}", file=sys.stderr)
    print(
        f"{len(seeds)} seeds in {time.process_time():.0f} CPU-seconds; failed: {failed or 'none'}"
    )
    for name, count in sorted(totals.items()):
        print(f"{count:>10,} {name}")
    return bool(failed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.crashes")
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?")
    given = parser.parse_args()
    sys.exit(main(range(given.first, (given.last or given.first) + 1)))
