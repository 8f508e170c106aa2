"""The Lesson panel: one step at a time."""

import time
from collections.abc import Mapping
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QProgressBar, QScrollArea

from emporion_client.qt.desk import Desk
from emporion_client.qt.lesson.glossary import TermLinks
from emporion_client.qt.lesson.guide import Guide
from emporion_client.qt.lesson.look_up import LookUp
from emporion_client.qt.practice_bar import PracticeBar
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.widgets import Banner, button, column, label, panel, row
from emporion_client.state.glossary import glossary
from emporion_client.state.lesson.course import STEPS, Finish, Place, hint_for, place_in
from emporion_client.state.lesson.outage import OUTAGE_AT
from emporion_client.state.lesson.situation import Record, Situation
from emporion_client.state.lesson.step import Pointer
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction

DEBRIEF = "debrief"


class LessonScreen(Screen):
    NAME, TITLE = "lesson", text("Lesson")

    def __init__(
        self, desk: Desk, screens: Mapping[str, Screen], bar: PracticeBar, look_up: LookUp
    ) -> None:
        super().__init__(desk)
        self.guide, self._bar, self._look_up = Guide(desk, screens), bar, look_up
        self._screens = screens
        self._record: Fetched[Record] = Fetched(self)
        self.place: Place | None = None
        self._guiding = False
        self._last_seen: object = None
        self.stirred_at = time.monotonic()
        desk.ticked.connect(self._ticked)
        notes = desk.session.preferences.lesson
        if not notes.begun:
            notes.begun = True
            desk.session.save_soon()
            bar.set_speed(0)

    def build(self) -> QLayout:
        self._count, self.title = label("", "caption"), label("", "title", wrap=True)
        self._progress = QProgressBar(maximum=len(STEPS) - 1, textVisible=False)
        self.news, self.advice = Banner(), Banner()
        self.why, self.how = label(wrap=True), label("", "strong", wrap=True)
        self.links = TermLinks(self._look_up.show_term)
        story = column(self.news, self.title, self.why, self.how, self.links, None, spacing=8)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(inside := panel(story))
        for part in (inside, self._scroll.viewport()):
            part.setAutoFillBackground(False)
        self.show_me = button(tr("Show me"), self._show_me, "primary")
        self.move_clock = button("", self._move_clock, "primary")
        self.debrief = button(tr("Debrief"), partial(self._open, Pointer(DEBRIEF, "")), "primary")
        to_glossary = button(tr("Glossary"), self._look_up.show_all)
        heading = row(self._count, self._progress, to_glossary, spacing=10)
        buttons = row(self.show_me, self.debrief)
        layout = column(heading, self._scroll, self.advice, self.move_clock, buttons, margin=10)
        layout.setStretch(1, 1)
        return layout

    def refresh(self, auction: Auction) -> str | None:
        desk, mirror = self.desk, self.desk.mirror
        if (day := mirror.clock.day) is None:
            return None
        version = mirror.version, mirror.now() > OUTAGE_AT.on(day)
        record = self._record.get(day, partial(self._fetch, day), version)
        if record is None:
            return self._record.status
        notes, glance = desk.session.preferences.lesson, self.guide.glance(record.auction)
        noted = notes.model_copy()
        place = place_in(Situation(record, mirror, glance, notes, desk.zone))
        if notes != noted:
            desk.session.save_soon()
        if self.place is None or place.number != self.place.number:
            self._guiding = False
            self._scroll.verticalScrollBar().setValue(0)
        if (seen := (place.number, glance, mirror.changes["orders"])) != self._last_seen:
            self._last_seen, self.stirred_at = seen, time.monotonic()
        self.place = place
        self._show(place)
        return None

    async def _fetch(self, day: date) -> Record:
        if not self.desk.auctions_of(day):  # it has ended
            await self.desk.mirror.load_day(day)
        return await Record.fetch(self.desk.client, day)

    def _show(self, place: Place) -> None:
        step, finished = place.step, isinstance(place.step, Finish)
        self._count.setText(tr("Step {number} of {count}", number=place.number, count=len(STEPS)))
        self._progress.setValue(place.number - 1)
        tone = place.news[0].tone if place.news else ""
        self.news.say("\n\n".join(each.words for each in place.news), tone)
        self.title.setText(step.TITLE.translated())
        self.why.setText(step.why())
        self.how.setText(step.how())
        self.links.offer(tr("Look up:"), (glossary()[key] for key in step.TERMS))
        self.advice.say(hint_for(step, time.monotonic() - self.stirred_at), "warning")
        pointer, move = step.pointer(), step.move()
        self.show_me.setText(tr("Statements") if finished else tr("Show me"))
        self.show_me.setVisible(pointer is not None)
        self.debrief.setVisible(finished and DEBRIEF in self._screens)
        self.move_clock.setVisible(move is not None)
        self.move_clock.setEnabled(not self._bar.jumping)
        self.move_clock.setText(
            move.words if move and not self._bar.jumping else tr("Moving the clock…")
        )
        self.guide.point(pointer if self._guiding else None)

    def _ticked(self) -> None:
        self.invalidate()
        if not self.isVisible():
            self.guide.point(None)

    def _show_me(self) -> None:
        if self.place and (pointer := self.place.step.pointer()):
            self._open(pointer)

    def _open(self, pointer: Pointer) -> None:
        if self.place:
            self._guiding, self.stirred_at = True, time.monotonic()
            self.guide.open(pointer, self.place.step.seen.day, self.place.step.IN_THE_AUCTION)
            self.invalidate()

    def _move_clock(self) -> None:
        if self.place and (move := self.place.step.move()) and not self._bar.jumping:
            if move.then_show:
                self._open(Pointer(move.then_show, ""))
            self.desk.tasks.start(self._bar.jump(move.to))
