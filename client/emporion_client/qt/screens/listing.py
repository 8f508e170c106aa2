"""A screen that is one table, with a search box and an export."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from PySide6.QtWidgets import QLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import Banner, Part, action, button, column, label
from emporion_shared.language import tr

R = TypeVar("R")


class Listing(Screen, Generic[R]):
    def key_of_row(self, item: R) -> Hashable:
        raise NotImplementedError

    def build_listing(self, filters: Sequence[Part], actions: Sequence[Part]) -> QLayout:
        self.table: Table[R] = Table(self.key_of_row)
        self.setFocusProxy(self.table)
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.setMaximumWidth(240)
        self.search.textChanged.connect(self.invalidate)
        action(self, tr("Search"), self.search.setFocus, "Ctrl+F")
        self.banner, self.summary = Banner(), label("", "muted")
        self.export = button(tr("Export…"), lambda: self.desk.tasks.start(self.export_rows()))
        tools = ToolRow(self.search, *filters, None, *actions, self.export)
        return column(tools, self.table, self.banner, self.summary, margin=10)

    async def export_rows(self) -> None:
        await export(self, self.desk, self.table, self.NAME)

    def show_matching(self, items: Iterable[R], columns: list[Column[R]], hint: str) -> list[R]:
        words, found = self.search.text().casefold().split(), list(items)
        if words:
            lines = [" ".join(each.text(item) for each in columns).casefold() for item in found]
            found = [
                i for i, line in zip(found, lines, strict=True) if all(w in line for w in words)
            ]
        self.table.hint = tr("Nothing matches the search.") if words else hint
        self.table.show_rows(found, columns)
        return found


async def export(parent: QWidget, desk: Desk, table: Table[R], name: str) -> None:
    file = f"{name}-{desk.key.day if desk.key else ''}"
    await export_sheets(parent, desk, file, {name: table.values()})
