"""Runs pip, with whatever index, proxy and cache its user has set up."""

import subprocess
import sys

from emporion_shared.refusals import BadInput


def run_pip(command: str, *arguments: str, failure: str) -> None:
    pip = [sys.executable, "-P", "-m", "pip", command, "--quiet", "--disable-pip-version-check"]
    done = subprocess.run(
        [*pip, "--no-deps", *arguments], stderr=subprocess.PIPE, text=True, errors="replace"
    )
    if done.returncode:
        last_words = done.stderr.strip().splitlines()[-3:]
        raise BadInput("\n  ".join([f"{failure}. pip said:", *(line[:300] for line in last_words)]))
