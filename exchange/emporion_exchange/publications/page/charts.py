"""Charts in SVG. All is placed in percent, so they fit any width and the text stays legible."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from emporion_exchange.publications.figures import Chart
from emporion_exchange.publications.page.markup import Child, Node, tag
from emporion_shared.locales import local_number

Point = tuple[float, float]
Tick = tuple[float, str]


@dataclass(frozen=True, slots=True)
class Scale:
    low: float
    high: float
    step: float = 1

    @classmethod
    def around(cls, values: Iterable[float], most_steps: int = 5) -> "Scale":
        """From one round number to another."""
        low, high = min(found := list(values), default=0), max(found, default=0)
        if high - low < 1:
            low, high = low - bool(low), high + 1
        size = 10 ** floor(log10((high - low) / most_steps))
        step = next(size * n for n in (1, 2, 5, 10) if (high - low) / (size * n) <= most_steps)
        return cls(floor(low / step) * step, ceil(high / step) * step, step)

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 2)

    def ticks(self) -> list[Tick]:
        count = round((self.high - self.low) / self.step)
        values = (self.low + n * self.step for n in range(count + 1))
        return [(value, local_number(value, 0 if self.step >= 1 else 1)) for value in values]


@dataclass(frozen=True, slots=True)
class Line:
    name: str
    look: str  # a class of the style sheet
    runs: Sequence[Sequence[Point]]  # there is a gap between one and the next


@dataclass(frozen=True, slots=True)
class Plot:
    title: str
    across: Scale
    up: Scale
    units: tuple[str, str]  # across, and up
    cut: bool = False  # its lines run on beyond the scales

    def band(self, start: float, end: float, words: str, href: str | None, chosen: bool) -> Node:
        """A stretch that tells its figures when it is pointed at."""
        left, right = self.across.percent(start), self.across.percent(end)
        area = tag(
            "rect.band.chosen" if chosen else "rect.band", tag("title", words),
            x=f"{left}%", width=f"{right - left:.2f}%", y=0, height="100%",
        )  # fmt: skip
        return tag("a", area, href=href, tabindex=-1) if href else area

    def dot(self, point: Point, look: str) -> Node:
        x, y = self._place(point)
        return tag(f"circle.{look}", cx=f"{x}%", cy=f"{y}%", r=4)

    def drawn(self, lines: Sequence[Line], ticks: Iterable[Tick], marks: Child = None) -> Node:
        paths = (tag(f"path.{line.look}", d=self._path(line)) for line in reversed(lines))
        kind = "svg.cut" if self.cut else "svg"
        stretched = tag(kind, paths, viewBox="0 0 100 100", preserveAspectRatio="none")
        picture = tag(
            "svg", self._levels(), self._labels(ticks),
            stretched, marks,
            role="img", aria_label=self.title,
        )  # fmt: skip
        across, up = self.units
        named = {line.name: line.look for line in lines} if len(lines) > 1 else {}
        caption = tag("figcaption", tag("span", up), _legend(named))
        return tag("figure", caption, tag("div.plot", picture), tag("p.unit", across))

    def _levels(self) -> list[Node]:
        made = []
        for value, words in self.up.ticks():
            y = f"{100 - self.up.percent(value):.2f}%"
            made.append(tag("line" if value else "line.zero", x1=0, x2="100%", y1=y, y2=y))
            made.append(tag("text.up", words, x=-8, y=y, dy="0.35em"))
        return made

    def _labels(self, ticks: Iterable[Tick]) -> list[Node]:
        """A narrow screen hides every second one."""
        return [
            tag(
                "text.across.spare" if index % 2 else "text.across", words,
                x=f"{self.across.percent(value)}%", y="100%", dy="1.5em",
            )
            for index, (value, words) in enumerate(ticks)
        ]  # fmt: skip

    def _path(self, line: Line) -> str:
        runs = (
            " ".join("{},{}".format(*self._place(point)) for point in r) for r in line.runs if r
        )
        return " ".join(f"M{run}" for run in runs)

    def _place(self, point: Point) -> Point:
        return self.across.percent(point[0]), round(100 - self.up.percent(point[1]), 2)


def drawn_chart(chart: Chart) -> Node:
    return _bars(chart) if chart.bars else _lines(chart)


def _lines(chart: Chart) -> Node:
    count = len(chart.labels)
    up = Scale.around(value for values in chart.series.values() for value in values)
    plot = Plot(chart.title, Scale(-0.5, count - 0.5), up, ("", chart.unit))
    lines = [
        Line(name, f"s{index}", [list(enumerate(values))])
        for index, (name, values) in enumerate(chart.series.items())
    ]
    marks = [plot.dot(point, line.look) for line in reversed(lines) for point in line.runs[0]]
    for n, label in enumerate(chart.labels):
        figures = (f"{name}: {local_number(values[n], 2)}" for name, values in chart.series.items())
        marks.append(plot.band(n - 0.5, n + 0.5, "\n".join([label, *figures]), None, False))
    return plot.drawn(lines, list(enumerate(chart.labels))[:: ceil(count / 8)], marks)


def _bars(chart: Chart) -> Node:
    most = max(value for values in chart.series.values() for value in values) or 1
    looks = dict(
        zip(chart.series, ("buy", "sell") if len(chart.series) == 2 else ("s0",), strict=True)
    )
    rows = []
    for n, label in enumerate(chart.labels):
        for index, (name, values) in enumerate(chart.series.items()):
            bar = tag(f"rect.{looks[name]}", width=f"{max(0, values[n]) / most:.2%}", height="100%")
            figure = local_number(values[n], 1 if chart.unit == "%" else 0)
            cells = tag("span", None if index else label), tag("svg", bar), tag("span.n", figure)
            rows.append(cells)
    caption = tag("figcaption", tag("span", chart.unit), _legend(looks if len(looks) > 1 else {}))
    return tag("figure", caption, tag("div.bars", rows))


def _legend(looks: dict[str, str]) -> Node:
    return tag("span.legend", (tag("span", tag(f"i.{look}"), name) for name, look in looks.items()))
