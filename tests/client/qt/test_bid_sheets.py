"""A producer brings bids from a spreadsheet into the window, and takes them out again."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QRadioButton

from emporion_client.qt import dialogs
from emporion_client.qt.bids.preview import BidPreview
from emporion_shared.bid_sheets.reading import read_bids
from emporion_shared.sheets.files import read_sheets
from tests.client.qt.player import drop, until


async def preview_of(player):
    return (await player.dialog()).findChild(BidPreview)


def test_bids_go_from_a_sheet_to_the_book_and_back(play, servers, tmp_path, monkeypatch):
    servers.mock()
    path, saved = tmp_path / "προσφορές.csv", tmp_path / "saved.xlsx"

    async def save_there(*_, **__):
        return saved

    monkeypatch.setattr(dialogs, "ask_sheet_to_save", save_there)

    async def story(me):
        await me.log_in("producer")
        curves, unit = await me.screen("curves"), me.desk.mirror.tradable[0]
        typed = f"Προσφορές για {me.desk.key.day:%d/%m/%Y}\nΜονάδα;Πλευρά;Ώρα;Ποσότητα;Τιμή\n"
        typed += "".join(f"{unit.name};Πώληση;{hour};100,5;185,50\n" for hour in range(1, 25))

        path.write_bytes(typed.replace(";2;100,5", ";2;<b>x").encode("cp1253"))
        drop(curves, path)
        preview = await preview_of(me)
        assert preview.accepted is None and preview.faults.values()[1:] == [
            ["D4", "“<b>x” is not a number"]
        ]
        cell = preview.tabs.currentWidget().currentIndex()
        assert cell.data() == "<b>x" and cell.data(Qt.ItemDataRole.BackgroundRole)
        assert preview.summary.partial.isVisible()

        path.write_bytes(typed.encode("cp1253"))
        await me.answer("Read again")
        totals = (await preview_of(me)).summary.totals.values()[1:]
        assert totals == [[unit.name, "▼ Sell", 24, 2412, "185.50"]]
        assert "The sheet names the same day" in await me.answer("Make drafts")
        assert "Imported 24 curves" in curves.banner.text()
        assert (await me.send(curves)).startswith("Accepted")

        await me.paste(curves.grid, "Hour\t190\t200\n1\t0\t50\n2\t0\t0\n")
        preview = await preview_of(me)
        assert preview.accepted is None
        next(b for b in preview.findChildren(QRadioButton) if "Positive sells" in b.text()).click()
        await until(lambda: preview.accepted)
        assert "replaces 1 of your orders. It removes 1" in await me.answer("Make drafts")
        assert curves.send.text() == "Send 2 changes…"

        await curves.files.export()
        exported = [each.bid for each in read_bids(read_sheets(saved)).bids]
        assert exported == curves.bids_shown() and len(exported) == 23
        assert exported[0].terms.segments == ((50_000, 190_000, 200_000),)

        blocks = await me.screen("blocks")
        await blocks.files.save_template()
        *head, first = [list(row) for row in read_sheets(saved)[0].rows[:4]]
        first[2], first[6:8] = "base", [20, 190]
        copied = "\n".join("\t".join(map(str, row)) for row in [*head, first])
        QGuiApplication.clipboard().setText(copied)
        me.click(blocks.paste)
        await me.answer("Make drafts")
        assert (await me.send(blocks)).startswith("Accepted")
        assert len(me.desk.mirror.book(me.desk.key)) == 25
        me.workspace.screen_named("day").catch_up()  # so that it starts no fetch while closing

    play(story)
