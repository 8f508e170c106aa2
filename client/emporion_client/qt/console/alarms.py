"""The operator's alarm bar. It stays above every screen until each alarm has been dealt with."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.console.board import act_on
from emporion_client.qt.desk import Desk
from emporion_client.qt.widgets import column, label, row
from emporion_client.state.alarms import HeldGate, held_gates, standing_alarms
from emporion_shared.console import FORWARD_GATES, gate_text
from emporion_shared.language import tr, tr_count

MOST_SHOWN = 2


class AlarmBar(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._held: list[HeldGate] = []
        self.setProperty("look", "alarms")
        self.words, self.question = label("", wrap=True), label("", "strong", wrap=True)
        self.buttons = {
            name: action_button(name, self._decide)
            for name in ("delay", "extend-forward", "let-close")
        }
        acknowledge = partial(perform, self, desk, "acknowledge")
        self.acknowledge = action_button("acknowledge", lambda _: desk.tasks.start(acknowledge()))
        lines = row(self.words, self.acknowledge), row(self.question, *self.buttons.values())
        for line in lines:
            line.setStretch(0, 1)
        lines[0].setAlignment(self.acknowledge, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(*lines, margin=8))
        self.hide()
        desk.changed.connect(self._heard)
        desk.ticked.connect(self._count_down)

    def refresh(self) -> None:
        if not self._desk.operates:
            return
        mirror = self._desk.mirror
        self._held = list(held_gates(mirror.auctions.values()))
        alarms = standing_alarms(mirror.messages.values())
        self.words.setText("\n".join(map(wording.problem_text, alarms[-MOST_SHOWN:])))
        self.words.setVisible(bool(alarms))
        self.acknowledge.setVisible(bool(alarms) and not self._held)
        self.question.setVisible(bool(self._held))
        forward = bool(self._held) and self._held[0].gate in FORWARD_GATES
        for name, each in self.buttons.items():
            each.setVisible(bool(self._held) and name != ("delay" if forward else "extend-forward"))
        self.setVisible(bool(alarms or self._held))
        self._count_down()

    def _heard(self, topic: str) -> None:
        if topic in ("auctions", "messages", "selection"):
            self.refresh()

    def _count_down(self) -> None:
        if not self._held:
            return
        first, *others = self._held
        words = tr(
            "Held for {day}: {gate}. Decide within {time}, or it opens again by itself.",
            day=wording.day_text(first.auction.day, "ddd d MMM"), gate=gate_text(first.gate),
            time=wording.countdown_text(first.until - self._desk.mirror.now()),
        )  # fmt: skip
        if others:
            more = tr_count("{count} more is held.", "{count} more are held.", len(others))
            words = f"{words} {more}"
        self.question.setText(words)

    def _decide(self, name: str) -> None:
        if self._held:
            self._desk.tasks.start(act_on(self, self._desk, self._held[0].auction, name))
