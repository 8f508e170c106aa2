"""Profit against the robot: by market in bars, and by kind of income in a table."""

from decimal import Decimal

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.debrief.words import LINES, colour_of, euros, lead_of
from emporion_client.qt.plots import Plot
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, column, label, panel, row, split
from emporion_shared.language import tr
from emporion_shared.messages.debrief import Line, Profit

BAR = 0.36
THOUSAND = 1000


def _has_money(line: Line) -> bool:
    return bool(line.own or line.robot)


class ProfitView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._profit: Profit | None = None
        self.plot = Plot(tr("Profit by market"), tr("Thousand €"), "")
        self.plot.item.showGrid(x=True, y=False, alpha=0.5)
        self.plot.item.invertY()
        self.plot.item.setMouseEnabled(x=True, y=False)
        self.table: Table[Line] = Table(lambda line: line.key, sortable=False)
        self.breakdown: Choice[bool] = Choice(tr("Breakdown"), self._fill_table)
        self.breakdown.offer([(True, tr("By market")), (False, tr("By income and cost"))])
        self._note = label("", "muted", wrap=True)
        beside = panel(column(row(self.breakdown, None), self.table, self._note))
        self.setLayout(column(split((self.plot, 11), (beside, 10)), margin=8))

    def show_profit(self, profit: Profit) -> None:
        self._profit = profit
        self._draw(list(filter(_has_money, profit.by_market)))
        self._fill_table()

    def _fill_table(self) -> None:
        if not (profit := self._profit):
            return
        lines = profit.by_market if self.breakdown.value else profit.by_kind
        columns: list[Column[Line]] = [
            Column(tr("Line"), _title),
            Column(tr("Played (€)"), lambda line: line.own, 0),
        ]
        if profit.total.robot is not None:
            columns += [
                Column(tr("Robot (€)"), lambda line: line.robot, 0),
                Column(tr("Difference (€)"), lead_of, 0, colour=lambda n: colour_of(lead_of(n))),
            ]
        self.table.show_rows([*filter(_has_money, lines), profit.total], columns)
        self._note.setText(
            tr(
                "Each market's payments, with the cost or the value of the energy that it added. "
                "The cost of imbalances, above, is what they lost against the day-ahead price."
            )
            if self.breakdown.value
            else tr("Each market's payments as on the statement, and all that lies outside it.")
        )

    def _draw(self, lines: list[Line]) -> None:
        plot, colours = self.plot, theme()
        plot.clear()
        bars: list[tuple[str, str, list[Decimal]]] = [
            (tr("Played"), colours.accent, [line.own for line in lines])
        ]
        if any(line.robot is not None for line in lines):
            bars.append((tr("Robot"), colours.faint, [line.robot or Decimal() for line in lines]))
        lengths = [0.0]
        for turn, (name, colour, amounts) in enumerate(bars if lines else ()):
            shift = BAR * (turn - (len(bars) - 1) / 2)
            own = [float(amount) / THOUSAND for amount in amounts]
            places = [place + shift for place in range(len(lines))]
            drawn = {"brush": colour, "pen": pg.mkPen(colour)}
            plot.item.addItem(pg.BarGraphItem(x0=0, width=own, y=places, height=BAR, **drawn))
            plot.name(name, colour, "■")
            lengths += own
        plot.guide(0, colours.muted, upright=True)
        names, axis = list(map(_title, lines)), plot.item.getAxis("left")
        axis.setTicks([list(enumerate(names))])
        axis.setWidth(14 + max(map(self.fontMetrics().horizontalAdvance, names), default=0))
        plot.frame(lengths, [-0.4, len(lines) - 0.6])
        plot.read_out = lambda _, y: (
            _read_out(lines[n]) if 0 <= (n := round(y)) < len(lines) else ""
        )


def _title(line: Line) -> str:
    return tr("Profit") if line.key == "total" else wording.named(LINES, line.key)


def _read_out(line: Line) -> str:
    return f"{_title(line)}\n{tr('Played')}: {euros(line.own)}\n{tr('Robot')}: {euros(line.robot)}"
