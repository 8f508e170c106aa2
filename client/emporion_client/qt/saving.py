"""Saving a file: it asks where, and says how it went."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Desk
from emporion_shared.language import tr
from emporion_shared.sheets.writing import Value, write_sheets


async def export_sheets(
    parent: QWidget, desk: Desk, name: str, sheets: Mapping[str, Sequence[Sequence[Value]]]
) -> None:
    if path := await dialogs.ask_sheet_to_save(parent, name, csv_too=len(sheets) == 1):
        write_file(desk, path, lambda path: write_sheets(path, sheets))


async def save_file(
    parent: QWidget, desk: Desk, name: str, write: Callable[[Path], object]
) -> None:
    if path := await dialogs.ask_file_to_save(parent, name):
        write_file(desk, path, write)


def write_file(desk: Desk, path: Path, write: Callable[[Path], object]) -> None:
    try:
        write(path)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        desk.alerted.emit(tr("{path} could not be written: {cause}", path=path, cause=cause), "bad")
    else:
        desk.alerted.emit(tr("Exported to {path}.", path=path), "good")
