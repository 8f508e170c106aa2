"""How long the search goes on. The default is counted in work, so one book gives one result."""

import math
import time
from collections.abc import Callable

from emporion_exchange.auction.solver.errors import Interrupted
from emporion_exchange.auction.solver.market import Market

# A unit of work is roughly a millisecond of one core. The amounts are for a usual hourly day.
FULL_WORK = 2400.0
# The search also ends when no better result has come for long. The wider the gap, the longer.
LEAST_PATIENCE = 200.0
LEAST_PATIENCE_IF_DIVISIBLE = 800.0  # divisible blocks hide better results for longer
PATIENCE_PER_MILLIONTH = 300.0  # of the welfare, in the gap
USUAL_ENTRIES = 1600
LARGEST_SCALE = 8
ALWAYS_EXACT_BLOCKS = 12
WORK_FOR_ANY_RESULT = 60_000.0


class Effort:
    def __init__(self, time_limit: float | None, should_stop: Callable[[], bool] | None) -> None:
        self._began = time.monotonic()
        self._time_limit = time_limit
        self._should_stop = should_stop
        self._last_found: float | None = None  # the work done when the best result was found

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def note_better_result(self, work: float) -> None:
        self._last_found = work

    def is_spent(self, market: Market, work: float, relative_gap: float) -> bool:
        if self._last_found is None:
            return work >= WORK_FOR_ANY_RESULT
        if self._time_limit is not None or market.blocks.count <= ALWAYS_EXACT_BLOCKS:
            return False
        divisible = (market.blocks.min_ratio < 1).any()
        least = LEAST_PATIENCE_IF_DIVISIBLE if divisible else LEAST_PATIENCE
        patience = max(least, PATIENCE_PER_MILLIONTH * relative_gap * 1e6)
        scale = _scale(market)
        return work >= min(FULL_WORK * scale, self._last_found + patience * scale)

    def is_pressed(self) -> bool:
        late = self._time_limit is not None and self.seconds >= self._time_limit
        return late or (self._should_stop is not None and self._should_stop())

    def poll(self) -> None:
        if self._last_found is not None and self.is_pressed():
            raise Interrupted


def _scale(market: Market) -> float:
    return min(max(1, math.sqrt(len(market.matrix.rows) / USUAL_ENTRIES)), LARGEST_SCALE)
