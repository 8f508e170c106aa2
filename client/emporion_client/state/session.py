"""One user's time at the desk: their connection, their view of the market, and their drafts."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from http import HTTPStatus
from typing import Self

from pydantic import BaseModel, ValidationError

from emporion_client.sdk import Batch, OrderEntry, Refused, Unreachable
from emporion_client.sdk.transport import new_name
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.drafts import Drafts
from emporion_client.state.mirror import AuctionKey, Mirror
from emporion_client.state.rescue import Rescue
from emporion_client.state.sendings import Sending, mark_of
from emporion_shared.language import text, tr
from emporion_shared.messages.common import Problem
from emporion_shared.messages.market import Account
from emporion_shared.messages.orders import BatchReceipt

DRAFTS_KEPT = timedelta(days=7)
MOST_TABLE_DRAFTS = 20
SECONDS_BEFORE_SAVING = 1.0
SECONDS_TO_NOTE = 0.5  # a batch waits no longer for its note to be stored
SECONDS_BETWEEN_ASKINGS = 1.0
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
    sendings: list[Sending] = []


class Session:
    def __init__(self, client: DeskClient, mirror: Mirror, stored: dict[str, str]) -> None:
        self.client, self.mirror = client, mirror
        self.drafts = Drafts(self._drafts_changed)
        self._rescue = Rescue(mirror.account)
        rescued, drafts = self._rescue.parts, stored.get("drafts", "[]")
        if not self.drafts.load(rescued.get("drafts", "")):
            self.drafts.load(drafts)
        kept = _preferences_in(stored.get("preferences")) or Preferences()
        self._stored = {"drafts": drafts, "preferences": kept.model_dump_json()}
        self.preferences = _preferences_in(rescued.get("preferences")) or kept
        both = {each.name: each for each in kept.sendings + self.preferences.sendings}
        self.preferences.sendings = list(both.values())
        self._under_way: set[str] = set()  # names of sendings
        self._turn_to_save = asyncio.Lock()
        self._keeping: asyncio.Handle | None = None
        self._saving: asyncio.Task[None] | None = None
        self.save_soon()
        self._resolving = asyncio.create_task(self._resolve())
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

    @property
    def unanswered(self) -> list[Sending]:
        """Those that got no answer, until the trader has read what became of them."""
        return [each for each in self.preferences.sendings if each.name not in self._under_way]

    async def send(self, batch: Batch, carried: Iterable[object] = ()) -> BatchReceipt:
        """The same batch again, after no answer, goes under the same name and so counts once.

        `carried` are the drafts or basket entries to drop, if it turns out later to be taken.
        """
        sending = Sending.of(batch, new_name(), self.mirror, carried)
        earlier = next((each for each in self.unanswered if each.content == sending.content), None)
        if earlier and earlier.taken:
            words = text(
                "The exchange took this the first time. For another like it, first press "
                "“Understood” above"
            )
            raise Refused(HTTPStatus.CONFLICT, Problem.saying("taken_before", words))
        if earlier and earlier.taken is None:
            try:
                return await self._send(batch, earlier, again=True)
            except Refused as refused:
                given_up = refused.problem.code == "client_id_reused"
                if not given_up or await self.client.was_taken(earlier.name, earlier.day):
                    raise
        self._forget([earlier] if earlier else [])
        self.preferences.sendings.append(sending)
        return await self._send(batch, sending, again=False)

    def dismiss(self, sendings: list[Sending]) -> None:
        self._forget([each for each in sendings if each.taken is not None])
        self._sendings_changed()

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
        """On this machine at once, and at the exchange in a moment."""
        self._keeping = self._keeping or asyncio.get_running_loop().call_soon(self._keep_here)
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
        for task in filter(None, (self._resolving, self._saving, self.following)):
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)

    async def _send(self, batch: Batch, sending: Sending, again: bool) -> BatchReceipt:
        self._under_way.add(sending.name)
        try:
            self._keep_here()
            if sending.carries or not sending.withdraws:  # the trader may return at another desk
                with suppress(Refused, Unreachable, TimeoutError):
                    async with asyncio.timeout(SECONDS_TO_NOTE):
                        await self._save()
            named = batch.model_copy(update={"client_id": sending.name})
            receipt = await self.client.send_batch(named)
            self._forget([sending])
            return receipt
        except Refused as refused:
            # A refusal at the door may be of the SDK's own repeat of something that was taken.
            if not (again or refused.status in (401, 429) or refused.status >= 500):
                self._forget([sending])
            raise
        finally:
            self._under_way.discard(sending.name)
            self._sendings_changed()

    def _forget(self, sendings: list[Sending]) -> None:
        names = {each.name for each in sendings}
        self.preferences.sendings = [s for s in self.preferences.sendings if s.name not in names]

    async def _resolve(self) -> None:
        while True:
            await self.mirror.loaded.wait()
            for sending in self.unanswered:
                if sending.taken is None and self.mirror.live:
                    with suppress(Refused, Unreachable):
                        sending.taken = await self.client.was_taken(sending.name, sending.day)
                        if sending.taken:
                            self._drop_carried(sending.carries)
                        self._sendings_changed()
            await asyncio.sleep(SECONDS_BETWEEN_ASKINGS)

    def _drop_carried(self, marks: set[str]) -> None:
        self.drafts.drop_sent(lambda entry: mark_of(entry) in marks)
        basket = self.preferences.basket
        self.preferences.basket = [entry for entry in basket if mark_of(entry) not in marks]

    def _drafts_changed(self) -> None:
        self._changed("drafts")

    def _sendings_changed(self) -> None:
        self._changed("sendings")

    def _changed(self, topic: str) -> None:
        self.save_soon()
        self.mirror.changes[topic] += 1
        for listener in self.mirror.listeners:
            listener(topic, ())

    def _parts(self) -> dict[str, str]:
        """Drafts first: a sending's note must not go before the drafts that it carried."""
        return {
            "drafts": self.drafts.dump(since=self.mirror.now().date() - DRAFTS_KEPT),
            "preferences": self.preferences.model_dump_json(),
        }

    def _keep_here(self) -> dict[str, str]:
        """Gives what the exchange does not have yet."""
        if self._keeping:
            self._keeping.cancel()
            self._keeping = None
        unsaved = {part: new for part, new in self._parts().items() if new != self._stored[part]}
        self._rescue.keep_only(unsaved)
        return unsaved

    async def _save_until_stored(self) -> None:
        while self._keep_here():
            await asyncio.sleep(SECONDS_BEFORE_SAVING)
            with suppress(Refused, Unreachable):
                await self._save()

    async def _save(self) -> None:
        async with self._turn_to_save:
            for part, content in self._keep_here().items():
                self._stored[part] = ""  # not known, if no answer comes
                await self.client.save_desk(part, content)
                self._stored[part] = content
            self._keep_here()


def _preferences_in(stored: str | None) -> Preferences | None:
    try:
        return Preferences.model_validate_json(stored or "")
    except ValidationError:
        return None


async def _own_zone(client: DeskClient, account: Account) -> str | None:
    """Whose view of the books the desk shows: that of the first entity, or the home zone's."""
    if account.entities:
        return account.entities[0].zone
    return next((each.zones[0] for each in await client.continuous()), None)
