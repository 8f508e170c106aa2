"""The way into the lesson, in the start window."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from emporion_client.qt.widgets import button, column, label, row
from emporion_client.state.lesson.situation import SCENARIO, SEAT
from emporion_shared.language import tr


class LessonCard(QFrame):
    def __init__(self, practise: Callable[[list[str], str], object]) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.take = button(
            tr("Take the first lesson"),
            lambda: practise([f"--scenario={SCENARIO}", "--speed=0"], SEAT),
            "primary",
        )
        words = label(tr("Be led through a producer's day, step by step."), "muted", wrap=True)
        line = row(words, self.take, spacing=12)
        line.setStretch(0, 1)
        self.setLayout(
            column(label(tr("New to this market?"), "title"), line, spacing=9, margin=16)
        )
