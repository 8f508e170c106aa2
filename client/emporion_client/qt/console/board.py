"""The Board: every open day's auctions, what they wait for, and what can be done about it."""

import time
from collections.abc import Coroutine
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLayout, QWidget

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, participants, perform
from emporion_client.qt.console.emergency import enter_in_emergency
from emporion_client.qt.console.incident import save_incident_report
from emporion_client.qt.console.springing import spring_menu
from emporion_client.qt.desk import Desk, is_over
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Banner, button, column, label, row
from emporion_client.state.alarms import held_gates
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_shared.console import FORWARD_GATES, gate_text
from emporion_shared.language import text, tr
from emporion_shared.messages.console import Board, BoardLine
from emporion_shared.messages.market import Auction
from emporion_shared.sheets.columns import NO

SECONDS_BETWEEN_LOOKS = 2  # the size of a book and a solver's progress are not pushed
BUTTONS_IN_A_ROW = 5
_FOR_AN_AUCTION = (
    "confirm", "reject", "rerun", "delay", "delay-results", "extend-forward", "let-close",
    "cancel-auction", "declare-fallback", "reopen", "second-auction", "decouple", "shadow-auction",
    "restore",
)  # fmt: skip


def act_on(parent: QWidget, desk: Desk, auction: Auction, name: str) -> Coroutine[Any, Any, bool]:
    coupled = [(zone, zone) for zone in auction.zones[1:] if zone not in auction.decoupled]
    given = {"day": str(auction.day), "market": auction.market}
    subject = wording.auction_text(key_of(auction))
    held = next(held_gates([auction]), None)
    if held and (name == "let-close" or held.gate in FORWARD_GATES):
        given["gate"] = held.gate
        if name in ("let-close", "extend-forward"):
            subject = f"{gate_text(held.gate)} · {wording.day_text(auction.day)}"
    return perform(parent, desk, name, subject, given, {"minutes": "15"}, {"zones": coupled})


class BoardScreen(Screen):
    NAME, TITLE, TOPICS = "board", text("Board"), ("tables", "clock")

    def build(self) -> QLayout:
        desk = self.desk
        self._board: Fetched[Board] = Fetched(self)
        self._look = 0
        self.table: Table[BoardLine] = Table(_key, sortable=False)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selection_changed.connect(self._choose)
        self.setFocusProxy(self.table)
        desk.ticked.connect(self._tick)
        self.with_ended = QCheckBox(tr("Show ended auctions"))
        self.with_ended.toggled.connect(self.invalidate)
        self.buttons = {name: action_button(name, self._act) for name in _FOR_AN_AUCTION}
        self.buttons["incident-report"] = button(tr("Incident report…"), self._report)
        self._offered: list[str] = []
        self._heading, self._grid = label("", "strong"), QGridLayout()
        for each in self.buttons.values():
            self._grid.addWidget(each, 0, 0)
            each.hide()
        self.general = {
            name: action_button(name, lambda name: desk.tasks.start(self._act_in_general(name)))
            for name in ("suspend-all", "resume-all", "broadcast")
        }
        self.banner = Banner()
        self.emergency = button(
            tr("Emergency entry…"),
            lambda: desk.tasks.start(enter_in_emergency(self, desk, self.banner)),
        )
        self.spring = spring_menu(self, desk)
        if not desk.practice:
            self.spring.hide()
        tools = row(*self.general.values(), self.emergency, self.spring, None, self.with_ended)
        return column(
            tools, self.banner, self.table, self._heading, row(self._grid, None), margin=10
        )

    def refresh(self, auction: Auction) -> str | None:
        mirror = self.desk.mirror
        fetch = partial(self.desk.client.console_view, Board, "board")
        if (board := self._board.get("board", fetch, (mirror.version, self._look))) is None:
            return self._board.status
        lines = [
            line
            for line in board.lines
            if _key(line) in mirror.auctions
            if self.with_ended.isChecked()
            or line.actions
            or _key(line) == key_of(auction)
            or not is_over(mirror.auctions[_key(line)])
        ]
        self.table.show_rows(lines, self._columns())
        self.table.select([key_of(auction)], reveal=False)
        self.general["suspend-all"].setVisible(board.suspended is None)
        self.general["resume-all"].setVisible(board.suspended is not None)
        self._heading.setText(wording.auction_text(key_of(auction)))
        self._offer(next((n.actions for n in lines if _key(n) == key_of(auction)), []))
        return None

    def _offer(self, names: list[str]) -> None:
        if names != self._offered:
            self._offered = names
            for name, each in self.buttons.items():
                each.setVisible(name in names)
                if name in names:
                    self._grid.addWidget(each, *divmod(names.index(name), BUTTONS_IN_A_ROW))

    def _columns(self) -> list[Column[BoardLine]]:
        desk, colours = self.desk, theme()
        coming = {
            key_of(auction): (due, name)
            for due, name, auction in reversed(desk.coming_gates(wording.MAIN_GATES))
        }

        def gate(line: BoardLine) -> str | None:
            if _key(line) not in coming:
                return None
            due, name = coming[_key(line)]
            return f"{wording.named(wording.GATES, name)}, {wording.time_text(due, desk.zone)}"

        def left(line: BoardLine) -> str | None:
            due = coming.get(_key(line))
            return due and wording.countdown_text(due[0] - desk.mirror.now())

        def remarks(line: BoardLine) -> str:
            missing = ", ".join(each.translated() for each in line.missing)
            said = [each.translated() for each in line.state]
            return "; ".join(said + [tr("Missing: {what}", what=missing)] * bool(missing))

        return [
            Column(tr("Day"), lambda line: wording.day_text(line.day, "ddd d MMM")),
            Column(tr("Auction"), lambda line: wording.short_market(line.market)),
            Column(tr("State"), lambda line: wording.phase_text(desk.mirror.auctions[_key(line)])),
            Column(tr("Next"), gate),
            Column(tr("In"), left, right=True),
            Column(tr("Orders"), lambda line: line.orders or None, right=True),
            Column(
                tr("Remarks"),
                remarks,
                colour=lambda n: (
                    colours.bad if n.alarming else colours.warning if n.missing else None
                ),
                wraps=True,
            ),
        ]

    def _tick(self) -> None:
        self.table.viewport().update()
        if (look := int(time.monotonic() // SECONDS_BETWEEN_LOOKS)) != self._look:
            self._look = look
            self.invalidate()

    def _choose(self) -> None:
        for line in self.table.selected():
            if _key(line) != self.desk.key:
                self.desk.select(_key(line))

    def _act(self, name: str) -> None:
        if auction := self.desk.auction:
            self.desk.tasks.start(act_on(self, self.desk, auction, name))

    def _report(self) -> None:
        if auction := self.desk.auction:
            self.desk.tasks.start(save_incident_report(self, self.desk, auction.day))

    async def _act_in_general(self, name: str) -> None:
        options = {"participant": await participants(self.desk)}
        await perform(self, self.desk, name, usual={"urgent": NO}, options=options)


def _key(line: BoardLine) -> AuctionKey:
    return AuctionKey(line.day, line.market)
