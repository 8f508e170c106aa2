"""The start of a worker process that gets one pickled job, and never outlives its parent."""

import os
import pickle
import sys
import threading
from typing import Any, BinaryIO


def take_job() -> tuple[Any, BinaryIO]:
    """Gives the job, and the way back. Whatever a library prints goes to standard error."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    return job, answers


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)
