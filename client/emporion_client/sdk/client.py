"""One user's connection to an exchange."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractAsyncContextManager
from datetime import date, datetime
from decimal import Decimal
from typing import Self
from urllib.parse import quote

from emporion_client.sdk.events import Events
from emporion_client.sdk.order_socket import OrderSocket, open_order_socket
from emporion_client.sdk.transport import API, Transport, new_name
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.messages.common import Page
from emporion_shared.messages.company import Company
from emporion_shared.messages.continuous import Book, Border, Continuous, Deactivation, Print
from emporion_shared.messages.market import (
    Account,
    Auction,
    Clock,
    ClockChange,
    Delay,
    Intervention,
    Login,
    Message,
    OwnLimitsEntry,
    Token,
)
from emporion_shared.messages.orders import (
    Amendment,
    Batch,
    BatchReceipt,
    Cancellation,
    Change,
    Order,
    OrderEntry,
    Receipt,
    Trade,
)
from emporion_shared.messages.positions import Charge, Forward, Margin, Schedules
from emporion_shared.messages.requests import (
    Handling,
    OnBehalfEntry,
    OnBehalfRequest,
    RequestDetail,
    Selection,
)
from emporion_shared.messages.results import (
    AuctionResult,
    CrossingCurves,
    Outcome,
    WhatIf,
    WhatIfEntry,
)
from emporion_shared.messages.settlement import Settlement
from emporion_shared.messages.tables import (
    Decision,
    Registry,
    RegistryEntry,
    TableContent,
    TableEntry,
    TableReceipt,
)

Rows = Sequence[Mapping[str, object]]


class Client:
    """Commands are named before they are sent, so a repeat after a lost reply makes nothing new."""

    def __init__(self, url: str, *, timeout: float = 10.0, api_key: str | None = None) -> None:
        """With an `api_key` there is no logging in or out."""
        self._transport = Transport(url, timeout)
        self._transport.token = (api_key or "").strip()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._transport.close()

    async def log_in(self, user: str, password: str) -> Account:
        return await self._log_in(Login(user=user, password=password))

    async def _log_in(self, login: Login) -> Account:
        self._transport.token = (await self._transport.ask(Token, "POST", "/login", login)).token
        return await self.account()

    async def log_out(self) -> None:
        await self._transport.call("POST", f"{API}/logout")
        self._transport.token = ""

    async def account(self) -> Account:
        return await self._transport.ask(Account, "GET", "/account")

    async def set_own_limits(
        self,
        *,
        max_quantity: Decimal | None = None,
        max_buy_price: Decimal | None = None,
        min_sell_price: Decimal | None = None,
    ) -> Account:
        body = OwnLimitsEntry(
            max_quantity=max_quantity, max_buy_price=max_buy_price, min_sell_price=min_sell_price
        )
        return await self._transport.ask(Account, "PUT", "/account/own-limits", body)

    def events(self, *, zone: str | None = None, deactivate_on_disconnect: bool = False) -> Events:
        """Reconnects and catches up by itself. Raises `Refused` once the session has ended."""
        return Events(self._transport, zone, deactivate_on_disconnect)

    def order_socket(
        self, *, deactivate_on_disconnect: bool = False
    ) -> AbstractAsyncContextManager[OrderSocket]:
        return open_order_socket(self._transport, deactivate_on_disconnect)

    async def messages(self, day: date | None = None) -> list[Message]:
        return await self._transport.every(Page[Message], "/messages", day=day)

    async def add_order(self, order: OrderEntry) -> Receipt:
        name = order.client_id or new_name()
        named = order.model_copy(update={"client_id": name})
        return await self._transport.command(Receipt, "POST", "/orders", named, name)

    async def change_order(
        self, id: str, version: int, order: OrderEntry, *, client_id: str | None = None
    ) -> Receipt:
        body = Amendment(client_id=client_id or new_name(), version=version, order=order)
        path = _path("orders", id)
        return await self._transport.command(Receipt, "PUT", path, body, body.client_id)

    async def cancel_order(self, id: str) -> Receipt:
        return await self._transport.command(Receipt, "DELETE", _path("orders", id), None, None)

    async def send_batch(self, batch: Batch) -> BatchReceipt:
        """All or nothing."""
        name = batch.client_id or new_name()
        named = batch.model_copy(update={"client_id": name})
        return await self._transport.command(BatchReceipt, "POST", "/orders/batch", named, name)

    async def deactivate_all(self, *, company: bool = False) -> list[Receipt]:
        """The continuous orders that this user entered or last amended, or all the company's."""
        body = Deactivation(whose="company" if company else "mine")
        path = "/orders/deactivate"
        return (await self._transport.command(Page[Receipt], "POST", path, body, None)).items

    async def orders(self, day: date | None = None) -> list[Order]:
        return await self._transport.every(Page[Order], "/orders", day=day)

    async def trades(self, day: date | None = None) -> list[Trade]:
        return await self._transport.every(Page[Trade], "/trades", day=day)

    async def request_on_behalf(
        self,
        orders: Sequence[OrderEntry] = (),
        *,
        change: Sequence[Change] = (),
        cancel: Sequence[Cancellation] = (),
        replace: Sequence[OrderEntry] = (),
        remove: Sequence[Selection] = (),
        nominations: Rows = (),
        bilateral_trades: Rows = (),
        client_id: str | None = None,
    ) -> OnBehalfRequest:
        name = client_id or new_name()
        body = OnBehalfEntry(
            client_id=name, orders=list(orders), change=list(change), cancel=list(cancel),
            replace=list(replace), remove=list(remove), nominations=_as_text(nominations),
            bilateral_trades=_as_text(bilateral_trades),
        )  # fmt: skip
        return await self._transport.command(OnBehalfRequest, "POST", "/on-behalf", body, name)

    async def handle_request(self, id: str, step: str, reason: str = "") -> OnBehalfRequest:
        """`step` is claim, release, approve, return or execute; or, for a trader, withdraw."""
        path, body = _path("on-behalf", id, step), Handling(reason=reason)
        return await self._transport.command(OnBehalfRequest, "POST", path, body, None)

    async def request(self, id: str) -> RequestDetail:
        return await self._transport.ask(RequestDetail, "GET", _path("on-behalf", id))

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

    async def delay_auction(self, day: date, market: str, minutes: int, reason: str) -> None:
        path = API + _path("auctions", day, market, "delay")
        await self._transport.call("POST", path, Delay(minutes=minutes, reason=reason))

    async def cancel_auction(self, day: date, market: str, reason: str) -> None:
        path = API + _path("auctions", day, market, "cancel")
        await self._transport.call("POST", path, Intervention(reason=reason))

    async def continuous(self, day: date | None = None) -> list[Continuous]:
        return await self._transport.every(Page[Continuous], "/continuous", day=day)

    async def books(self, day: date, zone: str) -> list[Book]:
        return await self._transport.every(Page[Book], _path("continuous", day, "books"), zone=zone)

    async def tape(self, day: date, zone: str) -> list[Print]:
        return await self._transport.every(Page[Print], _path("continuous", day, "tape"), zone=zone)

    async def borders(self, day: date) -> list[Border]:
        return await self._transport.every(Page[Border], _path("continuous", day, "borders"))

    async def table(
        self, name: str, day: date | None = None, *, market: str | None = None
    ) -> TableContent:
        params = {key: str(value) for key, value in (("day", day), ("market", market)) if value}
        return await self._transport.ask(TableContent, "GET", _path("tables", name), params=params)

    async def send_table(self, name: str, rows: Rows, *, check: bool = False) -> TableReceipt:
        """All or nothing. `Refused.problem.faults` lists every wrong row."""
        body = TableEntry(rows=_as_text(rows), check=check)
        return await self._transport.command(
            TableReceipt, "POST", _path("tables", name), body, None
        )

    async def registry(self) -> Registry:
        return await self._transport.ask(Registry, "GET", "/registry")

    async def change_registry(
        self, *, participants: Rows = (), entities: Rows = (), users: Rows = (), check: bool = False
    ) -> TableReceipt:
        """It is not repeated by itself, since only the first answer has the new passwords."""
        body = RegistryEntry(
            participants=_as_text(participants), entities=_as_text(entities),
            users=_as_text(users), check=check,
        )  # fmt: skip
        return await self._transport.ask(TableReceipt, "POST", "/registry", body, timeout=None)

    async def take_membership_step(self, participant: str, step: str, reason: str = "") -> None:
        path = API + _path("registry", "participants", participant, step)
        await self._transport.call("POST", path, Decision(reason=reason))

    async def reset_password(self, user: str) -> str:
        path = _path("registry", "users", user, "password")
        return (await self._transport.ask(TableReceipt, "POST", path)).passwords[user]

    async def forward(self, day: date) -> Forward:
        return await self._transport.ask(Forward, "GET", _path("forward", day))

    async def margins(self, day: date, market: str) -> list[Margin]:
        return await self._transport.every(Page[Margin], _path("margins", day), market=market)

    async def charges(self, day: date | None = None) -> list[Charge]:
        return await self._transport.every(Page[Charge], "/charges", day=day)

    async def settlement(self, day: date) -> Settlement:
        """The day's statement, objections and invoice."""
        return await self._transport.ask(Settlement, "GET", f"/settlement/{day}")

    async def schedules(self, day: date, *, after: str | None = None) -> Schedules:
        params = {"after": after} if after else {}
        return await self._transport.ask(Schedules, "GET", _path("schedules", day), params=params)

    async def clock(self) -> Clock:
        return await self._transport.ask(Clock, "GET", "/clock")

    async def set_clock(
        self, *, to: str | datetime | None = None, speed: float | None = None
    ) -> Clock:
        """Returns once all that fell due is done, however long that takes."""
        body = ClockChange(to=to.isoformat() if isinstance(to, datetime) else to, speed=speed)
        return await self._transport.ask(Clock, "POST", "/clock", body, timeout=None)

    async def company(self, day: date, market: str) -> Company:
        where = ("continuous", day) if market == CONTINUOUS else ("auctions", day, market)
        return await self._transport.ask(Company, "GET", _path(*where, "company"))

    async def what_if(self, day: date, market: str, orders: Sequence[OrderEntry]) -> WhatIf:
        path, body = _path("auctions", day, market, "what-if"), WhatIfEntry(orders=list(orders))
        return await self._transport.ask(WhatIf, "POST", path, body, timeout=None)


def _as_text(rows: Rows) -> list[dict[str, str]]:
    def cell(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)

    return [{column: cell(value) for column, value in row.items()} for row in rows]


def _path(*parts: object) -> str:
    return "".join(f"/{quote(str(part), safe='').replace('.', '%2E')}" for part in parts)
