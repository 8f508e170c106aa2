"""One user's connection to an exchange."""

import uuid
from collections.abc import AsyncGenerator, Sequence
from datetime import date, datetime
from typing import Self
from urllib.parse import quote

from emporion_client.sdk.events import Event, follow
from emporion_client.sdk.transport import API, Transport
from emporion_shared.messages.common import Page
from emporion_shared.messages.company import Company
from emporion_shared.messages.market import (
    Account,
    Auction,
    Clock,
    ClockChange,
    Login,
    Message,
    Token,
)
from emporion_shared.messages.orders import (
    Amendment,
    Batch,
    BatchReceipt,
    OnBehalfEntry,
    OnBehalfRequest,
    Order,
    OrderEntry,
    Receipt,
    Trade,
)
from emporion_shared.messages.results import (
    AuctionResult,
    CrossingCurves,
    Outcome,
    WhatIf,
    WhatIfEntry,
)


class Client:
    """Commands are named before they are sent, so a repeat after a lost reply makes nothing new."""

    def __init__(self, url: str, *, timeout: float = 10.0) -> None:
        self._transport = Transport(url, timeout)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._transport.close()

    async def log_in(self, user: str, password: str) -> Account:
        login = Login(user=user, password=password)
        self._transport.token = (await self._transport.ask(Token, "POST", "/login", login)).token
        return await self.account()

    async def log_out(self) -> None:
        await self._transport.call("POST", f"{API}/logout")
        self._transport.token = ""

    async def account(self) -> Account:
        return await self._transport.ask(Account, "GET", "/account")

    def events(self) -> AsyncGenerator[Event, None]:
        """Reconnects and catches up by itself. Raises `Refused` once the session has ended."""
        return follow(self._transport)

    async def messages(self, day: date | None = None) -> list[Message]:
        return await self._transport.every(Page[Message], "/messages", day=day)

    async def add_order(self, order: OrderEntry) -> Receipt:
        name = order.client_id or _new_name()
        named = order.model_copy(update={"client_id": name})
        return await self._transport.command(Receipt, "POST", "/orders", named, name)

    async def change_order(
        self, id: str, version: int, order: OrderEntry, *, client_id: str | None = None
    ) -> Receipt:
        body = Amendment(client_id=client_id or _new_name(), version=version, order=order)
        path = _path("orders", id)
        return await self._transport.command(Receipt, "PUT", path, body, body.client_id)

    async def cancel_order(self, id: str) -> Receipt:
        return await self._transport.command(Receipt, "DELETE", _path("orders", id), None, None)

    async def send_batch(self, batch: Batch) -> BatchReceipt:
        """All or nothing."""
        name = batch.client_id or _new_name()
        named = batch.model_copy(update={"client_id": name})
        return await self._transport.command(BatchReceipt, "POST", "/orders/batch", named, name)

    async def orders(self, day: date | None = None) -> list[Order]:
        return await self._transport.every(Page[Order], "/orders", day=day)

    async def trades(self, day: date | None = None) -> list[Trade]:
        return await self._transport.every(Page[Trade], "/trades", day=day)

    async def request_on_behalf(
        self, orders: Sequence[OrderEntry], *, client_id: str | None = None
    ) -> OnBehalfRequest:
        name = client_id or _new_name()
        body = OnBehalfEntry(client_id=name, orders=list(orders))
        return await self._transport.command(OnBehalfRequest, "POST", "/on-behalf", body, name)

    async def execute_request(self, id: str) -> OnBehalfRequest:
        path = _path("on-behalf", id, "execute")
        return await self._transport.command(OnBehalfRequest, "POST", path, None, None)

    async def requests(self, day: date | None = None) -> list[OnBehalfRequest]:
        return await self._transport.every(Page[OnBehalfRequest], "/on-behalf", day=day)

    async def auctions(self, day: date | None = None) -> list[Auction]:
        return await self._transport.every(Page[Auction], "/auctions", day=day)

    async def result(self, day: date, market: str) -> AuctionResult:
        path = _path("auctions", day, market, "result")
        return await self._transport.ask(AuctionResult, "GET", path)

    async def curves(self, day: date, market: str, zone: str, mtu: int) -> CrossingCurves:
        path, params = _path("auctions", day, market, "curves"), {"zone": zone, "mtu": mtu}
        return await self._transport.ask(CrossingCurves, "GET", path, params=params)

    async def outcomes(self, day: date, market: str) -> list[Outcome]:
        path = _path("auctions", day, market, "outcomes")
        return await self._transport.every(Page[Outcome], path)

    async def run_again(self, day: date, market: str) -> None:
        await self._transport.call("POST", API + _path("auctions", day, market, "run"))

    async def clock(self) -> Clock:
        return await self._transport.ask(Clock, "GET", "/clock")

    async def set_clock(
        self, *, to: str | datetime | None = None, speed: float | None = None
    ) -> Clock:
        """Returns once all that fell due is done, however long that takes."""
        body = ClockChange(to=to.isoformat() if isinstance(to, datetime) else to, speed=speed)
        return await self._transport.ask(Clock, "POST", "/clock", body, timeout=None)

    async def company(self, day: date, market: str) -> Company:
        return await self._transport.ask(Company, "GET", _path("auctions", day, market, "company"))

    async def what_if(self, day: date, market: str, orders: Sequence[OrderEntry]) -> WhatIf:
        path, body = _path("auctions", day, market, "what-if"), WhatIfEntry(orders=list(orders))
        return await self._transport.ask(WhatIf, "POST", path, body, timeout=None)


def _new_name() -> str:
    return uuid.uuid4().hex


def _path(*parts: object) -> str:
    return "".join(f"/{quote(str(part), safe='').replace('.', '%2E')}" for part in parts)
