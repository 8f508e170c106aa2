"""Drafts that the exchange has not taken yet, kept on this machine until it has."""

import hashlib
from contextlib import suppress

from emporion_shared.launch import home_folder
from emporion_shared.messages.market import Account


class Rescue:
    def __init__(self, account: Account) -> None:
        self._shared = account.access_point is not None  # where nothing may be left on the disk
        name = hashlib.sha256(f"{account.exchange} {account.user}".encode()).hexdigest()[:32]
        self._path = home_folder() / "drafts" / f"{name}.json"

    def keep(self, drafts: str) -> None:
        if self._shared:
            return
        with suppress(OSError):  # the exchange may still take them
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial = self._path.with_suffix(".partial")
            partial.write_text(drafts, encoding="utf-8")
            partial.replace(self._path)

    def read(self) -> str | None:
        try:
            return self._path.read_text(encoding="utf-8")
        except (OSError, UnicodeError):
            return None

    def drop(self) -> None:
        with suppress(OSError):
            self._path.unlink()
