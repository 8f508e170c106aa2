"""One user's time at the desk: their connection, their view of the market, and their drafts."""

import asyncio
import time
import uuid
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from typing import Self

from pydantic import BaseModel, ValidationError

from emporion_client.sdk import Batch, OrderEntry, Refused, Unreachable
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.drafts import Drafts
from emporion_client.state.mirror import AuctionKey, Mirror
from emporion_client.state.rescue import Rescue
from emporion_shared.language import tr
from emporion_shared.messages.market import Account
from emporion_shared.messages.orders import BatchReceipt

DRAFTS_KEPT = timedelta(days=7)
MOST_TABLE_DRAFTS = 20
SECONDS_BEFORE_SAVING = 1.0
SECONDS_UNCONFIRMED = 3600  # after this, the same order again is meant as another
SECONDS_TO_LEAVE = 2.0


class LessonNotes(BaseModel):
    """The little of the first lesson that the market's state cannot tell."""

    begun: bool = False
    mtu: int = 0  # the dearest, once it was found
    order: str = ""  # whose reason was read


class Preferences(BaseModel):
    theme: str = ""  # empty follows the system
    language: str = ""  # empty leaves it as it was at the login
    athens_time: bool = False
    sound: bool = False
    layout: str = ""
    chosen: AuctionKey | None = None
    deactivate_on_disconnect: bool = False
    slip_price: Decimal = Decimal(30)  # €/MWh through the market
    slip_quantity: Decimal = Decimal(100)
    lesson: LessonNotes = LessonNotes()
    basket: list[OrderEntry] = []
    tables: dict[str, dict[str, dict[int, str]]] = {}  # unsent cells, by table, line and quarter


class Session:
    def __init__(self, client: DeskClient, mirror: Mirror, stored: dict[str, str]) -> None:
        self.client, self.mirror = client, mirror
        self.drafts = Drafts(self._drafts_changed)
        self._rescue = Rescue(mirror.account)
        self.drafts.load(self._rescue.read() or stored.get("drafts", "[]"))
        self.preferences = Preferences()
        with suppress(ValidationError):
            self.preferences = Preferences.model_validate_json(stored.get("preferences", "{}"))
        self._stored = self._parts() | {"drafts": stored.get("drafts", "[]")}
        self._unconfirmed: dict[str, tuple[str, float]] = {}  # by content: its name, and since when
        self._saving: asyncio.Task[None] | None = None
        self.save_soon()
        self.following = asyncio.create_task(
            mirror.follow(self.preferences.deactivate_on_disconnect)
        )

    @classmethod
    async def open(cls, url: str, user: str, password: str, access_key: str | None = None) -> Self:
        client, session = DeskClient(url), None
        try:
            account = await client.log_in_at(access_key, user, password)
            mirror = Mirror(client, account, await client.clock(), await _own_zone(client, account))
            session = cls(client, mirror, await client.load_desk())
            await asyncio.wait_for(mirror.loaded.wait(), 30)
        except BaseException as error:
            if session:
                await session._stop_tasks()
            await client.close()
            if isinstance(error, TimeoutError):
                raise Unreachable(tr("{url} sends no live data", url=client.url)) from None
            raise
        return session

    async def send(self, batch: Batch) -> BatchReceipt:
        """The same batch again, after no answer, goes under the same name and so counts once."""
        content, now = batch.model_dump_json(), time.monotonic()
        self._unconfirmed = {
            k: v for k, v in self._unconfirmed.items() if now - v[1] < SECONDS_UNCONFIRMED
        }
        name, _ = self._unconfirmed.pop(content, (uuid.uuid4().hex, now))
        try:
            return await self.client.send_batch(batch.model_copy(update={"client_id": name}))
        except Unreachable:
            self._unconfirmed[content] = name, now
            raise

    def keep_table(self, place: str, typed: dict[str, dict[int, str]]) -> None:
        """Only the latest few are kept, so that forgotten ones do not pile up."""
        others = [each for each in self.preferences.tables.items() if each[0] != place]
        self.preferences.tables = dict(
            [*others[-MOST_TABLE_DRAFTS:], *[(place, typed)] * bool(typed)]
        )
        self.save_soon()

    def keep_language(self, language: str) -> None:
        self.preferences.language = language
        self.save_soon()

    def save_soon(self) -> None:
        if self._saving is None or self._saving.done():
            self._saving = asyncio.create_task(self._save_until_stored())

    async def close(self) -> None:
        await self._stop_tasks()
        with suppress(Refused, Unreachable, TimeoutError):
            async with asyncio.timeout(SECONDS_TO_LEAVE):
                await self._save()
                await self.client.log_out()
        await self.client.close()

    async def _stop_tasks(self) -> None:
        for task in filter(None, (self._saving, self.following)):
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)

    def _drafts_changed(self) -> None:
        self.save_soon()
        for listener in self.mirror.listeners:
            listener("drafts", ())

    def _parts(self) -> dict[str, str]:
        return {
            "drafts": self.drafts.dump(since=self.mirror.now().date() - DRAFTS_KEPT),
            "preferences": self.preferences.model_dump_json(),
        }

    async def _save_until_stored(self) -> None:
        while self._parts() != self._stored:
            await asyncio.sleep(SECONDS_BEFORE_SAVING)
            with suppress(Refused, Unreachable):
                await self._save()

    async def _save(self) -> None:
        parts = self._parts()
        if parts["drafts"] != self._stored["drafts"]:
            self._rescue.keep(parts["drafts"])
        for part, content in parts.items():
            if content != self._stored[part]:
                await self.client.save_desk(part, content)
                self._stored[part] = content
        self._rescue.drop()


async def _own_zone(client: DeskClient, account: Account) -> str | None:
    """Whose view of the books the desk shows: that of the first entity, or the home zone's."""
    if account.entities:
        return account.entities[0].zone
    return next((each.zones[0] for each in await client.continuous()), None)
