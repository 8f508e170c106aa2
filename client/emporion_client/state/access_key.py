"""The key that makes this workstation a common access point of one exchange."""

import hashlib
import os

from emporion_shared.launch import home_folder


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
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        opened = os.open(self._path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
        with os.fdopen(opened, "w", encoding="utf-8") as file:
            file.write(key)

    def drop(self) -> None:
        self._path.unlink(missing_ok=True)
