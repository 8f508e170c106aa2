"""HTTP to one exchange: the token, errors, pages, safe repeats, and finding its leader."""

import asyncio
import logging
import ssl
import uuid
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, ValidationError
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import InvalidStatus, WebSocketException

from emporion_client.sdk.addresses import Address, Addresses
from emporion_client.sdk.errors import Refused, Unconfirmed, Unreachable
from emporion_shared.language import tr
from emporion_shared.messages.common import Page, Problem
from emporion_shared.messages.standby import SERVERS_HEADER, STANDING_BY

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")

API, INTERNAL = "/api/v1", "/internal"
PAUSES_BEFORE_REPEATS = (0.2, 1.0)
PAUSES_FOR_TAKEOVER = (0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 1.0, 1.0, 1.0, 1.0)
SECONDS_TO_CONNECT = 2.0  # where there is another server to try

_socket_log = logging.getLogger(f"{__name__}.socket")
_socket_log.setLevel(logging.INFO)  # or a program that logs everything would log its key


class _Unanswered(Unreachable):
    """The request may have arrived."""


def new_name() -> str:
    return uuid.uuid4().hex


class Transport:
    def __init__(self, url: str, timeout: float) -> None:
        self.addresses = Addresses(url)
        self.token = ""
        self.timeout = timeout

    @property
    def url(self) -> str:
        return self.addresses.in_order[0].url

    @property
    def has_standby(self) -> bool:
        return len(self.addresses.in_order) > 1

    async def close(self) -> None:
        await self.addresses.close()

    async def socket(self, path: str) -> ClientConnection:
        return await self._at_leader(partial(self._socket_at, path))

    async def call(
        self, method: str, path: str, body: BaseModel | dict[str, str] | None = None, **options: Any
    ) -> httpx.Response:
        if isinstance(body, BaseModel):
            body = body.model_dump(mode="json", exclude_none=True)
        timeout = options.get("timeout", self.timeout)
        options |= {
            "json": body,
            "headers": {"Authorization": f"Bearer {self.token}"} if self.token else {},
            "timeout": httpx.Timeout(timeout, connect=self._seconds_to_connect),
        }
        response = await self._at_leader(partial(self._call_at, method, path, options))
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
        for pause in PAUSES_FOR_TAKEOVER if self.has_standby else PAUSES_BEFORE_REPEATS:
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

    @property
    def _seconds_to_connect(self) -> float:
        return min(self.timeout, SECONDS_TO_CONNECT) if self.has_standby else self.timeout

    async def _at_leader(self, attempt: Callable[[Address], Awaitable[T]]) -> T:
        """It goes on to the next server only when this one has certainly done nothing."""
        addresses, tried = self.addresses, set[Address]()
        while True:
            address = next(each for each in addresses.in_order if each not in tried)
            tried.add(address)
            try:
                await address.make_safe(self._seconds_to_connect)
                answer = await attempt(address)
            except Unreachable as error:
                addresses.failed(address)
                if isinstance(error, _Unanswered) or tried.issuperset(addresses.in_order):
                    raise
            else:
                addresses.answered(address)
                return answer

    async def _call_at(
        self, method: str, path: str, options: dict[str, Any], address: Address
    ) -> httpx.Response:
        try:
            response = await address.http.request(method, path, **options)
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise Unreachable(_no_answer(address, error)) from error
        except httpx.HTTPError as error:
            raise _Unanswered(_no_answer(address, error)) from error
        self._learn(address, response.headers)
        unavailable = response.status_code == HTTPStatus.SERVICE_UNAVAILABLE
        if unavailable and self._parse(Problem, response).code == STANDING_BY:
            raise Unreachable(tr("{url} is standing by, and no server leads", url=address.url))
        return response

    async def _socket_at(self, path: str, address: Address) -> ClientConnection:
        secured: dict[str, Any] = {"ssl": address.tls} if address.tls else {}
        try:
            socket = await connect(
                f"ws{address.url.removeprefix('http')}{API}{path}",
                proxy=None if address.local else True,
                max_size=None,
                open_timeout=self._seconds_to_connect,
                ping_interval=5,
                ping_timeout=10,
                close_timeout=0.5,
                logger=_socket_log,
                **secured,
            )
        except (OSError, TimeoutError, WebSocketException) as error:
            if isinstance(error, InvalidStatus):
                self._learn(address, error.response.headers)
            raise Unreachable(_no_answer(address, error)) from error
        self._learn(address, socket.response.headers if socket.response else {})
        return socket

    def _learn(self, address: Address, headers: Mapping[str, str]) -> None:
        self.addresses.learn(address, headers.get(SERVERS_HEADER, "").split(","))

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


def _no_answer(address: Address, error: Exception) -> str:
    behind: BaseException | None = error
    while behind and not isinstance(behind, ssl.SSLCertVerificationError):
        behind = behind.__cause__ or behind.__context__
    if isinstance(behind, ssl.SSLCertVerificationError):
        return tr(
            "The certificate of {url} is not trusted, so nothing was sent to it ({cause}). Ask the "
            "exchange for its full address, or for its authority's certificate.",
            url=address.url,
            cause=behind.verify_message.rstrip("."),
        )
    hung_up = isinstance(error, httpx.RemoteProtocolError | httpx.ReadError | httpx.WriteError)
    if hung_up and address.plain and not address.has_answered:
        return tr(
            "No answer from {url}: it hung up. If it has a certificate, its address has https://",
            url=address.url,
        )
    cause = str(error) or type(error).__name__
    return tr("No answer from {url}: {cause}", url=address.url, cause=cause)
