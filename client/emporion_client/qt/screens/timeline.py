"""A delivery day's gates, down a line: all of the chosen auction's, and the others' closures."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import LEFT, RIGHT
from emporion_client.qt.theme import theme
from emporion_client.qt.wording import (
    FORWARD_GATES,
    GATES,
    SETTLEMENT_GATES,
    named,
    short_market,
    time_text,
)
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.tables.inputs import BORDERS, NET_POSITIONS, NOMINATIONS, PRIORITY_ORDERS

MOST_STOPS = 8


class Stop(NamedTuple):
    due: datetime
    name: str
    other: AuctionKey | None = None  # a click chooses that auction


class Timeline(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._all: list[Stop] = []
        self._stops: list[Stop] = []
        self._line_height = self.fontMetrics().height() + 6
        self._passed = 0
        desk.ticked.connect(self._keep_up)

    def show_day(self, chosen: Auction) -> None:
        desk, gates = self._desk, chosen.gates
        role = desk.mirror.account.role
        skipped = {
            **dict.fromkeys(
                FORWARD_GATES, role not in (*NOMINATIONS.senders, *NET_POSITIONS.senders)
            ),
            "priority_due": role not in PRIORITY_ORDERS.senders,
            "capacities_due": role not in BORDERS.senders,
            "preliminary": gates["preliminary"] == gates["final"],
        }
        stops = [
            Stop(gates[n], named(GATES, n)) for n in GATES if n in gates and not skipped.get(n)
        ]
        for other in desk.auctions_of(chosen.day):
            if other.market != chosen.market and other.phase != Phase.CANCELLED:
                name = tr("{market} closes", market=short_market(other.market))
                stops.append(Stop(other.gates["closes"], name, key_of(other)))
        if desk.continuous:
            stops.append(Stop(desk.continuous.opens, tr("Continuous opens")))
        stops.append(Stop(day_start(chosen.day), tr("Delivery starts")))
        if day_ahead := desk.mirror.auctions.get(AuctionKey(chosen.day, DAY_AHEAD)):
            stops += [Stop(day_ahead.gates[n], w.translated()) for n, w in SETTLEMENT_GATES.items()]
        self._all = sorted(stops, key=lambda stop: stop.due)
        self.setFixedHeight(self._line_height * min(len(stops), MOST_STOPS))
        self._keep_up()
        self.update()

    def _keep_up(self) -> None:
        """It moves on with the day, and keeps the last gate that has passed in view."""
        now = self._desk.mirror.now()
        passed = sum(stop.due <= now for stop in self._all)
        first = max(0, min(passed - 1, len(self._all) - MOST_STOPS))
        shown = self._all[first : first + MOST_STOPS], passed - first
        if shown != (self._stops, self._passed):
            self._stops, self._passed = shown
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        line = int(event.position().y()) // self._line_height
        if event.button() == Qt.MouseButton.LeftButton and (other := self._stops[line].other):
            self._desk.select(other)

    def paintEvent(self, event: QPaintEvent) -> None:
        desk, colours, height, stops = self._desk, theme(), self._line_height, self._stops
        passed = self._passed
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, (due, name, other) in enumerate(stops):
            centre, coming = QPointF(9, (index + 0.5) * height), index == passed
            ring = QColor(colours.accent if index <= passed else colours.edge)
            if index + 1 < len(stops):
                painter.setPen(QPen(QColor(colours.accent if index < passed else colours.edge), 2))
                painter.drawLine(centre, centre + QPointF(0, height))
            painter.setPen(QPen(ring, 2))
            painter.setBrush(ring if index < passed else QColor(colours.panel))
            painter.drawEllipse(centre, 5 if coming else 3.5, 5 if coming else 3.5)
            font = QFont(self.font())
            font.setBold(coming)
            painter.setFont(font)
            ink = colours.muted if index < passed else colours.text
            painter.setPen(QColor(colours.buy if other else ink))
            line = QRectF(24, index * height, self.width() - 26, height)
            time, metrics = time_text(due, desk.zone), painter.fontMetrics()
            room = int(line.width()) - metrics.horizontalAdvance(f" {time}")
            painter.drawText(
                line, LEFT, metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)
            )
            painter.setPen(QColor(ink))
            painter.drawText(line, RIGHT, time)
        painter.end()
