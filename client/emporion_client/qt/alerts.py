"""Alerts: fills, removed orders, alarms and nearing gates, in a corner and with optional sound."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.header import NEAR, VERY_NEAR
from emporion_client.qt.widgets import Banner, column
from emporion_client.qt.wording import (
    auction_text,
    contract_hours,
    offer_text,
    problem_text,
    time_text,
)
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_client.state.ticket import continuous_rules_of
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.orders import Status, Trade
from emporion_shared.units import to_price, to_quantity

WIDTH, MOST_SHOWN, MILLISECONDS_SHOWN = 284, 3, 7000
MOST_FILLS_NAMED = 4
_ALERTING = {"alarm": "bad", "warning": "warning"}
_ALERTING_CODES = {"orders_rejected": "bad", "request_executed": "good", "continuous_reopened": ""}


class Alerts(QWidget):
    """Over the lower left corner, where they cover no button. A click dismisses them."""

    def __init__(self, desk: Desk, over: QWidget, indent: int = 0) -> None:
        super().__init__(over)
        self._indent = indent  # to keep off the lesson's buttons
        self._desk, self._over = desk, over
        self._warned: set[object] = set()
        self._watched_at = 0.0
        self.shown: list[Banner] = []
        self._box = column()
        self.setLayout(self._box)
        self.setFixedWidth(WIDTH)
        self.hide()
        over.installEventFilter(self)
        desk.alerted.connect(self.raise_alert)
        desk.news.connect(self._heard)
        desk.ticked.connect(self._watch_gates)
        desk.ticked.connect(self._watch_contracts)

    def raise_alert(self, words: str, tone: str) -> None:
        banner = Banner()
        banner.setProperty("floating", True)
        self._box.addWidget(banner)
        banner.say(words, tone)
        self.shown.append(banner)
        for old in self.shown[:-MOST_SHOWN]:
            self._dismiss(old)
        QTimer.singleShot(MILLISECONDS_SHOWN, banner, lambda: self._dismiss(banner))
        self._place()
        QApplication.alert(self._over)
        if self._desk.session.preferences.sound:
            QApplication.beep()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for banner in list(self.shown):
            self._dismiss(banner)

    def _dismiss(self, banner: Banner) -> None:
        if banner in self.shown:
            self.shown.remove(banner)
            self._box.removeWidget(banner)
            banner.hide()
            banner.deleteLater()
            self._place()

    def _place(self) -> None:
        height = max(0, self._box.totalHeightForWidth(WIDTH))
        self.setGeometry(self._indent + 8, self._over.height() - height - 8, WIDTH, height)
        self.setVisible(bool(self.shown))
        self.raise_()

    def _heard(self, topic: str, items: Sequence[Any]) -> None:
        if topic == "trades" and not (items := [each for each in items if not each.cancels]):
            return  # a notice tells of a cancellation
        if topic == "trades" and len(items) <= MOST_FILLS_NAMED and all(t.contract for t in items):
            self.raise_alert("\n".join(map(self._fill_text, items)), "good")
        elif topic == "orders":
            if count := sum(order.status == Status.EXPIRED for order in items):
                words = tr_count(
                    "{count} order has expired.", "{count} orders have expired.", count
                )
                self.raise_alert(words, "warning")
        elif topic == "trades":
            for key, count in Counter(AuctionKey(t.day, t.market) for t in items).items():
                words = tr_count(
                    "{auction}: you have {count} new trade.",
                    "{auction}: you have {count} new trades.",
                    count,
                    auction=auction_text(key),
                )
                self.raise_alert(words, "good")
        elif topic == "messages":
            for message in items[-MOST_SHOWN:]:
                tone = _ALERTING.get(message.level, _ALERTING_CODES.get(message.code))
                if tone is not None:
                    self.raise_alert(problem_text(message), tone)
        elif topic == "requests" and self._desk.mirror.account.participant is None:
            for request in items:
                if (
                    len(request.steps) == 1
                    and request.steps[0].user != self._desk.mirror.account.user
                ):
                    name = request.participant_name
                    self.raise_alert(tr("New request from {name}.", name=name), "warning")

    def _fill_text(self, trade: Trade) -> str:
        price, quantity = to_price(trade.price), to_quantity(trade.quantity)
        fill = Offer(trade.side, trade.contract or "", price, quantity)
        return tr("Traded: {offer}.", offer=offer_text(trade.day, fill, self._desk.zone))

    def _watch_contracts(self) -> None:
        """Once a minute, for the contracts in which an order of ours is about to expire."""
        mirror, now = self._desk.mirror, self._desk.mirror.now()
        if (minute := now.timestamp() // 60) == self._watched_at:
            return
        self._watched_at = minute
        active = (order for order in mirror.orders.values() if order.status == Status.ACTIVE)
        for day, code in sorted({(order.day, order.contract or "") for order in active}):
            due = continuous_rules_of(mirror.continuous[day]).closes(Contract.parse(code))
            if now < due <= now + VERY_NEAR and (day, code) not in self._warned:
                self._warned.add((day, code))
                words = tr(
                    "Your orders for {hours} expire with its gate, at {time}.",
                    hours=contract_hours(day, code, self._desk.zone),
                    time=time_text(due, self._desk.zone),
                )
                self.raise_alert(words, "warning")

    def _watch_gates(self) -> None:
        now = self._desk.mirror.now()
        for due, _, auction in self._desk.coming_gates(["closes"]):
            warning = key_of(auction), due, due - now <= VERY_NEAR
            if due - now <= NEAR and warning not in self._warned:
                self._warned.add(warning)
                minutes = max(1, round((due - now).total_seconds() / 60))
                words = tr_count(
                    "{auction}: the gate closes in {count} minute.",
                    "{auction}: the gate closes in {count} minutes.",
                    minutes,
                    auction=auction_text(key_of(auction)),
                )
                if self._desk.unsent(auction):
                    words += " " + tr("You have unsent changes.")
                self.raise_alert(words, "warning")
