"""What the screens of one session share: the chosen auction, the data, and each other."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from PySide6.QtCore import QObject, QTimer, Signal

from emporion_client.qt.wording import failure_text, hours_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.block_list import BlockList
from emporion_client.state.changes import signature
from emporion_client.state.curve_sheet import CurveSheet
from emporion_client.state.drafts import BlockDraft, Cells, RowKey, Source
from emporion_client.state.mirror import AuctionKey, key_of, rules_of
from emporion_client.state.session import Session
from emporion_shared.delivery import ATHENS, CET, day_of
from emporion_shared.messages.continuous import Continuous
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.registry import Role

MILLISECONDS_PER_TICK = 250

log = logging.getLogger(__name__)


class Tasks:
    """Work that a click starts. What goes wrong in it is shown, never lost."""

    def __init__(self, report: Callable[[str], object]) -> None:
        self._report = report
        self._running: set[asyncio.Task[None]] = set()
        self._closed = False

    def start(self, work: Coroutine[Any, Any, object]) -> asyncio.Task[None]:
        task = asyncio.ensure_future(self._guarded(work))
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        task.add_done_callback(lambda _: work.close())  # if it was cancelled before it began
        if self._closed:
            task.cancel()
        return task

    def cancel_all(self) -> None:
        for task in self._running:
            task.cancel()

    def close(self) -> None:
        """A screen's timer may still fire, and its work would outlive the screen."""
        self._closed = True
        self.cancel_all()

    async def _guarded(self, work: Coroutine[Any, Any, object]) -> None:
        try:
            await work
        except Exception as error:
            if not isinstance(error, Refused | Unreachable):
                log.exception("An action failed")
            self._report(failure_text(error))


def has_reached(auction: Auction, phase: Phase) -> bool:
    return auction.phase in set(Phase) and Phase(auction.phase).reached(phase)


def is_over(auction: Auction) -> bool:
    return auction.phase == Phase.CANCELLED or has_reached(auction, Phase.FINAL)


class Desk(QObject):
    changed = Signal(str)  # a topic of the mirror, or "selection" or "drafts"
    news = Signal(str, object)  # a topic, and the items that were just pushed
    market_changed = Signal(str)  # apart, since it may come many times a second
    ticked = Signal()
    alerted = Signal(str, str)  # words and a tone
    screen_wanted = Signal(str, object)  # a screen's name, and what to show in it

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session, self.mirror, self.client = session, session.mirror, session.client
        self.drafts = session.drafts
        self.tasks = Tasks(lambda words: self.alerted.emit(words, "bad"))
        self.key: AuctionKey | None = None
        self._choose_first()
        self.mirror.listeners.append(self._heard)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.ticked)
        self._timer.start(MILLISECONDS_PER_TICK)

    def close(self) -> None:
        self._timer.stop()
        self.tasks.close()
        self.mirror.listeners.remove(self._heard)

    @property
    def auction(self) -> Auction | None:
        return self.mirror.auctions.get(self.key) if self.key else None

    @property
    def zone(self) -> ZoneInfo:
        return ATHENS if self.session.preferences.athens_time else CET

    @property
    def practice(self) -> bool:
        return self.mirror.clock.practice

    @property
    def trades(self) -> bool:
        return self.mirror.account.role == Role.TRADER

    @property
    def operates(self) -> bool:
        return self.mirror.account.role == Role.OPERATOR

    @property
    def continuous(self) -> Continuous | None:
        return self.mirror.continuous.get(self.key.day) if self.key else None

    def auctions_of(self, day: date) -> list[Auction]:
        return [auction for key, auction in self.mirror.auctions.items() if key.day == day]

    def select_day(self, day: date) -> None:
        self.select(self._current_auction(day))

    def select(self, key: AuctionKey) -> None:
        self.key = self.session.preferences.chosen = key
        self.session.save_soon()
        self.changed.emit("selection")

    def is_open(self, auction: Auction) -> bool:
        return has_reached(auction, Phase.OPEN) and not has_reached(auction, Phase.CLOSED)

    def offers_what_if(self, auction: Auction) -> bool:
        return self.mirror.clock.hindsight and has_reached(auction, Phase.FINAL)

    def curve_sheet(self, auction: Auction) -> CurveSheet:
        key = key_of(auction)
        return CurveSheet(rules_of(auction), self.mirror.book(key), self.drafts[key])

    def block_list(self, auction: Auction) -> BlockList:
        key = key_of(auction)
        return BlockList(rules_of(auction), self.mirror.book(key), self.drafts[key])

    def edit(
        self,
        auction: Auction,
        rows: Mapping[RowKey, Cells | None] | None = None,
        blocks: Mapping[str, BlockDraft | None] | None = None,
    ) -> None:
        """Notes what the book holds under each edit, so that a stale one can be told later."""
        sheet, orders = self.curve_sheet(auction), self.mirror.orders
        seen: dict[Source, str] = {key: signature(sheet.orders(key)) for key in rows or ()}
        seen |= {key: signature([orders[key]]) for key in blocks or () if key in orders}
        self.drafts.edit(key_of(auction), rows, blocks, seen)

    def unsent(self, auction: Auction) -> int:
        """How many rows and blocks differ from the book."""
        blocks = self.block_list(auction)
        return len(self.curve_sheet(auction).edited_rows()) + sum(map(blocks.edited, blocks.forms))

    def entity_name(self, entity_id: str) -> str:
        return entity.name if (entity := self.mirror.entity(entity_id)) else entity_id

    def hours(self, auction: Auction, mtus: Iterable[int]) -> str:
        return hours_text(auction.day, auction.mtu_minutes, mtus, self.zone)

    def coming_gates(self, names: Iterable[str]) -> list[tuple[datetime, str, Auction]]:
        """Across all auctions, the soonest first."""
        now = self.mirror.now()
        coming = [
            (auction.gates[name], name, auction)
            for name in names
            for auction in self.mirror.auctions.values()
            if auction.gates.get(name, now) > now and not is_over(auction)
        ]
        return sorted(coming, key=lambda gate: gate[0])

    def _heard(self, topic: str, items: Sequence[Any]) -> None:
        if topic in ("books", "tape", "borders"):
            self.market_changed.emit(topic)
            return
        if topic == "auctions" and self.key is None:
            self._choose_first()
        self.changed.emit(topic)
        if items:
            self.news.emit(topic, items)

    def _choose_first(self) -> None:
        """Where the user left off; or else what closes next, on a practice market's own day."""
        days = sorted({key.day for key in self.mirror.auctions})
        ahead = [day for day in days if day > day_of(self.mirror.now())]
        if self.session.preferences.chosen in self.mirror.auctions:
            self.key = self.session.preferences.chosen
        elif days:
            day = self.mirror.clock.day
            self.key = self._current_auction(day if day in days else (ahead or days)[0])

    def _current_auction(self, day: date) -> AuctionKey:
        auctions = self.auctions_of(day)
        begun = [each for each in auctions if has_reached(each, Phase.OPEN)]
        return key_of(
            next((each for each in begun if not is_over(each)), (begun or auctions[:1])[-1])
        )
