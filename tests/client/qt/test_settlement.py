"""A supplier and the clearing house take a day from its statement to its payment."""

from datetime import date
from decimal import Decimal

from PySide6.QtCore import Qt

from emporion_client.sdk import OrderEntry
from emporion_shared.sheets.files import read_sheets
from tests.client.qt.player import pdf_text, until

DAY = date(2026, 6, 10)


async def open_row(player, outline, title):
    row = await until(lambda: next((r for r in outline.items if title in r.node.title), None))
    outline.select([row.path])
    player.qtbot.keyClick(outline, Qt.Key.Key_Right)
    return row.node


async def change_seat(player, user):
    player.press("Log out")
    await until(lambda: player.launcher.start and not player.window)
    await player.log_in(user)


def test_a_statement_opens_to_its_trades_is_objected_to_exported_and_paid(play, servers, saved):
    servers.mock("--no-robots")

    async def story(me, house, operator):
        await operator.log_in("operator")
        registry = await operator.desk.client.registry()
        own = next(each for each in registry.participants if each["name"] == "Alkyon Supply")
        await operator.desk.client.change_registry(participants=[own | {"name": "=1+1 <b>x</b>"}])
        for player, user, side in ((house, "producer", "sell"), (me, "supplier", "buy")):
            await player.log_in(user)
            entity = player.desk.mirror.tradable[0].id
            terms = {"side": side, "mtu": 7, "segments": [[20, 50]]}
            await player.desk.client.add_order(
                OrderEntry(market="DAM", day=DAY, entity=entity, **terms)
            )
        await change_seat(house, "clearing-house")
        bar = operator.workspace.practice_bar
        operator.click(bar.to_results)
        await until(lambda: not bar.to_results.isEnabled() and bar.next_gate.isEnabled())

        async def go_to(gate):
            await operator.screen("statements")
            await until(
                lambda: bar.to_results.text() == f"Go to: {gate}" and bar.to_results.isEnabled()
            )
            operator.click(bar.to_results)

        await go_to("Initial statements")
        mine, all_of_them = await me.screen("statements"), await house.screen("statements")
        await until(lambda: mine.stage.text() == "Initial statement")
        assert (await open_row(me, mine.outline, "Energy")).amount == -1000
        trade = await open_row(me, mine.outline, "06:00–07:00")
        assert (trade.bought, trade.price, trade.amount) == (20, 50, -1000)

        await open_row(me, mine.outline, "Trading fee")
        await me.act(mine.buttons["object"], amount="0,40", reason="A discount was agreed")
        day = await house.screen("day")
        (errand,) = await until(
            lambda: day.errands.findItems("Decide 1", Qt.MatchFlag.MatchStartsWith)
        )
        day.errands.itemClicked.emit(errand)
        await house.act(all_of_them.matters.buttons["uphold-objection"], reason="So it was")
        await go_to("Final statements")
        await until(lambda: mine.stage.text() == "Final statement")
        await change_seat(operator, "clearing-member")
        member = await operator.screen("statements")
        await until(lambda: member.matters.invoices.items)

        for name in ("pdf", "xlsx"):
            me.click(mine.buttons[name])
        operator.click(member.matters.buttons["invoice"])
        statement = await pdf_text(saved, "statement-*.pdf")
        assert all(each in statement for each in ("=1+1 <b>x</b>", "-1,000.60", "06:00–07:00"))
        assert "To pay (€) 1,000.60" in await pdf_text(saved, "invoice-*.pdf")
        await until(lambda: me.told("Exported", 2))
        summary, _, trades = read_sheets(next(saved.glob("*.xlsx")))
        assert summary.rows[1][1] == "=1+1 <b>x</b>" and trades.rows[1][-1] == -1000

        assert me.desk.mirror.limit.used > 1000
        await operator.act(member.matters.buttons["pay"])
        await until(lambda: me.desk.mirror.limit.used == 0)
        ledger = await house.screen("ledger")
        assert (await open_row(house, ledger.outline, "Bank")).amount == Decimal("-1000.60")
        assert ledger.outline.items[0].node.amount == 0

    play(story)
