"""The Access screen: who is logged in where, and the common access points with their hours."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.inputs.membership import reset_password
from emporion_client.qt.screens.listing import export
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button, column, label, panel, row, split
from emporion_shared.language import text, tr, tr_as
from emporion_shared.messages.console import Access, Presence, Visit
from emporion_shared.messages.market import Auction


class AccessScreen(Screen):
    NAME, TITLE, TOPICS = "access", text("Access"), ("tables", "clock")

    def build(self) -> QLayout:
        desk = self.desk
        self._access: Fetched[Access] = Fetched(self)
        self.sessions: Table[Presence] = Table(lambda each: each.id)
        self.points: Table[str] = Table(str, tr("No workstation is registered."), sortable=False)
        self.visits: Table[Visit] = Table(
            lambda each: (each.access_point, each.began), tr("Nobody has used one yet.")
        )
        for table in (self.sessions, self.points):
            table.setSelectionMode(Table.SelectionMode.SingleSelection)
            table.selection_changed.connect(self.invalidate)
        self.buttons = {
            name: action_button(name, self._start)
            for name in ("cut-off", "add-access-point", "remove-access-point")
        }
        self.reset = button(tr("New password…"), self._reset)
        cut_off, add, remove = self.buttons.values()
        exporting = button(
            tr("Export…"), lambda: desk.tasks.start(export(self, desk, self.visits, "visits"))
        )
        parts = (
            (tr_as("users", "Logged in"), [self.reset, cut_off], self.sessions, 4),
            (tr("Common access points"), [add, remove], self.points, 2),
            (tr("Hours at the access points (3.12.6)"), [exporting], self.visits, 3),
        )
        shares = (
            (panel(column(row(label(title, "strong"), None, *tools), table)), share)
            for title, tools, table, share in parts
        )
        return column(split(*shares, vertical=True), margin=10)

    def showEvent(self, event: QShowEvent) -> None:
        self.invalidate()

    def refresh(self, auction: Auction) -> str | None:
        changes, zone = self.desk.mirror.changes, self.desk.zone
        fetch = partial(self.desk.client.console_view, Access, "access")
        version = changes["tables"], changes["clock"]  # which is read every few seconds
        if (access := self._access.get("access", fetch, version)) is None:
            return self._access.status
        self.sessions.show_rows(
            sorted(access.sessions, key=lambda each: (not each.connected, each.user)),
            [
                Column(tr("User"), lambda each: each.user),
                Column(tr("Participant"), lambda each: each.participant),
                Column(tr("Access point"), lambda each: each.access_point),
                Column(tr("Address"), lambda each: each.origin),
                Column(tr("Since (real time)"), lambda each: wording.time_text(each.since, zone)),
                Column(
                    tr("Line"),
                    lambda each: tr("● Live") if each.connected else tr("○ No open feed"),
                    colour=lambda each: theme().good if each.connected else theme().muted,
                ),
            ],
        )
        here = {v.access_point: f"{v.participant} · {v.user}" for v in access.visits if not v.ended}
        self.points.show_rows(
            access.access_points,
            [Column(tr("Name"), str), Column(tr("In use by"), lambda p: here.get(p, tr("Nobody")))],
        )
        self.visits.show_rows(
            reversed(access.visits),
            [
                Column(tr("Access point"), lambda each: each.access_point),
                Column(tr("Participant"), lambda each: each.participant),
                Column(tr("Trader"), lambda each: each.user),
                Column(tr("From"), lambda each: wording.full_time_text(each.began, zone)),
                Column(
                    tr("To"), lambda v: wording.time_text(v.ended, zone, True) if v.ended else None
                ),
                Column(tr("Hours"), lambda each: each.hours, right=True),
                Column(tr("Commission (€)"), lambda each: each.commission, 2),
            ],
        )
        for each in (self.reset, self.buttons["cut-off"]):
            each.setEnabled(bool(self.sessions.selected()))
        self.buttons["remove-access-point"].setEnabled(bool(self.points.selected()))
        return None

    def _start(self, name: str) -> None:
        given = {}
        if name == "cut-off":
            given["user"] = self.sessions.selected()[0].user
        elif name == "remove-access-point":
            given["name"] = self.points.selected()[0]
        self.desk.tasks.start(perform(self, self.desk, name, "".join(given.values()), given))

    def _reset(self) -> None:
        for each in self.sessions.selected():
            self.desk.tasks.start(reset_password(self, self.desk, each.user))
