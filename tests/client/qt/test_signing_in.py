"""Sessions and API keys, as their users meet them in the window."""

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QPushButton

from emporion_client.qt import api_keys
from emporion_client.sdk import Client, Refused
from emporion_shared.messages.api_keys import KeyEntry
from tests.client.qt.player import until


async def innermost(player, title):
    dialogs = player.window.findChildren
    return await until(
        lambda: next((d for d in dialogs(QDialog) if d.isVisible() and d.windowTitle() == title), 0)
    )


def push(player, dialog, words):
    player.click(next(b for b in dialog.findChildren(QPushButton) if b.text() == words))


def test_the_open_list_shows_a_keys_use_and_keeps_its_selection(play, servers, monkeypatch):
    monkeypatch.setattr(api_keys, "SECONDS_BETWEEN_LOOKS", 0.05)
    servers.mock("--no-robots")

    async def story(me):
        await me.log_in("supplier")
        me.press("API keys…")
        keys = await innermost(me, "API keys")
        issued = await me.desk.client.make_api_key(KeyEntry(name="bot"))
        await until(lambda: keys.table.items)
        assert keys.table.values()[1][-1] == "Never"
        keys.table.selectRow(0)
        async with Client(servers.url, api_key=issued.secret) as program:
            await program.account()
        await until(lambda: keys.table.values()[1][-1] != "Never")
        assert keys.table.chosen.name == "bot" and keys.revoke.isEnabled()
        push(me, keys, "Close")

    play(story)


def test_a_key_is_made_used_and_revoked_and_an_ended_session_keeps_its_drafts(play, servers):
    servers.mock("--no-robots")

    async def story(me, operator):
        await me.log_in("supplier")
        me.press("API keys…")
        keys = await innermost(me, "API keys")
        me.click(keys.new)
        form = await innermost(me, "New API key")
        me.qtbot.keyClicks(form.focusWidget(), "<b>bot")
        push(me, form, "Make the key")
        shown = await innermost(me, "The key for <b>bot")
        push(me, shown, "Copy")
        push(me, shown, "Close")
        push(me, keys, "Close")

        log = (await me.screen("messages")).log
        await until(lambda: "supplier made the API key “<b>bot”" in log.toPlainText())

        async with Client(servers.url, api_key=QGuiApplication.clipboard().text()) as program:
            assert (await program.account()).user == "supplier"
            await operator.log_in("operator")
            operator.press("API keys…")
            keys = await innermost(operator, "API keys")
            assert (keys.new.isVisible(), bool(keys.table.items[0].used)) == (False, True)
            keys.table.selectRow(0)
            operator.click(keys.revoke)
            push(operator, await innermost(operator, "Revoke <b>bot?"), "Revoke")
            await until(lambda: not keys.table.items)
            with pytest.raises(Refused):
                await program.account()

        await me.add_block("7", "55")
        drafts = me.desk.session._parts()["drafts"]
        password = await operator.desk.client.reset_password("supplier")
        start = await until(lambda: me.launcher.start)
        assert start.banner.text() == (
            "The exchange has given this user a new password. Your drafts are kept."
        )
        assert start.user.text() == "supplier"

        me.type(start.password, password)
        await me.arrive()
        assert me.desk.session._parts()["drafts"] == drafts != "[]"

        me.desk.mirror.clock = me.desk.mirror.clock.model_copy(update={"practice": False})
        strip = me.window.session_strip
        assert not strip.isVisible()
        me.desk.client.proved_at -= 11.5 * 3600
        me.desk.ticked.emit()
        assert strip.words.text() == "Your session ends in 30 minutes."
        me.click(strip.stay)
        await me.fill(Password="a slip")
        await me.answer("Stay logged in")
        await me.fill(Password=password)
        assert "Wrong password." in await me.answer("Stay logged in")
        await until(lambda: me.desk.client.seconds_left > 11.9 * 3600 and not strip.isVisible())

        before = me.desk.session  # in a practice market the desk logs in again by itself
        before.mirror.clock = before.mirror.clock.model_copy(update={"practice": True})
        before.client.proved_at -= 12 * 3600
        await before.client.log_out()
        await until(lambda: me.desk.session is not before)

        me.press("Log out")
        start = await until(lambda: me.launcher.start)
        start.user.setText("supplier")
        for _ in range(6):
            start.banner.say()
            me.type(start.password, "the old one")
            await until(lambda: start.banner.text() and start.log_in.isEnabled())
        waiting = start.banner.text()
        await until(lambda: start.banner.text() != waiting)
        assert start.banner.text().startswith("Too many wrong passwords. Try again in")

    play(story)
