"""The Measures screen. Everyone sees what is in force (3.7.3.4(2)); the operator decides it."""

from functools import partial

from PySide6.QtWidgets import QLayout, QMenu

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, participants, perform
from emporion_client.qt.console.lists import FetchedListing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button
from emporion_shared.console import ACTIONS, MEASURES
from emporion_shared.language import text, tr
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import Measure
from emporion_shared.messages.market import Auction
from emporion_shared.registry import Role

_STATES = {
    "in_force": text("In force"),
    "lifted": text("Lifted"),
    "over": text("Over"),
    "given": text("Given"),
}


class MeasuresScreen(FetchedListing[Measure]):
    NAME, TITLE = "measures", text("Measures")

    def build(self) -> QLayout:
        self._measures: Fetched[list[Measure]] = Fetched(self)
        self.menu, take = QMenu(self), button(tr("Take a measure"))
        for name in (each for each in MEASURES if each in ACTIONS):
            self.menu.addAction(f"{MEASURES[name].translated()}…", partial(self._start, name))
        take.setMenu(self.menu)
        self.product = action_button("suspend-product", self._start)
        self.lift = action_button("lift", self._lift)
        return self.build_fetched([], [take, self.product, self.lift] * self.desk.operates)

    def refresh(self, auction: Auction) -> None:
        desk = self.desk
        fetch = partial(desk.client.console_list, Page[Measure], "measures")
        measures = self._measures.get("all", fetch, self.version)
        columns: list[Column[Measure]] = [
            Column(
                tr("Taken"), lambda m: wording.time_text(m.time, desk.zone), order=lambda m: m.time,
            ),
            Column(tr("Measure"), lambda measure: wording.named(MEASURES, measure.kind)),
            Column(tr("Against"), lambda measure: measure.participant or tr("Everyone")),
            Column(
                tr("State"),
                lambda measure: wording.named(_STATES, measure.state),
                colour=lambda measure: theme().bad if measure.state == "in_force" else None,
            ),
            Column(tr("Scope"), lambda measure: measure.scope.translated()),
            Column(tr("Reason"), lambda measure: measure.reason, wraps=True),
        ]  # fmt: skip
        hint = self._measures.status if measures is None else tr("No measure has been taken.")
        self.show_matching(reversed(measures or ()), columns, hint)
        self.enable_buttons()

    def enable_buttons(self) -> None:
        self.lift.setEnabled(self.chosen is not None and self.chosen.state == "in_force")

    def _start(self, name: str) -> None:
        self.desk.tasks.start(self._take(name))

    async def _take(self, name: str) -> None:
        desk = self.desk
        names = dict(await participants(desk))
        traders = [
            (each["user"], f"{names[each['participant']]} · {each['user']}")
            for each in (await desk.client.registry()).users
            if each["role"] == Role.TRADER
        ]
        options = {"participant": list(names.items()), "user": traders}
        usual = {"first_day": str(desk.key.day)} if desk.key else {}
        await perform(self, desk, name, usual=usual, options=options)

    def _lift(self, name: str) -> None:
        if measure := self.chosen:
            subject = wording.named(MEASURES, measure.kind)
            self.desk.tasks.start(perform(self, self.desk, name, subject, {"id": measure.id}))
