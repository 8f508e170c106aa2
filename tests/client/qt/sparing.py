"""A player whose desk is painted when a screen is left, not at each change: a third less work."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from tests.client.qt.player import Player

_REPAINT = QEvent.Type.UpdateRequest


class _Shutter(QObject):
    closed = True

    def eventFilter(self, _window, event):
        return self.closed and event.type() == _REPAINT


class SparingPlayer(Player):
    async def arrive(self):
        await super().arrive()
        if not self.window.findChild(_Shutter):
            self.window.installEventFilter(_Shutter(self.window))

    async def screen(self, name):
        self.paint()
        return await super().screen(name)

    def paint(self):
        if shutter := self.window and self.window.findChild(_Shutter):
            shutter.closed = False
            QApplication.sendEvent(self.window, QEvent(_REPAINT))
            shutter.closed = True
