"""A supplier plays the day-ahead market alone, and reads the debrief."""

from tests.client.qt.player import pdf_text, until


def test_the_debrief_from_the_first_bid_to_the_readiness_report(play, servers, saved):
    servers.mock("--profile", "decoupled")

    async def story(supplier, operator):
        await supplier.log_in("supplier")
        curves = await supplier.screen("curves")
        await supplier.type_cells(curves.grid, 0, "10", "500")
        await supplier.send(curves)
        screen = await supplier.screen("debrief")
        await until(lambda: screen.debrief)
        assert "The day is not over" in screen.banner.text()
        assert screen.tabs.currentWidget() is screen.timeline

        await operator.log_in("operator")
        await operator.desk.client.set_clock(to="D-1 13:00")
        await until(lambda: screen.figures["lead"].value.text().startswith("-"))
        assert "provisional" in screen.banner.text()
        total = screen.profit.table.items[-1]
        assert screen.figures["own"].value.text() == f"{total.own:,.0f} €"
        assert screen.delivery.table.items[0].energy < 0
        assert "Better: Follow the forecast" in screen.timeline.detail.toPlainText()
        screen.timeline.only_mistakes.click()
        assert {entry.tone for entry in screen.timeline.table.items} == {"mistake"}
        await until(lambda: [place.rank for place in screen.places.items] == [1])

        screen.tabs.setCurrentWidget(screen.readiness)
        await until(screen.readiness.pdf.isEnabled)
        supplier.click(screen.readiness.pdf)
        report = await pdf_text(saved, "readiness-supplier.pdf")
        assert "3.4.3(4)" in report and "Performed 1 of the 7 tasks" in report
        assert "buy 10 MW in MTU 1" in report and "no continuous trading" in report

    play(story)
