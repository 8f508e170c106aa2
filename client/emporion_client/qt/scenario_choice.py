"""Choosing a shipped scenario in the start window."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import Qt

from emporion_client.qt.screens.briefing import in_my_language
from emporion_client.qt.widgets import Choice, tooltip
from emporion_client.state.lesson.situation import SCENARIO
from emporion_shared.language import tr
from emporion_shared.scenario_files import LESSONS, Settings, read_scenario_files


@cache
def settings_of(name: str) -> Settings:
    return read_scenario_files(name)[-1].whole


def title_of(name: str) -> str:
    return in_my_language(settings_of(name)["title"]) if name in (*LESSONS, SCENARIO) else name


def scenario_choice(chosen: Callable[[], object]) -> Choice[str]:
    choice: Choice[str] = Choice(tr("Scenario"), chosen)
    choice.offer((name, title_of(name)) for name in LESSONS)
    for index, name in enumerate(LESSONS):
        briefing = tooltip(in_my_language(settings_of(name)["briefing"]))
        choice.setItemData(index, briefing, Qt.ItemDataRole.ToolTipRole)
    return choice
