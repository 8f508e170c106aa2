"""A trainee's corner of the practice bar: the team, and saying that they are ready."""

import asyncio

from PySide6.QtWidgets import QCheckBox, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.unsent import may_leave_unsent
from emporion_client.qt.widgets import action, label, row, tooltip
from emporion_client.qt.wording import time_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import tr
from emporion_shared.messages.classroom import OwnPlace


class ReadySwitch(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._debriefing = desk, desk.mirror.clock.hindsight
        self._asking: asyncio.Task[None] | None = None
        self.status, self.ready = label("", "muted"), QCheckBox()
        self.ready.hide()
        self.ready.setToolTip(tooltip("F6"))
        self.ready.clicked.connect(lambda ready: self._ask(ready))
        action(self, tr("Ready"), self.ready.click, "F6", everywhere=True)
        self.setLayout(row(self.status, self.ready, spacing=14))
        desk.changed.connect(self._heard)
        self._ask(None)

    def _heard(self, topic: str) -> None:
        before, self._debriefing = self._debriefing, self._desk.mirror.clock.hindsight
        if self._debriefing and not before:
            self._desk.screen_wanted.emit("debrief", None)
        if topic in ("tables", "auctions") and (self._asking is None or self._asking.done()):
            self._ask(None)

    def _ask(self, ready: bool | None) -> None:
        self._asking = self._desk.tasks.start(self._load(ready))

    async def _load(self, ready: bool | None) -> None:
        routes, changes = self._desk.client.classroom, self._desk.mirror.changes
        if ready and not await self._may_leave_drafts():
            ready = False
        if ready is not None:
            self._show(await routes.say_ready(ready))
        seen = None
        while seen != (now := (changes["tables"], changes["auctions"])):
            seen = now
            try:
                self._show(await routes.own_place())
            except (Refused, Unreachable):  # the next connection asks again
                return

    async def _may_leave_drafts(self) -> bool:
        desk = self._desk
        still_open = filter(desk.is_open, desk.mirror.auctions.values())
        return await may_leave_unsent(self, desk, still_open, tr("Ready?"), tr("Go on"))

    def _show(self, own: OwnPlace) -> None:
        self.status.setText(tr("With {team}", team=", ".join(own.team)) if own.team else "")
        self.ready.setVisible(own.gate is not None)
        if own.gate:
            time = time_text(own.gate.closes, self._desk.zone)
            self.ready.setText(tr("I am ready ({gate}, {time})", gate=own.gate.what, time=time))
            self.ready.setChecked(own.ready)
