"""The start window's card for joining or hosting a class."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from emporion_client.qt.widgets import button, card, column, row
from emporion_shared.language import tr


class ClassCard(QWidget):
    joining_wanted = Signal(str)
    hosting_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.code = QLineEdit(maxLength=300, placeholderText=tr("The instructor's code or address"))
        self.code.returnPressed.connect(self._join)
        self.join = button(tr("Join"), self._join)
        self.host = button(tr("Host a class…"), self.hosting_wanted.emit)
        self.setLayout(column(card(tr("Class"), row(self.code, self.join), row(None, self.host))))

    def _join(self) -> None:
        if typed := self.code.text().strip():
            self.joining_wanted.emit(typed)
        else:
            self.code.setFocus()
