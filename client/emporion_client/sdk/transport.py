"""HTTP to one exchange: the token, errors, pages, and safe repeats."""

import asyncio
import uuid
from typing import Any, TypeVar
from urllib.parse import urlsplit

import httpx
from pydantic import BaseModel, ValidationError
from websockets.asyncio.client import connect

from emporion_client.sdk.errors import Refused, Unconfirmed, Unreachable
from emporion_client.sdk.pinning import Pinned
from emporion_shared.language import tr
from emporion_shared.messages.common import Page, Problem

M = TypeVar("M", bound=BaseModel)

API, INTERNAL = "/api/v1", "/internal"
PAUSES_BEFORE_REPEATS = (0.2, 1.0)
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def new_name() -> str:
    return uuid.uuid4().hex


def exchange_url(typed: str) -> str:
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
    return parts.geturl().rstrip("/").removesuffix(API)


class Transport:
    def __init__(self, url: str, timeout: float) -> None:
        self.url, _, pin = exchange_url(url).partition("#")
        self._pinned = Pinned(self.url, pin) if pin else None
        self.local = bool(pin) or urlsplit(self.url).hostname in _LOOPBACK  # no proxy can reach it
        self.token = ""
        self.timeout = timeout
        self._http = httpx.AsyncClient(
            base_url=self.url,
            timeout=timeout,
            trust_env=not self.local,
            # Loading the system's certificates takes a while.
            verify=self._pinned.context if self._pinned else self.url.startswith("https:"),
        )

    async def close(self) -> None:
        await self._http.aclose()

    def socket(self, path: str) -> connect:
        pinned: dict[str, Any] = {"ssl": self._pinned.context} if self._pinned else {}
        return connect(
            f"ws{self.url.removeprefix('http')}{API}{path}",
            proxy=None if self.local else True,
            max_size=None,
            ping_interval=5,
            ping_timeout=10,
            close_timeout=0.5,
            **pinned,
        )

    async def call(
        self, method: str, path: str, body: BaseModel | dict[str, str] | None = None, **options: Any
    ) -> httpx.Response:
        if isinstance(body, BaseModel):
            body = body.model_dump(mode="json", exclude_none=True)
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if self._pinned:
            await self._pinned.establish(self.timeout)
        try:
            response = await self._http.request(method, path, json=body, headers=headers, **options)
        except httpx.HTTPError as error:
            cause = str(error) or type(error).__name__
            raise Unreachable(
                tr("No answer from {url}: {cause}", url=self.url, cause=cause)
            ) from error
        if not response.is_success:
            raise Refused(response.status_code, self._parse(Problem, response))
        return response

    async def ask(
        self, answer: type[M], method: str, path: str, body: BaseModel | None = None, **options: Any
    ) -> M:
        route = path if path.startswith(INTERNAL) else API + path
        return self._parse(answer, await self.call(method, route, body, **options))

    async def command(
        self, answer: type[M], method: str, path: str, body: BaseModel | None, name: str | None
    ) -> M:
        """For commands that are safe to repeat: a lost reply is asked for again."""
        for pause in PAUSES_BEFORE_REPEATS:
            try:
                return await self.ask(answer, method, path, body)
            except Unreachable:
                await asyncio.sleep(pause)
        try:
            return await self.ask(answer, method, path, body)
        except Unreachable as error:
            raise Unconfirmed(str(error), name) from error

    async def every(self, page_type: type[Page[M]], path: str, **filters: object) -> list[M]:
        params = {name: str(value) for name, value in filters.items() if value is not None}
        items: list[M] = []
        while True:
            page = await self.ask(page_type, "GET", path, params=params)
            items += page.items
            if page.next is None:
                return items
            params["cursor"] = page.next

    def _parse(self, answer: type[M], response: httpx.Response) -> M:
        try:
            return answer.model_validate_json(response.content)
        except ValidationError as error:
            status = response.status_code
            raise Unreachable(
                tr(
                    "{url} did not answer as an exchange does ({status})",
                    url=self.url,
                    status=status,
                )
            ) from error
