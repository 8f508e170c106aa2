"""Plots with labelled axes, a legend, and a read-out under the pointer."""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column, label, row
from emporion_client.qt.wording import number_text, zone_text
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import mtu_start, period_label
from emporion_shared.language import Localised, tr

Point = tuple[float, float]


def tinted(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


def pen(colour: str, width: float = 2, dashed: bool = False) -> Any:
    return pg.mkPen(colour, width=width, style=Qt.PenStyle.DashLine if dashed else None)


def _tick_strings(english: Callable[..., list[str]], *ticks: object) -> list[str]:
    return [str(Localised(each)) for each in english(*ticks)]


class Plot(QWidget):
    """Drag pans, the wheel zooms, and a double click fits the data again."""

    clicked = Signal(float)

    def __init__(self, title: str, across: str, up: str) -> None:
        super().__init__()
        colours = theme()
        self.title = label(title, "strong")
        self.read_out: Callable[[float, float], str] = lambda x, y: ""
        self._legend, self._entries = QLabel(), list[str]()
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._view = pg.PlotWidget(background=colours.panel, enableMenu=False)
        self._view.setAntialiasing(True)
        self._view.setMinimumSize(180, 100)
        self._view.setAccessibleName(title)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.item = self._view.getPlotItem()
        self.item.hideButtons()
        self.item.showGrid(x=True, y=True, alpha=0.5)
        for edge, words in (("bottom", across), ("left", up)):
            axis = self.item.getAxis(edge)
            axis.setZValue(-1000)  # the grid lies under the data
            axis.setPen(colours.edge)
            axis.setTextPen(colours.muted)
            axis.enableAutoSIPrefix(False)
            axis.tickStrings = partial(_tick_strings, axis.tickStrings)
            axis.setStyle(maxTickLevel=1 if edge == "bottom" else 0)
            axis.setLabel(html.escape(words), color=colours.muted)
        self.item.getAxis("left").setWidth(58)
        self._frame: tuple[Point, Point] = ((0, 1), (0, 1))
        self._tip = label("", "banner")
        self._tip.setParent(self._view)
        self._tip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._tip.hide()
        self._view.scene().sigMouseMoved.connect(self._hover)
        self._view.scene().sigMouseClicked.connect(self._click)
        heading = row(self.title, self._legend)
        heading.setStretch(1, 1)
        layout = column(heading, self._view, spacing=2)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def clear(self) -> None:
        self.item.clear()
        self._entries.clear()
        self._legend.clear()

    def name(self, words: str, colour: str, mark: str = "━") -> None:
        """Add to the legend."""
        self._entries.append(f'<span style="color:{colour}">{mark}</span> {html.escape(words)}')
        self._legend.setText("&nbsp;&nbsp; ".join(self._entries))

    def line(self, points: Sequence[Point], drawn_with: Any, **options: Any) -> None:
        if points:
            xs, ys = zip(*points, strict=True)
            self.item.addItem(
                pg.PlotCurveItem(list(xs), list(ys), pen=drawn_with, antialias=True, **options)
            )

    def dots(self, points: Sequence[Point], colour: str, symbol: str = "o", size: int = 9) -> None:
        self.item.addItem(
            pg.ScatterPlotItem(
                pos=list(points), symbol=symbol, size=size, brush=colour, pen=theme().panel
            )
        )

    def guide(self, value: float, colour: str, upright: bool = False) -> None:
        angle = 90 if upright else 0
        self.item.addItem(pg.InfiniteLine(value, angle, pen(colour, 1, dashed=True)))

    def note(self, words: str, at: Point, colour: str, anchor: Point = (0, 1)) -> None:
        note = pg.TextItem(words, color=colour, anchor=anchor, fill=tinted(theme().panel, 200))
        note.setZValue(1)  # a line that crosses it must not strike it out
        note.setPos(*at)
        self.item.addItem(note)

    def label_up(self, words: str) -> None:
        self.item.getAxis("left").setLabel(html.escape(words), color=theme().muted)

    def label_across(self, words: str, ticks: Sequence[tuple[float, str]]) -> None:
        axis = self.item.getAxis("bottom")
        axis.setTicks([list(ticks)])
        axis.setLabel(html.escape(words), color=theme().muted)

    def frame(self, xs: Sequence[float], ys: Sequence[float]) -> None:
        """Fit these values, with some air."""
        self._frame = _padded(xs, 0.02), _padded(ys, 0.08)
        self._fit()

    def leaveEvent(self, event: QEvent) -> None:
        self._tip.hide()

    def _fit(self) -> None:
        self.item.setRange(xRange=self._frame[0], yRange=self._frame[1], padding=0)

    def _hover(self, position: QPointF) -> None:
        box = self.item.getViewBox()
        point = box.mapSceneToView(position)
        inside = box.sceneBoundingRect().contains(position)
        words = self.read_out(point.x(), point.y()) if inside else ""
        self._tip.setText(words)
        self._tip.adjustSize()
        x, y = round(position.x()), round(position.y())
        left = (
            x + 14 if x + 14 + self._tip.width() < self._view.width() else x - 8 - self._tip.width()
        )
        self._tip.move(max(0, left), max(0, min(y + 14, self._view.height() - self._tip.height())))
        self._tip.setVisible(bool(words))

    def _click(self, event: Any) -> None:
        if event.double():
            self._fit()
        else:
            self.clicked.emit(self.item.getViewBox().mapSceneToView(event.scenePos()).x())


def _padded(values: Sequence[float], share: float) -> Point:
    low, high = min(values, default=0.0), max(values, default=100.0)
    air = (high - low) * share or max(1.0, abs(high) * 0.2)
    return low - air, high + air


class CurvePlot(Plot):
    """Price against quantity."""

    def __init__(self, title: str) -> None:
        super().__init__(title, tr("Quantity (MW)"), tr("Price (€/MWh)"))
        self.read_out = lambda x, y: tr(
            "{quantity} MW at {price} €/MWh", quantity=number_text(x, 1), price=number_text(y, 2)
        )


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    values: Mapping[int, Decimal | float]  # by MTU; a missing one is a gap
    colour: str
    dashed: bool = False
    filled: bool = False


class DayPlot(Plot):
    """Values over a day. MTU n runs from n to n + 1, so the clock change leaves no hole."""

    def __init__(self, title: str, up: str, decimals: int) -> None:
        super().__init__(title, "", up)
        self._decimals = decimals
        self._marker: Any = None
        self.item.setMouseEnabled(x=False, y=True)

    def show_day(
        self,
        rules: AuctionRules,
        zone: ZoneInfo,
        series: Sequence[Series],
        also: Sequence[float] = (),
    ) -> None:
        """`also` are values that must be in view."""
        self.clear()
        self._label_hours(rules, zone)
        for each in series:
            self.name(each.name, each.colour, "┅" if each.dashed else "━")
        for each in reversed(series):
            self._draw(each)
        values = [float(value) for each in series for value in each.values.values()]
        self.frame([rules.mtus.start, rules.mtus.stop], [*values, *also])
        self._marker = pg.LinearRegionItem(
            brush=tinted(theme().accent, 40), pen=pg.mkPen(None), movable=False
        )
        self._marker.hide()
        self.item.addItem(self._marker)
        self.read_out = lambda x, _: self._values_at(int(x), rules, zone, series)

    def mark(self, first: int, count: int = 1) -> None:
        if self._marker:
            self._marker.setRegion((first, first + count))
            self._marker.show()

    def _draw(self, series: Series) -> None:
        runs: list[list[Point]] = []
        for mtu in sorted(series.values):
            if mtu - 1 not in series.values:
                runs.append([])
            value = float(series.values[mtu])
            runs[-1] += [(mtu, value), (mtu + 1, value)]
        fill = {"fillLevel": 0, "brush": tinted(series.colour, 50)} if series.filled else {}
        for run in runs:
            self.line(run, pen(series.colour, 1.2 if series.dashed else 1.8, series.dashed), **fill)

    def _label_hours(self, rules: AuctionRules, zone: ZoneInfo) -> None:
        starts = {
            mtu: mtu_start(rules.day, rules.mtu_minutes, mtu).astimezone(zone)
            for mtu in (*rules.mtus, rules.mtus.stop)
        }
        ticks = [(mtu, f"{t:%H}") for mtu, t in starts.items() if not t.minute and not t.hour % 3]
        self.label_across(tr("Hour ({zone})", zone=zone_text(zone)), ticks)

    def _values_at(
        self, mtu: int, rules: AuctionRules, zone: ZoneInfo, series: Sequence[Series]
    ) -> str:
        if mtu not in rules.mtus:
            return ""
        hours = period_label(rules.day, rules.mtu_minutes, mtu, mtu, zone)
        lines = [
            f"{each.name}: {number_text(each.values[mtu], self._decimals)}"
            for each in series
            if mtu in each.values
        ]
        return "\n".join([tr("MTU {mtu} · {hours}", mtu=mtu, hours=hours), *lines])
