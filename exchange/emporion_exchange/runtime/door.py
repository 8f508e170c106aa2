"""The way into a class: its invitation, and a brake on guessing it."""

import secrets

from emporion_exchange.runtime.throttle import Throttle, site_of
from emporion_shared.invitations import Invitation
from emporion_shared.language import text
from emporion_shared.refusals import Forbidden, TooMany

WRONG_CODES = 30, 360.0  # enough for a whole room behind one address to mistype at once


class Door:
    def __init__(self, invitation: Invitation) -> None:
        self.invitation = invitation
        self.expected: set[str] = set()  # trainees who may join again from another desk, once
        self._guesses = Throttle(*WRONG_CODES)

    def check(self, word: str, origin: str | None) -> None:
        if seconds := self._guesses.wait(site_of(origin)):
            raise TooMany("too_many_guesses", text("Too many wrong codes"), seconds)
        if not secrets.compare_digest(word.encode(errors="replace"), self.invitation.door.encode()):
            self._guesses.spend(site_of(origin))
            raise Forbidden("wrong_code", text("The code's last four letters are wrong"))
