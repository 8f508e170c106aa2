"""The Messages screen: the market's notices and every refusal, the newest first."""

from PySide6.QtGui import QColor, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QLayout, QTextEdit

from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column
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


def _ink(colour: str) -> QTextCharFormat:
    made = QTextCharFormat()
    made.setForeground(QColor(colour))
    return made


class MessagesScreen(Screen):
    NAME, TITLE, TOPICS = "messages", text("Messages"), ("messages",)

    def build(self) -> QLayout:
        self.log = QTextEdit(readOnly=True, undoRedoEnabled=False)
        self.log.setAccessibleName(tr("Messages"))
        return column(self.log, margin=6)

    def refresh(self, auction: Auction) -> str | None:
        colours = theme()
        tones = {"info": colours.text, "warning": colours.warning}
        messages = sorted(self.desk.mirror.messages.values(), key=lambda message: message.time)
        scrolled = self.log.verticalScrollBar().value()
        self.log.clear()
        cursor = QTextCursor(self.log.document())
        spaced = QTextBlockFormat()
        spaced.setBottomMargin(6)
        cursor.beginEditBlock()
        for message in reversed(messages[-MOST_SHOWN:]):
            heading = f"{time_text(message.time, self.desk.zone)} · {named(LEVELS, message.level)}"
            cursor.insertText(heading, _ink(colours.muted))
            cursor.insertBlock(spaced)
            cursor.insertText(problem_text(message), _ink(tones.get(message.level, colours.bad)))
            cursor.insertBlock(QTextBlockFormat())
        cursor.endEditBlock()
        self.log.moveCursor(QTextCursor.MoveOperation.Start)
        self.log.verticalScrollBar().setValue(scrolled)
        return None if messages else tr("The market's notices, and any refusals, will appear here.")
