"""Marks a practice market, and lets its player switch role and drive the clock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from emporion_client.qt.classroom.ready import ReadySwitch
from emporion_client.qt.desk import Desk, is_over
from emporion_client.qt.dialogs import confirm
from emporion_client.qt.practice_badge import practice_badge
from emporion_client.qt.unsent import may_leave_unsent
from emporion_client.qt.widgets import Choice, action, button, label, row, tooltip
from emporion_client.qt.wording import MAIN_GATES, SETTLEMENT_GATES, named
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.mirror import AuctionKey
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import Localised, tr
from emporion_shared.launch import Seat
from emporion_shared.registry_words import ROLES

SPEEDS = (1, 10, 60, 600)


@dataclass(frozen=True, slots=True)
class Controls:
    """What someone who started the market, or operates it, may do."""

    operator: DeskClient
    seats: Sequence[Seat] = ()
    take_seat: Callable[[Seat], object] = lambda seat: None
    lesson: bool = False  # the market is the first lesson's


class PracticeBar(QFrame):
    def __init__(self, desk: Desk, controls: Controls | None) -> None:
        super().__init__()
        self._desk, self._controls = desk, controls
        self.jumping = self.settling = False
        self.setProperty("look", "practice")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._usual = "" if desk.mirror.clock.real_day else tr("Invented companies and money.")
        self._state = label(self._usual, "muted")
        self._box = row(practice_badge(desk.mirror.clock), self._state, None, spacing=8)
        self._box.setContentsMargins(12, 3, 12, 4)
        self.setLayout(self._box)
        if controls:
            self._add_seats(controls)
            self._add_clock()
            desk.changed.connect(self._refresh)
            self._refresh()
        elif desk.mirror.clock.classroom and desk.trades:
            self.ready = ReadySwitch(desk)
            self._box.addWidget(self.ready)
            desk.changed.connect(self._say_pace)
            self._say_pace()

    def _say_pace(self) -> None:
        speed = self._desk.mirror.clock.speed
        running = tr("The clock runs at {speed} times real speed.", speed=Localised(f"{speed:g}"))
        self._state.setText(running if speed else tr("The clock is paused."))

    def _add_seats(self, controls: Controls) -> None:
        self.seats: Choice[Seat] = Choice(tr("Role"), lambda: controls.take_seat(self.seats.value))
        self.seats.offer(
            (seat, f"{seat.user} · {seat.company or named(ROLES, seat.role)}")
            for seat in controls.seats
        )
        self.seats.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a stray arrow key must not switch role
        for seat in controls.seats:
            if seat.user == self._desk.mirror.account.user:
                self.seats.show_value(seat)
                self._box.addLayout(row(label(tr("Role")), self.seats))
                self._box.addSpacing(14)

    def _add_clock(self) -> None:
        self.speeds: Choice[float] = Choice(tr("Speed"), lambda: self.set_speed(self.speeds.value))
        self.pause = button(tr("Pause"), self._toggle_pause)
        self.next_gate = button(tr("Next gate"), self._to_next_gate)
        self.to_results = button(tr("Close the gate and show results"), self._to_results)
        for each, keys in ((self.pause, "F6"), (self.next_gate, "F7"), (self.to_results, "F8")):
            action(self, each.text(), each.click, keys, everywhere=True)
            each.setToolTip(tooltip(keys))
        clock = (self.speeds, self.pause, self.next_gate, self.to_results)
        self._box.addLayout(row(label(tr("Clock")), *clock))

    def _refresh(self) -> None:
        clock, auction = self._desk.mirror.clock, self._desk.auction
        speeds = sorted({*SPEEDS, clock.speed} - {0})
        self.speeds.offer((speed, Localised(f"×{speed:g}")) for speed in speeds)
        self.speeds.show_value(clock.speed)
        self.pause.setText(tr("Pause") if clock.speed else tr("Run"))
        self.next_gate.setEnabled(not self.jumping)
        unfinished = auction is not None and not is_over(auction)
        settling = None if unfinished else self._next_in_settlement()
        self.to_results.setText(
            tr("Go to: {gate}", gate=SETTLEMENT_GATES[settling[0]])
            if settling
            else tr("Close the gate and show results")
        )
        self.to_results.setEnabled((unfinished or bool(settling)) and not self.jumping)
        if clock.held_at:
            self._state.setText(tr("Clearing the auction…"))
        elif self.jumping:
            self._state.setText(tr("Moving the clock…"))
        elif not clock.speed:
            self._state.setText(tr("The clock is paused."))
        else:
            self._state.setText(self._usual)

    def _toggle_pause(self) -> None:
        self.set_speed(0 if self._desk.mirror.clock.speed else self.speeds.value)

    def set_speed(self, speed: float) -> None:
        assert self._controls
        self._desk.tasks.start(self._controls.operator.set_clock(speed=speed))

    def _to_next_gate(self) -> None:
        for due, _, _ in self._desk.coming_gates(MAIN_GATES)[:1]:
            self._desk.tasks.start(self.jump(due))

    def _to_results(self) -> None:
        if (auction := self._desk.auction) and not is_over(auction):
            self._desk.tasks.start(self.jump(auction.gates["final"], then_show="results"))
        elif settling := self._next_in_settlement():
            self._desk.tasks.start(self._to_settlement(settling[1]))

    async def _to_settlement(self, moment: datetime) -> None:
        desk = self._desk
        passed = desk.coming_gates(["extra_time_closes", "closes"]) if desk.trades else []
        if any(due <= moment and each.market == DAY_AHEAD for due, _, each in passed):
            words = tr(
                "The clock passes the gates of later days. What your company has not nominated or "
                "offered for them may be charged, on those days' statements."
            )
            if not await confirm(self, tr("Move the clock?"), words, tr("Go on")):
                return
        await self.jump(moment, then_show="statements")

    def _next_in_settlement(self) -> tuple[str, datetime] | None:
        """Offered only on the Statements screen: a second F8 must not skip a day's trading."""
        desk = self._desk
        found = desk.key and desk.mirror.auctions.get(AuctionKey(desk.key.day, DAY_AHEAD))
        if not (found and self.settling):
            return None
        coming = ((n, found.gates[n]) for n in SETTLEMENT_GATES if n != "objections_close")
        return next((gate for gate in coming if gate[1] > desk.mirror.now()), None)

    def offer_settlement(self, wanted: bool) -> None:
        self.settling = wanted
        if self._controls:
            self._refresh()

    async def jump(self, moment: datetime, then_show: str = "") -> None:
        assert self._controls
        if not await self._may_leave_drafts(moment):
            return
        if (stop := await self._stop_before(moment)) is not None:
            moment, then_show = stop, ""
        self.jumping = True
        self._refresh()
        try:
            await self._controls.operator.set_clock(to=max(moment, self._desk.mirror.now()))
        finally:
            self.jumping = False
        self._refresh()
        if then_show:
            self._desk.screen_wanted.emit(then_show, None)

    async def _stop_before(self, moment: datetime) -> datetime | None:
        """In a class, no jump passes a gate that the trainees have not been stopped before."""
        assert self._controls
        if not self._desk.mirror.clock.classroom:
            return None
        room = await self._controls.operator.classroom.room()
        if room.gate and room.switches.stops_before_gates:
            return room.gate.stop if self._desk.mirror.now() < room.gate.stop < moment else None
        return None

    async def _may_leave_drafts(self, moment: datetime) -> bool:
        desk = self._desk
        closing = (each for due, _, each in desk.coming_gates(["closes"]) if due <= moment)
        return await may_leave_unsent(
            self, desk, closing, tr("Close the gate?"), tr("Close it anyway")
        )
