"""How a bid sheet was understood, beside its own cells. Any screen can use it."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from zoneinfo import ZoneInfo

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QDialog, QRadioButton, QTabWidget, QWidget

from emporion_client.qt import dialogs, wording
from emporion_client.qt.bids.sheet_view import SheetView, cause_of
from emporion_client.qt.bids.summary import BidSummary
from emporion_client.qt.desk import Tasks
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, button, column, label, panel, row, split, tooltip
from emporion_client.state.mirror import AuctionKey
from emporion_shared.bid_sheets.reading import read_bids
from emporion_shared.bid_sheets.results import BidReading, Layout, Question, SheetFault
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.delivery import CET
from emporion_shared.language import tr, tr_count
from emporion_shared.locales import local_number
from emporion_shared.messages.orders import MOST_IN_A_BATCH
from emporion_shared.orders import Curve
from emporion_shared.sheets.cells import Sheet

Read = Callable[[Sequence[Sheet], Setting], BidReading]

_MOST_FAULTS_LISTED = 500  # all of them are marked on their cells
_SIZE = 1240, 660


class BidPreview(QWidget):
    """Await `load`. After each `changed`, `accepted` has the reading if it may be used."""

    changed = Signal()

    def __init__(
        self,
        sheets: Sequence[Sheet],
        setting: Setting,
        tasks: Tasks,
        zone: ZoneInfo = CET,
        read: Read = read_bids,
    ) -> None:
        super().__init__()
        self.setting, self.reading = setting, BidReading()
        self.accepted: BidReading | None = None
        self._sheets, self._tasks, self._read = sheets, tasks, read
        self._views: dict[str, SheetView] = {}
        self._asked: set[str] = set()
        self._reading_again: asyncio.Task[None] | None = None
        self.verdict, self.warnings = Banner(), Banner()
        self.auction, self.notes = label("", "strong", wrap=True), label("", "muted", wrap=True)
        self._questions = column()
        self.tabs = QTabWidget(tabBarAutoHide=True)
        self.faults: Table[SheetFault] = Table(id, sortable=False)
        self.faults.setAccessibleName(tr("What is wrong"))
        self.faults.selection_changed.connect(self._go_to_fault)
        names = {entity.id: entity.name or entity.id for entity in setting.entities or ()}
        self.summary = BidSummary(names, zone)
        cells = split((self.tabs, 62), (self.faults, 38), vertical=True)
        body = split((cells, 58), (self.summary, 42))
        parts = self.auction, self.verdict, self._questions, self.warnings, body, self.notes
        self.setLayout(column(*parts))

    async def load(self) -> None:
        """Refuses a sheet that is too large."""
        reading = self.reading = await asyncio.to_thread(self._read, self._sheets, self.setting)
        usable = not reading.faults and len(reading.bids) <= MOST_IN_A_BATCH
        self.accepted = reading if usable else None
        self.auction.setText(_auction_text(reading))
        self.verdict.say(*_verdict(reading))
        self.warnings.say(" ".join(each.translated() for each in reading.warnings), "warning")
        self.notes.setText(" ".join(each.translated() for each in reading.notes))
        for question in reading.questions:
            self._ask(question)
        # Totals that rest on a guess would look like an answer.
        self.summary.show_bids([] if reading.questions else reading.bids, reading)
        self._show_cells(reading)
        self._show_faults([fault for fault in reading.faults if not fault.asked])
        self.changed.emit()

    def stop(self) -> None:
        """Before the widget goes."""
        if self._reading_again:
            self._reading_again.cancel()

    def _ask(self, question: Question) -> None:
        """An answered question stays, so that a slip can be undone."""
        if question.topic in self._asked:
            return
        self._asked.add(question.topic)
        group = QButtonGroup(self)
        for answer, words in question.answers:
            group.addButton(option := QRadioButton(words.translated()))
            option.clicked.connect(partial(self._answer, question, answer))
        asked = label(question.text.translated(), "strong")
        self._questions.addWidget(panel(row(asked, *group.buttons(), None, spacing=14)))

    def _answer(self, question: Question, answer: object, *_: object) -> None:
        self.stop()
        self.setting, self.accepted = question.answered(self.setting, answer), None
        self.changed.emit()
        self._reading_again = self._tasks.start(self.load())

    def _show_cells(self, reading: BidReading) -> None:
        sheets = {sheet.name: sheet for sheet in self._sheets}
        self.tabs.clear()
        for view in self._views.values():
            view.deleteLater()
        self._views = {}
        for each in reading.understood:
            faults = [fault for fault in reading.faults if fault.sheet == each.sheet]
            view = self._views[each.sheet] = SheetView(sheets[each.sheet], each, faults)
            view.setAccessibleName(each.sheet or tr("The sheet"))
            view.line_chosen.connect(partial(self.summary.show_line, each.sheet))
            name = each.sheet.replace("&", "&&")  # or it would mark a shortcut
            self.tabs.addTab(view, f"{name} ⚠" if faults else name)
        self.tabs.setVisible(bool(self._views))

    def _show_faults(self, faults: list[SheetFault]) -> None:
        def place(fault: SheetFault) -> str:
            cell = fault.cell or (tr("Row {line}", line=fault.line) if fault.line else "")
            return f"{fault.sheet} {cell}".strip() if len(self._views) > 1 else cell

        columns = [
            Column[SheetFault](tr("Cell"), place),
            Column[SheetFault](tr("What is wrong"), cause_of, wraps=True),
        ]
        self.faults.setVisible(bool(faults))
        self.faults.show_rows(faults[:_MOST_FAULTS_LISTED], columns)
        self.faults.select(map(id, faults[:1]))
        self._go_to_fault()

    def _go_to_fault(self) -> None:
        for fault in self.faults.selected()[:1]:
            if (view := self._views.get(fault.sheet)) and fault.line:
                self.tabs.setCurrentWidget(view)
                view.go_to(fault.line, fault.position or 0)


def count_text(reading: BidReading) -> str:
    curves = sum(isinstance(each.bid.terms, Curve) for each in reading.bids)
    blocks = len(reading.bids) - curves
    of_curves = tr_count("{count} curve", "{count} curves", curves)
    of_blocks = tr_count("{count} block", "{count} blocks", blocks)
    if curves and blocks:
        return tr("{curves} and {blocks}", curves=of_curves, blocks=of_blocks)
    return of_blocks if blocks else of_curves


def _auction_text(reading: BidReading) -> str:
    if not (rules := reading.rules) or not reading.understood:
        return ""
    auction = wording.auction_text(AuctionKey(rules.day, rules.market))
    if reading.day is None:
        return tr("For {auction}. The sheet names no day.", auction=auction)
    if (reading.day, reading.market or rules.market) == (rules.day, rules.market):
        return tr("For {auction}. The sheet names the same day.", auction=auction)
    named = wording.auction_text(AuctionKey(reading.day, reading.market or rules.market))
    return tr("For {auction}, but the sheet names {named}.", auction=auction, named=named)


def _verdict(reading: BidReading) -> tuple[str, str]:
    if wrong := sum(not fault.asked for fault in reading.faults):
        words = tr_count(
            "The sheet has {count} fault, so none of it can be taken. Mend it and try again.",
            "The sheet has {count} faults, so none of it can be taken. Mend them and try again.",
            wrong,
        )
        return words, "bad"
    if reading.questions:
        return tr("The sheet can be read in two ways. Say which is meant."), "warning"
    if len(reading.bids) > MOST_IN_A_BATCH:
        words = tr(
            "That is {bids}, and at most {most} can be sent together. Split the sheet.",
            bids=count_text(reading), most=local_number(MOST_IN_A_BATCH, 0),
        )  # fmt: skip
        return words, "bad"
    if any(each.layout is Layout.MATRIX for each in reading.understood):
        return tr(
            "Read {bids} from a price matrix. Check the sides.", bids=count_text(reading)
        ), "good"
    return tr("Read {bids}, without a fault.", bids=count_text(reading)), "good"


async def ask_to_take(
    parent: QWidget,
    title: str,
    preview: BidPreview,
    take: str,
    effect: Callable[[BidReading], str] = lambda _: "",
    again: Callable[[], object] | None = None,
) -> BidReading | None:
    """The preview in a dialog. `take` is on its button, and `effect` says what that will do.

    `again` reads the file once more, after this dialog has closed.
    """
    await preview.load()
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    taking, said = button(take, dialog.accept, "primary"), label("", wrap=True)
    taking.setDefault(True)
    footer = row(said, button(tr("Back"), dialog.reject), taking)
    footer.setStretch(0, 1)
    if again:
        reading_again = button(tr("Read again"), dialog.reject)
        reading_again.setToolTip(tooltip(tr("After you have mended the file and saved it")))
        reading_again.clicked.connect(lambda: again())
        footer.insertWidget(1, reading_again)
    layout = column(label(title, "title", wrap=True), preview, footer, spacing=8, margin=16)
    layout.setStretch(1, 1)
    dialog.setLayout(layout)
    dialog.resize(*_SIZE)

    def follow() -> None:
        taking.setEnabled(preview.accepted is not None)
        said.setText(effect(preview.accepted) if preview.accepted else "")

    preview.changed.connect(follow)
    follow()
    taking.setFocus()
    try:
        return preview.accepted if await dialogs.answer_of(dialog) else None
    finally:
        preview.stop()
