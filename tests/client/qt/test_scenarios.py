from tests.client.qt.player import until


def test_a_scenario_is_chosen_briefed_and_given_an_event(play):
    async def story(me):
        start = me.launcher.show_start()
        start.scenario.choose("forward-nomination")
        assert (start.seat.value, start.at.value) == ("producer", "D-2 15:00")
        start.scenario.choose("clock-change")
        assert start.day.date().toPython().isoformat() == "2026-10-25"
        start.seat.choose("operator")
        me.click(start.start)
        await me.arrive()
        briefing = me.workspace.screen_named("briefing")
        await until(lambda: briefing.isVisible() and briefing.hint.isHidden())
        assert "25 hours" in briefing.story.text() and "Board" in briefing.objectives.text()

        me.click(briefing.go_on)
        board = me.workspace.screen_named("board")
        await until(lambda: board.isVisible() and board.hint.isHidden())
        board.spring.menu().actions()[0].trigger()
        await me.fill(unit="KERAVNOS-CCGT", hours="02:00B-05:00")
        await me.answer("Next")
        assert "outage of Keravnos Gas 1" in await me.answer("Unit outage")
        await until(
            lambda: any(m.code == "spring_outage" for m in me.desk.mirror.messages.values())
        )

    play(story)
