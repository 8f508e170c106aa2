"""The Class screen: the invitation, who sits where and is ready, and the instructor's powers."""

from collections.abc import Callable, Coroutine
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QLayout, QLineEdit, QPushButton

from emporion_client.qt import dialogs, wording
from emporion_client.qt.classroom.joining import company_table
from emporion_client.qt.classroom.position import draw_position
from emporion_client.qt.console.springing import spring_menu
from emporion_client.qt.plots import DayPlot
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Banner, button, column, label, row, split
from emporion_shared.delivery import day_start
from emporion_shared.language import text, tr
from emporion_shared.messages.classroom import Moment, Position, Room, Switches, Trainee
from emporion_shared.messages.market import Auction

STEP = timedelta(minutes=15)


class ClassScreen(Screen):
    NAME, TITLE, TOPICS = "class", text("Class"), ("tables", "clock")

    def build(self) -> QLayout:
        self._routes = self.desk.client.classroom
        self._fetched: Fetched[Room] = Fetched(self)
        self._position: Fetched[Position] = Fetched(self)
        self._drawn: object = None
        self._shown: Room | None = None
        self.code, self.readiness = label("", "title"), label("", "strong")
        self.coming = Banner()
        self.code.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        hint = tr("Nobody has joined yet. Trainees type the code in their start window.")
        self.table: Table[Trainee] = Table(lambda each: each.user, hint)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selection_changed.connect(self.invalidate)
        self.setFocusProxy(self.table)
        self.plot = DayPlot("", tr("Sold, net (MW)"), 1)
        self.switches = {
            "admitting": QCheckBox(tr("Admit newcomers")),
            "stops_before_gates": QCheckBox(tr("Stop before each gate")),
            "debriefing": QCheckBox(tr("The debrief is open")),
        }
        for box in self.switches.values():
            box.clicked.connect(lambda: self.desk.tasks.start(self._switch()))
        self.buttons = {
            "show": self._button(tr("Show it large"), self._show_invitation),
            "step": self._button(tr("Step 15 minutes"), self._step),
            "stop": self._button(tr("To the next stop"), self._to_next_stop),
            "save": self._button(tr("Save this moment…"), self._save),
            "rewind": self._button(tr("Rewind…"), self._rewind),
            "move": self._button(tr("Move…"), self._move),
            "expect": self._button(tr("Let in again…"), self._expect),
            "remove": self._button(tr("Remove…"), self._remove),
        }
        show, *made = self.buttons.values()
        return column(
            row(label(tr("Invitation"), "muted"), self.code, show, None, *self.switches.values()),
            row(*made[:2], spring_menu(self, self.desk), None, *made[2:4]),
            self.coming,
            row(self.readiness, None, *made[4:]),
            split((self.table, 3), (self.plot, 2), vertical=True),
            margin=10,
        )

    def refresh(self, auction: Auction) -> str | None:
        changes = self.desk.mirror.changes
        version = changes["tables"], changes["clock"]  # which is read every few seconds
        if (room := self._fetched.get("room", self._routes.room, version)) is None:
            return self._fetched.status
        if room is not self._shown:
            for name, box in self.switches.items():
                box.setChecked(getattr(room.switches, name))
        self.room = self._shown = room
        self.code.setText(room.code)
        self.readiness.setText(self._readiness(room))
        self.table.show_rows(room.trainees, self._columns(room))
        self.buttons["stop"].setText(
            tr("To the next stop") if room.gate or room.events else tr("To the end of the day")
        )
        self.buttons["stop"].setEnabled(self.desk.mirror.now() < self._day_ends())
        self.coming.say(self._coming(room))
        chosen = self.chosen
        for name in ("move", "expect", "remove"):
            self.buttons[name].setEnabled(chosen is not None)
        self.plot.setVisible(chosen is not None)
        if chosen:
            fetch = partial(self._routes.position, auction.day, chosen.user)
            position = self._position.get(
                (auction.day, chosen.user, chosen.company), fetch, version
            )
            title = tr(
                "{name}, {day}", name=chosen.name, day=wording.day_text(auction.day, "d MMM")
            )
            self.plot.title.setText(title)
            if position is None:
                self.plot.clear()
            elif (position, self.desk.zone) != self._drawn:
                draw_position(self.plot, position, self.desk.zone)
            self._drawn = position, self.desk.zone
        return None

    @property
    def chosen(self) -> Trainee | None:
        return self.table.chosen

    def _button(self, words: str, work: Callable[[], Coroutine[Any, Any, None]]) -> QPushButton:
        return button(words, lambda: self.desk.tasks.start(work()))

    def _day_ends(self) -> datetime:
        day = self.desk.mirror.clock.day
        assert day
        return day_start(day + timedelta(days=1))

    def _coming(self, room: Room) -> str:
        events = "; ".join(
            f"{wording.time_text(each.time, self.desk.zone)} {each.what.translated()}"
            for each in room.events
        )
        return events and tr("Still to come, unknown to the trainees: {events}", events=events)

    def _readiness(self, room: Room) -> str:
        if room.gate is None:
            return tr("The day's auctions have closed.")
        return tr(
            "{gate}, {time}: {ready} of {all} are ready",
            gate=room.gate.what,
            time=wording.time_text(room.gate.closes, self.desk.zone),
            ready=sum(each.ready for each in room.trainees),
            all=len(room.trainees),
        )

    def _columns(self, room: Room) -> list[Column[Trainee]]:
        names, colours = {each.id: each.name for each in room.companies}, theme()
        return [
            Column(tr("Trainee"), lambda each: each.name),
            Column(tr("Company"), lambda each: names.get(each.company, each.company)),
            Column(
                tr("Line"),
                lambda each: tr("● Live") if each.connected else tr("○ Away"),
                colour=lambda each: colours.good if each.connected else colours.bad,
            ),
            Column(
                tr("Ready"), lambda each: "✓" if each.ready else None, colour=lambda _: colours.good
            ),
            Column(
                tr("Orders for this gate"),
                lambda each: each.orders,
                right=True,
                colour=lambda each: None if each.orders else colours.warning,
            ),
            Column(tr("Limit used (€)"), lambda each: each.limit.used, 0),
            Column(tr("Limit (€)"), lambda each: each.limit.limit, 0),
        ]

    async def _switch(self) -> None:
        wanted = Switches(**{name: box.isChecked() for name, box in self.switches.items()})
        if wanted.debriefing and not self.room.switches.debriefing:
            words = tr(
                "Trainees can then see their results against the robots, the leaderboard and "
                "what-if, which tell them what they could not know while trading."
            )
            if not await dialogs.confirm(self, tr("Open the debrief?"), words, tr("Open it")):
                self.switches["debriefing"].setChecked(False)
                return
            await self.desk.client.set_clock(speed=0)
        await self._routes.switch(wanted)

    async def _show_invitation(self) -> None:
        code, address = label(self.room.code, "poster"), label(self.room.address, "title")
        for each in (code, address):
            each.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        parts = (
            label(tr("In Emporion's start window, under “Class”, type this code:")), code,
            label(tr("Or this address:")), address,
        )  # fmt: skip
        if await dialogs.ask(
            self, tr("Join the class"), parts, [(True, tr("Copy"))], dismiss=tr("Close")
        ):
            QGuiApplication.clipboard().setText(self.room.code)

    async def _step(self) -> None:
        await self.desk.client.set_clock(to=self.desk.mirror.now() + STEP)

    async def _to_next_stop(self) -> None:
        """From a stop, that is through its gate. An event of the scenario is a stop too."""
        client = self.desk.client
        now, room = (await client.clock()).time, await self._routes.room()
        if room.gate and room.gate.stop <= now:
            await client.set_clock(to=max(now, room.gate.closes))
            now, room = (await client.clock()).time, await self._routes.room()
        stops = [each.time for each in room.events if each.time > now]
        await client.set_clock(
            to=max(now, min([*stops, room.gate.stop if room.gate else self._day_ends()]))
        )
        if day := self.desk.mirror.clock.day:
            self.desk.select_day(day)

    async def _save(self) -> None:
        name = QLineEdit(maxLength=60, placeholderText=tr("A name for it"))
        words = label(tr("All is saved as it happens. This adds a moment to rewind to."), wrap=True)
        if await dialogs.ask(self, tr("Save this moment"), [words, name], [(True, tr("Save"))]):
            await self._routes.save_moment(name.text().strip() or tr("A saved moment"))
            self.desk.alerted.emit(tr("Saved."), "good")

    async def _rewind(self) -> None:
        moments, zone = (await self._routes.room()).moments, self.desk.zone
        table: Table[Moment] = Table(lambda each: each.id, sortable=False)
        table.setSelectionMode(Table.SelectionMode.SingleSelection)
        columns: list[Column[Moment]] = [
            Column(tr("Time"), lambda each: wording.time_text(each.time, zone)),
            Column(tr("Moment"), lambda each: each.what.translated()),
        ]
        table.show_rows(moments, columns)
        table.select(each.id for each in moments[-1:])
        words = tr(
            "Everyone goes back together, in their present seats, with the clock paused. What was "
            "played so far is kept, and can be resumed from the start window."
        )
        parts, answers = [label(words, wrap=True), table], [(True, tr("Rewind"))]
        title = tr("Rewind, as a new branch")
        if await dialogs.ask(self, title, parts, answers, enter_accepts=False, size=(560, 380)):
            for moment in table.selected():
                await self._routes.rewind(moment.id)

    async def _move(self) -> None:
        trainee = self.table.selected()[0]
        table = company_table(self.room.companies, trainee.company)
        words = tr(
            "A company that passes between people and its robot loses its live orders. The "
            "debrief shows a trainee the company that they have at the end, for its whole day."
        )
        title, parts = tr("Move {name}", name=trainee.name), [label(words, wrap=True), table]
        if await dialogs.ask(self, title, parts, [(True, tr("Move"))], size=(820, 520)):
            for company in table.selected():
                await self._routes.seat(trainee.user, company.id)

    async def _expect(self) -> None:
        trainee = self.table.selected()[0]
        words = tr("The next to join under that name takes this seat, from any computer.")
        title = tr("Let {name} in again?", name=trainee.name)
        if await dialogs.confirm(self, title, words, tr("Let them in")):
            await self._routes.expect(trainee.user)

    async def _remove(self) -> None:
        trainee = self.table.selected()[0]
        words = tr("If nobody else plays the company, its live orders go, and its robot returns.")
        title = tr("Remove {name} from the class?", name=trainee.name)
        if await dialogs.confirm(self, title, words, tr("Remove")):
            await self._routes.seat(trainee.user, None)
