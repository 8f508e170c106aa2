"""What the screens of one session share: the chosen auction, the data, and each other."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterable, Sequence
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from PySide6.QtCore import QObject, QTimer, Signal

from emporion_client.qt.wording import entity_text, failure_text, hours_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.block_list import BlockList
from emporion_client.state.curve_sheet import CurveSheet
from emporion_client.state.mirror import AuctionKey, key_of, rules_of
from emporion_client.state.session import Session
from emporion_shared.delivery import ATHENS, CET
from emporion_shared.messages.market import Auction, Phase

MILLISECONDS_PER_TICK = 250

log = logging.getLogger(__name__)


class Tasks:
    """Work that a click starts. What goes wrong in it is shown, never lost."""

    def __init__(self, report: Callable[[str], object]) -> None:
        self._report = report
        self._running: set[asyncio.Task[None]] = set()

    def start(self, work: Coroutine[Any, Any, object]) -> asyncio.Task[None]:
        task = asyncio.ensure_future(self._guarded(work))
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        task.add_done_callback(lambda _: work.close())  # if it was cancelled before it began
        return task

    def cancel_all(self) -> None:
        for task in self._running:
            task.cancel()

    async def _guarded(self, work: Coroutine[Any, Any, object]) -> None:
        try:
            await work
        except Exception as error:
            if not isinstance(error, Refused | Unreachable):
                log.exception("An action failed")
            self._report(failure_text(error))


def has_reached(auction: Auction, phase: Phase) -> bool:
    return auction.phase in set(Phase) and Phase(auction.phase).reached(phase)


class Desk(QObject):
    changed = Signal(str)  # a topic of the mirror, or "selection" or "drafts"
    news = Signal(str, object)  # a topic, and the items that were just pushed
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
        self.tasks.cancel_all()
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

    def select(self, key: AuctionKey) -> None:
        self.key = key
        self.changed.emit("selection")

    def is_open(self, auction: Auction) -> bool:
        return has_reached(auction, Phase.OPEN) and not has_reached(auction, Phase.CLOSED)

    def offers_what_if(self, auction: Auction) -> bool:
        return self.practice and has_reached(auction, Phase.FINAL)

    def curve_sheet(self, auction: Auction) -> CurveSheet:
        key = key_of(auction)
        return CurveSheet(rules_of(auction), self.mirror.book(key), self.drafts[key])

    def block_list(self, auction: Auction) -> BlockList:
        key = key_of(auction)
        return BlockList(rules_of(auction), self.mirror.book(key), self.drafts[key])

    def unsent(self, auction: Auction) -> int:
        """How many rows and blocks differ from the book."""
        blocks = self.block_list(auction)
        return len(self.curve_sheet(auction).edited_rows()) + sum(map(blocks.edited, blocks.forms))

    def entity_name(self, entity_id: str) -> str:
        return entity_text(entity) if (entity := self.mirror.entity(entity_id)) else entity_id

    def hours(self, auction: Auction, mtus: Iterable[int]) -> str:
        return hours_text(auction.day, auction.mtu_minutes, mtus, self.zone)

    def coming_gates(self, names: Iterable[str]) -> list[tuple[datetime, str, Auction]]:
        """Across all auctions, the soonest first."""
        now = self.mirror.now()
        coming = [
            (auction.gates[name], name, auction)
            for name in names
            for auction in self.mirror.auctions.values()
            if auction.gates.get(name, now) > now
        ]
        return sorted(coming, key=lambda gate: gate[0])

    def _heard(self, topic: str, items: Sequence[Any]) -> None:
        if topic == "auctions" and self.key is None:
            self._choose_first()
        self.changed.emit(topic)
        if items:
            self.news.emit(topic, items)

    def _choose_first(self) -> None:
        """The auction that closes next; but in a practice market, its own day while that lasts."""
        auctions = sorted(self.mirror.auctions.values(), key=lambda a: a.gates["closes"])
        own_day = [a for a in auctions if a.day == self.mirror.clock.day]
        unfinished = [a for a in auctions if not has_reached(a, Phase.PUBLISHED)]
        if choices := own_day or unfinished or auctions:
            self.key = key_of(choices[0])
