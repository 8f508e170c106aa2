"""Staff enter a trader's orders, in the window."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from emporion_client.qt.tables import CELL_MARGINS
from emporion_client.sdk import Client, OrderEntry
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.writing import write_sheets
from tests.client.qt.player import drop, pdf_text, until

DAY = date(2026, 6, 10)


def greek_sheet(path, unit, price=85):
    rows = [[unit, "Πώληση", hour, 100, price] for hour in range(1, 25)]
    write_sheets(path, {"Προσφορές": [["Μονάδα", "Πλευρά", "Ώρα", "Ποσότητα", "Τιμή"], *rows]})
    return path


async def press(player, requests, name):
    button = requests.buttons[name]
    await until(lambda: button.isVisible() and button.isEnabled())
    player.click(button)


def test_a_greek_workbook_of_24_curves_becomes_valid_orders_and_a_receipt(
    play, servers, tmp_path, saved
):
    servers.mock("--no-robots")

    async def story(staff, trader):
        await staff.log_in("desk")
        await trader.log_in("producer")
        assert "curves" not in staff.workspace.docks
        requests, unit = await staff.screen("requests"), trader.desk.mirror.tradable[0].name

        drop(requests, greek_sheet(tmp_path / "λάθος.xlsx", unit, "<b>x"))
        await staff.fill(trader="producer", sender="<b>x</b>@example.com")
        await staff.answer("Log it")
        faults = (await staff.dialog()).findChild(QPlainTextEdit).toPlainText()
        assert "row 2: Τιμή: “<b>x” is not a number" in faults
        assert "Only the trader may mend it" in await staff.answer("Close")
        assert requests.queue.items == []

        sheet = greek_sheet(tmp_path / "προσφορές.xlsx", unit)
        drop(requests, sheet)
        await staff.fill(trader="producer", sender="<b>x</b>@example.com", received="10:40")
        await staff.answer("Log it")
        await press(staff, requests, "execute")
        assert requests.for_whom.text() == "On behalf of Keravnos Power, for producer"
        question = await staff.answer("Execute")
        assert "up to 2,400.000 MWh" in question and "10 Jun" in question
        await until(lambda: len(trader.desk.mirror.orders) == 24)
        orders = trader.desk.mirror.orders.values()
        assert {(order.status, order.entered_by) for order in orders} == {("valid", "desk")}

        own = await trader.screen("requests")
        await until(lambda: own.queue.items)
        own.queue.selectRow(0)
        await press(trader, own, "receipt")
        receipt = await pdf_text(saved, "receipt-*.pdf")
        assert "<b>x</b>@example.com" in receipt and "10:40:00" in receipt and "120.00" in receipt
        assert "24 × 5.00 €" in receipt
        assert all(order.id in receipt for order in orders)

        await press(staff, requests, "file")
        kept = await until(lambda: next(saved.glob("request-*.xlsx"), None))
        await until(lambda: kept.read_bytes() == sheet.read_bytes())
        staff.click(requests.standing)
        await staff.answer("Wed 10 Jun")
        await until(lambda: len(list(saved.glob("*.xlsx"))) == 2 and staff.told("Exported", 2))
        (standing,) = set(saved.glob("*.xlsx")) - {kept}
        assert len(read_sheets(standing)[0].rows) == 1 + 24

    play(story)


def test_a_narrow_preview_wraps_only_between_segments_and_hides_none(play, servers):
    servers.mock("--no-robots")

    async def story(staff):
        async with Client(servers.url) as trader:
            account = await trader.log_in("supplier", servers.passwords["supplier"])
            segments = [["100.125", "2999.99", "1000.01"], ["18.375", "310", "155"]]
            curve = OrderEntry(
                market="DAM", day=DAY, entity=account.entities[0].id, side="buy", mtu=1,
                segments=segments,
            )  # fmt: skip
            await trader.request_on_behalf([curve])
        await staff.log_in("desk")
        lines = (await staff.screen("requests")).view.lines
        await until(lambda: lines.items)
        place = lines.values()[0].index("MW @ €/MWh")
        assert lines.values()[1][place].startswith("100.125 @ 2,999.99 … ")  # as it is copied
        pieces = lines.model().index(0, place).data().split("  ")
        assert len(pieces) == 2 and " " not in "".join(pieces)

        widest, wrapped = max(map(lines.fontMetrics().horizontalAdvance, pieces)), False
        for width in range(900, 400, -10):
            lines.setFixedWidth(width)
            wrapped |= lines.rowHeight(0) > lines.verticalHeader().defaultSectionSize()
            assert lines.columnWidth(place) > widest + CELL_MARGINS
        assert wrapped

    play(story)


def test_the_queue_is_worked_in_order_and_what_is_left_expires(play, servers):
    servers.mock("--no-robots")

    async def story(staff, trader):
        await staff.log_in("desk")
        await trader.log_in("supplier")
        entity = trader.desk.mirror.tradable[0].id
        for mtu in (1, 2, 3, 4):
            fields = {"side": "buy", "mtu": mtu, "segments": [[10, 50]]}
            order = OrderEntry(market="DAM", day=DAY, entity=entity, **fields)
            await trader.desk.client.request_on_behalf([order])
        requests, own = await staff.screen("requests"), await trader.screen("requests")
        await until(lambda: len(requests.queue.items) == len(own.queue.items) == 4)
        first, second, third, fourth = (each.id for each in requests.queue.items)
        known = trader.desk.mirror.requests

        async def give_reason(words, verb):
            (await staff.dialog()).findChild(QLineEdit).setText(words)
            return await staff.answer(verb)

        requests.queue.select([second])
        await press(staff, requests, "claim")
        await give_reason("The first is being checked by telephone", "Go on")
        await until(lambda: known[second].claimed_by == "desk")
        assert known[second].steps[-1].reason == "The first is being checked by telephone"

        requests.queue.select([first])
        await press(staff, requests, "return")
        await give_reason("Sent twice", "Return it")
        await until(lambda: known[first].status == "returned")

        await press(staff, requests, "next")
        assert requests.chosen.id == second

        own.queue.select([third])
        await press(trader, own, "withdraw")
        await trader.answer("Withdraw")
        await until(lambda: known[third].status == "withdrawn")

        async with Client(servers.url) as operator:
            await operator.log_in("operator", servers.passwords["operator"])
            await operator.set_clock(to="D-1 12:00")
        await until(lambda: known[fourth].status == known[second].status == "expired")
        await until(lambda: [row[3] for row in requests.queue.values()].count("Expired") == 2)
        assert trader.desk.mirror.orders == {}

    play(story)
