"""The regulator's desk: the named data, and the publications that every role can save."""

import zipfile

from PySide6.QtGui import QDesktopServices

from tests.client.qt.player import until
from tests.exchange.publications.public import grids


def test_the_regulator_exports_named_data_and_saves_publications(play, servers, saved, monkeypatch):
    servers.mock("--profile", "decoupled", "--at", "D-1 14:00")
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))

    async def story(player):
        await player.log_in("regulator")
        named = await player.screen("named-data")
        named.kind.choose("Trades")
        await until(lambda: "Trade" in named.table.values([])[0])
        everyone, company = len(named.table.items), named.table.items[0][0]
        named.search.setText(company)
        await until(lambda: {row[0] for row in named.table.items} == {company})
        player.click(named.export)
        await until(lambda: player.told("Exported"))
        (rows,) = grids((saved / "20260610_DAM_Trades_named.xlsx").read_bytes()).values()
        assert (len(rows) - 1, rows[1][0]) == (everyone, company)
        named.kind.choose("Orders")
        named.market.choose("LIDA2")
        await until(lambda: "no final results" in named.table.hint)

        screen = await player.screen("publications")
        await until(lambda: screen.table.items)
        screen.form.choose(("el", "csv"))
        screen.table.select(each.id for each in screen.table.items if "DAM_Results" in each.id)
        player.click(screen.export)
        await until(lambda: player.told("Exported", 2))
        assert "Πώληση;10/06/2026" in (saved / "20260610_EL-DAM_Results_EL_v01.csv").read_text(
            "utf-8"
        )
        screen.table.select([])
        player.click(screen.export)
        await until(lambda: player.told("Exported", 3))
        with zipfile.ZipFile(saved / "20260610_publications.zip") as archive:
            assert len(archive.namelist()) == len(screen.table.items) > 10
        screen.daily.choose(False)
        await until(lambda: any("Participants" in each.id for each in screen.table.items))
        player.click(screen.page)
        assert opened == [f"{servers.url}/public/en/market"]
        assert opened[0] in screen.banner.text()  # since no browser was started

    play(story)
