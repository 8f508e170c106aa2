"""Where an exchange is reached: one server, or a leader and its stand-bys (2.3(2))."""

import asyncio
import os
import re
import socket
import ssl
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

import httpx

from emporion_client.sdk.errors import Unreachable
from emporion_client.sdk.pinning import Pinned
from emporion_shared.language import tr

MOST_SERVERS = 8

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_BETWEEN = re.compile(r"\s*,\s*(?=https?://|[^/,\s]+:\d)")


def server_url(typed: str) -> str:
    """An address as people type it, such as "host:8750", as a base URL, with any #PIN kept."""
    typed = typed.strip()
    try:
        parts = urlsplit(typed if "://" in typed else f"http://{typed}")
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        httpx.URL(parts.geturl())
    except (ValueError, httpx.InvalidURL):
        usable = False
    unpinnable = usable and parts.fragment and parts.scheme != "https"
    if not usable or unpinnable or parts.username or parts.query or " " in typed:
        raise ValueError(f"{typed!r} is not an address such as http://127.0.0.1:8750")
    return parts.geturl().rstrip("/").removesuffix("/api/v1")


def exchange_url(typed: str) -> str:
    """One address, or several with commas between."""
    return ",".join(map(server_url, _BETWEEN.split(typed)))


class Address:
    def __init__(self, url: str) -> None:
        self.given = url
        self.url, _, pin = url.partition("#")
        self.pinned = Pinned(self.url, pin) if pin else None
        self.plain = url.startswith("http:")
        self.has_answered = False
        # No proxy can reach it; and one would carry plain HTTP off this computer.
        self.local = bool(pin) or self.plain or _is_loopback(url)
        self.tls: ssl.SSLContext | None = None  # for requests and sockets alike
        if not self.plain:
            self.tls = self.pinned.context if self.pinned else _trusting_authorities()
        self.http = httpx.AsyncClient(
            base_url=self.url, trust_env=not self.local, verify=self.tls or False
        )

    async def make_safe(self, timeout: float) -> None:
        """Before anything is sent. Plain HTTP must stay on this computer."""
        if self.pinned:
            await self.pinned.establish(timeout)
        elif self.plain and not _is_loopback(self.url):
            try:
                host = urlsplit(self.url).hostname
                found = await asyncio.to_thread(socket.getaddrinfo, host, None)
            except (OSError, UnicodeError) as error:
                words = tr("No answer from {url}: {cause}", url=self.url, cause=error)
                raise Unreachable(words) from error
            places = (ip_address(each[-1][0]) for each in found)
            if not all(each.is_loopback or each.is_unspecified for each in places):
                words = tr(
                    "{url} is not encrypted, so nothing was sent to it. Use the exchange's "
                    "https:// address.",
                    url=self.url,
                )
                raise Unreachable(words)


class Addresses:
    """In the order in which to try them: the one that answered last comes first."""

    def __init__(self, typed: str) -> None:
        self.in_order = [Address(server_url(each)) for each in _BETWEEN.split(typed)]

    def answered(self, address: Address) -> None:
        address.has_answered = True
        self.in_order.sort(key=lambda each: each is not address)

    def failed(self, address: Address) -> None:
        self.in_order.sort(key=lambda each: each is address)

    def learn(self, teller: Address, urls: Iterable[str]) -> None:
        """None is forgotten, since a server that is down now may lead later."""
        for url in filter(None, map(str.strip, urls)):
            known = [each.given for each in self.in_order]
            with suppress(ValueError):
                if url in known or len(known) >= MOST_SERVERS or server_url(url) != url:
                    continue
                if url.startswith("https:") or (_is_loopback(url) and _is_plain_and_here(teller)):
                    self.in_order.append(Address(url))

    async def close(self) -> None:
        for address in self.in_order:
            await address.http.aclose()


def _trusting_authorities() -> ssl.SSLContext:
    """Only those that the environment names, or else the public ones and the system's."""
    file, folder = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    if file or folder:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        with suppress(OSError):  # then it trusts nobody, and the first call says so
            context.load_verify_locations(file or None, None if file else folder)
    else:
        context = httpx.create_ssl_context()
        context.load_default_certs()
    return context


def _is_loopback(url: str) -> bool:
    return urlsplit(url).hostname in _LOOPBACK


def _is_plain_and_here(address: Address) -> bool:
    """No other server can send a token to where it would travel in the clear."""
    return address.plain and _is_loopback(address.url)
