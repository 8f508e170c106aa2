"""A participant's forward business: registering bilateral trades, and nominating."""

from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from emporion_client.qt.inputs.series_model import Figures
from emporion_client.qt.inputs.series_screen import SeriesScreen
from emporion_client.qt.plots import Series
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column, Table, side_column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Part, button, column, label, panel, split, tooltip
from emporion_client.qt.wording import named, number_text
from emporion_client.state.allocation import propose
from emporion_client.state.series_sheet import Line, line_name
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.positions import BilateralTrade, Forward
from emporion_shared.messages.tables import Subject
from emporion_shared.orders import Side
from emporion_shared.registry import EntityKind
from emporion_shared.sheets.numbers import plain
from emporion_shared.tables.inputs import BILATERAL_TRADES, NOMINATED, NOMINATIONS

_STATES = {
    "matched": text("Matched"),
    "differs": text("They differ"),
    "awaits_them": text("Awaits them"),
    "awaits_you": text("Awaits you"),
}


class _ForwardScreen(SeriesScreen):
    GRID_PERCENT = 56
    forward: Forward

    def build(self) -> QLayout:
        self._forward: Fetched[Forward] = Fetched(self)
        return super().build()

    def refresh(self, auction: Auction) -> str | None:
        desk, day = self.desk, auction.day
        forward = self._forward.get(
            day, partial(desk.client.forward, day), desk.mirror.changes["tables"]
        )
        if forward is None:
            return self._forward.status
        self.forward = forward
        return super().refresh(auction)

    def fill(self, lines: dict[str, list[Decimal]]) -> None:
        periods = self.sheet.periods(self.forward.minutes)
        self.store(
            [
                (line, during, plain(value) if value else "")
                for line in self.sheet.lines
                if line.name in lines
                for during, value in zip(periods, lines[line.name], strict=True)
            ]
        )

    def megawatt_hours(self, quantities: list[Decimal]) -> Decimal:
        return Decimal(sum(quantities)) * self.forward.minutes / 60


class BilateralScreen(_ForwardScreen):
    NAME, TITLE, TABLES, SPARSE = "bilateral", text("Bilateral"), (BILATERAL_TRADES,), True

    def beside(self) -> QWidget:
        self.trades: Table[BilateralTrade] = Table(
            lambda trade: (trade.counterparty, trade.side),
            tr("Neither you nor a counterparty has registered a trade for this day."),
            sortable=False,
        )
        self.confirm = button(tr("Take their quantities"), self._take_theirs)
        self.confirm.setToolTip(tooltip(tr("Copy the counterparty's side into the grid, to send.")))
        self.trades.selection_changed.connect(self.invalidate)
        return split((panel(column(self.trades, self.confirm)), 1), (self.plot, 1), vertical=True)

    def refresh(self, auction: Auction) -> str | None:
        if instead := super().refresh(auction):
            return instead
        colours = theme()
        self.trades.show_rows(
            self.forward.trades,
            [
                Column(
                    tr("State"),
                    lambda trade: named(_STATES, trade.status),
                    colour=lambda trade: colours.good if trade.status == "matched" else colours.bad,
                ),
                side_column(lambda trade: trade.side),
                Column(tr("With"), lambda trade: trade.name),
                Column(tr("Mine\n(MWh)"), lambda trade: self.megawatt_hours(trade.mine), 1),
                Column(tr("Theirs\n(MWh)"), lambda trade: self.megawatt_hours(trade.theirs), 1),
            ],
        )
        self.confirm.setEnabled(self.is_open and bool(self._to_confirm()))
        return None

    def in_use(self, subject: Subject) -> bool:
        theirs = any(trade.counterparty in subject.key.values() for trade in self.forward.trades)
        return theirs or super().in_use(subject)

    def series(self) -> list[Series]:
        line = self.model.line_at(self.grid.currentIndex().column())
        return [
            Series(tr("Theirs"), dict(enumerate(trade.theirs, 1)), theme().muted, dashed=True)
            for trade in self.forward.trades
            if line and line.name == line_name([trade.counterparty], trade.side)
        ]

    def _to_confirm(self) -> list[BilateralTrade]:
        chosen = self.trades.selected() or self.forward.trades
        return [trade for trade in chosen if trade.status in ("awaits_you", "differs")]

    def _take_theirs(self) -> None:
        theirs = {line_name([t.counterparty], t.side): t.theirs for t in self._to_confirm()}
        self.fill(theirs)
        for place in range(self.model.columnCount()):  # the plot shows the current column
            if (line := self.model.line_at(place)) and line.name in theirs:
                self.grid.setCurrentIndex(self.model.index(0, place))
                break
        self.banner.say(tr("Check the quantities, and send them. Nothing is sent yet."))


class NominationsScreen(_ForwardScreen):
    NAME, TITLE, TABLES = "nominations", text("Nominations"), (NOMINATIONS,)

    def more_tools(self) -> list[Part]:
        self.proposing = button(tr("Propose an allocation"), self._propose)
        return [self.proposing]

    def beside(self) -> QWidget:
        self.position = label(wrap=True)
        layout = column(self.position, self.plot, spacing=10)
        layout.setStretch(1, 1)
        return panel(layout)

    def refresh(self, auction: Auction) -> str | None:
        if instead := super().refresh(auction):
            return instead
        forward = self.forward
        lines = [
            tr(
                "{source}: {sold} MWh sold, {bought} MWh bought.",
                source=source,
                **self._totals(net),
            )
            for source, net in (
                (tr("Derivatives market"), forward.exchange),
                (tr("Bilateral"), forward.bilateral),
            )
            if any(net)
        ]
        if forward.phase == "registration":
            lines.append(tr("The position can change until registration closes."))
        owed = any(forward.to_deliver) or any(forward.to_take)
        self.position.setText(
            "\n".join(lines) if owed else tr("You have no forward position on this day.")
        )
        self.proposing.setEnabled(owed and self.is_open)
        return None

    def figures(self, auction: Auction) -> list[Figures]:
        periods, figures = self.sheet.periods(self.forward.minutes), []
        for side, title in ((Side.SELL, tr("To deliver\n(MW)")), (Side.BUY, tr("To take\n(MW)"))):
            if any(owed := self._owed(side)):
                lines = [line for line in self.sheet.lines if _side_of(line) is side]
                left = [
                    whole - sum(self.sheet.number(line, during) or 0 for line in lines)
                    for whole, during in zip(owed, periods, strict=True)
                ]
                figures += [Figures(title, owed), Figures(tr("Still to\nnominate"), left, True)]
        return figures

    def series(self) -> list[Series]:
        if not (
            line := self.model.line_at(
                max(self.grid.currentIndex().column(), self.model.first_input)
            )
        ):
            return []
        side, colours = _side_of(line), theme()
        series = [
            Series(tr("Position"), dict(enumerate(self._owed(side), 1)), colours.of_series(2))
        ]
        for each in self.forward.allocations:
            if each.most and line.name == line_name([each.entity], NOMINATED[each.side]):
                series.append(
                    Series(tr("At most"), dict(enumerate(each.most, 1)), colours.muted, dashed=True)
                )
        return series

    def _owed(self, side: Side) -> list[Decimal]:
        return self.forward.to_deliver if side is Side.SELL else self.forward.to_take

    def _totals(self, net: list[Decimal]) -> dict[str, str]:
        sold, bought = [q for q in net if q > 0], [-q for q in net if q < 0]
        return {
            "sold": number_text(self.megawatt_hours(sold), 1),
            "bought": number_text(self.megawatt_hours(bought), 1),
        }

    def _propose(self) -> None:
        entities = self.desk.mirror.account.entities
        borders = {each.id for each in entities if each.kind == EntityKind.INTERCONNECTION}
        proposal = propose(self.forward, borders)
        self.fill(
            {line_name([each.entity], NOMINATED[each.side]): values for each, values in proposal}
        )
        self.banner.say(tr("This is a proposal: change it as you like. Nothing is sent yet."))


def _side_of(line: Line) -> Side:
    return Side.SELL if line.column.name == NOMINATED[Side.SELL] else Side.BUY
