"""A strip under the header: what became of orders that got no answer. It stays until it is read."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.widgets import Banner, button, label, row
from emporion_client.sdk import Unconfirmed
from emporion_client.state.sendings import Sending
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.terms import offer_of

MOST_SHOWN = 3


def is_outdated(banner: Banner, desk: Desk) -> bool:
    """Whether it still calls unconfirmed what is known by now."""
    open_yet = any(each.taken is None for each in desk.session.preferences.sendings)
    return not open_yet and banner.text() == wording.failure_text(Unconfirmed("", None))


class Fates(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._shown: list[Sending] = []
        self.setProperty("look", "fates")
        self.words = label("", wrap=True)
        self.noted = button(tr("Understood"), lambda: desk.session.dismiss(self._shown))
        line = row(self.words, self.noted)
        line.setContentsMargins(9, 5, 9, 5)
        line.setStretch(0, 1)
        line.setAlignment(self.noted, Qt.AlignmentFlag.AlignTop)
        self.setLayout(line)
        self.hide()
        desk.changed.connect(self._heard)

    def refresh(self) -> None:
        self._shown = self._desk.session.unanswered[:MOST_SHOWN]
        self.words.setText("\n".join(map(self._line, self._shown)))
        self.noted.setVisible(any(each.taken is not None for each in self._shown))
        self.setVisible(bool(self._shown))

    def _heard(self, topic: str) -> None:
        if topic in ("sendings", "selection"):
            self.refresh()

    def _line(self, sending: Sending) -> str:
        known = {
            "time": wording.time_text(sending.time, self._desk.zone, seconds=True),
            "what": self._what(sending),
        }
        if sending.taken is None:
            return tr("Unconfirmed: {what}, sent at {time}. The desk keeps asking.", **known)
        if sending.taken:
            return tr("Taken: {what}, sent at {time}. Do not send it again.", **known)
        return tr("Not taken: {what}, sent at {time}. Send it again if you still want it.", **known)

    def _what(self, sending: Sending) -> str:
        zone = self._desk.zone
        if sending.offers:
            return "; ".join(wording.offer_text(e.day, offer_of(e), zone) for e in sending.offers)
        if sending.withdraws:
            words = tr_count(
                "the withdrawal of {count} order", "the withdrawal of {count} orders", sending.count
            )
        else:
            words = tr_count("{count} change of orders", "{count} changes of orders", sending.count)
        if (place := sending.place) is None:
            return words
        continuous = place.market == CONTINUOUS
        return f"{words} ({tr('Continuous') if continuous else wording.auction_text(place)})"
