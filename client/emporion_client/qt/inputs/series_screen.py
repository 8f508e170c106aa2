"""A screen for tables of values by period: type, paste or import, see the faults, and send."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLayout, QWidget

from emporion_client.qt import wording
from emporion_client.qt.file_drops import FileDrops
from emporion_client.qt.inputs.capacity_document import read_capacity_document
from emporion_client.qt.inputs.cells import sheet_of
from emporion_client.qt.inputs.importer import Importer, Tables
from emporion_client.qt.inputs.series_model import Cells, Figures, SeriesModel, View
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.screens.grid import Grid
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import (
    Banner,
    Choice,
    Part,
    action,
    button,
    column,
    label,
    row,
    split,
)
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.paste import RowLabel
from emporion_client.state.series_sheet import Line, SeriesSheet, Typed
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import CET, MTU_LENGTHS, period_label
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.market import Auction
from emporion_shared.messages.tables import Subject, TableContent, TableReceipt
from emporion_shared.sheets.files import Sheet
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import BORDERS
from emporion_shared.tables.periods import ORDINARY_DAY
from emporion_shared.tables.table import TO_MTU, Table

ALL, IN_USE = "", "*"
MOST_COLUMNS_SIDE_BY_SIDE = 2  # a table with more shows one subject at a time
SECONDS_BEFORE_CHECKING = 0.3


class SeriesScreen(Screen):
    TOPICS = ("tables", "clock")
    TABLES: ClassVar[tuple[Table, ...]]
    GRID_PERCENT: ClassVar[int] = 70
    SPARSE: ClassVar[bool] = False  # most subjects have no values, and are shown on request

    def build(self) -> QLayout:
        self._content: Fetched[TableContent] = Fetched(self)
        self._faults: dict[tuple[str, int], str] = {}
        self._history: list[Typed] = []
        self._place = ""
        self._drawn: object = None
        self._checking: asyncio.Task[None] | None = None
        self.table: Choice[Table] = Choice(tr("Table"), self.invalidate)
        self.table.offer((table, table.title.translated()) for table in self.TABLES)
        self.subject: Choice[str] = Choice(tr("Show"), self.invalidate)
        self.subject.setMaximumWidth(250)
        self.minutes: Choice[int] = Choice(tr("Length"), self.invalidate)
        self.model = SeriesModel(self.store)
        self.grid = Grid(self.model, self.desk.tasks)
        self.grid.setAccessibleName(self.TITLE.translated())
        self.setFocusProxy(self.grid)
        self.grid.selectionModel().currentChanged.connect(self._show_current)
        self.banner, self.fault = Banner(), Banner()
        self.grid.said.connect(self.banner.say)
        self.purpose, self.summary = label("", "muted", wrap=True), label("", "muted", wrap=True)
        self.plot = DayPlot("", tr("Power (MW)"), 3)
        self.importing = button(tr("Import…"), self.import_file)
        FileDrops(self, self.import_file)
        self.discard = button(tr("Discard changes"), lambda: self._keep({}))
        self.send = button("", lambda: self.desk.tasks.start(self._send()), "primary")
        action(self, tr("Send"), self._send_typing, "Ctrl+Return Ctrl+Enter")
        action(self, tr("Undo"), self._undo, QKeySequence.StandardKey.Undo)
        tools = ToolRow(
            self.table, self.subject, self.minutes, *self.more_tools(), None,
            button(tr("Paste"), self.grid.paste.trigger),
            button(tr("Fill down"), self.grid.fill.trigger), self.importing,
            button(tr("Export…"), lambda: self.desk.tasks.start(self._export())),
        )  # fmt: skip
        if len(self.TABLES) == 1:
            self.table.hide()
        footer = row(self.summary, self.discard, self.send)
        footer.setStretch(0, 1)
        body = split((self.grid, self.GRID_PERCENT), (self.beside(), 100 - self.GRID_PERCENT))
        return column(tools, self.purpose, body, self.fault, self.banner, footer, margin=10)

    def more_tools(self) -> list[Part]:
        return []

    def beside(self) -> QWidget:
        return self.plot

    def figures(self, auction: Auction) -> list[Figures]:
        return []

    def shows(self, line: Line, auction: Auction) -> bool:
        return True

    def in_use(self, subject: Subject) -> bool:
        return self.sheet.in_use(subject)

    def due_text(self, time: str) -> str:
        return tr("Due by {time}.", time=time)

    def series(self) -> list[Series]:
        """Beside the line of the current cell."""
        return []

    def refresh(self, auction: Auction) -> str | None:
        desk, table = self.desk, self.table.value
        day = auction.day if table.daily else None
        where = {"day": auction.day.isoformat()} if day else {}
        where |= {each.name: auction.market for each in table.scope}
        fetch = partial(desk.client.table, table.name, day, market=where.get("market"))
        place = "|".join([table.name, *where.values()])
        if (content := self._content.get(place, fetch, desk.mirror.changes["tables"])) is None:
            return self._content.status
        typed = desk.session.preferences.tables.get(place, {})
        self.sheet = SeriesSheet(table, where, day or ORDINARY_DAY, content, typed)
        self._offer_choices(
            new_table=not self._place.startswith(f"{table.name}|") and place != self._place
        )
        if place != self._place:
            self._place, self._history = place, []
            self.banner.say()
            self._check_soon()
        self._show_grid(auction)
        self._show_footer(auction)
        return None

    def reveal(self, target: object) -> None:
        self.catch_up()
        if isinstance(target, Table):
            self.table.choose(target)
        self.grid.setFocus()

    def store(self, cells: Cells, mark: str | None = None) -> None:
        self._keep(self.sheet.with_cells(cells, mark))

    def import_file(self, path: Path | None = None) -> None:
        table, where = self.sheet.table, self.sheet.where

        def read(sheets: Sequence[Sheet], mark: str | None) -> Tables:
            return {"rows": import_table(sheets, table, where, mark)}

        async def send(tables: Tables, check: bool) -> TableReceipt:
            found = tables["rows"]
            return await self.desk.client.send_table(found.table.name, found.rows, check=check)

        xml = partial(read_capacity_document, self.desk) if BORDERS in self.TABLES else None
        self.desk.tasks.start(
            Importer(self, self.banner, read, send, self.sheet.content.minutes, xml).run(path)
        )

    @property
    def is_open(self) -> bool:
        content, now = self.sheet.content, self.desk.mirror.now()
        return (content.opens or now) <= now and not (content.closes and now >= content.closes)

    def _offer_choices(self, new_table: bool) -> None:
        table, content = self.sheet.table, self.sheet.content
        options = [(_key(each), _described(each)) for each in content.subjects]
        if len(table.values) <= MOST_COLUMNS_SIDE_BY_SIDE:
            options = [(IN_USE, tr("Those with quantities"))] * self.SPARSE + [
                (ALL, tr("All")),
                *options,
            ]
        self.subject.offer(options)
        whole = [content.minutes] if table.whole_mtus else MTU_LENGTHS
        self.minutes.offer(wording.lengths(whole))
        self.minutes.setVisible(len(whole) > 1)
        if new_table:
            self.minutes.show_value(content.minutes)
            for first, _ in options[:1]:
                self.subject.show_value(first)

    def _shown(self) -> list[Subject]:
        subjects = self.sheet.content.subjects
        chosen = self.subject.value if subjects else ALL
        if chosen == IN_USE:
            return list(filter(self.in_use, subjects))
        return [each for each in subjects if chosen in (ALL, _key(each))]

    def _show_grid(self, auction: Auction) -> None:
        sheet, minutes, shown = self.sheet, self.minutes.value, {id(s) for s in self._shown()}
        zone = self.desk.zone if sheet.table.daily else CET
        periods = sheet.periods(minutes)
        labels = [
            RowLabel(n, period_label(sheet.day, minutes, n, n, zone))
            for n in range(1, len(periods) + 1)
        ]
        lines = [
            line for line in sheet.lines if id(line.subject) in shown and self.shows(line, auction)
        ]
        self.model.editable = self.is_open
        view = View(sheet, lines, periods, labels, self.figures(auction), self._faults)
        reshaped = self.model.view is None or view.shape != self.model.view.shape
        self.model.show_view(view)
        if reshaped:
            header = self.grid.horizontalHeader()
            for index in range(self.model.columnCount()):
                self.grid.setColumnWidth(
                    index, max(header.defaultSectionSize(), header.sectionSizeHint(index))
                )
            self.grid.setCurrentIndex(self.model.index(0, self.model.first_input))
        self.grid.hint = (
            tr("Choose whom to enter quantities for, in the list above.")
            if sheet.content.subjects
            else tr("The registry has nothing that this table could be about.")
        )
        self._show_current()

    def _show_footer(self, auction: Auction) -> None:
        desk, sheet, content = self.desk, self.sheet, self.sheet.content
        self.purpose.setText(sheet.table.purpose.translated())
        count = sum(
            sheet.edited(line, during)
            for line in sheet.lines
            for during in sheet.periods(self.minutes.value)
        )
        words = tr_count("Send {count} change", "Send {count} changes", count)
        self.send.setText(words if count else tr("Send"))
        self.send.setEnabled(bool(count) and self.is_open)
        self.discard.setEnabled(bool(count))
        place = wording.day_text(sheet.day) if sheet.table.daily else tr("Every day, in CET")
        if sheet.table.scope:
            place = f"{wording.named(wording.MARKETS, auction.market)} · {place}"
        now, when = desk.mirror.now(), ""
        if content.opens and now < content.opens:
            when = tr("It opens at {time}.", time=wording.time_text(content.opens, desk.zone))
        elif content.closes:
            time = wording.time_text(content.closes, desk.zone)
            when = (
                self.due_text(time)
                if self.is_open
                else tr("It closed at {time}. Choose another day above.", time=time)
            )
        self.summary.setText(f"{place}. {when}")

    def _show_current(self) -> None:
        view, index = self.model.view, self.grid.currentIndex()
        line = self.model.line_at(max(index.column(), self.model.first_input))
        if view is None:
            return
        here = view.fault(line, view.periods[index.row()]) if line and index.isValid() else ""
        self.fault.say(here or next(iter(self._faults.values()), ""), "bad")
        series = self.series()
        if line:
            values = {
                n: view.sheet.number(line, during) for n, during in enumerate(view.periods, 1)
            }
            known = {n: value for n, value in values.items() if value is not None}
            series.append(
                Series(line.column.title.translated(), known, theme().accent, filled=True)
            )
        rules = AuctionRules("", view.sheet.day, self.minutes.value, 0, 0)
        if (drawn := (rules, series, line and line.name, self.desk.zone)) != self._drawn:
            self._drawn = drawn
            self.plot.title.setText(line.subject.name if line else "")
            priced = line.column.unit == "€/MWh" if line else not view.sheet.table.daily
            self.plot.label_up(tr("Price (€/MWh)") if priced else tr("Power (MW)"))
            self.plot.show_day(
                rules, self.desk.zone if view.sheet.table.daily else CET, series, also=[0, 1]
            )

    def _keep(self, typed: Typed, undoing: bool = False) -> None:
        if not undoing:
            self._history.append(self.sheet.typed)
        self.desk.session.keep_table(self._place, typed)
        self.banner.say()
        self.invalidate()
        self.catch_up()
        self._check_soon()

    def _undo(self) -> None:
        if self._history:
            self._keep(self._history.pop(), undoing=True)

    def _check_soon(self) -> None:
        async def check() -> None:
            await asyncio.sleep(SECONDS_BEFORE_CHECKING)
            with suppress(Refused, Unreachable):
                await self._submit(check=True)

        if self._checking:
            self._checking.cancel()
        self._faults = {}
        self._checking = self.desk.tasks.start(check()) if self.sheet.typed else None

    async def _submit(self, check: bool) -> None:
        """The exchange's faults land on their cells."""
        changes, faults = self.sheet.changes(self.minutes.value), dict[tuple[str, int], str]()
        try:
            await self.desk.client.send_table(
                self.sheet.table.name, [c[2] for c in changes], check=check
            )
        except Refused as refused:
            for fault in refused.problem.faults or ():
                line, during, _ = changes[int((fault.item or "").rpartition(".")[2])]
                faults |= {(line.name, quarter): wording.problem_text(fault) for quarter in during}
            raise
        finally:
            self._faults = faults
            self.invalidate()

    def _send_typing(self) -> None:
        self.grid.setFocus()  # so that the cell being typed in counts
        self.send.click()

    async def _send(self) -> None:
        place, sent, session = self._place, self.sheet.typed, self.desk.session
        if self._checking:
            self._checking.cancel()
        try:
            await self._submit(check=False)
        except (Refused, Unreachable) as error:
            in_cells = isinstance(error, Refused) and error.problem.faults
            cause = tr("Mend the cells in red first.") if in_cells else wording.failure_text(error)
            self.banner.say(
                tr("Nothing was sent. {cause}", cause=cause)
                if isinstance(error, Refused)
                else cause,
                "bad",
            )
            return
        # What was typed while the answer was on its way is still a draft.
        now = session.preferences.tables.get(place, {})
        session.keep_table(
            place, {name: cells for name, cells in now.items() if cells != sent.get(name)}
        )
        self._history = []
        self.banner.say(tr("Accepted."), "good")

    async def _export(self) -> None:
        sheet, table = self.sheet, self.sheet.table
        rows = [
            cells
            for _, cells in sheet.rows(self._shown() or sheet.content.subjects, self.minutes.value)
        ]
        body = sheet_of([each for each in table.columns if each is not TO_MTU], rows)
        await export_sheets(
            self, self.desk, "-".join([table.name, *sheet.where.values()]), {table.name: body}
        )


def _key(subject: Subject) -> str:
    return "/".join(subject.key.values())


def _described(subject: Subject) -> str:
    return f"{subject.name} · {subject.note.translated()}" if subject.note else subject.name
