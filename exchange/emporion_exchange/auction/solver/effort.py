"""How long the search goes on. The default is counted in work, so it is the same everywhere."""

import time
from collections.abc import Callable

from emporion_exchange.auction.solver.errors import Interrupted

DEFAULT_WORK = 1500.0  # a unit is about a millisecond of one core
ALWAYS_EXACT_BLOCKS = 12


class Effort:
    def __init__(self, time_limit: float | None, should_stop: Callable[[], bool] | None) -> None:
        self._began = time.monotonic()
        self._time_limit = time_limit
        self._should_stop = should_stop
        self.work = 0.0
        self.may_stop = False  # only once a lawful result is in hand

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def is_spent(self, blocks: int) -> bool:
        limited = self._time_limit is None and blocks > ALWAYS_EXACT_BLOCKS
        return self.may_stop and limited and self.work >= DEFAULT_WORK

    def is_pressed(self) -> bool:
        late = self._time_limit is not None and self.seconds >= self._time_limit
        return late or (self._should_stop is not None and self._should_stop())

    def poll(self) -> None:
        if self.may_stop and self.is_pressed():
            raise Interrupted
