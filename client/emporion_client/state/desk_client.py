"""The SDK's client, with the internal routes that only the desk uses."""

import base64
import time
from collections.abc import Mapping
from datetime import date
from typing import TypeVar

from pydantic import BaseModel

from emporion_client.sdk import Client
from emporion_client.sdk.transport import API, INTERNAL
from emporion_client.state.class_client import ClassClient
from emporion_shared.launch import SESSION_SECONDS
from emporion_shared.messages import console, requests
from emporion_shared.messages.api_keys import IssuedKey, Key, KeyEntry
from emporion_shared.messages.common import Page
from emporion_shared.messages.debrief import Debrief, Leaderboard, Readiness
from emporion_shared.messages.documents import DocumentRows
from emporion_shared.messages.market import Account, Login
from emporion_shared.messages.publications import NamedTable, Publication
from emporion_shared.messages.results import PublishedPrices
from emporion_shared.messages.scenario import ScenarioBriefing
from emporion_shared.messages.settlement import Ledger, Matters, StatementTrades
from emporion_shared.messages.tables import TableReceipt

M = TypeVar("M", bound=BaseModel)

CONSOLE, ON_BEHALF = f"{INTERNAL}/console", f"{INTERNAL}/on-behalf"
SETTLEMENT = f"{INTERNAL}/settlement"


class DeskClient(Client):
    proved_at = 0.0  # when the password was last given; by the wall clock, which runs during sleep

    @property
    def seconds_left(self) -> float:
        return self.proved_at + SESSION_SECONDS - time.time()

    @property
    def url(self) -> str:
        return self._transport.url

    @property
    def classroom(self) -> ClassClient:
        return ClassClient(self._transport)

    async def log_in_at(self, access_point: str | None, user: str, password: str) -> Account:
        """`access_point` is the workstation's key, if it is one."""
        self.proved_at = time.time()
        return await self._log_in(Login(user=user, password=password, access_point=access_point))

    async def unlock(self, password: str) -> None:
        """It also gives the session its full time again."""
        asked_at = time.time()
        await self._transport.call("POST", f"{INTERNAL}/desk/unlock", {"password": password})
        self.proved_at = asked_at

    async def api_keys(self) -> list[Key]:
        return await self._transport.every(Page[Key], f"{INTERNAL}/keys")

    async def make_api_key(self, entry: KeyEntry) -> IssuedKey:
        return await self._transport.ask(IssuedKey, "POST", f"{INTERNAL}/keys", entry)

    async def revoke_api_key(self, id: str) -> None:
        await self._transport.call("DELETE", f"{INTERNAL}/keys/{id}")

    async def load_desk(self) -> dict[str, str]:
        parts: dict[str, str] = (await self._transport.call("GET", f"{INTERNAL}/desk")).json()
        return parts

    async def save_desk(self, part: str, content: str) -> None:
        await self._transport.call("PUT", f"{INTERNAL}/desk/{part}", {"content": content})

    async def was_taken(self, client_id: str, day: date | None) -> bool:
        """If not, the exchange refuses that batch from now on."""
        body = {"client_id": client_id} | ({"day": str(day)} if day else {})
        return (await self._transport.call("POST", f"{INTERNAL}/desk/fate", body)).json() is True

    async def send_request_file(self, entry: requests.FileEntry) -> requests.FileReceipt:
        path = f"{ON_BEHALF}/files"
        return await self._transport.command(
            requests.FileReceipt, "POST", path, entry, entry.client_id
        )

    async def request_file(self, id: str) -> bytes:
        answer = await self._transport.call("GET", f"{ON_BEHALF}/{id}/file")
        return base64.b64decode(answer.json()["content"])

    async def published_prices(self, day: date, market: str) -> PublishedPrices:
        path = f"{INTERNAL}/auctions/{day}/{market}/published-prices"
        return PublishedPrices.model_validate_json(
            (await self._transport.call("GET", path)).content
        )

    async def schedule_document(self, day: date, after: str | None) -> bytes:
        path, params = f"{API}/documents/schedules/{day}", {"after": after} if after else {}
        return (await self._transport.call("GET", path, params=params)).content

    async def remit_report(self, day: date) -> bytes:
        return (await self._transport.call("GET", f"{API}/documents/remit/{day}")).content

    async def capacity_rows(self, document: bytes) -> DocumentRows:
        path = f"{INTERNAL}/documents/capacities/rows"
        return await self._transport.ask(DocumentRows, "POST", path, content=document)

    async def publications(self, day: date | None) -> list[Publication]:
        return await self._transport.every(Page[Publication], f"{INTERNAL}/publications", day=day)

    async def published_file(self, name: str) -> bytes:
        return (await self._transport.call("GET", f"/public/files/{name}")).content

    async def named_table(self, place: str, **params: str) -> NamedTable:
        """`place` is a day, a market and a table, between slashes."""
        path = f"{INTERNAL}/named-data/{place}"
        return await self._transport.ask(NamedTable, "GET", path, params=params)

    async def named_file(self, place: str, suffix: str, **params: str) -> bytes:
        path = f"{INTERNAL}/named-data/{place}/{suffix}"
        return (await self._transport.call("GET", path, params=params)).content

    async def traders(self) -> requests.Traders:
        return await self._transport.ask(requests.Traders, "GET", f"{ON_BEHALF}/traders")

    async def standing(self, request: str, day: date) -> requests.Standing:
        path = f"{ON_BEHALF}/{request}/standing"
        return await self._transport.ask(requests.Standing, "POST", path, params={"day": str(day)})

    async def act(self, name: str, cells: Mapping[str, str], check: bool = False) -> console.Effect:
        entry = console.ActionEntry(cells=dict(cells), check=check)
        return await self._transport.ask(console.Effect, "POST", f"{CONSOLE}/actions/{name}", entry)

    async def enter_in_emergency(self, entry: console.EmergencyEntry) -> TableReceipt:
        return await self._transport.ask(TableReceipt, "POST", f"{CONSOLE}/emergency-entry", entry)

    async def open_matters(self) -> Matters:
        return await self._transport.ask(Matters, "GET", f"{SETTLEMENT}/open")

    async def statement_trades(self, day: date, participant: str) -> StatementTrades:
        path, params = f"{SETTLEMENT}/{day}/trades", {"participant": participant}
        return await self._transport.ask(StatementTrades, "GET", path, params=params)

    async def ledger(self, day: date) -> Ledger:
        return await self._transport.ask(Ledger, "GET", f"{SETTLEMENT}/{day}/ledger")

    async def scenario(self) -> ScenarioBriefing:
        return await self._transport.ask(ScenarioBriefing, "GET", f"{INTERNAL}/scenario")

    async def leaderboard(self, day: date) -> Leaderboard:
        return await self._transport.ask(Leaderboard, "GET", f"{INTERNAL}/debrief/{day}")

    async def debrief(self, day: date, company: str) -> Debrief:
        path, params = f"{INTERNAL}/debrief/{day}/company", {"company": company}
        return await self._transport.ask(Debrief, "GET", path, params=params)

    async def readiness(self, user: str) -> Readiness:
        path = f"{INTERNAL}/readiness"
        return await self._transport.ask(Readiness, "GET", path, params={"user": user})

    async def console_view(self, answer: type[M], path: str, **filters: object) -> M:
        params = {name: str(value) for name, value in filters.items() if value}
        return await self._transport.ask(answer, "GET", f"{CONSOLE}/{path}", params=params)

    async def console_list(self, page: type[Page[M]], path: str, **filters: object) -> list[M]:
        return await self._transport.every(page, f"{CONSOLE}/{path}", **filters)
