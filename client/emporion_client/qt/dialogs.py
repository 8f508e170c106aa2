"""Questions that a coroutine can await. `exec()` would start a second loop, and kill the feed."""

import asyncio
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QDate, QObject, Qt, QUrl
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCalendarWidget, QComboBox, QDialog, QFileDialog, QLineEdit, QWidget
from shiboken6 import isValid

from emporion_client.qt.widgets import Part, button, column, label, row
from emporion_shared.file_names import portable_name
from emporion_shared.language import quoted, tr, tr_as
from emporion_shared.sheets.numbers import local_plain, readings

T = TypeVar("T")

LEAST_WIDTH = 440
EVEN_IN_DIALOGS = "even_in_dialogs"  # the object name of actions whose keys a dialog must not block
SHARED_WORKSTATION = "shared_workstation"  # a property of the main window


async def answer_of(dialog: QDialog) -> bool:
    """The dialog is deleted soon after: read what it holds before the next await."""
    finished: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
    dialog.finished.connect(
        lambda code: None if finished.done() else finished.set_result(bool(code))
    )
    dialog.addActions(_outermost(dialog).findChildren(QAction, EVEN_IN_DIALOGS))
    dialog.open()
    try:
        return await finished
    finally:
        if isValid(dialog):  # its window may have gone first
            dialog.deleteLater()


async def ask(
    parent: QWidget,
    title: str,
    parts: Sequence[Part],
    answers: Sequence[tuple[T, str]],
    *,
    dismiss: str = "",
    enter_accepts: bool = True,
    size: tuple[int, int] | None = None,
) -> T | None:
    """The value of the answer that was clicked; the last one is the usual one."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    chosen: list[T] = []

    def choose(value: T) -> None:
        chosen.append(value)
        dialog.accept()

    buttons = [button(dismiss or tr("Back"), dialog.reject)]
    for index, (value, words) in enumerate(answers, 1):
        look = "primary" if index == len(answers) and enter_accepts else ""
        buttons.append(button(words, lambda value=value: choose(value), look))  # type: ignore[misc]
    heading = label(title, "title", wrap=True)
    dialog.setLayout(column(heading, *parts, row(None, *buttons), spacing=10, margin=16))
    dialog.setMinimumWidth(max(LEAST_WIDTH, dialog.minimumSizeHint().width()))
    field = _first_to_fill(dialog)
    default = buttons[-1 if enter_accepts else 0]
    if enter_accepts or field is None:  # Enter must never throw away what was just typed
        for each in buttons:
            each.setAutoDefault(True)
        default.setDefault(True)
    (field or default).setFocus()
    if size:
        dialog.resize(*size)
    return chosen[0] if await answer_of(dialog) else None


async def confirm(parent: QWidget, title: str, words: str, yes: str) -> bool:
    return bool(await choose(parent, title, words, [(True, yes)]))


async def choose(
    parent: QWidget, title: str, words: str, answers: Sequence[tuple[T, str]]
) -> T | None:
    return await ask(parent, title, [label(words, wrap=True)], answers, enter_accepts=False)


async def ask_reason(
    parent: QWidget, title: str, words: str, yes: str, proposed: str = ""
) -> str | None:
    """It asks again until there is one."""
    while True:
        reason = QLineEdit(maxLength=500, placeholderText=tr("Reason, which is kept on record"))
        reason.setText(proposed)
        reason.selectAll()
        if not await ask(parent, title, [label(words, wrap=True), reason], [(True, yes)]):
            return None
        if typed := reason.text().strip():
            return typed


async def tell(parent: QWidget, title: str, *parts: Part) -> None:
    await ask(parent, title, parts, [], dismiss=tr("Close"))


async def ask_day(parent: QWidget, title: str, around: date) -> date | None:
    calendar = QCalendarWidget()
    calendar.setSelectedDate(QDate(around.year, around.month, around.day))
    calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    if not await ask(parent, title, [calendar], [(True, tr_as("verb", "Open"))]):
        return None
    picked = calendar.selectedDate()
    return date(picked.year(), picked.month(), picked.day())


async def ask_decimal_mark(parent: QWidget, cell: str) -> str | None:
    words = tr(
        "The cells do not tell whether {cell} has a decimal mark or a thousands mark.",
        cell=quoted(cell),
    )
    answers = [
        (mark, tr("It is {value}", value=local_plain(v))) for mark, v in readings(cell).items()
    ]
    return await choose(parent, tr("Which number is meant?"), words, answers)


async def ask_sheet_to_open(parent: QWidget, xml_too: bool = False) -> Path | None:
    kinds = f"{tr('Spreadsheets')} (*.xlsx *.xls *.ods *.csv *.tsv *.txt);;{tr('All files')} (*)"
    if xml_too:
        kinds = f"{tr('Spreadsheets and XML')} (*.xml {kinds.partition('(')[2]}"
    dialog = QFileDialog(parent, tr("Import"), "", kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    if not at_shared_workstation(parent):
        return Path(dialog.selectedFiles()[0]) if await answer_of(dialog) else None
    # The system's own dialog would note the file among the recent ones.
    dialog.setOptions(QFileDialog.Option.DontUseNativeDialog | QFileDialog.Option.ReadOnly)
    try:
        return Path(dialog.selectedFiles()[0]) if await answer_of(dialog) else None
    finally:  # Qt stores these when the dialog goes
        dialog.setDirectory(str(Path.home()))
        dialog.setHistory([])
        dialog.setSidebarUrls([QUrl("file:"), QUrl.fromLocalFile(Path.home())])


async def ask_sheet_to_save(parent: QWidget, name: str, csv_too: bool) -> Path | None:
    kinds = [f"{tr('Excel workbook')} (*.xlsx)", *[f"{tr('CSV file')} (*.csv)"] * csv_too]
    return await ask_file_to_save(parent, f"{name}.xlsx", kinds)


async def ask_file_to_save(parent: QWidget, name: str, kinds: Sequence[str] = ()) -> Path | None:
    if at_shared_workstation(parent):
        words = tr("The next trader could find it. Your drafts follow you to your own desk.")
        await tell(parent, tr("No file is saved at an access point"), label(words, wrap=True))
        return None
    suffix = Path(name).suffix
    filters = ";;".join(kinds) or f"*{suffix}"
    dialog = QFileDialog(parent, tr("Export"), str(Path.home() / portable_name(name)), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.filterSelected.connect(
        lambda kind: dialog.setDefaultSuffix(kind.rpartition(".")[2].rstrip(")"))
    )
    return Path(dialog.selectedFiles()[0]) if await answer_of(dialog) else None


def _first_to_fill(dialog: QDialog) -> QWidget | None:
    fields = [
        (each, each.text() if isinstance(each, QLineEdit) else each.currentText())
        for each in dialog.findChildren(QWidget)
        if isinstance(each, QLineEdit | QComboBox) and each.isEnabled() and not each.isHidden()
    ]
    lines = (each for each, _ in fields if isinstance(each, QLineEdit))
    return next((each for each, filled in fields if not filled), next(lines, None))


def _outermost(widget: QObject) -> QObject:
    while parent := widget.parent():
        widget = parent
    return widget


def at_shared_workstation(widget: QWidget) -> bool:
    return bool(_outermost(widget).property(SHARED_WORKSTATION))
