"""Traders take turns at a common access point."""

import asyncio
import os
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QTableView

from emporion_client.qt.kiosk.kiosk import Kiosk
from emporion_client.sdk import OrderEntry
from tests.client.qt.player import until


async def enrol(operator, me):
    await operator.log_in("operator")
    access = await operator.screen("access")
    await operator.act(access.buttons["add-access-point"], name="Desk 1")
    key = (await operator.dialog()).findChild(QLineEdit).text()
    await operator.answer("Close")
    me.launcher = Kiosk(me.servers.url, me.exit_codes.append)
    me.launcher.show_start().key.setText(key)
    return access


def visible_windows(but):
    return [w for w in QApplication.topLevelWidgets() if w.isVisible() and w is not but.window]


def test_a_second_trader_finds_nothing_of_the_first(play, servers):
    servers.mock("--no-robots")

    async def story(me, operator):
        access = await enrol(operator, me)
        await me.log_in("desk", servers.passwords["desk"])
        assert "certified trader" in await until(me.launcher.start.banner.text)

        await me.log_in("supplier")
        await until(lambda: ["Desk 1", "Alkyon Supply · supplier"] in access.points.values())
        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "12.345", "77.77")
        await me.send(curves)
        await me.type_cells(curves.grid, 1, "54.321", "66.66")
        QGuiApplication.clipboard().setText("54.321")
        me.click((await me.screen("orders")).export)
        assert "No file is saved" in await me.answer("Close")

        first = me.window
        me.press("Log out")
        assert len((await me.dialog()).findChild(QTableView).items) == 1
        said = await me.answer("Log out")
        assert "1 order of your company stays live" in said and "unsent changes" in said
        start = await until(lambda: me.window is None and me.launcher.start)
        await until(start.log_in.isEnabled)
        assert start.user.text() == start.password.text() == "" and start.key.isHidden()

        await me.log_in("producer")
        for name in me.workspace.docks:
            await me.screen(name)
        await operator.launcher.shut_down()  # whose window rightly names the first trader
        await asyncio.sleep(0.05)
        secrets = ("supplier", "Alkyon Supply", "12.345", "54.321", "77.77", "66.66")
        on_screen = [
            w.text() for w in QApplication.allWidgets() if isinstance(w, QLabel | QLineEdit)
        ]
        files = [path for path in Path(os.environ["EMPORION_HOME"]).rglob("*") if path.is_file()]
        on_disk = [f"{path} {path.read_text(errors='replace')}" for path in files]
        assert first not in QApplication.allWidgets() and on_disk
        assert [words for words in on_screen + on_disk if any(s in words for s in secrets)] == []
        assert QGuiApplication.clipboard().text() == "" and me.desk.mirror.orders == {}
        assert me.desk.unsent(me.desk.auction) == 0

        await operator.log_in("supplier")  # at their own desk, the draft is waiting
        assert (await operator.screen("curves")).model.rows[1].cells[0] == "54.321"

    play(story)


def test_an_idle_desk_is_hidden_and_stays_connected(play, servers):
    servers.mock("--no-robots", "--at", "D-1 16:00")

    async def story(me, operator):
        access = await enrol(operator, me)
        await me.log_in("supplier")
        me.press("Deactivate mine on disconnect")
        entity = me.desk.mirror.tradable[0].id
        await me.desk.client.add_order(
            OrderEntry(
                market="CONTINUOUS", day=me.desk.key.day, entity=entity, side="buy",
                contract="H12", quantity=1, price=10,
            )
        )  # fmt: skip
        me.press("Keyboard shortcuts")
        dialog, lock = await me.dialog(), me.launcher.lock
        assert "Ctrl+Shift+L" in [each.shortcut().toString() for each in dialog.actions()]

        lock.seconds = 0
        screen = await until(lambda: lock.screen)
        lock.seconds = 600
        assert visible_windows(but=operator) == [screen]
        me.type(screen.password, "a guess")
        assert await until(screen.banner.text) == "Wrong password."
        assert [order.status for order in await me.desk.client.orders()] == ["active"]
        me.type(screen.password, servers.passwords["supplier"])
        await until(lambda: me.window.isVisible() and dialog.isVisible())

        await until(lambda: len(access.sessions.items) == 2)
        access.sessions.select([s.id for s in access.sessions.items if s.user == "supplier"])
        await operator.act(access.buttons["cut-off"], reason="Left the room")
        await until(lambda: me.window is None and me.launcher.start.banner.text())
        await until(lambda: access.visits.items[0].ended)
        assert access.visits.items[0].hours == 1

        access.points.selectRow(0)
        await operator.act(access.buttons["remove-access-point"])
        await me.log_in("producer", servers.passwords["producer"])
        await until(me.launcher.start.key.isVisible)

    play(story)


def test_nothing_floats_behind_the_full_screen_and_the_own_layout_is_kept(play, servers):
    servers.mock("--no-robots")

    async def story(me, other):
        await enrol(other, me)
        await other.launcher.shut_down()
        await other.log_in("supplier")
        other.workspace.docks["orders"].setFloating()
        assert other.workspace.docks["orders"].isFloating()
        at_home = other.workspace.saved_layout()
        await other.launcher.shut_down()

        await me.log_in("supplier")
        orders = me.workspace.docks["orders"]
        assert not orders.isFloating()
        QTest.mouseDClick(orders.tabWidget(), Qt.MouseButton.LeftButton)
        assert not orders.isFloating()
        assert me.workspace.saved_layout() == at_home

    play(story)
