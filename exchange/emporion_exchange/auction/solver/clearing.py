"""Clearing a book, from start to end."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.solver.effort import Effort
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import Outcome
from emporion_exchange.auction.solver.publishing import publish
from emporion_exchange.auction.solver.search import Search
from emporion_shared.language import tr
from emporion_shared.refusals import BadInput
from emporion_shared.units import Money


@dataclass(frozen=True, slots=True)
class Progress:
    """The search so far. `welfare` is before rounding, so a result's may differ by some cents."""

    welfare: Money
    gap: Money
    seconds: float
    result: Callable[[], Result] = field(repr=False, compare=False)


def clear(
    book: Book,
    *,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The best lawful result found for a validated book, and a proven bound on what it lacks.

    Without `time_limit` the effort is counted in work, and one book always gives one result.
    With it, the search goes on until the gap is closed or the seconds have passed. Neither it
    nor `should_stop` ends the search before a lawful result is in hand.
    """
    effort = Effort(time_limit, should_stop)
    market = Market(book)
    reported: tuple[Money, Money] | None = None

    def report(best: Outcome, bound: float) -> None:
        nonlocal reported
        welfare, gap = round(100 * market.euros(best.gain)), _gap(market, best, bound)
        if on_progress and (welfare, gap) != reported:
            reported = welfare, gap
            on_progress(Progress(welfare, gap, effort.seconds, partial(publish, market, best, gap)))

    search = Search(market, effort, report)
    search.run()
    if search.best is None:
        # Trading nothing meets every constraint, unless a ramp starts from a flow.
        if search.bound == -math.inf and any(ramp.initial for ramp in book.ramp_limits):
            raise BadInput(tr("The allocation constraints admit no lawful result (4.3.2(3))"))
        raise SolverError("The search found no lawful result")
    report(search.best, search.bound)
    return publish(market, search.best, _gap(market, search.best, search.bound))


def _gap(market: Market, best: Outcome, bound: float) -> Money:
    return max(0, math.ceil(100 * market.hours * (bound - best.gain)))
