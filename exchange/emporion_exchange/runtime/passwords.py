"""Every password is checked here, behind a brake that only wrong ones apply.

A name is held up at the address that guessed at it and nowhere else, so nobody can lock a trader
out from afar. An address that tries many names is held up too, but not for its known users.
"""

import asyncio

from emporion_exchange.runtime.throttle import Throttle, site_of
from emporion_exchange.storage.credentials import HASHES_AT_ONCE, Credentials
from emporion_shared.language import text
from emporion_shared.refusals import TooMany

WRONG_FOR_A_NAME = 5, 150.0  # so many at once, which come back over so many seconds
WRONG_FROM_AN_ADDRESS = 100, 300.0


class Passwords:
    def __init__(self, credentials: Credentials) -> None:
        self._credentials = credentials
        self._by_name, self._by_site = Throttle(*WRONG_FOR_A_NAME), Throttle(*WRONG_FROM_AN_ADDRESS)
        self._known = {(each.user, site_of(each.origin)) for each in credentials.sessions()}
        self._hashing = asyncio.Semaphore(HASHES_AT_ONCE)

    async def is_right(
        self, user: str, password: str, origin: str | None, place: str | None = None
    ) -> bool:
        """`place` is an access point or a session, which is proved, and so counts on its own."""
        site = f"at {place}" if place else site_of(origin)
        self._refuse_if_held(user, site)
        async with self._hashing:
            self._refuse_if_held(user, site)  # or guesses that are sent together would all be tried
            if await self._credentials.is_right(user, password):
                self._by_name.forgive((user, site))
                if not place:
                    self._known.add((user, site))
                return True
            self._by_name.spend((user, site))
            self._by_site.spend(site)
        return False

    def _refuse_if_held(self, user: str, site: str) -> None:
        crowded = 0 if (user, site) in self._known else self._by_site.wait(site)
        if seconds := max(self._by_name.wait((user, site)), crowded):
            raise TooMany("too_many_logins", text("Too many wrong passwords"), seconds)
