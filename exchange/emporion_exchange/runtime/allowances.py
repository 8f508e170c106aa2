"""How much one caller may ask of the exchange. Each is well above what real use brings."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from emporion_exchange.core.decisions import Caller
from emporion_exchange.runtime.throttle import Throttle, site_of
from emporion_shared.language import text
from emporion_shared.refusals import TooMany

# So many at once, which come back over so many seconds.
REQUESTS = 30_000, 5.0
STRANGERS_REQUESTS = 2_000, 10.0
REFUSALS_KEPT = 200, 2_000.0
SECONDS_BETWEEN_WORDS_OF_GAPS = 600.0
MOST_SOCKETS = 1_000


class Allowances:
    def __init__(self) -> None:
        self._requests, self._strangers = Throttle(*REQUESTS), Throttle(*STRANGERS_REQUESTS)
        self.refusals_kept = Throttle(*REFUSALS_KEPT)  # by user
        self.gaps_told = Throttle(1, SECONDS_BETWEEN_WORDS_OF_GAPS)
        self._sockets = Counter[object]()

    def count_request(self, caller: Caller) -> None:
        _refuse_for(self._requests.take(_share_of(caller)))

    def count_stranger(self, origin: str | None) -> None:
        _refuse_for(self._strangers.take(site_of(origin)))

    def has_socket_for(self, caller: Caller) -> bool:
        return self._sockets[_share_of(caller)] < MOST_SOCKETS

    @contextmanager
    def socket_of(self, caller: Caller) -> Iterator[None]:
        self._sockets[_share_of(caller)] += 1
        try:
            yield
        finally:
            self._sockets[_share_of(caller)] -= 1


def _share_of(caller: Caller) -> object:
    """A participant's keys count apart, so that a runaway program leaves room to stop it."""
    return (caller.participant, caller.by_key) if caller.participant else caller.user


def _refuse_for(seconds: int) -> None:
    if seconds:
        raise TooMany("too_many_requests", text("Too many requests"), seconds)
