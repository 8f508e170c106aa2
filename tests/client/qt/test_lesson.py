"""The first lesson from the start window to its end, and the glossary."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QCursor
from PySide6.QtWidgets import QApplication

from emporion_client.qt.lesson.glossary import GlossaryWindow
from emporion_client.qt.lesson.look_up import found_at
from emporion_shared.orders import Side
from tests.client.qt.player import until


class Learner:
    def __init__(self, player):
        self.me, self.lesson = player, player.workspace.lesson

    async def at_step(self, number):
        await until(lambda: self.lesson.place and self.lesson.place.number == number)

    async def hinted(self, words):
        await until(lambda: words in self.lesson.advice.text())

    async def shown(self, screen, control):
        """Presses "Show me" once the lesson means that control, and gives what it rings."""
        await until(lambda: self.lesson.place.step.pointer()[:2] == (screen, control))
        self.me.click(self.lesson.show_me)
        home = self.me.workspace.screen_named(screen)
        return await until(
            lambda: home.isAncestorOf(self.lesson.guide.lit) and self.lesson.guide.lit
        )

    def click_cell(self, view, row, column):
        view.scrollTo(index := view.model().index(row, column))
        place = view.visualRect(index).center()
        self.me.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)


async def nominate(me, learner):
    await learner.at_step(1)
    assert "sold 55 MW" in learner.lesson.why.text()
    propose = await learner.shown("nominations", "propose")
    nominations = await me.loaded("nominations")
    await me.type_cells(nominations.grid, 0, "500")
    await learner.hinted("must add up to the position")
    me.click(propose)
    await until(lambda: learner.lesson.advice.isHidden())
    assert learner.lesson.place.number == 1  # a draft is not a nomination
    me.click(await learner.shown("nominations", "send"))


async def offer(me, learner):
    await learner.at_step(2)
    curves = await me.screen("curves")
    curves.side.choose(Side.BUY)
    curves.catch_up()
    await me.type_cells(curves.grid, 0, "10", "50")
    await learner.hinted("a producer sells")
    me.click(curves.discard)
    me.click(await learner.shown("company", "suggest"))
    for editor in ("curves", "blocks"):
        send = await learner.shown(editor, "send")
        await until(send.isEnabled)
        me.click(send)
        await me.answer("Send")


async def read(me, learner):
    await learner.at_step(4)
    await learner.shown("results", "prices")
    results = me.workspace.screen_named("results")
    prices = (await me.desk.client.result(*me.desk.key)).zones["GR"].prices
    results.prices.clicked.emit(min(prices, key=prices.get))
    await learner.hinted("Another hour is dearer")
    results.prices.clicked.emit(max(prices, key=prices.get))
    await learner.at_step(5)
    assert f"{max(prices.values()):.2f} €/MWh" in learner.lesson.news.text()
    table = await learner.shown("results", "outcomes")
    me.window.activateWindow()
    await until(me.window.isActiveWindow)
    learner.click_cell(table, 0, 0)
    await learner.hinted("accepted in full")
    row = next(row for row, each in enumerate(table.items) if not any(each.accepted.values()))
    learner.click_cell(table, row, 0)
    await learner.at_step(6)
    assert table.items[row].reason.message in learner.lesson.news.text()


async def buy_back(me, learner):
    await learner.at_step(7)
    assert "only 345 MW in 19:00–21:00" in learner.lesson.news.text()
    trading = me.workspace.screen_named("continuous")
    for row in (19, 20):
        await learner.shown("continuous", "contracts")
        learner.click_cell(trading.grid, row, 4)  # the bid, which is the wrong side
        await learner.hinted("Choose Buy")
        assert await learner.shown("continuous", "side") is trading.ticket.side
        trading.ticket.side.choose(Side.BUY)
        how = learner.lesson.how.text().split()
        me.type(trading.ticket.quantity, how[how.index("MW") - 1])
        me.type(trading.ticket.price, how[-2])
        me.click(trading.ticket.send)


def test_a_newcomer_is_led_through_the_day_and_resumes_it(play):
    async def story(me):
        me.click(me.launcher.show_start().lesson.take)
        await me.arrive()
        learner, began = Learner(me), me.desk.mirror.now()
        await nominate(me, learner)
        await offer(me, learner)
        await learner.at_step(3)
        assert me.desk.mirror.now() == began
        me.click(learner.lesson.move_clock)
        await read(me, learner)

        me.press("Log out")
        await until(lambda: me.launcher.start)
        me.click(me.launcher.start.resume)
        await me.arrive()
        learner = Learner(me)
        await learner.at_step(6)
        me.click(learner.lesson.move_clock)
        await buy_back(me, learner)

        await learner.at_step(8)
        assert learner.lesson.news.text().startswith("Covered")
        assert "below its technical minimum" in learner.lesson.why.text()
        assert (
            me.desk.mirror.positions.sold(me.desk.key.day, ["KERAVNOS-CCGT"], range(77, 85)) == 345
        )
        assert await me.desk.client.charges(me.desk.key.day) == []
        me.click(learner.lesson.show_me)
        await until(me.workspace.screen_named("statements").isVisible)
        me.click(learner.lesson.debrief)
        await until(me.workspace.screen_named("debrief").isVisible)
        learner.lesson.links.linkActivated.emit("imbalance")
        assert me.workspace.findChild(GlossaryWindow).name.text() == "Imbalance"

    play(story)


def test_things_on_the_desk_are_looked_up(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("producer")
        assert me.workspace.lesson is None
        curves = await me.screen("curves")
        await until(curves.grid.isVisible)
        header, room = curves.grid.horizontalHeader(), curves.model.first_input - 1
        await until(lambda: header.sectionSize(room))  # once the margins have come
        heading = header.viewport().mapToGlobal(QPoint(header.sectionViewportPosition(room) + 9, 9))
        tab = me.workspace.docks["blocks"].tabWidget()
        for place, key in (
            (heading, "margin"),
            (heading + QPoint(0, header.height()), "margin"),  # a number, by its column
            (tab.mapToGlobal(tab.rect().center()), "block"),
            (curves.side.mapToGlobal(QPoint(9, 9)), "side"),
        ):
            assert found_at(place)[1][0].key == key

        handle = me.window.windowHandle()
        click = QContextMenuEvent(
            QContextMenuEvent.Reason.Mouse, handle.mapFromGlobal(heading), heading
        )
        QApplication.sendEvent(handle, click)
        menu = await until(QApplication.activePopupWidget)
        assert menu.actions()[-1].text() == "What is this?"
        me.qtbot.mouseClick(
            menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[-1]).center()
        )
        glossary = await until(lambda: me.workspace.findChild(GlossaryWindow))
        assert (glossary.name.text(), glossary.clause.text()) == ("Margin", "Rulebook, 4.2.3.2")

        me.qtbot.keyClicks(glossary.query, "fok")
        assert glossary.current.key == "fok"
        me.qtbot.keyClick(glossary.query, Qt.Key.Key_Down)
        assert glossary.current.key == "killed"
        glossary.query.selectAll()
        me.qtbot.keyClicks(glossary.query, "<b>x")
        assert glossary.current is None and "“<b>x”" in glossary.asked.text()
        glossary.close()

        QCursor.setPos(tab.mapToGlobal(tab.rect().center()))
        me.press("What is this?")
        assert glossary.isVisible() and glossary.current.key == "block"

    play(story)
