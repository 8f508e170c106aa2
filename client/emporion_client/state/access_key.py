"""The key that makes this workstation a common access point of one exchange."""

import hashlib

from emporion_shared.launch import home_folder
from emporion_shared.text_files import write_private


class AccessKey:
    def __init__(self, url: str) -> None:
        name = hashlib.sha256(url.encode()).hexdigest()[:32]
        self._path = home_folder() / "access-points" / f"{name}.key"

    def read(self) -> str | None:
        try:
            return self._path.read_text(encoding="utf-8").strip() or None
        except (OSError, UnicodeError):
            return None

    def keep(self, key: str) -> None:
        write_private(self._path, key)

    def drop(self) -> None:
        self._path.unlink(missing_ok=True)
