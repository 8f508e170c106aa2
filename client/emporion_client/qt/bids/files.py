"""An editor's ways to and from a spreadsheet: import, drop, paste, template and export."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from emporion_client.qt import dialogs
from emporion_client.qt.bids.preview import BidPreview, ask_to_take, count_text
from emporion_client.qt.file_drops import FileDrops
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.widgets import action, button, tooltip
from emporion_client.qt.wording import problem_text
from emporion_client.state.bid_drafts import displaced, edits_of, known_entities, overlapped
from emporion_client.state.drafts import RowKey
from emporion_client.state.mirror import key_of, rules_of
from emporion_client.state.paste import bid_sheet_in
from emporion_shared.bid_sheets.results import BidReading
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.bid_sheets.writing import bid_sheets
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction
from emporion_shared.orders import Curve
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.files import Sheet, read_sheets

if TYPE_CHECKING:
    from emporion_client.qt.screens.editor import Editor


class BidFiles:
    def __init__(self, editor: "Editor") -> None:
        self._editor, self._desk = editor, editor.desk
        self.importing = button(tr("Import…"), self.import_file)
        words = tr("Read a bid sheet (Ctrl+O). You can also drop the file here, or paste it.")
        self.importing.setToolTip(tooltip(words))
        action(editor, tr("Import…"), self.importing.click, "Ctrl+O")
        self.exporting = button(tr("Export"))
        self.exporting.setProperty("menu", True)
        menu = QMenu(self.exporting)
        menu.addAction(tr("Export…"), lambda: self._desk.tasks.start(self.export()))
        menu.addAction(tr("Template…"), lambda: self._desk.tasks.start(self.save_template()))
        self.exporting.setMenu(menu)
        FileDrops(editor, self.import_file)

    def import_file(self, path: Path | None = None) -> None:
        self._desk.tasks.start(self._guarded(self._import_file(path)))

    def take_paste(self, copied: str) -> bool:
        """False if it is a bare block of cells, which is the grid's own business."""
        if sheet := bid_sheet_in(copied):
            self._desk.tasks.start(self._guarded(self._import([sheet], tr("Pasted bids"))))
        return sheet is not None

    def paste(self) -> None:
        """For a screen that takes no bare cells."""
        if not self.take_paste(QGuiApplication.clipboard().text()):
            words = tr("Nothing was pasted. Copy the rows with their headings; see the template.")
            self._editor.banner.say(words, "bad")

    async def export(self) -> None:
        editor = self._editor
        editor.catch_up()
        if not (auction := self._desk.auction):
            return
        if editor.show_first_fault():
            editor.banner.say(tr("Nothing was exported. Mend what is in red first."), "bad")
        elif bids := editor.bids_shown():
            sheets = bid_sheets(bids, rules_of(auction))
            await export_sheets(editor, self._desk, self._file_name(auction), sheets)
        else:
            editor.banner.say(tr("There is nothing to export yet. Template… gives an empty sheet."))

    async def save_template(self) -> None:
        if auction := self._desk.auction:
            sheets = self._editor.template(known_entities(self._desk.mirror.tradable), auction)
            await export_sheets(
                self._editor, self._desk, f"{self._file_name(auction)}-template", sheets
            )

    def _file_name(self, auction: Auction) -> str:
        return f"{auction.day}-{auction.market}-{self._editor.NAME}"

    async def _guarded(self, work: Awaitable[None]) -> None:
        try:
            await work
        except Refusal as refusal:
            words = tr("Nothing was imported. {cause}", cause=problem_text(refusal))
            self._editor.banner.say(words, "bad")

    async def _import_file(self, path: Path | None) -> None:
        if path := path or await dialogs.ask_sheet_to_open(self._editor):
            self._editor.banner.say(tr("Reading {file}…", file=path.name))
            sheets = await asyncio.to_thread(read_sheets, path)
            title = tr("Import {file}", file=path.name)
            await self._import(sheets, title, partial(self.import_file, path))

    async def _import(
        self, sheets: Sequence[Sheet], title: str, again: Callable[[], None] | None = None
    ) -> None:
        editor, desk = self._editor, self._desk
        if not (auction := desk.auction) or not editor.editable(auction):
            editor.banner.say(tr("Nothing was imported. The gate has closed."), "bad")
            return
        entity, side = editor.assumed_bidder()
        setting = Setting(
            rules_of(auction),
            entities=known_entities(desk.mirror.tradable),
            entity=entity,
            side=side,
            other_blocks={block.name: block for block in desk.block_list(auction).blocks.values()},
        )
        preview = BidPreview(sheets, setting, desk.tasks, desk.zone)
        preview.changed.connect(editor.banner.say)
        effect = partial(self._effect, auction=auction)
        if reading := await ask_to_take(editor, title, preview, tr("Make drafts"), effect, again):
            self._make_drafts(reading, auction)

    def _effect(self, reading: BidReading, auction: Auction) -> str:
        present = self._desk.curve_sheet(auction), self._desk.block_list(auction)
        edits = edits_of(reading, *present)
        (replaced, removed), added_to = displaced(edits, *present), overlapped(edits, present[0])
        parts = [
            replaced and tr("It replaces {count} of your orders.", count=replaced),
            removed and tr("It removes {count}, for which it has no quantity.", count=removed),
            added_to and tr("It adds to {count} of your curves of another length.", count=added_to),
            tr("What the sheet does not name stays as it is. Nothing is sent yet."),
        ]
        return " ".join(part for part in parts if isinstance(part, str))

    def _make_drafts(self, reading: BidReading, auction: Auction) -> None:
        editor, desk = self._editor, self._desk
        rows, blocks = edits_of(reading, desk.curve_sheet(auction), desk.block_list(auction))
        desk.edit(auction, rows, blocks)
        if desk.key != key_of(auction):  # another was chosen while the file was being read
            desk.select(key_of(auction))
        curves = (
            RowKey(bid.entity, bid.terms.side, bid.terms.span, bid.terms.mtu)
            for bid, *_ in reading.bids
            if isinstance(bid.terms, Curve)
        )
        firsts = {"curves": next(curves, None), "blocks": next(iter(blocks), None)}
        own = firsts.pop(editor.NAME)
        other, elsewhere = firsts.popitem()
        words = tr("Imported {bids} as drafts. Nothing is sent yet.", bids=count_text(reading))
        if own is None and elsewhere is not None:
            desk.screen_wanted.emit(other, elsewhere)
            desk.alerted.emit(words, "good")
            return
        editor.reveal(own)
        if elsewhere is not None:
            words += " " + tr("Curves and blocks are each sent from their own screen.")
        editor.banner.say(words, "warning" if elsewhere else "good")
