"""The Borders screen: what each border offers, what has been used net, and what is left."""

from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, column, label, row, split
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import period_label
from emporion_shared.language import text, tr
from emporion_shared.messages.continuous import Border
from emporion_shared.messages.market import Auction


def _available(border: Border) -> dict[int, Decimal]:
    pairs = enumerate(zip(border.offered, border.flows, strict=True), 1)
    return {quarter: max(Decimal(), offered - flow) for quarter, (offered, flow) in pairs}


def _full(left: dict[int, Decimal], quarter: int) -> str | None:
    return None if left[quarter] else theme().bad


class BordersScreen(Screen):
    NAME, TITLE, MARKET_TOPICS = "borders", text("Borders"), ("borders",)

    def build(self) -> QLayout:
        self.border: Choice[tuple[str, str]] = Choice(tr("Border"), self.invalidate)
        self._plot = DayPlot(tr("Net flow, of all markets"), tr("Flow (MW)"), 1)
        self.table: Table[int] = Table(lambda quarter: quarter)
        note = label(tr("A trade one way frees capacity the other way."), "muted")
        body = split((self._plot, 2), (self.table, 3), vertical=True)
        return column(row(self.border, note, None), body, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk, day, colours = self.desk, auction.day, theme()
        borders = desk.mirror.market.borders[day]
        if not borders:
            return tr("The borders' flows appear with the day-ahead results.")
        self.border.offer((ends, " → ".join(ends)) for ends in sorted(borders, key=self._own_first))
        rules, (source, sink) = AuctionRules("", day, 15, 0, 0), self.border.value
        chosen = borders[source, sink]
        series = [
            Series(
                f"{source} → {sink}", dict(enumerate(chosen.flows, 1)), colours.accent, filled=True
            ),
            Series(tr("Offered"), dict(enumerate(chosen.offered, 1)), colours.muted, dashed=True),
        ]
        if back := borders.get((sink, source)):
            offered = {quarter: -value for quarter, value in enumerate(back.offered, 1)}
            series.append(Series(tr("Offered back"), offered, colours.faint, dashed=True))
        self._plot.show_day(rules, desk.zone, series, also=[0])
        columns: list[Column[int]] = [
            Column(
                tr("Hours ({zone})", zone=wording.zone_text(desk.zone)),
                lambda quarter: period_label(day, 15, quarter, quarter, desk.zone),
                order=lambda quarter: quarter,
            )
        ]
        for ends in sorted(borders, key=self._own_first):
            left, title = (
                _available(borders[ends]),
                tr("{border} left (MW)", border=" → ".join(ends)),
            )
            columns.append(Column(title, left.get, 1, colour=partial(_full, left)))
        self.table.show_rows(rules.mtus, columns)
        return None

    def _own_first(self, ends: tuple[str, str]) -> tuple[list[str], bool]:
        return sorted(ends), ends[0] != self.desk.mirror.market.zone
