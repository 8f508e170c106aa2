"""What a sheet's bids come to: totals by entity and side, the day, and one order drawn."""

from collections import Counter
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.plots import CurvePlot, DayPlot, Series, pen
from emporion_client.qt.tables import Column, Table, side_column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column, label
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.results import BidReading, SheetBid, SheetFault
from emporion_shared.bid_sheets.totals import Total, totals_of
from emporion_shared.language import Localised, tr
from emporion_shared.orders import Bid, Block, Curve, Segment, Side
from emporion_shared.units import WHOLE_RATIO, from_ratio, price_text

_MOST_ROWS_IN_VIEW = 4


def corners(segments: Sequence[Segment]) -> list[tuple[float, float]]:
    points, total = [], 0
    for quantity, first, last in segments:
        points += [(total / 1000, first / 1000), ((total + quantity) / 1000, last / 1000)]
        total += quantity
    return points


class BidSummary(QWidget):
    def __init__(self, names: dict[str, str], zone: ZoneInfo) -> None:
        super().__init__()
        self._names, self._zone = names, zone
        self._rules: AuctionRules | None = None
        self._by_line: dict[tuple[str, int], list[Bid]] = {}
        self.totals: Table[Total] = Table(
            lambda total: (total.entity, total.side), tr("No bid can be read yet."), sortable=False
        )
        self.totals.setAccessibleName(tr("Totals"))
        self._day = DayPlot(tr("Offered over the day"), tr("Quantity (MW)"), 3)
        self.curve = CurvePlot("")
        self.block = label("", wrap=True)
        self.partial = label(tr("Incomplete: rows with a fault are not counted here."), "strong")
        layout = column(self.partial, self.totals, self._day, self.curve, self.block, None)
        for place, share in ((2, 1), (3, 1), (5, 0)):  # the last takes the room of hidden plots
            layout.setStretch(place, share)
        self.setLayout(layout)

    def show_bids(self, bids: list[SheetBid], reading: BidReading) -> None:
        self._rules = reading.rules
        self.partial.setVisible(
            bool(bids) and any(_is_in_a_row(f, reading) for f in reading.faults)
        )
        self._by_line = {}
        for each in bids:
            for line in each.lines:
                self._by_line.setdefault((each.sheet, line), []).append(each.bid)
        totals = totals_of((each.bid for each in bids), reading.minutes)
        self._show_totals(totals)
        self._show_day(totals)
        self.curve.hide()
        self.block.hide()
        if bids:
            self.show_line(bids[0].sheet, bids[0].lines[0])

    def show_line(self, sheet: str, line: int) -> None:
        """The order that this row belongs to. A matrix's row may both buy and sell."""
        if not (bids := self._by_line.get((sheet, line))) or not self._rules:
            return
        name, terms = self._names.get(bids[0].entity, bids[0].entity), bids[0].terms
        mtus = sorted(terms.quantities)
        hours = wording.hours_text(self._rules.day, self._rules.mtu_minutes, mtus, self._zone)
        self._day.mark(mtus[0], mtus[-1] - mtus[0] + 1)
        self.curve.setVisible(isinstance(terms, Curve))
        self.block.setVisible(isinstance(terms, Block))
        if isinstance(terms, Block):
            self.block.setText(f"{name} · {hours}\n{_block_text(terms)}")
            return
        self.curve.clear()
        self.curve.title.setText(f"{name} · {hours}")
        drawn = {
            bid.terms.side: corners(bid.terms.segments)
            for bid in bids
            if isinstance(bid.terms, Curve)
        }
        for side, points in drawn.items():
            self.curve.line(points, pen(theme().of_side(side), 2.4))
            self.curve.dots(points, theme().of_side(side), size=7)
            self.curve.name(wording.side_text(side), theme().of_side(side))
        across, up = zip(*(point for points in drawn.values() for point in points), strict=True)
        self.curve.frame(across, up)

    def _show_totals(self, totals: list[Total]) -> None:
        columns = [
            Column[Total](tr("Entity"), lambda total: self._names.get(total.entity, total.entity)),
            side_column(lambda total: total.side),
            Column[Total](tr("Orders"), lambda t: len(t.curves) + len(t.blocks), right=True),
            Column[Total](tr("MWh"), lambda total: total.energy, decimals=1),
            Column[Total](
                tr("€/MWh"), lambda t: wording.range_text(*map(price_text, t.prices)), right=True
            ),
        ]
        table = self.totals
        table.show_rows(totals, columns)
        table.resizeColumnToContents(len(columns) - 1)
        rows = max(2, min(len(totals), _MOST_ROWS_IN_VIEW))
        header = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(header + rows * table.verticalHeader().defaultSectionSize() + 14)

    def _show_day(self, totals: list[Total]) -> None:
        self._day.setVisible(self._rules is not None and bool(totals))
        sums: dict[Side, Counter[int]] = {}
        for total in totals:
            sums.setdefault(total.side, Counter()).update(total.quantities)
        series = [
            Series(
                wording.side_text(side),
                {mtu: quantity / 1000 for mtu, quantity in quantities.items()},
                theme().of_side(side),
                dashed=side is Side.BUY and len(sums) > 1,
                filled=True,
            )
            for side, quantities in sums.items()
        ]
        if self._rules:
            self._day.show_day(self._rules, self._zone, series, also=[0, 10])


def _is_in_a_row(fault: SheetFault, reading: BidReading) -> bool:
    return any(
        each.sheet == fault.sheet and (fault.line or 0) > each.header_line
        for each in reading.understood
    )


def _block_text(block: Block) -> str:
    parts = [
        tr(
            "{name}: {side} {quantity} MW at {price} €/MWh",
            name=block.name, side=wording.side_text(block.side),
            quantity=wording.quantities_text(block), price=price_text(block.price),
        ),
        tr("all or nothing")
        if block.min_ratio == WHOLE_RATIO
        else tr("at least {ratio}", ratio=Localised(f"{from_ratio(block.min_ratio):%}")),
        block.parent and tr("child of {name}", name=block.parent),
        block.exclusive_group and tr("in the group {name}", name=block.exclusive_group),
    ]  # fmt: skip
    return ", ".join(filter(None, parts))
