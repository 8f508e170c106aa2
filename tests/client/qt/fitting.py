"""What does not fit a small laptop's screen."""

import asyncio

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QLabel, QPushButton, QScrollArea

# 1366×768, less a title bar and a task bar.
ROOM = QSize(1366, 697)


async def misfits(player, name):
    """Of the screen in view, and of the bars above it."""
    window, workspace = player.window, player.workspace
    window.resize(ROOM)
    await asyncio.sleep(0.01)  # for the layouts
    found = [] if window.size() == ROOM else [f"the window is {window.size().toTuple()}"]
    area = workspace.docks[name].findChild(QScrollArea)
    if area.horizontalScrollBar().maximum() or area.verticalScrollBar().maximum():
        found.append(f"it needs {area.widget().size().toTuple()}")
    for part in filter(None, (area, workspace.header, workspace.practice_bar)):
        for kind in (QLabel, QPushButton, QCheckBox):
            found += [f"“{w.text()}” is cut" for w in part.findChildren(kind) if _is_cut(w)]
    return [f"{player.desk.mirror.account.user}, {name}: {each}" for each in found]


def _is_cut(widget):
    if not (widget.isVisible() and widget.text()):
        return False
    if isinstance(widget, QAbstractButton) or not widget.wordWrap():
        wanted = widget.sizeHint()
        return widget.width() < wanted.width() or widget.height() < wanted.height()
    return widget.height() < widget.heightForWidth(widget.width())
