"""Where an exchange listens. Off loopback, and in a class, it speaks only TLS."""

import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path

from emporion_exchange.server import listen
from emporion_exchange.storage.own_keys import CERTIFICATE, keep, own_keys
from emporion_shared.invitations import Invitation
from emporion_shared.launch import USUAL_PORT, Ready
from emporion_shared.refusals import BadInput


@dataclass(frozen=True, slots=True)
class Place:
    url: str
    certificate: Path | None = None
    invitation: Invitation | None = None


@dataclass(frozen=True, slots=True)
class Hosting:
    folder: Path
    host: str
    port: int | None
    on_ready: Callable[[Ready], None]
    with_parent: bool = False
    certificate: Path | None = None  # else the exchange makes its own, where it needs one
    public_url: str | None = None  # where desks reach it, if not where it listens

    def listen(self, for_class: bool = False) -> socket.socket:
        """A class goes where it was before if it can, so that its invitation stays the same."""
        if self.port or not for_class:
            return listen(self.host, USUAL_PORT if self.port is None else self.port)
        keys = own_keys(self.folder)
        liked = [keys.port, USUAL_PORT * (self.port is None)]
        listener = _on_first_free(self.host, [port for port in liked if port])
        keep(self.folder, keys.model_copy(update={"port": listener.getsockname()[1]}))
        return listener

    def place(self, address: str, port: int, for_class: bool) -> Place:
        """How what listens at that address is reached."""
        local = ip_address(address).is_loopback
        host = _own_address() if ip_address(address).is_unspecified else address
        named = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        if self.certificate and not for_class:
            return Place(f"https://{named}", _checked(self.certificate))
        if local and not for_class:
            return Place(f"http://{named}")
        keys = own_keys(self.folder)
        invitation = Invitation(host, port, keys.pin, keys.door)
        return Place(invitation.url, self.folder / CERTIFICATE, invitation if for_class else None)


def _checked(certificate: Path) -> Path:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, password=lambda: "")
    except OSError as error:
        raise BadInput(
            f"--certificate: {certificate} must be a PEM file with a private key, without a "
            f"password, and its certificate chain: {error.strerror}"
        ) from None
    return certificate


def _on_first_free(host: str, liked: list[int]) -> socket.socket:
    for port in liked:
        with suppress(BadInput):
            return listen(host, port)
    return listen(host, 0)


def _own_address() -> str:
    """Or its name, where that resolves to loopback alone."""
    name = socket.gethostname()
    with suppress(OSError):
        return next((a for a in socket.gethostbyname_ex(name)[2] if not a.startswith("127.")), name)
    return name
