"""Running the solver from a terminal: progress, Ctrl+C, and the check before anything is shown."""

import gc
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.book_file import read_book
from emporion_exchange.auction.json_values import thousandths_by_mtu
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.result_file import result_to_json
from emporion_exchange.auction.verifier import verify
from emporion_shared.units import money_text

if TYPE_CHECKING:
    from emporion_exchange.auction.reasons import Reason
    from emporion_exchange.auction.solver import Progress

_HEARTBEAT_SECONDS = 5


def clear_file(
    path: Path, *, time_limit: float | None = None, explain: bool = False, as_json: bool = False
) -> None:
    collect_rarely()
    book = read_book(path)
    result = cleared(book, time_limit)
    reasons = _explained(book, result) if explain else None
    if not as_json:
        from emporion_command.auction_tables import clearing_report

        print(clearing_report(book, result, reasons))
        return
    data = result_to_json(result)
    if reasons is not None:
        data["reasons"] = {
            order_id: {
                "code": reason.code,
                "message": str(reason.text),
                "rule": reason.rule,
                "trial_prices": thousandths_by_mtu(reason.trial_prices),
            }
            for order_id, reason in reasons.items()
        }
    print(json.dumps(data))


def collect_rarely() -> None:
    """A book is a great many objects and no garbage, and looking for some slows reading it."""
    gc.set_threshold(1_000_000)


def cleared(book: Book, time_limit: float | None) -> Result:
    with _stop_on_interrupt() as interrupted:
        from emporion_exchange.auction.solver import SolverError, clear

        report = None if time_limit is None else _ProgressLines()
        try:
            result = clear(book, time_limit=time_limit, on_progress=report, should_stop=interrupted)
        except SolverError as error:
            _fail(f"the auction could not be cleared: {error}")
        if faults := verify(book, result):
            _fail("the solver's result is withheld, since it breaks these rules:", *faults[:20])
        if interrupted():
            print("Stopped; this is the best result so far.", file=sys.stderr)
    return result


def _explained(book: Book, result: Result) -> "dict[str, Reason]":
    from emporion_exchange.auction.reasons import explain, paradoxically_rejected
    from emporion_exchange.auction.solver import SolverError, try_rejected

    try:
        trials = try_rejected(book, result, paradoxically_rejected(book, result))
    except SolverError as error:
        print(f"emporion: warning: rejected blocks were not tried: {error}", file=sys.stderr)
        trials = {}
    return explain(book, result, trials, [*result.curves, *result.blocks])


def _fail(message: str, *details: str) -> NoReturn:
    print(f"emporion: {message}", *details, sep="\n  ", file=sys.stderr)
    sys.exit(1)


@contextmanager
def _stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C asks the search to stop, and a second ends the process."""
    asked = threading.Event()

    def on_interrupt(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)


class _ProgressLines:
    """A line for each better result; while only the gap narrows, one now and then."""

    def __init__(self) -> None:
        self._last: Progress | None = None

    def __call__(self, progress: "Progress") -> None:
        last = self._last
        if (
            last is None
            or progress.welfare != last.welfare
            or progress.seconds >= last.seconds + _HEARTBEAT_SECONDS
        ):
            self._last = progress
            welfare, gap = money_text(progress.welfare), money_text(progress.gap)
            print(f"{progress.seconds:7.1f} s  welfare {welfare} €  gap {gap} €", file=sys.stderr)
