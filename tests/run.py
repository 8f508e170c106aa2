"""Runs the tests from a clone, installing what they need: `python3 tests/run.py [PYTEST ...]`."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[0] = str(ROOT / "client")

import start  # noqa: E402

start.install()

from emporion_client.system_check import missing_libraries  # noqa: E402

# One worker more than there are cores, since a test often waits for its server or the disk.
workers = min(4, (os.cpu_count() or 1) + 1)
options = sys.argv[1:] or ["-n", str(workers), "--dist", "worksteal"]
if problem := missing_libraries(under_x=False):
    if os.environ.get("CI"):
        sys.exit(problem)
    print(f"The window's tests are left out: {problem}", file=sys.stderr, flush=True)
    options += ["-p", "no:pytest-qt", "--ignore", "tests/client/qt"]
os.chdir(ROOT)
start.hand_over("-m", "pytest", *options)
