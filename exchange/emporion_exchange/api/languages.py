"""An answer's `message` follows the request's Accept-Language header."""

import re

from starlette.types import ASGIApp, Receive, Scope, Send

from emporion_shared.language import LANGUAGES
from emporion_shared.messages.common import message_language

_RANGE = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q=([01](?:\.\d{0,3})?))?\s*", re.ASCII)
_LONGEST = 400


def preferred_language(header: str) -> str:
    """Of those that are spoken here, the first with the highest weight; or else English."""
    ranges = filter(None, map(_RANGE.fullmatch, header[:_LONGEST].lower().split(",")))
    weighed = [(found[1], float(found[2] or 1)) for found in ranges if found[1] in LANGUAGES]
    language, weight = max(weighed, key=lambda each: each[1], default=("en", 1))
    return language if weight else "en"


class AcceptLanguage:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Not on sockets: a push is worded once, for all who get it.
        headers = dict(scope["headers"]) if scope["type"] == "http" else {}
        header = headers.get(b"accept-language", b"").decode("latin-1")
        token = message_language.set(preferred_language(header) if header else "en")
        try:
            await self._app(scope, receive, send)
        finally:
            message_language.reset(token)
