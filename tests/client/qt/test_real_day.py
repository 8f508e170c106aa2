from PySide6.QtWidgets import QLabel

from tests.client.qt.player import until
from tests.exchange.replay.workbooks import whole_day, write_day


def test_a_real_day_is_chosen_named_and_compared_with_the_published_prices(play, tmp_path):
    async def story(me):
        start = me.launcher.show_start()
        start.real_day.open_folder(tmp_path)
        assert "has all three of HEnEx's workbooks" in start.banner.text()
        assert start.banner.isVisible() and start.day.isVisible()

        write_day(tmp_path, whole_day(), "20250212")
        write_day(tmp_path, {"BLKORDRs": whole_day()["BLKORDRs"]}, "20250213")
        start.real_day.open_folder(tmp_path)
        assert start.real_day.day.currentText() == "The real Wed 12 Feb 2025"
        assert not (start.banner.isVisible() or start.day.isVisible())
        me.click(start.start)
        await me.arrive()
        bar = me.workspace.practice_bar
        assert any("REAL DAY 2025-02-12" in each.text() for each in bar.findChildren(QLabel))

        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "24", "900")
        assert "1 added" in await me.send(curves)
        me.click(bar.to_results)
        results = me.workspace.screen_named("results")
        await until(lambda: results.isVisible() and results.published_mean.value.text())
        assert (results.mean.value.text(), results.published_mean.value.text()) == (
            "66.00",
            "65.50",
        )
        debrief = await me.screen("debrief")
        await until(lambda: "on a real day no robot" in debrief.banner.text())
        assert debrief.debrief.profit.total.robot is None

    play(story)
