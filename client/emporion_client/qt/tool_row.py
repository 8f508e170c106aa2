"""A screen's row of choices and buttons, which breaks in two where it would not fit."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from emporion_client.qt.widgets import Part, row

GAP = 6


class ToolRow(QWidget):
    def __init__(self, *parts: Part, spacing: int = GAP) -> None:
        """What follows the first None stands at the right, or on the second line."""
        super().__init__()
        gap = parts.index(None)
        self._halves = row(*parts[: gap + 1], spacing=spacing), row(*parts[gap:], spacing=spacing)
        self._box = row(*self._halves, spacing=GAP)
        self.setLayout(self._box)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def minimumSizeHint(self) -> QSize:
        widest = max(half.minimumSize().width() for half in self._halves)
        return QSize(widest, self._box.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            fits = sum(half.minimumSize().width() for half in self._halves) + GAP <= self.width()
            way = QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom
            self._box.setDirection(way)
        return super().event(event)
