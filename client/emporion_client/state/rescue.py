"""What the exchange does not have yet of a user's desk, kept on this machine until it has."""

import hashlib
from contextlib import suppress

from emporion_shared.launch import home_folder
from emporion_shared.messages.market import Account
from emporion_shared.text_files import write_private

_ENDINGS = {"drafts": ".json", "preferences": ".preferences.json"}


class Rescue:
    def __init__(self, account: Account) -> None:
        name = hashlib.sha256(f"{account.exchange} {account.user}".encode()).hexdigest()[:32]
        folder = home_folder() / "drafts"
        shared = account.access_point is not None  # where nothing may be left on the disk
        self._paths = {
            part: folder / f"{name}{end}" for part, end in _ENDINGS.items() if not shared
        }
        self.parts: dict[str, str] = {}
        for part, path in self._paths.items():
            with suppress(OSError, UnicodeError):
                self.parts[part] = path.read_text(encoding="utf-8")

    def keep_only(self, parts: dict[str, str]) -> None:
        for part, path in self._paths.items():
            with suppress(OSError):  # the exchange may still take it
                if part not in parts and part in self.parts:
                    del self.parts[part]
                    path.unlink()
                elif parts.get(part) != self.parts.get(part):
                    write_private(partial := path.with_suffix(".partial"), parts[part])
                    partial.replace(path)
                    self.parts[part] = parts[part]
