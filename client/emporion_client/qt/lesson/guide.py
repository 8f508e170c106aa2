"""The lesson's eyes and hands on the other screens."""

from collections.abc import Mapping
from datetime import date
from typing import TypeVar

from PySide6.QtCore import QRect
from PySide6.QtWidgets import QWidget

from emporion_client.qt.continuous.screen import ContinuousScreen
from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.forward import NominationsScreen
from emporion_client.qt.lesson.spotlight import Spotlight
from emporion_client.qt.screens.blocks import BlocksScreen
from emporion_client.qt.screens.company import CompanyScreen
from emporion_client.qt.screens.curves import CurvesScreen
from emporion_client.qt.screens.results import ResultsScreen
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.widgets import Banner
from emporion_client.state.lesson.situation import Glance, Typed
from emporion_client.state.lesson.step import Pointer
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.contracts import Contract
from emporion_shared.messages.market import Auction
from emporion_shared.tables.inputs import NOMINATIONS

S = TypeVar("S", bound=Screen)

_SENDING = (NominationsScreen, CurvesScreen, BlocksScreen, ContinuousScreen)


class Guide:
    def __init__(self, desk: Desk, screens: Mapping[str, Screen]) -> None:
        self._desk, self._screens = desk, screens
        self._spotlights: dict[str, Spotlight] = {}  # one a screen, so that it floats with it

    @property
    def lit(self) -> QWidget | None:
        return next((each.target for each in self._spotlights.values() if each.isVisible()), None)

    def glance(self, auction: Auction) -> Glance:
        desk, key = self._desk, key_of(auction)
        blocks = desk.block_list(auction)
        results = self._in_view(ResultsScreen) if desk.key == key else None
        picked = results.outcomes.chosen if results and results.outcomes.table.hasFocus() else None
        typed = desk.session.preferences.tables.get(f"{NOMINATIONS.name}|{key.day}")
        return Glance(
            chosen=desk.key,
            draft=desk.drafts[key],
            unsent_curves=bool(desk.curve_sheet(auction).edited_rows()),
            unsent_blocks=any(map(blocks.edited, blocks.forms)),
            unsent_nominations=bool(typed),
            complaining=frozenset(kind.NAME for kind in _SENDING if self._complains(kind)),
            mtu=results.mtu.value if results and results.mtu.count() else None,
            order=picked.order_id if picked else "",
            ticket=self._ticket(),
        )

    def open(self, pointer: Pointer, day: date, in_the_auction: bool) -> None:
        desk, key = self._desk, AuctionKey(day, DAY_AHEAD)
        if in_the_auction and desk.key != key:
            desk.select(key)
        elif desk.key and desk.key.day != day:
            desk.select_day(day)
        desk.screen_wanted.emit(pointer.screen, pointer.target)
        match self._screens.get(pointer.screen):
            case ResultsScreen() as results if pointer.control == "outcomes":
                results.tabs.setCurrentWidget(results.outcomes)
            case ContinuousScreen() as trading if isinstance(pointer.target, Contract):
                trading.length.choose(pointer.target.minutes)
                trading.catch_up()
                if pointer.target in (listed := trading.grid.contracts):
                    row = trading.grid.model().index(listed.index(pointer.target), 0)
                    trading.grid.scrollTo(row, trading.grid.ScrollHint.PositionAtCenter)
        for spotlight in self._spotlights.values():
            spotlight.pulse()

    def point(self, pointer: Pointer | None) -> None:
        """Only at what is in view: the learner may be looking elsewhere on purpose."""
        screen = self._screens.get(pointer.screen) if pointer else None
        for name, spotlight in self._spotlights.items():
            if not pointer or name != pointer.screen:
                spotlight.point_at(None)
        if pointer and screen and screen.is_built:
            if pointer.screen not in self._spotlights:
                self._spotlights[pointer.screen] = Spotlight(screen)
            control = _control(screen, pointer.control)
            part = _row_of(screen, pointer) if pointer.control == "contracts" else None
            self._spotlights[pointer.screen].point_at(control, part)

    def _in_view(self, kind: type[S]) -> S | None:
        screen = self._screens.get(kind.NAME)
        shown = isinstance(screen, kind) and screen.is_built and screen.isVisible()
        return screen if shown and isinstance(screen, kind) and not screen.hint.text() else None

    def _complains(self, kind: type[Screen]) -> bool:
        banners = screen.findChildren(Banner) if (screen := self._in_view(kind)) else []
        return any(each.isVisible() and each.property("tone") == "bad" for each in banners)

    def _ticket(self) -> Typed | None:
        if (trading := self._in_view(ContinuousScreen)) is None:
            return None
        form = trading.ticket
        return Typed(
            form.entity.value,
            form.side.value,
            form.contract.text().strip().upper(),
            bool(form.price.text() and form.quantity.text()),
        )


def _control(screen: Screen, name: str) -> QWidget | None:
    controls: dict[str, QWidget] = {}
    match screen:
        case NominationsScreen():
            controls = {"propose": screen.proposing, "send": screen.send}
        case CompanyScreen():
            controls = {"suggest": screen.use_bid}
        case CurvesScreen():
            controls = {"send": screen.send, "grid": screen.grid}
        case BlocksScreen():
            controls = {"send": screen.send}
        case ResultsScreen():
            controls = {"prices": screen.prices, "outcomes": screen.outcomes.table}
        case ContinuousScreen(ticket=ticket):
            controls = {"contracts": screen.grid.viewport(), "ticket": ticket}
            controls |= {"entity": ticket.entity, "side": ticket.side}
    return controls.get(name)


def _row_of(screen: Screen, pointer: Pointer) -> QRect | None:
    if not (isinstance(screen, ContinuousScreen) and isinstance(pointer.target, Contract)):
        return None
    grid = screen.grid
    if pointer.target not in grid.contracts:
        return None
    row, whole = grid.contracts.index(pointer.target), grid.viewport().rect()
    return (
        whole & QRect(0, grid.rowViewportPosition(row), whole.width(), grid.rowHeight(row)) or None
    )
