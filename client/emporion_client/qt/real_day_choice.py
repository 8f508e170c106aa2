"""Choosing a real day in the start window: a folder of HEnEx's workbooks, then one of its days."""

from datetime import date
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from emporion_client.qt import wording
from emporion_client.qt.widgets import Choice, button, row, tooltip
from emporion_shared.henex_files import complete_days
from emporion_shared.language import tr
from emporion_shared.refusals import BadInput


class RealDayChoice(QWidget):
    real_chosen = Signal(bool)
    faulted = Signal(str)  # empty once a folder is right

    def __init__(self) -> None:
        super().__init__()
        self.folder: Path | None = None
        self.day: Choice[date | None] = Choice(tr("Market"), self._announce)
        self.browse = button(tr("Real day…"), self._browse)
        self.browse.setToolTip(tooltip(tr("Choose a folder of HEnEx's published workbooks")))
        choices = row(self.day, self.browse)
        choices.setStretch(0, 1)
        self.setLayout(choices)
        self._offer([])

    @property
    def options(self) -> list[str]:
        """For `emporion mock`; none for an invented day."""
        return [f"--real-day={self.folder}", f"--day={self.day.value}"] if self.day.value else []

    def open_folder(self, folder: Path) -> None:
        try:
            days = complete_days(folder)
        except BadInput:
            days, fault = [], tr("{folder} cannot be read.", folder=folder.name)
        else:
            fault = tr(
                "No day in {folder} has all three of HEnEx's workbooks: AggrCurves, BLKORDRs and "
                "PrelimResults, named like {example}.",
                folder=folder.name, example="20260115_EL-DAM_AggrCurves_EN_v01.xlsx",
            )  # fmt: skip
        self.folder = folder
        self.faulted.emit("" if days else fault)
        self._offer(days)
        self.day.show_value(max(days, default=None))
        self._announce()

    def take_over(self, before: "RealDayChoice") -> None:
        if before.folder:
            self.open_folder(before.folder)
            self.day.choose(before.day.value)

    def _offer(self, days: list[date]) -> None:
        real = ((day, tr("The real {day}", day=wording.day_text(day))) for day in reversed(days))
        self.day.offer([(None, tr("Invented, with robots")), *real])

    def _announce(self) -> None:
        self.real_chosen.emit(self.day.value is not None)

    def _browse(self) -> None:
        start = str(self.folder or Path.home())
        dialog = QFileDialog(self, tr("Choose a folder of HEnEx's published workbooks"), start)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda chosen: self.open_folder(Path(chosen)))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
