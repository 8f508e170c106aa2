"""The way into a class: its invitation, and a brake on guessing it."""

import secrets
import time
from collections import defaultdict, deque

from emporion_shared.invitations import Invitation
from emporion_shared.language import text
from emporion_shared.refusals import Forbidden

MOST_GUESSES, SECONDS_REMEMBERED = 5, 60


class Door:
    def __init__(self, invitation: Invitation) -> None:
        self.invitation = invitation
        self.expected: set[str] = set()  # trainees who may join again from another desk, once
        self._guesses: defaultdict[str | None, deque[float]] = defaultdict(
            lambda: deque(maxlen=MOST_GUESSES)
        )

    def check(self, word: str, origin: str | None) -> None:
        now, guesses = time.monotonic(), self._guesses[origin]
        if len(guesses) == MOST_GUESSES and now - guesses[0] < SECONDS_REMEMBERED:
            raise Forbidden("too_many_guesses", text("Too many wrong codes; wait for a minute"))
        if not secrets.compare_digest(word.encode(errors="replace"), self.invitation.door.encode()):
            guesses.append(now)
            raise Forbidden("wrong_code", text("The code's last four letters are wrong"))
