"""Importing a spreadsheet, which is shown and checked before it is sent."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.inputs.cells import title_of, value_of
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Banner, label
from emporion_client.qt.wording import failure_text, problem_text, zone_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.delivery import CET, period_label
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.tables import TableReceipt
from emporion_shared.refusals import Refusal, with_clause
from emporion_shared.sheets import columns as sheet
from emporion_shared.sheets.files import Sheet, read_sheets
from emporion_shared.tables.importing import Flaw, Imported
from emporion_shared.tables.periods import ORDINARY_DAY, quarters_named
from emporion_shared.tables.table import PERIODS, Cells

Tables = Mapping[str, Imported]  # by what a fault's `item` calls each
Read = Callable[[Sequence[Sheet], str | None], Tables]  # with a decimal mark, if one was chosen
Send = Callable[[Tables, bool], Awaitable[TableReceipt]]  # only to be checked, or in earnest


@dataclass(frozen=True, slots=True)
class Importer:
    parent: QWidget
    banner: Banner
    read: Read
    send: Send
    minutes: int = 60  # of an MTU that a row numbers
    read_document: Callable[[Path], Awaitable[Tables | None]] | None = None  # if it is XML

    async def run(self, path: Path | None = None) -> TableReceipt | None:
        xml_too = self.read_document is not None
        if not (path := path or await dialogs.ask_sheet_to_open(self.parent, xml_too)):
            return None
        self.banner.say(tr("Reading {file}…", file=path.name))
        try:
            receipt = await self._import(path)
        except Refusal as refusal:
            self.banner.say(tr("Nothing was imported. {cause}", cause=problem_text(refusal)), "bad")
        except (Refused, Unreachable) as error:
            self.banner.say(failure_text(error), "bad")
        else:
            return receipt
        return None

    async def _tables_in(self, path: Path) -> Tables | None:
        if self.read_document and (document := await self.read_document(path)):
            return document
        sheets = await asyncio.to_thread(read_sheets, path)
        tables = await asyncio.to_thread(self.read, sheets, None)
        if cell := next(filter(None, (each.reading.ambiguous for each in tables.values())), None):
            if not (mark := await dialogs.ask_decimal_mark(self.parent, cell)):
                return None
            tables = await asyncio.to_thread(self.read, sheets, mark)
        return tables

    async def _import(self, path: Path) -> TableReceipt | None:
        if (tables := await self._tables_in(path)) is None:
            self.banner.say()
            return None
        changed = 0
        try:
            changed = (await self.send(tables, True)).changed
        except Refused as refused:
            if not refused.problem.faults:
                raise
            for name, each in tables.items():
                each.blame(refused.problem.faults, name)
        self.banner.say()
        if not await self._preview(path, list(tables.values()), changed):
            return None
        receipt = await self.send(tables, False)
        words = tr("Imported {file}. Changed: {count}.", file=path.name, count=receipt.changed)
        self.banner.say(words, "good")
        return receipt

    async def _preview(self, path: Path, tables: list[Imported], changed: int) -> bool:
        verdict, tabs = Banner(), QTabWidget(tabBarAutoHide=True)
        wrong = sum(len({flaw.line for flaw in each.flaws}) for each in tables)
        rows = sum(len(each.rows) for each in tables)
        for each in tables:
            title = each.table.title.translated()
            tabs.addTab(self._table(each), f"{title} ⚠" if each.flaws else title)
        tabs.setCurrentIndex(next((n for n, each in enumerate(tables) if each.flaws), 0))
        if wrong:
            words = tr_count(
                "{count} row is wrong, so nothing can be imported. Mend the file and try again.",
                "{count} rows are wrong, so nothing can be imported. Mend the file and try again.",
                wrong,
            )
            verdict.say(words, "bad")
        elif changed:
            verdict.say(
                tr_count("{count} row is right.", "All {count} rows are right.", rows), "good"
            )
        else:
            verdict.say(tr("The file holds nothing new.") if rows else tr("The file has no rows."))
        answers = [(True, tr("Import"))] if changed and not wrong else []
        parts = verdict, label(_how_read(tables), "muted", wrap=True), tabs
        answer = await dialogs.ask(
            self.parent, tr("Import {file}", file=path.name), parts, answers,
            dismiss="" if answers else tr("Close"), size=(1180, 560),
        )  # fmt: skip
        return bool(answer)

    def _table(self, found: Imported) -> Table[int]:
        """The wrong rows come first."""
        rows: dict[int, Cells] = dict(zip(found.lines, found.rows, strict=True))
        flaws: dict[int, list[Flaw]] = {}
        for flaw in found.flaws:
            flaws.setdefault(flaw.line or 0, []).append(flaw)

        def causes(line: int) -> str:
            return "  ".join(
                ": ".join(
                    filter(
                        None, (found.heading(f.column), with_clause(f.text.translated(), f.rule))
                    )
                )
                for f in flaws.get(line, ())
            )

        def cells(column: sheet.Column) -> Column[int]:
            def wrong(line: int) -> bool:
                return any(flaw.column == column.name for flaw in flaws.get(line, ()))

            return Column(
                title_of(column),
                lambda line: value_of(column, rows.get(line, {}).get(column.name, "")),
                right=column.holds is sheet.Holds.NUMBER,
                colour=lambda line: theme().bad if wrong(line) else None,
            )

        used = {name for row in rows.values() for name, cell in row.items() if cell}
        shown = [c for c in found.table.columns if c.name in used and c not in PERIODS]
        place = Column[int](tr("Row"), lambda line: line or None, right=True)
        if found.document_lines:
            place = Column[int](tr("Line"), lambda row: found.document_lines[row - 1], right=True)
        columns = [place, *map(cells, shown)]
        if found.table.timed:
            hours = Column[int](
                tr("Hours ({zone})", zone=zone_text(CET)), lambda n: self._hours(rows.get(n))
            )
            columns.insert(1 + sum(c not in found.table.values for c in shown), hours)
        if flaws:
            cause = Column[int](
                tr("What is wrong"), causes, colour=lambda _: theme().bad, wraps=True
            )
            columns.insert(1, cause)
        table: Table[int] = Table(lambda line: line, sortable=False)
        table.show_rows([*sorted(flaws), *(line for line in rows if line not in flaws)], columns)
        return table

    def _hours(self, row: Cells | None) -> str:
        if row is None:
            return ""
        try:
            day = date.fromisoformat(row["day"]) if "day" in row else ORDINARY_DAY
            during = quarters_named(row, day, self.minutes)
            return period_label(day, 15, during[0], during[-1])
        except (Refusal, ValueError, OverflowError):
            return row.get("mtu", "")


def _how_read(tables: list[Imported]) -> str:
    notes = [tr("All of it is taken, or none.")]
    if any(each.reading.mark == "," for each in tables):
        notes.append(tr("A comma was read as the decimal mark."))
    if any(each.document_lines for each in tables):
        notes.append(tr("Each value is read as what all markets together may use."))
    if ignored := [heading for each in tables for heading in each.reading.ignored]:
        notes.append(tr("These columns were left out: {columns}.", columns=", ".join(ignored)))
    return " ".join(notes)
