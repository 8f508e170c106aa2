"""The Curves screen: a grid of MTUs and segments beside a live plot."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QCheckBox, QLayout

from emporion_client.qt.bids.summary import corners
from emporion_client.qt.plots import CurvePlot, DayPlot, Series, pen
from emporion_client.qt.screens.curve_model import ROOM, STATE, TOTAL, CurveModel, Row, row_of
from emporion_client.qt.screens.editor import Editor
from emporion_client.qt.screens.grid import Grid
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import Banner, Choice, button, column, split, tooltip
from emporion_client.qt.wording import number_text, problem_text, side_text
from emporion_client.state.bid_drafts import curves_shown
from emporion_client.state.changes import Change
from emporion_client.state.curve_sheet import PRICE_TO
from emporion_client.state.drafts import Cells, RowKey
from emporion_client.state.mirror import AuctionKey, rules_of
from emporion_shared.auction_rules import OrderType
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.bid_sheets.writing import CURVES, Rows, curve_template
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Order
from emporion_shared.order_checks import MOST_SEGMENTS
from emporion_shared.orders import Bid, Side
from emporion_shared.participation import usual_sides
from emporion_shared.units import money_text
from emporion_shared.valuation import valuation


class CurvesScreen(Editor):
    NAME, TITLE, ORDER_TYPE = "curves", text("Curves"), "curve"

    def build(self) -> QLayout:
        footer = self.build_footer()
        self.entity: Choice[str] = Choice(tr("Entity"), self._entity_chosen)
        self.side: Choice[Side] = Choice(tr("Side"), self.invalidate)
        self.side.offer((side, side_text(side)) for side in Side)
        self.span: Choice[int] = Choice(tr("Length"), self.invalidate)
        self.linear = QCheckBox(tr("Linear segments"))
        self.linear.setToolTip(
            tooltip(tr("Give a segment an end price, and its price runs evenly up or down to it."))
        )
        self.linear.toggled.connect(self.invalidate)
        self.model = CurveModel(self._store)
        self.grid = Grid(self.model, self.desk.tasks)
        self.setFocusProxy(self.grid)
        self.grid.setAccessibleName(tr("Curves"))
        self.grid.addActions([self.undo, self.redo])
        self.grid.takes_whole_sheet = self.files.take_paste
        self.grid.said.connect(self.banner.say)
        self.grid.selectionModel().currentChanged.connect(self._show_current)
        self.fault = Banner()
        self._curve_plot = CurvePlot("")
        self._day_plot = DayPlot(tr("The day"), tr("Quantity (MW)"), 3)
        self._day_plot.clicked.connect(self._go_to_mtu)
        fill = button(tr("Fill down"), self.grid.fill.trigger)
        fill.setToolTip(tooltip(tr("Copy this row to all later MTUs (Ctrl+D)")))
        tools = ToolRow(
            self.entity, self.side, self.span, self.linear, None,
            button(tr("Paste"), self.grid.paste.trigger), fill, self.build_copy_button(),
            button(tr("Undo"), self.undo.trigger), self.files.importing, self.files.exporting,
        )  # fmt: skip
        plots = split((self._curve_plot, 3), (self._day_plot, 2), vertical=True)
        body = split((self.grid, 66), (plots, 34))
        return column(tools, body, self.fault, self.banner, footer, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk, entities = self.desk, self.desk.mirror.tradable
        if not entities:
            return tr("Your company has no entity to bid for.")
        first_time = not self.entity.count()
        self.entity.offer((entity.id, entity.name) for entity in entities)
        if first_time:
            self.side.show_value(usual_sides(entities[0].kind)[0])
        spans = {1: tr("{minutes}-minute curves", minutes=auction.mtu_minutes)}
        if OrderType.HOURLY_CURVE in auction.order_types and auction.mtu_minutes < 60:
            spans[60 // auction.mtu_minutes] = tr("Hourly curves")
        self.span.offer(spans.items())
        self.span.setVisible(len(spans) > 1)

        self._sheet = desk.curve_sheet(auction)
        entity, side, span = self.entity.value, self.side.value, self.span.value
        keys = [RowKey(entity, side, span, mtu) for mtu in self._sheet.rules.mtus[::span]]
        after = self.room_after(auction)
        rows = [row_of(desk, auction, self._sheet, key, after) for key in keys]
        self._show_rows(auction, rows)
        self._show_day(rows)
        self._show_current()
        self.refresh_footer(auction, f"{self._summary(auction, rows)} {self._unseen(spans)}")
        return None

    def reveal(self, target: object) -> None:
        self.catch_up()
        if isinstance(target, RowKey):
            self.entity.choose(target.entity)
            self.side.choose(target.side)
            self.span.choose(target.span)
            self.catch_up()
            self._go_to_mtu(target.mtu)
        self.grid.setFocus()

    def edited(self) -> list[RowKey]:
        return self._sheet.edited_rows()

    def changes(self) -> list[Change]:
        return self._sheet.changes()

    def bids_shown(self) -> list[Bid]:
        entities = [entity.id for entity in self.desk.mirror.tradable]
        return curves_shown(self._sheet, entities, sorted({1, 60 // self._sheet.rules.mtu_minutes}))

    def template(self, entities: Sequence[KnownEntity], auction: Auction) -> dict[str, Rows]:
        return {CURVES.translated(): curve_template(entities, rules_of(auction), self.span.value)}

    def assumed_bidder(self) -> tuple[str | None, Side | None]:
        return (self.entity.value, self.side.value) if self.entity.count() else (None, None)

    def copies(self, order: Order) -> bool:
        return super().copies(order) and order.entity == self.entity.value

    def show_first_fault(self) -> bool:
        for key in self._sheet.faulty_rows()[:1]:
            self.reveal(key)
            column = self.model.first_input + min(self._sheet.reading(key).faults)
            self.grid.setCurrentIndex(self.grid.currentIndex().siblingAtColumn(column))
            self.banner.say(tr("Nothing was sent. Mend the cells in red first."), "bad")
            return True
        return False

    def _entity_chosen(self) -> None:
        if entity := self.desk.mirror.entity(self.entity.value):
            self.side.show_value(usual_sides(entity.kind)[0])
        self.invalidate()

    def _store(self, rows: Mapping[RowKey, Cells]) -> None:
        rules = self._sheet.rules
        self.banner.say()
        auction = self.desk.mirror.auctions[AuctionKey(rules.day, rules.market)]
        self.desk.edit(auction, self._sheet.as_edits(rows))
        self.catch_up()

    def _show_rows(self, auction: Auction, rows: list[Row]) -> None:
        model, grid = self.model, self.grid
        needs_linear = any(any(row.cells[PRICE_TO::3]) for row in rows)
        self.linear.setEnabled(not needs_linear)
        if needs_linear:
            self.linear.setChecked(True)
        model.editable = self.editable(auction)
        current = max(0, grid.currentIndex().row())
        model.show_rows(rows, auction.max_segments or MOST_SEGMENTS, self.linear.isChecked())
        for index in range(model.columnCount()):
            grid.setColumnHidden(index, model.is_end_price(index) and not self.linear.isChecked())
        grid.setColumnHidden(ROOM, all(each.room is None for each in rows))
        for narrow in (TOTAL, ROOM):
            grid.setColumnWidth(
                narrow,
                max(
                    grid.sizeHintForColumn(narrow) + 4,
                    grid.horizontalHeader().sectionSizeHint(narrow),
                ),
            )
        widths = grid.sizeHintForColumn(STATE) + 6, grid.horizontalHeader().sectionSizeHint(STATE)
        grid.setColumnWidth(STATE, max(grid.columnWidth(STATE), *widths))
        if not grid.currentIndex().isValid():
            grid.setCurrentIndex(model.index(min(current, len(rows) - 1), model.first_input))

    def _go_to_mtu(self, position: float) -> None:
        for index, each in enumerate(self.model.rows):
            if each.key.mtu <= position < each.key.mtu + each.key.span:
                self.grid.setCurrentIndex(self.model.index(index, self.model.first_input))

    def _show_day(self, rows: list[Row]) -> None:
        side = self.side.value
        totals = {
            mtu: quantity / 1000
            for each in rows
            if each.reading.curve
            for mtu, quantity in each.reading.curve.quantities.items()
        }
        series = [Series(side_text(side), totals, theme().of_side(side), filled=True)]
        if most := {
            mtu: totals.get(mtu, 0) + float(each.room)
            for each in rows
            if each.room is not None
            for mtu in range(each.key.mtu, each.key.mtu + each.key.span)
        }:
            series.append(Series(tr("Margin"), most, theme().muted, dashed=True))
        self._day_plot.show_day(self._sheet.rules, self.desk.zone, series, also=[0, 10])

    def _show_current(self) -> None:
        index, plot, colours = self.grid.currentIndex(), self._curve_plot, theme()
        if not index.isValid() or not (auction := self.desk.auction):
            return
        current = self.model.rows[index.row()]
        key, reading = current.key, current.reading
        fault = reading.faults.get(index.column() - self.model.first_input)
        self.fault.say(problem_text(fault) if fault else current.note, "bad")
        self._day_plot.mark(key.mtu, key.span)
        plot.clear()
        plot.title.setText(self.desk.hours(auction, range(key.mtu, key.mtu + key.span)))
        drawn = corners(reading.curve.segments if reading.curve else ())
        sent = corners(self._sheet.sent_segments(key)) if current.cells != current.sent else []
        if sent:
            plot.line(sent, pen(colours.muted, 1.2, dashed=True))
            plot.name(tr("In the book"), colours.muted, "┅")
        if drawn:
            plot.line(drawn, pen(colours.of_side(key.side), 2.4))
            plot.dots(drawn, colours.of_side(key.side), size=7)
            plot.name(side_text(key.side), colours.of_side(key.side))
        points = drawn + sent
        plot.frame([0, *(x for x, _ in points)] if points else [], [y for _, y in points])

    def _unseen(self, spans: Mapping[int, str]) -> str:
        """Curves of the other length add to these, and are in a grid of their own."""
        for span in spans.keys() - {self.span.value}:
            keys = [
                RowKey(self.entity.value, self.side.value, span, m) for m in self._sheet.rules.mtus
            ]
            if count := sum(bool(self._sheet.cells(key)) for key in keys):
                return tr("{count} more are under “{name}”.", count=count, name=spans[span])
        return ""

    def _summary(self, auction: Auction, rows: list[Row]) -> str:
        curves = [each.reading.curve for each in rows if each.reading.curve]
        if not curves:
            return tr("Type a quantity and a price, or paste from a spreadsheet. Segments add up.")
        minutes = auction.mtu_minutes
        energy = sum(curve.quantity * curve.span for curve in curves) * minutes / 60_000
        return tr(
            "This grid: {energy} MWh, taking {value} € of the financial limit.",
            energy=number_text(energy, 1),
            value=money_text(sum(valuation(curve, minutes) for curve in curves)),
        )
