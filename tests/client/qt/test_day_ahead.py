"""The desk against real exchange processes."""

import asyncio
import re
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLineEdit

from emporion_client.qt.theme import THEMES, theme
from emporion_client.state.mirror import AuctionKey
from tests.client.qt.player import until

DAY = date(2026, 6, 10)


def test_a_newcomer_bids_closes_the_gate_and_sees_prices_curves_and_trades(play):
    async def story(me):
        me.click(me.launcher.show_start().start)
        await me.arrive()
        assert me.workspace.header.who.value.text() == "Alkyon Supply"

        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "100", "900", "20,5", "-100")
        me.qtbot.keyClick(curves.grid, Qt.Key.Key_Return)
        curves.grid.fill.trigger()
        assert await me.send(curves) == "Accepted: 24 added, 0 changed, 0 removed."
        assert "Wed 10 Jun 2026" in me.preview
        blocks = await me.add_block("15", "500")
        assert "1 added" in await me.send(blocks)

        me.click(me.workspace.practice_bar.to_results)
        results = me.workspace.screen_named("results")
        await until(lambda: results.isVisible() and results.hint.isHidden())
        await until(lambda: len(results.outcomes.table.items) == 25)
        assert 30 < float(results.mean.value.text()) < 200
        assert "Accepted in full" in results.outcomes.reason.text()
        await until(lambda: len(results.crossing.item.listDataItems()) >= 4)  # both curves, marks
        me.desk.select(AuctionKey(DAY, "CRIDA1"))
        await until(lambda: results.hint.text().endswith("in the header: Day-ahead."))
        me.desk.select(AuctionKey(DAY, "DAM"))
        trades = await me.screen("trades")
        await until(lambda: len(trades.table.items) == 24 + 12)
        assert "Bought 2,580.000 MWh" in trades.summary.text()

        await me.screen("curves")
        await me.type_cells(curves.grid, 19, "1500")
        me.click(curves.send)
        what_if = me.workspace.screen_named("what_if")
        (comparison,) = (await until(lambda: what_if.comparisons)).values()
        assert (comparison.real.sold[20], comparison.imagined.sold[20]) == (-115, -1515)
        assert comparison.imagined.prices[20] > comparison.real.prices[20]

        clock_session = me.launcher._operator._transport.token
        me.workspace.practice_bar.seats.setCurrentIndex(1)
        await until(lambda: me.desk.mirror.account.user == "producer")
        assert me.launcher._operator._transport.token == clock_session
        assert me.desk.mirror.trades == {}

        me.window.logout_wanted.emit()
        start = await until(lambda: me.launcher.start)
        me.click(start.resume)
        await me.arrive()
        assert len(me.desk.mirror.trades) == 36
        assert me.desk.unsent(me.desk.auction) == 1

        me.window.logout_wanted.emit()
        start = await until(lambda: me.launcher.start)
        ((folder, _),) = start.saved.items
        me.click(start.delete)
        await me.answer("Delete")
        assert (start.saved.items, folder.exists()) == ([], False)

    play(story)


def test_wrong_orders_are_explained_and_stay_on_screen(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("producer", "guess")
        assert "password is wrong" in await until(me.launcher.start.banner.text)
        await me.log_in("producer")
        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 18, "10", "3000.01")
        me.click(curves.send)
        assert curves.fault.text().endswith("(4.2.5(2))")
        assert (curves.grid.currentIndex().row(), curves.grid.currentIndex().data()) == (
            18,
            "3000.01",
        )

        await me.type_cells(curves.grid, 18, "9000", "80")
        assert re.search(r"Nothing was sent.*MTU 19.*4\.2\.5\(5\)\(d\)", await me.send(curves))
        assert curves.model.rows[18].cells == ("9000", "80.00")
        messages = await me.screen("messages")
        await until(lambda: "4.2.5(5)(d)" in messages.log.toPlainText())

    play(story)


def test_pasting_copying_a_day_and_cancelling(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("supplier")
        curves = await me.screen("curves")
        await me.paste(curves.grid, "MTU\tMW\tΤιμή\r\n3\t1.250\t85,50\r\n4\t80\t90\r\n")
        assert [row.cells for row in curves.model.rows[1:4]] == [
            (),
            ("1250", "85.50"),
            ("80", "90.00"),
        ]
        await me.paste(curves.grid, "1.250\t90\n")
        await me.answer("It is 1.25")
        assert curves.model.rows[0].cells == ("1.25", "90.00")
        curves.undo.trigger()
        await me.paste(curves.grid, "5\t5\n" * 25)
        assert "Nothing was pasted" in curves.banner.text()
        assert "2 added" in await me.send(curves)

        me.desk.select(AuctionKey(date(2026, 6, 11), "DAM"))
        await asyncio.sleep(0.01)
        curves.copy_from(AuctionKey(DAY, "DAM"))
        await me.type_cells(curves.grid, 3, "800")
        assert "pending" in await me.send(curves)
        assert "1 curve is far from the day before's" in me.preview

        orders = await me.screen("orders")
        orders.table.selectRow(0)
        (chosen,) = orders.table.selected()
        orders.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
        me.click(orders.cancel)
        await me.answer("Send")
        await until(lambda: len(orders.table.items) == 1)
        assert me.desk.mirror.orders[chosen.order.id].status == "cancelled"

    play(story)


def test_a_colleagues_change_refuses_my_stale_one(play, servers):
    servers.mock("--no-robots")

    async def story(me, colleague):
        for player in (me, colleague):
            await player.log_in("supplier")
        mine, theirs = await me.screen("curves"), await colleague.screen("curves")
        await me.type_cells(mine.grid, 0, "10", "50")
        await me.send(mine)
        await until(lambda: theirs.model.rows[0].cells == ("10", "50.00"))

        await me.type_cells(mine.grid, 0, "20")
        await colleague.type_cells(theirs.grid, 0, "10", "45")
        await colleague.send(theirs)
        await until(lambda: mine.model.rows[0].sent == ("10", "45.00"))
        me.click(mine.send)
        assert "it now has 10 @ 45.00" in mine.banner.text()

        me.click(mine.send)
        await me.dialog()
        await colleague.type_cells(theirs.grid, 0, "30")
        await colleague.send(theirs)
        await me.answer("Send")
        await until(lambda: "changed this order" in mine.banner.text())
        assert mine.model.rows[0].cells[0] == "20"

    play(story)


def test_the_desk_rides_out_a_crash_of_the_exchange(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("supplier")
        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "10", "50")
        servers.crash()
        await until(lambda: "Offline" in me.workspace.header.connection.text())
        assert (await me.send(curves)).startswith("Unconfirmed")

        await asyncio.to_thread(servers.serve_again)
        await until(lambda: "Live" in me.workspace.header.connection.text())
        assert "1 added" in await me.send(curves)
        await until(lambda: len(me.desk.mirror.orders) == 1)

        servers.crash()
        await me.type_cells(curves.grid, 1, "77", "50")
        await me.launcher.shut_down()
        await asyncio.to_thread(servers.serve_again)
        await me.log_in("supplier")
        assert (await me.screen("curves")).model.rows[1].cells == ("77", "50.00")

    play(story)


def test_theme_and_layout_follow_the_user_and_names_stay_text(play, servers):
    servers.mock("--no-robots")

    async def story(here, there):
        await here.log_in("producer")
        blocks = await here.add_block("10", "80")
        here.type(blocks.form.name, "<b>x</b>")
        await asyncio.sleep(0.01)
        here.click(blocks.new_child)
        here.type(blocks.form.quantity, "5")
        here.type(blocks.form.price, "70")
        await here.type_cells((await here.screen("curves")).grid, 0, "10", "80")
        said = await here.send(await here.screen("blocks"))
        assert "2 added" in said and "Your changes on Curves are not sent yet" in said
        parent = blocks.tree.topLevelItem(0)
        assert (parent.text(0), parent.childCount()) == ("<b>x</b>", 1)
        marked_up = [w for w in here.window.findChildren(QLabel) if "<b>x" in w.text()]
        assert all(label.textFormat() == Qt.TextFormat.PlainText for label in marked_up)

        here.workspace.docks["messages"].closeDockWidget()
        here.press("Dark theme")
        await here.launcher.shut_down()
        await there.log_in("supplier")
        assert theme() is THEMES["light"]
        await there.launcher.shut_down()
        await there.log_in("producer")
        assert theme() is THEMES["dark"]
        assert there.workspace.docks["messages"].isClosed()

    play(story)


def test_a_rejected_order_is_mended_and_its_day_is_exported_after_it_has_ended(
    play, servers, tmp_path
):
    servers.mock("--no-robots", "--at", "D-1 10:00")

    async def story(me, operator):
        await me.log_in("producer")
        await operator.log_in("operator")
        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 4, "9000", "80")
        assert "would fail at the validation gate" in await me.send(curves)
        await operator.desk.client.set_clock(to="D-1 10:30")
        orders = await me.screen("orders")
        await until(lambda: orders.table.items[0].order.status == "rejected")
        orders.table.selectRow(0)
        me.click(orders.amend)
        assert curves.model.rows[4].cells == ("9000", "80.00")
        await me.type_cells(curves.grid, 4, "90")
        await me.send(curves)

        await operator.desk.client.set_clock(to="D+1 16:00")
        await me.launcher.shut_down()
        await me.log_in("producer")
        assert me.desk.mirror.orders == {}
        me.press("Open an earlier day…")
        await me.answer("Open")
        await until(lambda: me.desk.key == AuctionKey(DAY, "DAM"))
        me.press("Athens time")
        orders = await me.screen("orders")
        me.click(orders.export)
        chooser = await me.dialog()
        chooser.findChild(QLineEdit).setText(str(tmp_path / "orders.csv"))
        chooser.accept()
        await until((tmp_path / "orders.csv").exists)
        lines = (tmp_path / "orders.csv").read_text("utf-8-sig").splitlines()
        assert lines[0].startswith("Hours (Athens),Entity")
        assert lines[2].startswith("05:00–06:00,Keravnos Gas 1,▼ Sell,Curve,90,80.00,Not executed")

    play(story)


def test_the_dearest_blocks_name_has_room_above_it(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("supplier")
        await me.add_block("5", "20")
        await me.add_block("7", "2020")
        plot = (await me.screen("blocks"))._plot
        await until(lambda: plot.item.viewRange()[1][1] > 2500)

    play(story)


def test_a_sellers_grid_says_that_its_value_is_what_the_limit_bears(play, servers):
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("producer")
        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "10", "80")
        words = "10.0 MWh, taking 0.00 € of the financial limit"
        await until(lambda: words in curves.summary.text())

    play(story)
