"""What happened and when, under the course of the day's profit."""

from collections.abc import Hashable
from datetime import UTC, datetime, timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from emporion_client.qt import wording
from emporion_client.qt.debrief.profit import THOUSAND
from emporion_client.qt.debrief.words import ENTRIES, euros, said
from emporion_client.qt.desk import Desk
from emporion_client.qt.plots import Plot, Point, pen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column, panel, split
from emporion_shared.language import tr
from emporion_shared.messages.debrief import Debrief, Entry, Moment
from emporion_shared.refusals import with_clause

HOUR = 3600
MOST_TICKS = 5


def _x(time: datetime) -> float:
    return time.timestamp() / HOUR


def _key(entry: Entry) -> Hashable:
    return entry.time, entry.user, str(entry.words)


def _colour(entry: Entry) -> str:
    colours = theme()
    by_tone = {"mistake": colours.bad, "event": colours.warning, "result": colours.good}
    return by_tone.get(entry.tone, colours.muted)


class TimelineView(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._debrief: Debrief | None = None
        self._worst: list[Hashable] = []
        self.plot = Plot(tr("Profit, had trading stopped"), "", tr("Thousand €"))
        self.plot.clicked.connect(self._choose_near)
        self.table: Table[Entry] = Table(_key, tr("Nothing went wrong."))
        self.table.selection_changed.connect(self._explain)
        self.only_mistakes = QCheckBox(tr("Only what went wrong"))
        self.only_mistakes.toggled.connect(lambda: self._fill())
        self.detail = QPlainTextEdit(readOnly=True)
        self.detail.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.detail.setPlaceholderText(tr("Choose a line to see what would have been better."))
        beside = panel(column(self.only_mistakes, self.detail))
        above = split((self.plot, 3), (beside, 2))
        self.setLayout(column(split((above, 1), (self.table, 1), vertical=True), margin=8))

    def show_debrief(self, debrief: Debrief) -> None:
        self._debrief = debrief
        self._fill()

    def _fill(self) -> None:
        entries = self._debrief.timeline if self._debrief else []
        everything, zone = not self.only_mistakes.isChecked(), self._desk.zone
        columns: list[Column[Entry]] = [
            Column(
                tr("Time ({zone})", zone=wording.zone_text(zone)),
                lambda entry: wording.time_text(entry.time, zone),
                order=lambda entry: entry.time,
            ),
            Column(tr("Kind"), lambda entry: wording.named(ENTRIES, entry.kind), colour=_colour),
            Column(tr("User"), lambda entry: entry.user),
            Column(tr("Clause"), lambda entry: entry.rule),
            Column(tr("Cost (€)"), lambda entry: entry.cost, 0),
            Column(tr("What happened"), lambda entry: said(entry.words)),
        ]
        mistakes = [entry for entry in entries if entry.tone == "mistake"]
        self.table.show_rows(entries if everything else mistakes, columns)
        # The dearest mistake is explained, until the user chooses another line.
        if list(map(_key, self.table.selected())) in ([], self._worst):
            self._worst = list(map(_key, sorted(mistakes, key=lambda each: -(each.cost or 0))[:1]))
            self.table.select(self._worst, reveal=False)
        self._explain()

    def _explain(self) -> None:
        lines = []
        for entry in self.table.selected()[:1]:
            lines = [with_clause(said(entry.words), entry.rule)]
            if entry.better:
                lines.append(tr("Better: {advice}", advice=entry.better))
            lines += map(said, entry.working)
        if (words := "\n\n".join(lines)) != self.detail.toPlainText():
            self.detail.setPlainText(words)
        self._draw()

    def _draw(self) -> None:
        plot, colours = self.plot, theme()
        profit = self._debrief.profit if self._debrief else None
        course, entries = profit.course if profit else [], self.table.items
        own = [(_x(each.time), each.own / THOUSAND) for each in course]
        robot = [(_x(m.time), m.robot / THOUSAND) for m in course if m.robot is not None]
        plot.clear()
        for name, points, colour in (
            (tr("Played"), own, colours.accent), (tr("Robot"), robot, colours.muted),
        ):  # fmt: skip
            if points:
                plot.line(_steps(points), pen(colour, 1.8, dashed=points is robot))
                plot.name(name, colour, "┅" if points is robot else "━")
        heights = [y for _, y in (*own, *robot)] or [0.0]
        lane = 0.12 * (max(heights) - min(heights) or max(1, abs(heights[0]) / 10))
        for tones, level, symbol in (
            (("mistake",), 1, "d"),
            (("event", "result", "action"), 2, "o"),
        ):
            height = min(heights) - level * lane
            for tone in reversed(tones):
                if marked := [entry for entry in entries if entry.tone == tone]:
                    points = [(_x(entry.time), height) for entry in marked]
                    plot.dots(points, _colour(marked[0]), symbol, 12 if level == 1 else 8)
        for entry in self.table.selected()[:1]:
            plot.guide(_x(entry.time), _colour(entry), upright=True)
        times = [each.time for each in course] + [each.time for each in entries]
        times += [time + timedelta(hours=1) for time in times[-1:]]
        self._label(times)
        plot.item.showAxis("left", bool(course))
        plot.title.setText(tr("Profit, had trading stopped") if course else tr("The day so far"))
        plot.frame(list(map(_x, times)), [min(heights) - 2 * lane, max(heights)])
        plot.read_out = lambda x, _: self._read_out(x, course)

    def _label(self, times: list[datetime]) -> None:
        zone, ticks = self._desk.zone, []
        if times:
            first = min(times).replace(minute=0, second=0, microsecond=0)
            hours = [first + timedelta(hours=n) for n in range(int(_x(max(times)) - _x(first)) + 2)]
            step = next((s for s in (1, 3, 6, 12) if len(hours) <= s * MOST_TICKS), 24)
            shown = (hour for hour in hours if not hour.astimezone(zone).hour % step)
            ticks = [(_x(hour), wording.time_text(hour, zone)) for hour in shown]
        self.plot.label_across("", ticks)

    def _read_out(self, x: float, course: list[Moment]) -> str:
        lines = [wording.time_text(datetime.fromtimestamp(x * HOUR, UTC), self._desk.zone)]
        for last in [each for each in course if _x(each.time) <= x][-1:]:
            lines += [f"{tr('Played')}: {euros(last.own)}", f"{tr('Robot')}: {euros(last.robot)}"]
        return "\n".join(lines)

    def _choose_near(self, x: float) -> None:
        nearest = sorted(
            self.table.items, key=lambda entry: (abs(_x(entry.time) - x), entry.tone != "mistake")
        )
        self.table.select(map(_key, nearest[:1]))


def _steps(points: list[Point]) -> list[Point]:
    made = points[:1]
    for x, y in points[1:]:
        made += [(x, made[-1][1]), (x, y)]
    return made
