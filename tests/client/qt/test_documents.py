"""XML documents, in and out of the window."""

import re

from PySide6.QtWidgets import QTableView

from tests.client.qt.player import drop, until
from tests.exchange.documents.inspecting import texts, tree
from tests.reference import ROOT

SAMPLE = (ROOT / "tests/cases/documents/capacities.xml").read_text("utf-8")


def test_capacities_come_in_and_schedules_and_reports_go_out(play, servers, saved, tmp_path):
    servers.mock("--no-robots", "--day", "2026-06-10", "--at", "D-1 14:00")
    path = tmp_path / "ΑΔΜΗΕ.xml"

    async def saved_tree(name):
        return tree(await until(lambda: (saved / name).exists() and (saved / name).read_bytes()))

    async def story(grid):
        await grid.log_in("system-operator")
        screen = await grid.loaded("capacities")
        path.write_text(SAMPLE.replace("1250.5", "&lt;b>x&lt;/b>"), "utf-8")
        drop(screen, path)
        await until(lambda: "Nothing was imported. Line 29: “<b>x</b>” is" in screen.banner.text())

        path.write_text(SAMPLE.replace(">450<", ">-450<"), "utf-8")
        drop(screen, path)
        first = (await grid.dialog()).findChild(QTableView).values()[1]
        assert first[:2] == [44, "Capacity: This cannot be negative"]
        assert "1 row is wrong" in await grid.answer("Close")

        path.write_text(re.sub(r">\s+<", "><", SAMPLE), "utf-16")
        screen.table.choose(screen.TABLES[1])
        screen.catch_up()
        drop(screen, path)
        assert len((await grid.dialog()).findChild(QTableView).values()) == 1 + 6
        assert "All 6 rows are right" in await grid.answer("Import")
        await until(lambda: "Changed: 3" in screen.banner.text())
        table = await grid.desk.client.table("border-capacities", grid.desk.key.day)
        assert "1250.5" in [row.get("capacity") for row in table.rows]

        schedules = await grid.screen("schedules")
        await until(lambda: schedules.document.isVisible() and schedules.table.items)
        schedules.after.choose("DAM")
        await until(lambda: schedules.catch_up() or schedules.document.isVisible())
        grid.click(schedules.document)
        root = await saved_tree("schedules-2026-06-10-DAM.xml")
        assert root.findtext("mRID") == "GR-20260610-DAM"

        grid.click((await grid.screen("trades")).remit)
        assert texts(await saved_tree("remit-2026-06-10.xml"), "*/ace")[0] == "EMPORION0.GR"

    play(story)
