"""Where an exchange listens. A class listens with TLS, where it did before if it can."""

import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from emporion_exchange.server import listen
from emporion_exchange.storage.class_keys import class_keys, keep
from emporion_shared.invitations import Invitation
from emporion_shared.launch import USUAL_PORT, Ready
from emporion_shared.refusals import BadInput


@dataclass(frozen=True, slots=True)
class Hosting:
    folder: Path
    host: str
    port: int | None
    on_ready: Callable[[Ready], None]
    with_parent: bool = False

    def listen(self) -> socket.socket:
        return listen(self.host, USUAL_PORT if self.port is None else self.port)

    def listen_for_class(self) -> tuple[socket.socket, Invitation]:
        keys = class_keys(self.folder)
        liked = [] if self.port else [keys.port, USUAL_PORT * (self.port is None)]
        listener = _on_first_free(self.host, [port for port in liked if port], self.port or 0)
        host, keys.port = listener.getsockname()[:2]
        keep(self.folder, keys)
        named = _own_address() if host in ("0.0.0.0", "::") else host
        return listener, Invitation(named, keys.port, keys.pin, keys.door)


def _on_first_free(host: str, liked: list[int], otherwise: int) -> socket.socket:
    for port in liked:
        with suppress(BadInput):
            return listen(host, port)
    return listen(host, otherwise)


def _own_address() -> str:
    """Or its name, where that resolves to loopback alone."""
    name = socket.gethostname()
    with suppress(OSError):
        return next((a for a in socket.gethostbyname_ex(name)[2] if not a.startswith("127.")), name)
    return name
