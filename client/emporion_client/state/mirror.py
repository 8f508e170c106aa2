"""The desk's copy of what its user may see, kept current by the exchange's pushes."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import aclosing, suppress
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from emporion_client.sdk import Event, Refused, Unreachable
from emporion_client.sdk.events import Events
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.market_view import MarketView
from emporion_client.state.positions import Positions
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import Measure
from emporion_shared.messages.continuous import Continuous
from emporion_shared.messages.market import Account, Auction, Clock, Entity, Message
from emporion_shared.messages.orders import Order, Status, Trade
from emporion_shared.messages.pushes import MARKET, PRIVATE, PUBLIC
from emporion_shared.messages.requests import OnBehalfRequest
from emporion_shared.registry import Admission, Standing
from emporion_shared.units import to_order_price

SECONDS_BETWEEN_CLOCK_READINGS = 5

# Gets the topic, and the items if they are news rather than a reload.
Listener = Callable[[str, Sequence[Any]], None]


class AuctionKey(NamedTuple):
    day: date
    market: str


def key_of(auction: Auction) -> AuctionKey:
    return AuctionKey(auction.day, auction.market)


def rules_of(auction: Auction) -> AuctionRules:
    return AuctionRules(
        auction.market,
        auction.day,
        auction.mtu_minutes,
        to_order_price(auction.min_price),
        to_order_price(auction.max_price),
        tuple(auction.order_types),
        auction.max_segments,
        auction.first_mtu,
    )


class Mirror:
    def __init__(
        self, client: DeskClient, account: Account, clock: Clock, zone: str | None
    ) -> None:
        self._client = client
        self.account = account
        self.limit = account.limit
        self.auctions: dict[AuctionKey, Auction] = {}
        self.orders: dict[str, Order] = {}
        self.trades: dict[str, Trade] = {}
        self.messages: dict[str, Message] = {}
        self.requests: dict[str, OnBehalfRequest] = {}
        self.measures: list[Measure] = []  # those that bind this user
        self.continuous: dict[date, Continuous] = {}
        self.positions = Positions()
        self.market = MarketView(zone)
        self._events: Events | None = None
        self.changes: Counter[str] = Counter()  # how often each topic has changed
        self.live = False
        self.loaded = asyncio.Event()
        self.listeners: list[Listener] = []
        self._take("clock", [clock])

    def now(self) -> datetime:
        """The exchange's time, never this workstation's."""
        elapsed = timedelta(seconds=(time.monotonic() - self._clock_read_at) * self.clock.speed)
        reading = self.clock.time + elapsed
        return min(reading, max(self.clock.time, self.clock.held_at or reading))

    @property
    def version(self) -> tuple[int, ...]:
        """It changes whenever a margin or a charge may have."""
        return tuple(self.changes[topic] for topic in ("orders", "trades", "tables", "auctions"))

    @property
    def tradable(self) -> list[Entity]:
        return [entity for entity in self.account.entities if entity.sides]

    def may_trade(self, market: str) -> bool:
        own = self.account.participant
        admission = Admission.DAY_AHEAD if market == DAY_AHEAD else Admission.INTRADAY
        barred = any(admission in each.closed_markets for each in self.measures)
        active = own is not None and own.status in (Standing.ACTIVE, Standing.RESIGNING)
        return active and not barred and not self.clock.suspended

    def entity(self, entity_id: str) -> Entity | None:
        return next((entity for entity in self.account.entities if entity.id == entity_id), None)

    def book(self, key: AuctionKey) -> list[Order]:
        """My orders that are in the auction, or were when it closed."""
        return [
            order
            for order in self.orders.values()
            if (order.day, order.market) == key
            and order.status not in (Status.CANCELLED, Status.REJECTED)
        ]

    def offers(self, day: date) -> list[Order]:
        return [order for order in self.orders.values() if order.contract and order.day == day]

    async def deactivate_on_disconnect(self, on: bool) -> None:
        self._guarded = on
        if self._events:
            await self._events.deactivate_on_disconnect(on)

    async def follow(self, deactivate_on_disconnect: bool = False) -> None:
        """Runs until cancelled. Raises `Refused` when the session has ended."""
        self._guarded = deactivate_on_disconnect
        reading_clock = asyncio.create_task(self._keep_time())
        try:
            while True:
                with suppress(Unreachable):  # in mid-reload: start again from a reset
                    await self._follow_events()
                self._set_live(False)
                await asyncio.sleep(0.5)
        finally:
            reading_clock.cancel()

    async def load_day(self, day: date) -> list[Auction]:
        """Fetch a day that has ended."""
        self._take("orders", await self._client.orders(day))
        self._take("trades", await self._client.trades(day))
        self._take("continuous", await self._client.continuous(day))
        await self._load_market(day)
        self._take("auctions", auctions := await self._client.auctions(day))
        return auctions

    async def _follow_events(self) -> None:
        unloaded = {PUBLIC, PRIVATE}
        zone = self.market.zone
        self._events = self._client.events(zone=zone, deactivate_on_disconnect=self._guarded)
        async with aclosing(self._events) as events:
            async for event in events:
                if event.type == "reset":
                    await self._load(event)
                    unloaded.discard(event.feed or "")
                elif event.type not in ("connected", "disconnected"):
                    if event.type == "tables" and any(e.table == "registry" for e in event.items):
                        self.account = await self._client.account()
                    if event.type == "tables" and any(e.table == "rules" for e in event.items):
                        await self._load_measures()
                    self._take(event.type, event.items, news=True)
                self._set_live(not unloaded and event.type != "disconnected")

    async def _load(self, reset: Event) -> None:
        client = self._client
        if reset.feed == MARKET:
            for each in await client.continuous():
                await self._load_market(each.day)
            return
        if reset.feed == PUBLIC:
            self._take("continuous", await client.continuous())
            self._take("clock", [await client.clock()])
            self._take("auctions", await client.auctions())
        elif reset.feed == PRIVATE:
            self.account = await client.account()
            await self._load_measures()
            self._take("limit", [self.account.limit])
            self._take("orders", await client.orders())
            self._take("trades", await client.trades())
            self._take("requests", await client.requests())
        self._take("messages", await client.messages())
        self._take("tables", [])

    async def _load_measures(self) -> None:
        if self.account.participant:
            taken = await self._client.console_list(Page[Measure], "measures")
            self.measures = [each for each in taken if each.binds_you]

    async def _load_market(self, day: date) -> None:
        if (zone := self.market.zone) and day in self.continuous:
            books = await self._client.books(day, zone)
            self.market.books[day].clear()
            self._take("books", books)
            self._take("tape", await self._client.tape(day, zone))
            self._take("borders", await self._client.borders(day))

    async def _keep_time(self) -> None:
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_CLOCK_READINGS)
            with suppress(Unreachable, Refused):
                self._take("clock", [await self._client.clock()])

    def _take(self, topic: str, items: Sequence[Any], news: bool = False) -> None:
        match topic:
            case "clock":
                self.clock: Clock = items[-1]
                self._clock_read_at = time.monotonic()
            case "limit":
                self.limit = items[-1]
            case "auctions":
                self.auctions |= {key_of(auction): auction for auction in items}
            case "continuous":
                self.continuous |= {each.day: each for each in items}
            case "books" | "tape" | "borders":
                self.market.take(topic, items)
            case "trades":
                # A fill that is delivered twice counts once.
                items = list({t.id: t for t in items if t.id not in self.trades}.values())
                self.trades |= {trade.id: trade for trade in items}
                self.positions.add(items)
            case "tables":
                pass  # the screens fetch what they show
            case "orders" | "messages" | "requests":
                getattr(self, topic).update((item.id, item) for item in items)
            case _:
                return
        self.changes[topic] += 1
        for listener in self.listeners:
            listener(topic, items if news else ())

    def _set_live(self, live: bool) -> None:
        if live:
            self.loaded.set()
        if live != self.live:
            self.live = live
            for listener in self.listeners:
                listener("connection", ())
