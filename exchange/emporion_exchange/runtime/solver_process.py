"""The solver's own process. It reads a job, and writes each result as soon as it has one."""

import os
import pickle
import time
from typing import BinaryIO

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.reasons import paradoxically_rejected
from emporion_exchange.auction.solver import Progress, clear, try_rejected
from emporion_exchange.runtime.child_process import take_job

TRIALS_AT_A_TIME = 10
SECONDS_BETWEEN_RESULTS = 10


def main() -> None:
    (book, seconds, explained), frames = take_job()
    _solve(book, seconds, explained, frames)
    os._exit(0)


def _solve(book: Book, seconds: float, explained: set[str], frames: BinaryIO) -> None:
    def send(message: object) -> None:
        data = pickle.dumps(message)
        frames.write(len(data).to_bytes(8) + data)
        frames.flush()

    deadline, next_result = time.monotonic() + seconds, 0.0

    def send_best_so_far(progress: Progress) -> None:
        nonlocal next_result
        if time.monotonic() >= next_result:
            send(progress.result())
            next_result = time.monotonic() + SECONDS_BETWEEN_RESULTS

    result = clear(
        book,
        on_progress=send_best_so_far if book.blocks else None,
        should_stop=lambda: time.monotonic() > deadline,
    )
    send(result)
    rejected = [key for key in paradoxically_rejected(book, result) if key in explained]
    for start in range(0, len(rejected), TRIALS_AT_A_TIME):
        if time.monotonic() < deadline:
            send(try_rejected(book, result, rejected[start : start + TRIALS_AT_A_TIME]))


if __name__ == "__main__":
    main()
