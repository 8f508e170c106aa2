"""The Surveillance screen: the alerts of the open days, and what was made of each (2.1.2(5))."""

from collections.abc import Hashable
from datetime import date
from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.console.lists import FetchedListing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.wording import day_text, named
from emporion_shared.console import VERDICTS
from emporion_shared.language import text, tr
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import Alert
from emporion_shared.messages.market import Auction

_KINDS = {
    "own_trade": text("Trade within one participant"),
    "withheld": text("Withheld capacity"),
    "cancellations": text("Burst of cancellations"),
    "far_price": text("Price far off the market"),
}


class SurveillanceScreen(FetchedListing[Alert]):
    NAME, TITLE = "surveillance", text("Surveillance")

    def build(self) -> QLayout:
        self._alerts: Fetched[list[Alert]] = Fetched(self)
        self.review = action_button("review-alert", self._review)
        layout = self.build_fetched([], [self.review])
        self.table.activated.connect(self.review.click)
        return layout

    def key_of_row(self, item: Alert) -> Hashable:
        return item.day, item.id

    def refresh(self, auction: Auction) -> None:
        fetch = partial(self._fetch, auction.day)
        alerts = self._alerts.get(auction.day, fetch, self.version)
        columns: list[Column[Alert]] = [
            Column(
                tr("Finding"),
                lambda a: named(VERDICTS, a.verdict) if a.verdict else tr("To review"),
                colour=lambda alert: None if alert.verdict else theme().warning,
            ),
            Column(tr("Day"), lambda a: day_text(a.day, "ddd d MMM"), order=lambda a: a.day),
            Column(tr("Sign"), lambda alert: named(_KINDS, alert.kind)),
            Column(tr("Participant"), lambda alert: alert.participant),
            Column(
                tr("What was seen"),
                lambda alert: " — ".join(filter(None, (alert.words.translated(), alert.note))),
                wraps=True,
            ),
        ]
        hint = self._alerts.status if alerts is None else tr("No alerts for the open days.")
        self.show_matching(sorted(alerts or (), key=lambda a: bool(a.verdict)), columns, hint)
        self.summary.setText(tr("An alert is a reason to look, and no proof of abuse."))
        self.enable_buttons()

    def enable_buttons(self) -> None:
        self.review.setEnabled(self.chosen is not None)

    async def _fetch(self, chosen: date) -> list[Alert]:
        """The chosen day's too, which may have ended."""
        listed = partial(self.desk.client.console_list, Page[Alert], "alerts")
        alerts = await listed()
        return alerts if any(a.day == chosen for a in alerts) else alerts + await listed(day=chosen)

    def _review(self, name: str) -> None:
        if alert := self.chosen:
            given = {"day": str(alert.day), "id": alert.id}
            self.desk.tasks.start(perform(self, self.desk, name, alert.participant, given))
