"""Intra-day trading at the desk, against real exchange processes."""

import asyncio
from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from emporion_client.qt.continuous.contract_grid import ASK, POSITION
from emporion_client.state.mirror import AuctionKey
from tests.client.qt.player import until

DAY = date(2026, 6, 10)


@pytest.fixture(autouse=True)
def exchange(servers):
    servers.mock("--no-robots", "--at", "D-1 16:00")


async def sit(player, user):
    await player.log_in(user)
    return await player.screen("continuous")


def cell(screen, row, column):
    return screen.grid.model().index(row, column).data()


def click_cell(player, view, row, column, modifier=Qt.KeyboardModifier.NoModifier):
    view.scrollTo(index := view.model().index(row, column))
    centre = view.visualRect(index).center()
    player.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, centre)


def fill(player, screen, **typed):
    for name, words in typed.items():
        player.type(getattr(screen.ticket, name), words)


async def send(player, screen, button=None):
    screen.sending.banner.say()
    player.click(button or screen.ticket.send)
    return await until(screen.sending.banner.text)


def test_two_desks_trade_with_each_other(play):
    async def story(seller, buyer):
        selling, buying = await sit(seller, "producer"), await sit(buyer, "supplier")
        selling.ticket.kind.choose("iceberg")
        fill(seller, selling, contract="h3", quantity="25", price="-1,5", peak="10", delta="2")
        seller.press("Dark theme")  # which builds the screen anew
        selling = await seller.screen("continuous")
        assert (
            "02:00–03:00 on Wed 10 Jun (Iceberg, peak 10, delta 2.00). On arrival: Active"
            in await send(seller, selling)
        )

        await until(lambda: cell(buying, 2, ASK) == "-1.50")
        click_cell(buyer, buying.grid, 2, ASK)
        assert (buying.ticket.price.text(), buying.ticket.quantity.text()) == ("-1.50", "10")
        await asyncio.sleep(0.2)
        assert buyer.desk.mirror.orders == {}  # a click never sends
        assert "Executed, with 10.0 MW traded" in await send(buyer, buying)

        await until(lambda: cell(selling, 2, POSITION) == "10.0" and cell(buying, 2, ASK) == "0.50")
        await until(lambda: cell(buying, 2, POSITION) == "-10.0")
        await until(lambda: [printed.price for printed in buying.tape.items] == [Decimal("-1.5")])
        await until(lambda: [rung.mine for rung in selling.ladder.table.items] == [10])
        assert "Traded: ▼ Sell 10 MW" in seller.workspace.alerts.shown[-1].text()

        selling.orders.table.selectRow(0)
        seller.click(selling.orders.amend)
        fill(seller, selling, price="0")
        await send(seller, selling)
        assert (selling.ticket.quantity.text(), selling.ticket.price.text()) == ("", "")
        await until(lambda: cell(buying, 2, ASK) == "0.00")
        seller.press("Deactivate my continuous orders")
        await until(lambda: cell(buying, 2, ASK) == "" and selling.orders.activate.isEnabled())
        await send(seller, selling, selling.orders.activate)
        await until(lambda: cell(buying, 2, ASK) == "0.00")

        position = await buyer.screen("position")
        headings, _, _, third_hour, *_ = position.table.values()
        assert [third_hour[headings.index(title)] for title in ("Continuous", "Net")] == [-10, -10]
        trade = next(iter(buyer.desk.mirror.trades.values()))
        buyer.desk.mirror._take("trades", [trade], news=True)  # delivered twice
        assert buyer.desk.mirror.positions.sold(DAY, [trade.entity], range(9, 13)) == -10

        seller.press("Deactivate mine on disconnect")
        await asyncio.sleep(0.1)
        await seller.launcher.shut_down()
        await until(lambda: not buyer.desk.mirror.market.book(DAY, "H03").asks)

    play(story)


def test_blocks_and_a_linked_basket(play):
    async def story(seller, buyer):
        selling, buying = await sit(seller, "producer"), await sit(buyer, "supplier")
        fill(seller, selling, quantity="7")
        seller.click(selling.peak)
        seller.qtbot.keyClicks(selling.ticket.quantity, "5")  # replaces the 7
        fill(seller, selling, price="80")
        await send(seller, selling)
        click_cell(buyer, buying.grid, 8, 0)
        click_cell(buyer, buying.grid, 19, 0, Qt.KeyboardModifier.ShiftModifier)
        assert (buying.ticket.contract.text(), buying.ticket.kind.value) == ("H09-H20", "AON")
        await until(lambda: buying.ladder.table.items)
        click_cell(buyer, buying.ladder.table, 0, 1)
        assert "08:00–20:00 on Wed 10 Jun (AON). On arrival: Executed" in await send(buyer, buying)

        for contract in ("H01", "HH03"):
            fill(buyer, buying, contract=contract, quantity="2", price="60")
            buyer.click(buying.ticket.to_basket)
        fill(seller, selling, contract="H01", quantity="2", price="60")
        await send(seller, selling)
        assert "Killed 2" in await send(buyer, buying, buying.basket.send_linked)
        assert len(buying.basket.entries) == 2  # there to be tried again
        fill(seller, selling, contract="HH03", quantity="2", price="60")
        await send(seller, selling)
        assert "Executed 2" in await send(buyer, buying, buying.basket.send_linked)
        assert buying.basket.entries == []

    play(story)


def test_a_slip_is_queried_and_a_hard_limit_refuses_it(play):
    async def story(me):
        screen = await sit(me, "supplier")
        fill(me, screen, contract="H10", quantity="5", price="12.345")
        assert screen.ticket.verdict.text().endswith("(5.6.2(3))")
        fill(me, screen, price="50", until="15:59")
        assert "after the contract's gate" in screen.ticket.verdict.text()
        screen.ticket.until.clear()
        fill(me, screen, quantity="500")
        me.click(screen.ticket.send)
        assert "F12" in [each.shortcut().toString() for each in (await me.dialog()).actions()]
        assert "over your warning level" in await me.answer("Back")
        assert (me.desk.mirror.orders, screen.ticket.quantity.text()) == ({}, "500")

        me.press("Slip limits…")
        fields = (await me.dialog()).findChildren(QLineEdit)
        fields[1].setText("1000")
        fields[2].setText("400")
        await me.answer("Save")
        await until(lambda: me.desk.session.preferences.slip_quantity == 1000)
        assert "own limit of 400 MW" in await send(me, screen)

    play(story)


def test_an_intra_day_auction_on_the_same_screens_and_the_operators_hand(play):
    async def story(trader, operator):
        await trader.log_in("supplier")
        await operator.log_in("operator")
        assert trader.desk.key == AuctionKey(DAY, "CRIDA2")
        curves = await trader.screen("curves")
        await trader.type_cells(curves.grid, 0, "10", "9999")
        assert "1 added" in await trader.send(curves)
        assert "Intra-day 2 (CRIDA)" in trader.preview

        board = await operator.screen("board")
        await operator.act(board.buttons["delay"], minutes="5", reason="A fault")
        await until(lambda: trader.desk.auction.gates["closes"].minute == 5)
        await operator.act(board.buttons["cancel-auction"], reason="A fault")
        await until(lambda: trader.desk.auction.phase == "cancelled")
        await until(lambda: any("is cancelled" in a.text() for a in trader.workspace.alerts.shown))

        trader.desk.select(AuctionKey(DAY, "CRIDA3"))
        await asyncio.sleep(0.01)
        assert curves.model.rows[0].label.hours == "12:00–13:00"

    play(story)


def test_an_order_near_its_contracts_gate_raises_an_alert_and_then_expires(play):
    async def story(me, operator):
        screen = await sit(me, "supplier")
        await operator.log_in("operator")
        fill(me, screen, contract="H01", quantity="5", price="50")
        await send(me, screen)
        me.desk.select_day(date(2026, 6, 11))
        await until(
            lambda: [row[0] for row in screen.orders.table.values()[1:]] == ["Wed 10 00:00–01:00"]
        )

        for time, words in (
            ("D-1 22:56", "00:00–01:00 expire"),
            ("D-1 23:00", "1 order has expired"),
        ):
            await operator.desk.client.set_clock(to=time)
            await until(
                lambda words=words: any(words in a.text() for a in me.workspace.alerts.shown)
            )

    play(story)
