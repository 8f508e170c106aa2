"""TLS to an exchange with a certificate of its own, which is known by the pin in its address."""

import asyncio
import ssl
from urllib.parse import urlsplit

from emporion_client.sdk.errors import Unreachable
from emporion_shared.invitations import pin_of
from emporion_shared.language import tr


class Pinned:
    def __init__(self, url: str, pin: str) -> None:
        self._url, self._pin = url, pin.upper()
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # it trusts nobody yet
        self.context.check_hostname = False
        self._established = False

    async def establish(self, timeout: float) -> None:
        """Fetches the certificate, sending nothing, and trusts it if it is the one."""
        if self._established:
            return
        parts = urlsplit(self._url)
        place = parts.hostname or "", parts.port or 443
        try:
            shown = await asyncio.to_thread(ssl.get_server_certificate, place, timeout=timeout)
        except (OSError, UnicodeError) as error:
            words = tr("No answer from {url}: {cause}", url=self._url, cause=error)
            raise Unreachable(words) from error
        if await asyncio.to_thread(pin_of, ssl.PEM_cert_to_DER_cert(shown)) != self._pin:
            words = tr(
                "The computer at {url} is not the one that was meant, so nothing was sent to it. "
                "Check the invitation's code, or the address after its #.",
                url=self._url,
            )
            raise Unreachable(words)
        self.context.load_verify_locations(cadata=shown)
        self._established = True
