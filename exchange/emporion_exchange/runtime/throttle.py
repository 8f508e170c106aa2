"""Allowances that are used up and come back with time. Every brake in the exchange is one."""

import math
import time
from collections.abc import Hashable
from functools import lru_cache
from ipaddress import IPv6Address, IPv6Network

FEWEST_KEPT = 1024


class Throttle:
    """Each key may do `most` at once, and gets them all back, evenly, over `seconds`."""

    def __init__(self, most: int, seconds: float) -> None:
        self._step, self._slack = seconds / most, seconds - seconds / most
        self._whole_at: dict[Hashable, float] = {}  # when each key has all its allowance again
        self._tidy_at = FEWEST_KEPT

    def wait(self, key: Hashable) -> int:
        """The seconds until that key may act again; none if it may now."""
        now = time.monotonic()
        return max(0, math.ceil(self._whole_at.get(key, now) - now - self._slack))

    def spend(self, key: Hashable) -> None:
        now = time.monotonic()
        self._whole_at[key] = max(now, self._whole_at.get(key, now)) + self._step
        if len(self._whole_at) > self._tidy_at:
            self._whole_at = {k: at for k, at in self._whole_at.items() if at > now}
            self._tidy_at = max(FEWEST_KEPT, 2 * len(self._whole_at))

    def take(self, key: Hashable) -> int:
        """Spends one if there is one, and else gives the wait."""
        if not (seconds := self.wait(key)):
            self.spend(key)
        return seconds

    def forgive(self, key: Hashable) -> None:
        self._whole_at.pop(key, None)


@lru_cache(FEWEST_KEPT)
def site_of(origin: str | None) -> str:
    """One IPv6 subscriber has a whole /64 to choose addresses from."""
    if not origin or ":" not in origin:
        return origin or ""
    address = IPv6Address(origin)
    return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False))
