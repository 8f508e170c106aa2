"""Building a real exchange in the window."""

import json

import pytest
from PySide6.QtWidgets import QTableView

from emporion_client.qt import dialogs
from emporion_client.qt.widgets import Banner
from emporion_shared.codes import complete_eic
from emporion_shared.sheets.writing import write_sheets
from tests.client.qt.player import until
from tests.servers import emporion

PARTY, OTHER, UNIT = (
    complete_eic(stem) for stem in ("29XTEST00000001", "29XTEST00000002", "29WTEST00000001")
)


@pytest.fixture
def empty(servers):
    accounts = json.loads(emporion("init", "--data", servers.folder, "--json").stdout)
    servers.start("serve").passwords["operator"] = accounts["accounts"][0]["password"]
    return servers


async def fill(player, **values):
    await player.fill(**values)
    await player.answer("Save")


async def take_passwords(player):
    table = (await player.dialog()).findChild(QTableView)
    player.servers.passwords |= dict(table.values()[1:])
    await player.answer("Close")


async def records(player, name, count):
    screen = await player.screen(name)
    await until(lambda: hasattr(screen, "registry") and len(screen.table.items) == count)
    return screen


def test_an_applicant_becomes_a_participant_that_has_a_limit(play, empty):
    async def story(operator, house, trader):
        await operator.log_in("operator")
        screen = await records(operator, "participants", 0)
        operator.click(screen.add)
        await fill(
            operator, id="ZEFYROS", name="<b>Ζέφυρος</b>", eic=PARTY[:-1] + "!",
            acer_code="A0000001X.GR", capacities=["Producer"], markets=["Day-ahead"],
            clearing_member="*", balance_contract="BRP-1",
        )  # fmt: skip
        assert "is not an EIC code" in (await operator.dialog()).findChild(Banner).text()
        await fill(operator, eic=PARTY)

        async def step(name, verb, status):
            await records(operator, "participants", 1)
            screen.table.selectRow(0)
            screen.banner.say()
            operator.click(screen.steps[name])
            await operator.answer(verb)
            await until(lambda: screen.banner.text() and screen.table.items[0]["status"] == status)
            return screen.banner.text()

        await step("approve", "Approve", "approved")
        assert "certified trader (3.4.2(3))" in await step("activate", "Activate", "approved")

        users = await records(operator, "users", 1)
        for user in (
            {"user": "trader", "role": "trader", "participant": "ZEFYROS", "certificate": "C-1"},
            {"user": "house", "role": "clearing_house"},
        ):
            operator.click(users.add)
            await fill(operator, **user)
            await take_passwords(operator)
        await step("activate", "Activate", "active")

        await trader.log_in("trader")
        assert trader.workspace.header.who.value.text() == "<b>Ζέφυρος</b>"
        operator.click((await records(operator, "entities", 0)).add)
        await fill(
            operator, id="U1", name="Unit", participant="ZEFYROS", kind="generating_unit",
            eic=UNIT, capacity="120,5",
        )  # fmt: skip
        (entity,) = await until(lambda: trader.desk.mirror.tradable)
        assert str(entity.capacity) == "120.500"

        await house.log_in("house")
        limits = await house.screen("limits")
        await until(lambda: limits.table.items)
        limits.table.selectRow(0)
        house.click(limits.set_limit)
        await fill(house, limit="1 000 000")
        await until(lambda: trader.workspace.header.limit.value.text() == "0 of 1,000,000")

        trader.press("Membership and limits…")
        await trader.answer("Our own limit…")
        await fill(trader, limit="5000")
        await until(lambda: trader.desk.mirror.limit.limit == 5000)

    play(story)


def test_a_workbook_lists_every_wrong_row_and_an_export_reads_back(
    play, empty, tmp_path, monkeypatch
):
    path, exported = tmp_path / "registry.xlsx", tmp_path / "exported.xlsx"

    def write(eic, owner, capacity):
        participants = [
            ["Κωδικός", "Επωνυμία", "Capacities", "EIC", "ACER code"],
            ["A", "=Alpha", "Παραγωγός", PARTY, "A0000001X.GR"],
            ["B", "Beta", "Supplier, Trader", eic, "A0000002X.GR"],
        ]
        entities = [
            ["Our units"],
            ["Code", "Name", "Participant", "Kind", "Zone", "EIC code", "Capacity (MW)"],
            ["U1", "Unit", owner, "Generating unit", "GR", UNIT, capacity],
        ]
        write_sheets(path, {"Sheet1": participants, "Entities": entities})

    async def save_as(*_, **__):
        return exported

    monkeypatch.setattr(dialogs, "ask_sheet_to_save", save_as)

    async def story(operator):
        await operator.log_in("operator")
        screen = await records(operator, "participants", 0)
        write("29XWRONG", "C", "many")
        screen.import_file(path)
        tables = (await operator.dialog()).findChildren(QTableView)
        causes = {(row[0], row[1]) for table in tables for row in table.values()[1:] if row[1]}
        assert sorted(cause.partition(":")[0] for _, cause in causes) == ["Capacity (MW)", "EIC"]
        assert {line for line, _ in causes} == {3}
        assert any("“C” is not a registered participant" in cause for _, cause in causes)
        assert "2 rows are wrong" in await operator.answer("Close")
        assert (await operator.desk.client.registry()).participants == []

        write(OTHER, "=Alpha", "400")
        screen.import_file(path)
        assert "All 3 rows are right" in await operator.answer("Import")
        await records(operator, "participants", 2)
        assert screen.table.items[1]["capacities"] == "supplier trader"

        operator.click(screen.export)
        await until(exported.exists)
        screen.import_file(exported)
        assert "The file holds nothing new" in await operator.answer("Close")

    play(story)
