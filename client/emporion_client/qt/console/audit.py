"""The Audit screen: who did what, when and from where. The exchange does the searching."""

import asyncio
from datetime import date

from PySide6.QtWidgets import QCheckBox, QLayout, QLineEdit

from emporion_client.qt import wording
from emporion_client.qt.console.acting import participants
from emporion_client.qt.screens.listing import export
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, Choice, button, column, label, row
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.delivery import parse_day
from emporion_shared.language import text, tr, tr_count
from emporion_shared.locales import plain_day
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import AuditLine
from emporion_shared.messages.market import Auction
from emporion_shared.refusals import Refusal

LINES_AT_A_TIME = 200


class AuditScreen(Screen):
    NAME, TITLE = "audit", text("Audit")

    def build(self) -> QLayout:
        desk = self.desk
        self._next: str | None = None
        self._filters: dict[str, object] = {}
        self._searching: asyncio.Task[None] | None = None
        self.words = QLineEdit(placeholderText=tr("Words, or an order's number"), maxLength=200)
        self.user = QLineEdit(placeholderText=tr("User"), maxLength=128)
        self.day = QLineEdit(placeholderText=tr("On YYYY-MM-DD"), maxLength=10)
        for field in (self.words, self.user, self.day):
            field.returnPressed.connect(self.search)
        self.user.setMaximumWidth(130)
        self.day.setMaximumWidth(130)
        self.setFocusProxy(self.words)
        self.participant: Choice[str] = Choice(tr("Participant"), self.search)
        self.participant.offer([("", tr("Any participant"))])
        self.robots = QCheckBox(tr("Robots too"))
        self.robots.toggled.connect(self.search)
        self.table: Table[AuditLine] = Table(lambda line: line.number, sortable=False)
        self.more = button(tr("Earlier"), lambda: self._start(self.table.items))
        self.banner, self.summary = Banner(), label("", "muted")
        tools = row(
            self.words, self.user, self.participant, self.day, *[self.robots] * desk.practice,
            button(tr("Search"), self.search, "primary"),
        )  # fmt: skip
        exporting = button(
            tr("Export…"), lambda: desk.tasks.start(export(self, desk, self.table, self.NAME))
        )
        footer = row(self.summary, None, self.more, exporting)
        self.search()
        return column(tools, self.table, self.banner, footer, margin=10)

    def refresh(self, auction: Auction) -> None:
        self._show(self.table.items)

    def search(self) -> None:
        on: date | None = None
        try:
            on = parse_day(plain_day(typed)) if (typed := self.day.text().strip()) else None
        except Refusal as refusal:
            self.banner.say(wording.problem_text(refusal), "bad")
            return
        self._next, self._filters = None, {
            "words": self.words.text(), "user": self.user.text().strip(), "on": on,
            "participant": self.participant.value, "robots": self.robots.isChecked(),
        }  # fmt: skip
        self._start([])

    def _start(self, found: list[AuditLine]) -> None:
        if self._searching:
            self._searching.cancel()
        self.banner.say()
        self.more.setEnabled(False)
        self.table.hint = tr("Searching…")
        self._show(found)
        self._searching = self.desk.tasks.start(self._load(list(found)))

    async def _load(self, found: list[AuditLine]) -> None:
        wanted, client = len(found) + LINES_AT_A_TIME, self.desk.client
        try:
            while True:
                page = await client.console_view(
                    Page[AuditLine], "audit", cursor=self._next, **self._filters
                )
                found, self._next = found + page.items, page.next
                self._show(found)
                if page.next is None or len(found) >= wanted:
                    break
            self.participant.offer([("", tr("Any participant")), *await participants(self.desk)])
        except (Refused, Unreachable) as error:
            self.banner.say(wording.failure_text(error), "bad")
        self.table.hint = tr("Nothing matches the search.")
        self.table.viewport().update()
        self.more.setEnabled(self._next is not None)

    def _show(self, lines: list[AuditLine]) -> None:
        zone = self.desk.zone
        self.table.show_rows(
            lines,
            [
                Column(tr("Time"), lambda line: wording.full_time_text(line.time, zone)),
                Column(tr("User"), lambda line: line.user),
                Column(tr("For"), lambda line: line.participant),
                Column(tr("From"), lambda line: line.origin),
                Column(tr("What"), lambda line: line.words.translated(), wraps=True),
            ],
        )
        count = len(lines)
        self.summary.setText(tr_count("{count} entry.", "{count} entries, newest first.", count))
