"""All the words that a window shows."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QCalendarWidget,
    QComboBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QTabBar,
    QTableView,
    QTextEdit,
    QTreeView,
    QWidget,
)

MOST_ROWS = 12


def words_in(window):
    for widget in window.findChildren(QWidget):
        for words in filter(None, _words_of(widget)):
            yield " ".join(re.sub("<[^>]*>|&nbsp;", " ", str(words)).split())
    yield from (action.text() for action in window.findChildren(QAction))


def _words_of(widget):
    yield widget.toolTip()
    match widget:
        case QLabel() | QAbstractButton():
            yield widget.text()
        case QLineEdit():
            yield widget.placeholderText()
        case QComboBox():
            yield from map(widget.itemText, range(widget.count()))
        case QTabBar():
            yield from map(widget.tabText, range(widget.count()))
        case QListWidget():
            yield from (widget.item(row).text() for row in range(widget.count()))
        case QTextEdit() | QPlainTextEdit():
            yield from widget.toPlainText().splitlines()
        case QTableView() | QTreeView() if not isinstance(widget.parent(), QCalendarWidget):
            yield getattr(widget, "hint", "")
            model = widget.model()
            for column in range(model.columnCount()):
                yield model.headerData(column, Qt.Orientation.Horizontal)
                for row in range(min(model.rowCount(), MOST_ROWS)):
                    yield model.index(row, column).data()
