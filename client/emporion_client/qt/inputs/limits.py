"""Financial limits, as the clearing house and a general clearing member set them (2.7)."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QLayout, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.file_drops import FileDrops
from emporion_client.qt.inputs.cells import sheet_of
from emporion_client.qt.inputs.importer import Importer, Tables
from emporion_client.qt.inputs.record_form import RecordForm
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.tables import Subject, TableContent, TableReceipt
from emporion_shared.registry import Role
from emporion_shared.sheets.files import Sheet
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import FINANCIAL_LIMITS, LOWER_LIMITS
from emporion_shared.tables.table import Cells, Table

NEARLY_USED = 90  # percent


class Account(NamedTuple):
    subject: Subject
    row: Cells

    def euros(self, name: str) -> Decimal | None:
        cell = (self.subject.cells | self.row).get(name)
        return Decimal(cell) if cell else None

    @property
    def percent_used(self) -> Decimal | None:
        limit = self.euros("in_force")
        return 100 * (self.euros("used") or 0) / limit if limit else None


async def ask_limit(
    parent: QWidget, desk: Desk, table: Table, participant: str, name: str, limit: str
) -> bool:
    async def send(cells: Cells) -> TableReceipt:
        return await desk.client.send_table(table.name, [cells | {"participant": participant}])

    note = f"{table.purpose.translated()} {tr('Leave it empty for none.')}"
    return bool(await RecordForm(table.values).run(parent, name, note, {"limit": limit}, send))


class LimitsScreen(Listing[Account]):
    NAME, TITLE, TOPICS = "limits", text("Financial limits"), ("tables", "clock")

    def key_of_row(self, item: Account) -> str:
        return item.row["participant"]

    def build(self) -> QLayout:
        house = self.desk.mirror.account.role == Role.CLEARING_HOUSE
        self._spec = FINANCIAL_LIMITS if house else LOWER_LIMITS
        self._content: Fetched[TableContent] = Fetched(self)
        self.set_limit = button(tr("Set the limit…"), lambda: self.desk.tasks.start(self._set()))
        FileDrops(self, self.import_file)
        layout = self.build_listing([self.set_limit], [button(tr("Import…"), self.import_file)])
        self.summary.setText(self._spec.purpose.translated())
        self.table.activated.connect(self.set_limit.click)
        self.table.selection_changed.connect(self._enable)
        return layout

    def refresh(self, auction: Auction) -> str | None:
        changes, spec = self.desk.mirror.changes, self._spec
        version = changes["tables"], changes["clock"]  # what is used changes with every order
        content = self._content.get(spec.name, partial(self.desk.client.table, spec.name), version)
        if content is None:
            return self._content.status
        self._rows = content.rows
        columns: list[Column[Account]] = [
            Column(tr("Participant"), lambda each: each.subject.name),
            Column(tr("Clearing member"), lambda each: each.subject.cells["clearing_member"]),
            Column(tr("Clearing house's (€)"), lambda each: each.euros("clearing_house"), 2),
            *[Column[Account](tr("Ours (€)"), lambda each: each.euros("limit"), 2)]
            * (spec is LOWER_LIMITS),
            Column(tr("In force (€)"), lambda each: each.euros("in_force"), 2),
            Column(tr("Used (€)"), lambda each: each.euros("used"), 2),
            Column(
                tr("Used (%)"),
                lambda each: each.percent_used,
                1,
                colour=lambda each: (
                    theme().bad if (each.percent_used or 0) >= NEARLY_USED else None
                ),
            ),
        ]
        accounts = map(Account, content.subjects, content.rows)
        self.show_matching(accounts, columns, tr("There is no participant to set a limit for."))
        self._enable()
        return None

    def import_file(self, path: Path | None = None) -> None:
        def read(sheets: Sequence[Sheet], mark: str | None) -> Tables:
            return {"rows": import_table(sheets, self._spec, {}, mark)}

        async def send(tables: Tables, check: bool) -> TableReceipt:
            return await self.desk.client.send_table(
                self._spec.name, tables["rows"].rows, check=check
            )

        self.desk.tasks.start(Importer(self, self.banner, read, send).run(path))

    async def export_rows(self) -> None:
        spec = self._spec
        await export_sheets(
            self, self.desk, spec.name, {spec.name: sheet_of(spec.columns, self._rows)}
        )

    def _enable(self) -> None:
        self.set_limit.setEnabled(len(self.table.selected()) == 1)

    async def _set(self) -> None:
        subject, row = self.table.selected()[0]
        if await ask_limit(
            self, self.desk, self._spec, row["participant"], subject.name, row["limit"]
        ):
            self.banner.say(tr("Saved."), "good")
