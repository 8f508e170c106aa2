"""An instructor hosts from the start window, and two trainees join."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QTableView

from emporion_client.qt.classroom import hosting
from tests.client.qt.player import until


async def join(player, code, name, company):
    start = player.launcher.start or player.launcher.show_start()
    player.type(start.classes.code, code)
    if "joined the class as" in " ".join(await player.labels()):
        await player.answer("I am someone else")
    dialog = await player.dialog()
    dialog.findChild(QLineEdit).setText(name)
    dialog.findChild(QTableView).select([company])
    await player.answer("Join")
    await player.arrive()


def test_a_class_from_its_invitation_to_a_rewind_and_the_debrief(play, monkeypatch):
    monkeypatch.setattr(hosting, "own_networks", list)

    async def story(instructor, one, two):
        instructor.click(instructor.launcher.show_start().classes.host)
        assert (await instructor.dialog()).findChild(QComboBox).value == "127.0.0.1"
        await instructor.answer("Host it")
        await instructor.arrive()
        room = await instructor.screen("class")
        code = await until(room.code.text)

        start = one.launcher.show_start()
        one.type(start.classes.code, code[:-1])
        assert "An invitation is a code" in start.banner.text()
        await join(one, code.lower(), "<b>Eleni</b>", "ALKYON")
        await join(two, room.room.address, "Petros", "ALKYON")
        assert not hasattr(one.workspace.practice_bar, "pause")
        switch = one.workspace.practice_bar.ready
        await until(lambda: switch.status.text() == "With Petros")
        switch.ready.click()
        await until(lambda: "1 of 2 are ready" in room.readiness.text())

        room.table.select(["petros"])
        await until(room.buttons["move"].isEnabled)
        instructor.click(room.buttons["move"])
        (await instructor.dialog()).findChild(QTableView).select(["AMONI"])
        await instructor.answer("Move")
        await until(lambda: two.desk.mirror.account.participant.id == "AMONI")

        curves = await one.screen("curves")
        await one.type_cells(curves.grid, 0, "10", "500")
        await one.send(curves)
        bar = instructor.workspace.practice_bar
        for phase, step in (("validating", bar.next_gate), ("final", room.buttons["stop"])):
            gate = room.room.gate
            instructor.click(step)
            await until(lambda gate=gate, phase=phase: one.desk.auction.phase == phase and (
                one.desk.mirror.now() >= gate.stop
            ))  # fmt: skip
        await until(lambda: one.desk.mirror.trades and "CRIDA1" in room.readiness.text())
        assert not one.desk.offers_what_if(one.desk.auction)
        room.switches["debriefing"].click()
        await instructor.answer("Open it")
        await until(lambda: one.desk.offers_what_if(one.desk.auction))
        assert one.workspace.screen_named("debrief").isVisible()

        before = [each.desk for each in (instructor, one, two)]
        instructor.click(room.buttons["rewind"])
        await instructor.answer("Rewind")
        await until(lambda: not {instructor.desk, one.desk, two.desk} & set(before))
        assert one.desk.mirror.trades == {} and one.desk.is_open(one.desk.auction)
        assert len(one.desk.mirror.book(one.desk.key)) == 1

        instructor.window.close()
        assert "2 trainees are connected" in await instructor.answer("Back")
        two.press("Log out")
        start = await until(lambda: two.launcher.start)
        two.type(start.classes.code, code)
        assert "as Petros" in await two.answer("Carry on")
        await two.arrive()
        assert two.desk.mirror.account.participant.id == "AMONI"

    play(story)
