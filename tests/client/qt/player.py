"""Someone at the desk, who clicks and types."""

import asyncio

from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QLabel,
    QLineEdit,
    QPushButton,
    QWidget,
)

from emporion_client.qt.launcher import Launcher
from tests.servers import EMPORION


async def until(condition):
    async with asyncio.timeout(40):
        while not (found := condition()):
            await asyncio.sleep(0.01)
    return found


def drop(screen, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    place = QPointF(9, 9)
    QApplication.sendEvent(screen, QDragEnterEvent(place.toPoint(), *rest))
    QApplication.sendEvent(screen, QDropEvent(place, *rest))


class Player:
    def __init__(self, qtbot, servers):
        self.qtbot, self.servers = qtbot, servers
        self.exit_codes = []
        self.launcher = Launcher(EMPORION, self.exit_codes.append)

    @property
    def window(self):
        return self.launcher.window

    @property
    def desk(self):
        return self.window.desk

    @property
    def workspace(self):
        return self.window.workspace

    def click(self, button):
        assert button.isEnabled(), button.text()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def press(self, menu_item):
        next(each for each in self.workspace.actions() if each.text() == menu_item).trigger()

    def type(self, field, words):
        field.selectAll()
        self.qtbot.keyClicks(field, words)
        self.qtbot.keyClick(field, Qt.Key.Key_Return)

    async def log_in(self, user, password=None):
        start = self.launcher.start or self.launcher.show_start(self.servers.url)
        start.user.setText(user)
        self.type(start.password, password or self.servers.passwords[user])
        if password is None:
            await self.arrive()

    async def arrive(self):
        await until(lambda: self.window)
        self.window.showNormal()
        self.window.resize(1366, 740)
        self.alerts = alerts = []
        self.desk.alerted.connect(lambda words, _: alerts.append(words))

    def told(self, words, times=1):
        return sum(words in each for each in self.alerts) >= times

    async def screen(self, name):
        self.workspace.show_screen(name)
        await asyncio.sleep(0.01)
        return self.workspace.screen_named(name)

    async def loaded(self, name):
        """A screen of a table, once the table has arrived."""
        screen = await self.screen(name)
        await until(lambda: screen.model.rowCount() and screen.grid.isVisible())
        return screen

    async def type_cells(self, grid, row, *cells):
        grid.setCurrentIndex(grid.model().index(row, grid.model().first_input))
        for cell in cells:
            self.qtbot.keyClicks(grid, cell[0])
            editor = grid.indexWidget(grid.currentIndex())
            self.qtbot.keyClicks(editor, cell[1:])
            self.qtbot.keyClick(editor, Qt.Key.Key_Tab)
            await asyncio.sleep(0.01)

    async def paste(self, grid, copied):
        QGuiApplication.clipboard().setText(copied)
        grid.paste.trigger()
        await asyncio.sleep(0.02)

    async def dialog(self):
        owner = self.window or self.launcher.start
        return await until(
            lambda: next((d for d in owner.findChildren(QDialog) if d.isVisible()), None)
        )

    async def labels(self):
        return [label.text() for label in (await self.dialog()).findChildren(QLabel)]

    async def answer(self, words):
        """Clicks that button of the open dialog, and gives what the dialog said."""
        dialog = await self.dialog()
        said = " ".join(label.text() for label in dialog.findChildren(QLabel))
        buttons = {each.text(): each for each in dialog.findChildren(QPushButton)}
        assert words in buttons, said
        self.click(buttons[words])
        await asyncio.sleep(0.01)
        return said

    async def fill(self, **values):
        """The fields of the open dialog's form."""
        dialog = await self.dialog()
        fields = {each.accessibleName(): each for each in dialog.findChildren(QWidget)}
        for name, value in values.items():
            if isinstance(value, list):
                for box in fields[name].findChildren(QCheckBox):
                    box.setChecked(box.text() in value)
            elif isinstance(value, bool):
                fields[name].setChecked(value)
            elif isinstance(fields[name], QLineEdit):
                fields[name].setText(value)
            else:
                fields[name].choose(value)

    async def act(self, button, **values):
        """A console action: its form, and its question. Gives what it said it would do."""
        await until(lambda: button.isVisible() and button.isEnabled())
        verb = button.text().rstrip("…")
        self.alerts.clear()
        button.trigger() if isinstance(button, QAction) else self.click(button)
        if values:
            await self.fill(**values)
            await self.answer("Next")
        said = await self.answer(verb)
        await until(lambda: self.told(f"Done. {verb}"))
        return said

    async def send(self, editor):
        """Through the preview, to the exchange's answer."""
        editor.catch_up()
        pushes = self.desk.mirror.changes["orders"]
        self.click(editor.send)
        self.preview = await self.answer("Send")
        await until(lambda: editor.banner.text() not in ("", "Sending…"))
        if editor.banner.text().startswith("Accepted"):
            await until(lambda: self.desk.mirror.changes["orders"] > pushes)
        editor.catch_up()
        return editor.banner.text()

    async def add_block(self, quantity, price):
        blocks = await self.screen("blocks")
        self.click(blocks.new)
        self.type(blocks.form.quantity, quantity)
        self.type(blocks.form.price, price)
        return blocks


async def pdf_text(folder, pattern):
    """Of the file that appears there, with each run of white space as one space."""
    path = await until(lambda: next((p for p in folder.glob(pattern) if p.stat().st_size), None))
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
