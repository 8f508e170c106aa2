"""The desk in Greek."""

import asyncio
import os
import re
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QLabel, QLineEdit

from emporion_client.qt.kiosk.kiosk import Kiosk
from emporion_client.qt.languages import machine_language, remember_language, use_language
from emporion_client.sdk import Client
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.mirror import AuctionKey
from emporion_shared.language import spoken
from emporion_shared.registry import Role
from tests.client.qt.fitting import misfits
from tests.client.qt.player import until
from tests.client.qt.words import words_in

# Names, keys, files, clauses, and the values of settings, which are typed as they are shown.
SAME_IN_GREEK = (
    r"Emporion|English|Excel|[Ee]-mail|Ctrl|Shift|Enter|http\S+|\S+\.(xlsx|csv)|\d(\.\d+){2,}",
    r"true|false|reject|reduce",
)
ENGLISH = re.compile(r"[A-Za-z][a-z]{2}|\d{4}-\d\d-\d\d|\d,\d{3}\.\d|\d\.\d\d? ?(€|MW|$)")
# The docking and plotting libraries', of controls that the desk does not show.
UNSEEN = {"Show View", "Minimize", "Export...", "Pin Active Tab (Press Ctrl to Pin Group)"}


@pytest.fixture(autouse=True)
def qt_in_english_afterwards(qapp):
    yield
    use_language("en")


async def one_user_of_each_role(servers):
    """Their names, and all the words in the names of the market's companies, units and users."""
    async with Client(servers.url) as operator:
        await operator.log_in("operator", servers.passwords["operator"])
        company = (await operator.registry()).participants[0]["id"]
        reader = {"user": "reader", "role": Role.READ_ONLY, "participant": company}
        servers.passwords |= (await operator.change_registry(users=[reader])).passwords
        registry = await operator.registry()
    users = {
        user["role"]: user["user"] for user in registry.users if user["user"] in servers.passwords
    }
    assert users.keys() == set(Role)
    records = *registry.participants, *registry.entities, *registry.users
    free = "name", "user", "full_name", "email", "licence", "certificate", "balance_contract"
    names = {record.get(column, "") for record in records for column in free}
    return users.values(), sorted(filter(None, names), key=len, reverse=True)


def test_every_screen_of_every_role_is_in_greek_and_fits_a_small_display(play, servers):
    servers.mock("--no-robots", "--at", "D-1 16:00")

    async def story(me):
        users, names = await one_user_of_each_role(servers)
        remember_language("el")
        use_language()
        seen = set(words_in(me.launcher.show_start()))
        me.launcher.start.url.setText(servers.url)
        cramped = []
        for user in users:
            await me.log_in(user)
            me.desk.select(AuctionKey(date(2026, 6, 10), "DAM"))
            for name in me.workspace.docks:
                screen = await me.screen(name)
                await until(lambda: screen.hint.text() != "Φόρτωση…")  # noqa: B023
                seen |= set(words_in(screen))
                cramped += await misfits(me, name)
            seen |= set(words_in(me.window))
            await me.launcher.shut_down()
        assert len(seen) > 500
        allowed = re.compile("|".join([*map(re.escape, names), *SAME_IN_GREEK]))
        left = [words for words in seen - UNSEEN if ENGLISH.search(allowed.sub("", words))]
        assert not left, "\n".join(left)
        assert not cramped, "\n".join(cramped)

    play(story)


def test_quarter_hours_and_long_names_fit_too(play, servers):
    servers.mock("--no-robots", "--profile", "today")

    async def story(me):
        async with Client(servers.url) as operator:
            await operator.log_in("operator", servers.passwords["operator"])
            entities = (await operator.registry()).entities
            unit = next(each for each in entities if each["id"] == "KERAVNOS-CCGT")
            name = "Μονάδα Συνδυασμένου Κύκλου Φυσικού Αερίου Αγίου Νικολάου II"
            await operator.change_registry(entities=[unit | {"name": name}])
        remember_language("el")
        use_language()
        await me.log_in("producer")
        await me.add_block("20", "90")
        for name in ("curves", "blocks", "results", "position"):
            screen = await me.screen(name)
            await until(lambda: screen.hint.text() != "Φόρτωση…")  # noqa: B023
            assert await misfits(me, name) == []

    play(story)


def test_a_trader_chooses_greek_and_it_follows_them(play, servers, monkeypatch, tmp_path):
    servers.mock("--no-robots")

    async def story(me):
        start = me.launcher.show_start(servers.url)
        start.user.setText("supplier")
        start.language.choose("el")
        start = me.launcher.start
        assert (start.log_in.text(), start.user.text()) == ("Σύνδεση", "supplier")
        assert machine_language() == "el"
        await me.log_in("supplier")

        curves = await me.screen("curves")
        await me.type_cells(curves.grid, 0, "1.255", "1.234,5")
        assert "μπορεί να είναι 1,255 ή 1255" in curves.model.rows[0].note
        await me.type_cells(curves.grid, 0, "1,255")
        curves.grid.fill.trigger()
        curves.grid.selectRow(23)
        next(each for each in curves.grid.actions() if each.text() == "Αντιγραφή").trigger()
        assert QGuiApplication.clipboard().text().split() == ["1,255", "1234,50"]
        curves.catch_up()
        me.click(curves.send)
        await me.answer("Υποβολή")
        await until(lambda: len(me.desk.mirror.orders) == 24)
        sent = {tuple(order.segments[0][:2]) for order in me.desk.mirror.orders.values()}
        assert sent == {(Decimal("1.255"), Decimal("1234.5"))}

        dialog = QFileDialog(me.window, options=QFileDialog.Option.DontUseNativeDialog)
        assert "Ό&νομα αρχείου:" in [each.text() for each in dialog.findChildren(QLabel)]
        assert QLineEdit(dialog).createStandardContextMenu().actions()[0].text().startswith("&Αν")
        await me.launcher.shut_down()

        monkeypatch.setenv("EMPORION_HOME", str(tmp_path / "another machine"))
        use_language()
        assert spoken() == "en"
        await me.log_in("supplier")
        assert me.workspace.docks["curves"].windowTitle() == "Καμπύλες"
        me.press("English")
        curves = await me.screen("curves")
        assert curves.model.index(0, curves.model.first_input).data() == "1.255"
        assert me.workspace.docks["curves"].windowTitle() == "Curves"

        async with DeskClient(servers.url) as operator:
            await operator.log_in("operator", servers.passwords["operator"])
            key = (await operator.act("add-access-point", {"name": "Desk 1"})).secret
        await me.launcher.shut_down()
        me.launcher = Kiosk(servers.url, me.exit_codes.append)
        me.launcher.show_start().key.setText(key)
        me.launcher.start.language.choose("el")
        await me.log_in("supplier")
        assert me.desk.session.preferences.language == "el"
        me.press("Αποσύνδεση")
        await me.answer("Αποσύνδεση")
        await until(lambda: me.window is None)
        await asyncio.sleep(0.01)
        assert (me.launcher.start.log_in.text(), machine_language()) == ("Log in", "en")

    play(story)


@pytest.mark.skipif(sys.platform != "linux", reason="others do not take it from the environment")
def test_the_first_start_follows_the_system():
    script = "from emporion_client.qt.languages import *; print(machine_language())"
    system = os.environ | {"LANGUAGE": "", "LC_ALL": "el_GR.UTF-8"}
    assert subprocess.check_output([sys.executable, "-c", script], env=system).strip() == b"el"
