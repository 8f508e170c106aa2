"""Always in view: who, for whom, which auction, the next gate, the limit, the time, the line."""

from datetime import date, timedelta

from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.widgets import Choice, Figure, label, row, set_tone, tooltip
from emporion_client.qt.wording import GATES, MAIN_GATES, MARKETS, named, number_text
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_shared.language import tr
from emporion_shared.registry import Role
from emporion_shared.registry_words import ROLES

NEAR, VERY_NEAR = timedelta(minutes=15), timedelta(minutes=5)
NEARLY_USED = 0.9


class Header(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.setProperty("look", "header")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        account = desk.mirror.account
        self.who = Figure(f"{account.user} · {named(ROLES, account.role)}")
        self.who.value.setText(account.participant.name if account.participant else tr("Exchange"))
        self.who.setMaximumWidth(280)
        self.who.setMinimumWidth(120)  # long words give way, so that the window fits the screen
        if participant := account.participant:
            codes = tr("EIC {eic}, ACER {acer}", eic=participant.eic, acer=participant.acer_code)
            self.who.setToolTip(tooltip(f"{participant.name}\n{codes}"))
        self.days: Choice[date] = Choice(
            tr("Delivery day"), lambda: desk.select_day(self.days.value)
        )
        self.auctions: Choice[AuctionKey] = Choice(
            tr("Auction"), lambda: desk.select(self.auctions.value)
        )
        self.gate, self.clock = Figure(), Figure()
        self.limit = Figure(tr("Financial limit used (€)"), "strong")
        self._limit_bar = QProgressBar(textVisible=False)
        self.limit.box.addWidget(self._limit_bar)
        self.limit.setVisible(account.limit is not None and account.role != Role.CLEARING_MEMBER)
        self.connection = label("", "strong")
        parts = (
            self.who,
            row(self.days, self.auctions),
            None,
            self.gate,
            self.limit,
            self.clock,
            self.connection,
        )
        layout = row(*parts, spacing=16)
        layout.setContentsMargins(12, 4, 12, 5)
        self.setLayout(layout)
        desk.changed.connect(self._refresh)
        desk.ticked.connect(self._tick)
        self._refresh()

    def _refresh(self) -> None:
        desk, mirror = self._desk, self._desk.mirror
        self.days.offer(
            (day, wording.day_text(day)) for day in sorted({k.day for k in mirror.auctions})
        )
        if desk.key:
            self.days.show_value(desk.key.day)
            self.auctions.offer(
                (key_of(each), f"{named(MARKETS, each.market)} · {wording.phase_text(each)}")
                for each in desk.auctions_of(desk.key.day)
            )
            self.auctions.show_value(desk.key)
        if limit := mirror.limit:
            used, whole = number_text(limit.used, 0), number_text(limit.limit, 0)
            self.limit.value.setText(tr("{used} of {limit}", used=used, limit=whole))
            share = min(1.0, float(limit.used / limit.limit)) if limit.limit else 1.0
            self._limit_bar.setValue(round(100 * share))
            set_tone(self._limit_bar, "bad" if share >= NEARLY_USED else "")
        self.connection.setText(tr("● Live") if mirror.live else tr("○ Offline"))
        set_tone(self.connection, "good" if mirror.live else "bad")
        self._tick()

    def _tick(self) -> None:
        desk = self._desk
        now = desk.mirror.now()
        local = now.astimezone(desk.zone)
        self.clock.caption.setText(wording.day_text(local.date()))
        self.clock.value.setText(f"{local:%H:%M:%S} {wording.zone_text(desk.zone)}")
        # When a held auction's results will come is not known.
        coming = [g for g in desk.coming_gates(MAIN_GATES) if g[1] == "closes" or not g[2].held]
        self.gate.setVisible(bool(coming))  # a real day has no day after it
        for due, name, auction in coming[:1]:
            day = wording.day_text(auction.day, "ddd d MMM")
            self.gate.caption.setText(f"{named(MARKETS, auction.market)} · {day}")
            left = wording.countdown_text(due - now)
            self.gate.value.setText(tr("{gate} in {time}", gate=named(GATES, name), time=left))
            closing = due - now if name == "closes" else timedelta.max
            tone = "bad" if closing <= VERY_NEAR else "warning" if closing <= NEAR else ""
            set_tone(self.gate.value, tone)
