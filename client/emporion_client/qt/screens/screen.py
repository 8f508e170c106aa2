"""What all screens have in common."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Hashable
from datetime import date
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.widgets import label, panel
from emporion_client.qt.wording import failure_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.room import UNBOUNDED, Room
from emporion_shared.language import Text, tr
from emporion_shared.messages.market import Auction

T = TypeVar("T")

MILLISECONDS_BETWEEN_MARKET_REDRAWS = 100
SECONDS_BETWEEN_FETCHES = 0.3


class Screen(QWidget):
    """Built when first seen. Redrawn once after a burst of changes, and only while in view."""

    NAME: ClassVar[str]
    TITLE: ClassVar[Text]
    TOPICS: ClassVar[tuple[str, ...]] = ()
    MARKET_TOPICS: ClassVar[tuple[str, ...]] = ()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.setProperty("look", "screen")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.hint = label("", "muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(24)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.hint)
        self._stale = True
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.catch_up)
        self._later = QTimer(self, singleShot=True, interval=MILLISECONDS_BETWEEN_MARKET_REDRAWS)
        self._later.timeout.connect(self.invalidate)
        desk.changed.connect(self._heard)
        desk.market_changed.connect(self._heard_market)

    @property
    def is_built(self) -> bool:
        return self._pages.count() > 1

    def build(self) -> QLayout:
        raise NotImplementedError

    def refresh(self, auction: Auction) -> str | None:
        """Show the auction; or give words to show in place of the screen."""
        raise NotImplementedError

    def reveal(self, target: object) -> None:
        """Someone was sent here, perhaps to look at `target`."""
        self.catch_up()
        self.setFocus()

    def invalidate(self) -> None:
        self._stale = True
        if self.isVisible():
            self._soon.start()

    def invalidate_soon(self) -> None:
        if not self._later.isActive():
            self._later.start()

    def catch_up(self) -> None:
        if not self.is_built:
            self._pages.addWidget(panel(self.build()))
        if self._stale:
            self._stale = False
            auction = self.desk.auction
            instead = self.refresh(auction) if auction else tr("No auction is listed yet.")
            self.hint.setText(instead or "")
            self._pages.setCurrentIndex(0 if instead else 1)

    def heightForWidth(self, width: int) -> int:
        """Wrapping labels would have the dock scroll, where the plots can simply shrink."""
        return self.minimumSizeHint().height()

    def showEvent(self, event: QShowEvent) -> None:
        self._soon.start()

    def _heard(self, topic: str) -> None:
        if topic in self.TOPICS or topic in ("selection", "auctions", "connection"):
            self.invalidate()

    def _heard_market(self, topic: str) -> None:
        if topic in self.MARKET_TOPICS:
            self.invalidate_soon()


class Fetched(Generic[T]):
    """Something that a screen asks the exchange for, and keeps until it needs another."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._key: Hashable = None
        self._version: Hashable = None
        self._task: asyncio.Task[None] | None = None
        self._value: T | None = None
        self._fetched_at = 0.0
        self._was_live = True
        self.status = ""

    def get(
        self, key: Hashable, fetch: Callable[[], Coroutine[Any, Any, T]], version: Hashable = None
    ) -> T | None:
        """None while it is on its way, or if it failed; `status` then says which.

        A new `version` of the same thing is fetched while the old one stays in view.
        """
        live = self._screen.desk.mirror.live
        back_online, self._was_live = live and not self._was_live, live
        if key != self._key or (back_online and self._value is None):
            if self._task:
                self._task.cancel()
            self._key, self._value, self.status = key, None, tr("Loading…")
            self._start(fetch, version, 0)
        elif version != self._version and self._task and self._task.done():
            self._start(
                fetch, version, self._fetched_at + SECONDS_BETWEEN_FETCHES - time.monotonic()
            )
        return self._value

    def _start(
        self, fetch: Callable[[], Coroutine[Any, Any, T]], version: Hashable, wait: float
    ) -> None:
        self._version = version
        self._task = self._screen.desk.tasks.start(self._load(fetch, wait))

    async def _load(self, fetch: Callable[[], Coroutine[Any, Any, T]], wait: float) -> None:
        if wait > 0:
            await asyncio.sleep(wait)
        try:
            self._value = await fetch()
        except (Refused, Unreachable) as error:
            self.status = failure_text(error)
        self._fetched_at = time.monotonic()
        self._screen.invalidate()


class Margins:
    """The room that the company's entities have, kept current while a screen looks at it."""

    def __init__(self, screen: Screen) -> None:
        self._desk = screen.desk
        self._room: Fetched[Room] = Fetched(screen)

    def room(self, day: date, market: str) -> Room:
        """It bounds nothing until it has arrived."""

        async def fetch() -> Room:
            return Room(await self._desk.client.margins(day, market))

        return self._room.get((day, market), fetch, self._desk.mirror.version) or UNBOUNDED
