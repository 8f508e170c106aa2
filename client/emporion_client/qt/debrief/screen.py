"""The Debrief screen: one company's day in hindsight, and the room's leaderboard."""

from collections.abc import Hashable
from datetime import date
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QTabWidget

from emporion_client.qt.debrief.delivery import DeliveryView
from emporion_client.qt.debrief.profit import ProfitView
from emporion_client.qt.debrief.readiness import ReadinessView
from emporion_client.qt.debrief.timeline import TimelineView
from emporion_client.qt.debrief.words import colour_of, euros, lead_of, said
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import (
    Banner,
    Choice,
    Figure,
    action,
    button,
    column,
    label,
    panel,
    row,
    set_tone,
)
from emporion_shared.language import text, tr
from emporion_shared.messages.debrief import Debrief, Leaderboard, Place
from emporion_shared.messages.market import Auction

MILLISECONDS_BETWEEN_LOOKS = 1000  # while the robot plays


class DebriefScreen(Screen):
    """It stands still while the market runs, but for auctions' news and a press on Refresh."""

    NAME, TITLE, TOPICS = "debrief", text("Debrief"), ("clock",)
    _looks = _polls = 0

    def build(self) -> QLayout:
        self._board: Fetched[Leaderboard] = Fetched(self)
        self._debrief: Fetched[Debrief] = Fetched(self)
        self._drawn: Hashable = None
        self.debrief: Debrief | None = None
        self._again = QTimer(self, singleShot=True, interval=MILLISECONDS_BETWEEN_LOOKS)
        self._again.timeout.connect(self._poll)
        self.company: Choice[str] = Choice(tr("Company"), self.invalidate)
        self.figures = {
            "own": Figure(tr("Profit")),
            "robot": Figure(tr("A robot in this seat")),
            "lead": Figure(tr("Difference")),
            "imbalance": Figure(tr("Cost of imbalances")),
            "mistakes": Figure(tr("Mistakes")),
        }
        self.banner = Banner()
        self.profit, self.delivery = ProfitView(), DeliveryView(self.desk)
        self.timeline, self.readiness = TimelineView(self.desk), ReadinessView(self)
        self.ranking = label("", "muted", wrap=True)
        self.places: Table[Place] = Table(lambda place: place.company)
        self.places.activated.connect(self._open_place)
        self.tabs = QTabWidget()
        for page, title in (
            (self.profit, tr("Profit")),
            (self.delivery, tr("Schedule and actual")),
            (self.timeline, tr("Timeline")),
            (panel(column(self.places, self.ranking, margin=8)), tr("Leaderboard")),
            (self.readiness, tr("Readiness")),
        ):
            self.tabs.addTab(page, title)
        self.tabs.currentChanged.connect(lambda: self.invalidate())  # rows wrap to the new width
        self.again = button(tr("Refresh"), self.look_again)
        action(self, tr("Refresh"), self.look_again, "F5")
        heading = row(self.company, *self.figures.values(), None, self.again, spacing=20)
        layout = column(heading, self.banner, margin=10)
        layout.addWidget(self.tabs, 1)
        return layout

    def showEvent(self, event: QShowEvent) -> None:
        self.look_again()

    def look_again(self) -> None:
        self._looks += 1
        self.invalidate()

    def _poll(self) -> None:
        self._polls += 1
        self.invalidate()

    def refresh(self, auction: Auction) -> str | None:
        mirror, client, day = self.desk.mirror, self.desk.client, auction.day
        if not mirror.clock.hindsight:
            self._looks += 1
            if self.desk.operates:
                return tr("Open the debrief for the class, and everyone's day is shown here.")
            return tr("Your day is shown here when the instructor opens the debrief.")
        version = self._looks, mirror.changes["auctions"], mirror.now().timestamp() // 3600
        board = self._board.get(day, partial(client.leaderboard, day), (version, self._polls))
        if board is None:
            return self._board.status
        mine = [place for place in board.places if place.opens]
        if not mine:
            return tr("Nobody has taken a company's seat yet.")
        self.company.offer(sorted(((p.company, p.name) for p in mine), key=lambda pair: pair[1]))
        company = self.company.value
        # The board is cheap while the robots play, so only it is asked for again and again.
        asked = version, 0 if board.awaits_robot else self._polls + 1
        self.debrief = self._debrief.get(
            (day, company), partial(client.debrief, day, company), asked
        )
        waits = board.awaits_robot or (self.debrief and self.debrief.awaits_robot)
        if waits and not self._again.isActive():
            self._again.start()
        if self.debrief is None and self._drawn is None:
            return self._debrief.status
        candidates = [each for each in board.candidates if each.company == company]
        self.readiness.show_candidates(candidates, version)
        if (shown := (board, self.debrief, self.desk.zone)) != self._drawn:
            self._drawn = shown
            self._show_board(board)
            self._show_debrief(day, self.debrief)
        return None

    def _show_debrief(self, day: date, debrief: Debrief | None) -> None:
        profit = debrief.profit if debrief else None
        self.tabs.setEnabled(debrief is not None)  # what it shows is still another company's
        for page in (self.profit, self.delivery) if debrief else ():
            self.tabs.setTabVisible(self.tabs.indexOf(page), profit is not None)
        if debrief is None:
            self.banner.say(self._debrief.status)
        else:
            self.banner.say(" ".join(map(said, debrief.caveats)), "warning")
            self.timeline.show_debrief(debrief)
        lead = lead_of(profit.total) if profit else None
        mistakes = sum(each.tone == "mistake" for each in debrief.timeline) if debrief else "–"
        for name, words in (
            ("own", euros(profit.total.own if profit else None)),
            ("robot", euros(profit.total.robot if profit else None)),
            ("lead", ("+" if lead and lead > 0 else "") + euros(lead)),
            ("imbalance", euros(profit.imbalance_cost.own if profit else None)),
            ("mistakes", str(mistakes)),
        ):
            self.figures[name].value.setText(words)
        set_tone(self.figures["lead"].value, "" if not lead else "good" if lead > 0 else "bad")
        if profit:
            self.profit.show_profit(profit)
            self.delivery.show_profit(day, profit)

    def _show_board(self, board: Leaderboard) -> None:
        own = self.desk.mirror.account.participant
        columns: list[Column[Place]] = [
            Column(tr("Rank"), lambda place: place.rank, right=True),
            Column(
                tr("Company"),
                lambda place: place.name,
                colour=lambda place: theme().buy if own and place.company == own.id else None,
            ),
            Column(tr("Played by"), lambda place: ", ".join(place.people)),
            Column(tr("Score (€/MWh)"), lambda p: p.score, 2, colour=lambda p: colour_of(p.score)),
            Column(tr("Profit (€)"), lambda place: place.profit, 0),
            Column(tr("Robot (€)"), lambda place: place.robot, 0),
            Column(tr("Imbalances (€)"), lambda place: place.imbalance_cost, 0),
            Column(tr("Charges (€)"), lambda place: place.charges, 0),
        ]
        self.places.show_rows(board.places, columns)
        self.ranking.setText(said(board.ranking))

    def _open_place(self) -> None:
        for place in self.places.selected()[:1]:
            if place.opens:
                self.company.choose(place.company)
                self.tabs.setCurrentIndex(0)
