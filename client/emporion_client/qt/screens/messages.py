"""The Messages screen: the market's notices and every refusal, the newest first."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QLayout, QListWidget, QListWidgetItem

from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import action, column
from emporion_client.qt.wording import named, problem_text, time_text
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction

MOST_SHOWN = 300
LEVELS = {
    "info": text("Notice"),
    "warning": text("Warning"),
    "refusal": text("Refusal"),
    "alarm": text("Alarm"),
}


class MessagesScreen(Screen):
    NAME, TITLE, TOPICS = "messages", text("Messages"), ("messages",)

    def build(self) -> QLayout:
        self.list = QListWidget()
        self.list.setProperty("look", "flat")
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        action(self.list, tr("Copy"), self._copy, QKeySequence.StandardKey.Copy)
        return column(self.list, margin=6)

    def refresh(self, auction: Auction) -> str | None:
        colours = theme()
        tones = {"info": colours.text, "warning": colours.warning}
        messages = sorted(self.desk.mirror.messages.values(), key=lambda message: message.time)
        self.list.clear()
        for message in reversed(messages[-MOST_SHOWN:]):
            heading = f"{time_text(message.time, self.desk.zone)} · {named(LEVELS, message.level)}"
            item = QListWidgetItem(f"{heading}\n{problem_text(message)}", self.list)
            item.setForeground(QColor(tones.get(message.level, colours.bad)))
        return None if messages else tr("The market's notices, and any refusals, will appear here.")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(i.text() for i in self.list.selectedItems()))
