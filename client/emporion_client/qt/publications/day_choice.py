"""Which day a screen about the archive shows: the desk's own, or any that is long over."""

from datetime import date

from PySide6.QtWidgets import QPushButton

from emporion_client.qt import dialogs, wording
from emporion_client.qt.screens.screen import Screen
from emporion_shared.language import tr


class DayChoice(QPushButton):
    def __init__(self, screen: Screen) -> None:
        super().__init__()
        self._screen = screen
        self._followed = self._day = date.min
        self.setAutoDefault(False)
        self.setToolTip(tr("Choose another day"))
        self.clicked.connect(lambda: screen.desk.tasks.start(self._ask()))

    def day(self, selected: date) -> date:
        """One that was chosen here holds until the desk moves to another day."""
        if selected != self._followed:
            self._followed = self._day = selected
        self.setText(f"{wording.day_text(self._day)}…")
        return self._day

    async def _ask(self) -> None:
        if chosen := await dialogs.ask_day(self._screen, tr("Delivery day"), self._day):
            self._day = chosen
            self._screen.invalidate()
