"""A row for each contract. Only the rows in view are worked out, so a busy market costs little."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import (
    ACROSS,
    ALIGNMENT,
    DISPLAY,
    LEFT,
    NO_PARENT,
    RIGHT,
    TOOLTIP,
    Index,
    dress,
    paint_hint,
)
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import tooltip
from emporion_client.qt.wording import contract_hours, number_text, size_text
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_count
from emporion_shared.language import text, tr
from emporion_shared.orders import Side

HOURS, LEFT_TIME, DAY_AHEAD, BID_SIZE, BID, ASK, ASK_SIZE, LAST, AVERAGE, POSITION = range(10)
_SELECTED = QStyle.StateFlag.State_Selected
_NUMBER = RIGHT | Qt.TextFlag.TextDontClip  # a long number must never lose its first digit
_HEADINGS = (
    text("Contract"),
    text("Closes\nin"),
    text("Day-\nahead"),
    text("Bid\nMW"),
    text("Bid\n€/MWh"),
    text("Ask\n€/MWh"),
    text("Ask\nMW"),
    text("Last\n€/MWh"),
    text("Mean\n€/MWh"),
    text("My net\nMW"),
)


@dataclass(frozen=True, slots=True)
class Facts:
    """What a row needs beside its book."""

    rules: ContinuousRules
    paused: frozenset[int]
    day_ahead: Callable[[Contract], Decimal | None]
    position: Callable[[Contract], Decimal]
    mine: set[tuple[str, Side, Decimal]]  # the contract, side and price of my active orders


class _Contracts(QAbstractTableModel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.contracts: list[Contract] = []
        self.facts: Facts | None = None
        self.rows: dict[
            int, tuple[list[str], set[int]]
        ] = {}  # texts, and the columns that are mine

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.contracts)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role == DISPLAY and orientation == ACROSS:
            return _HEADINGS[section].translated()
        if role == TOOLTIP and section == POSITION:
            return tooltip(tr("The ticket's entity, in all markets. Purchases are negative."))
        return (RIGHT if section else LEFT) if role == ALIGNMENT else None

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if role == DISPLAY:
            return self.row(index.row())[0][index.column()]
        return None

    def row(self, row: int) -> tuple[list[str], set[int]]:
        if row not in self.rows:
            self.rows[row] = self._worked_out(self.contracts[row])
        return self.rows[row]

    def _worked_out(self, contract: Contract) -> tuple[list[str], set[int]]:
        desk, facts = self._desk, self.facts
        assert facts
        book = desk.mirror.market.book(facts.rules.day, contract.code)
        (bid, bid_size), (ask, ask_size) = (
            levels[0] if levels else (None, None) for levels in (book.bids, book.asks)
        )
        texts = [
            contract_hours(facts.rules.day, contract.code, desk.zone),
            self._time_left(contract, facts),
            number_text(facts.day_ahead(contract), 2),
            size_text(bid_size),
            number_text(bid, 2),
            number_text(ask, 2),
            size_text(ask_size),
            number_text(book.last, 2),
            number_text(book.average, 2),
            size_text(facts.position(contract) or None),
        ]
        best = {BID: (contract.code, Side.BUY, bid), ASK: (contract.code, Side.SELL, ask)}
        return texts, {column for column, quote in best.items() if quote in facts.mine}

    def _time_left(self, contract: Contract, facts: Facts) -> str:
        seconds = int((facts.rules.closes(contract) - self._desk.mirror.now()).total_seconds())
        if seconds <= 0:
            return tr("closed")
        if not facts.paused.isdisjoint(contract.quarters):
            return tr("paused")
        if seconds < 600:
            return tr("{m}m {s}s", m=seconds // 60, s=f"{seconds % 60:02}")
        return tr("{h}h {m}", h=seconds // 3600, m=f"{seconds // 60 % 60:02}")


class _Cells(QStyledItemDelegate):
    """Qt's own delegate asks Python seven questions about each cell; this one is asked once."""

    def __init__(self, grid: QTableView, model: _Contracts) -> None:
        super().__init__(grid)
        colours, self._model = theme(), model
        inks = dict.fromkeys((LEFT_TIME, DAY_AHEAD), colours.muted)
        inks |= dict.fromkeys((BID, BID_SIZE), colours.buy) | dict.fromkeys(
            (ASK, ASK_SIZE), colours.sell
        )
        self._inks = [QColor(inks.get(column, colours.text)) for column in range(len(_HEADINGS))]
        self._selection = QColor(colours.selection)
        self._font, self._own_font = grid.font(), grid.font()
        self._own_font.setUnderline(True)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        (texts, mine), column, area = self._model.row(index.row()), index.column(), option.rect
        if option.state & _SELECTED:
            painter.fillRect(area, self._selection)
        painter.setPen(self._inks[column])
        painter.setFont(self._own_font if column in mine else self._font)
        painter.drawText(area.adjusted(3, 0, -3, 0), _NUMBER if column else LEFT, texts[column])


class ContractGrid(QTableView):
    """Choosing several hours or half-hours, with Shift, makes a block of them."""

    chosen = Signal(str)  # a contract's code
    quote_clicked = Signal(str, object)  # and the side whose best order was clicked

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.hint = ""
        self._model = _Contracts(desk)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self, self._model))
        dress(self)
        header = self.horizontalHeader()
        header.setProperty("look", "tight")
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(HOURS, QHeaderView.ResizeMode.Fixed)
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("-000.00") + 4)
        self.selectionModel().selectionChanged.connect(self._selected)
        self.clicked.connect(self._clicked)

    @property
    def contracts(self) -> list[Contract]:
        return self._model.contracts

    def show_contracts(self, contracts: list[Contract], facts: Facts) -> None:
        model = self._model
        model.facts, model.rows = facts, {}
        if contracts != model.contracts:
            selected = self._selected_contracts()
            top = model.contracts[max(0, self.rowAt(0)) :][:1]
            with QSignalBlocker(self):
                model.beginResetModel()
                model.contracts = contracts
                model.endResetModel()
                self._select(selected)
            self._fit_to(contracts, facts.rules.day)
            if top and top[0] in contracts:
                self.verticalScrollBar().setValue(contracts.index(top[0]))
        self.viewport().update()

    def choose(self, contract: Contract) -> None:
        self._select([contract])

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.contracts:
            paint_hint(self, self.hint)

    def _fit_to(self, contracts: list[Contract], day: date) -> None:
        widest = "00:00–00:00" if mtu_count(day, 60) < 25 else "00:00A–00:00A"
        self.horizontalHeader().resizeSection(
            HOURS, self.fontMetrics().horizontalAdvance(widest) + 10
        )
        joinable = any(each.minutes > 15 and not each.is_block for each in contracts)
        mode = QTableView.SelectionMode
        self.setSelectionMode(mode.ContiguousSelection if joinable else mode.SingleSelection)

    def _select(self, contracts: list[Contract]) -> None:
        flag = QItemSelectionModel.SelectionFlag
        self.clearSelection()
        for row, contract in enumerate(self.contracts):
            if contract in contracts:
                index = self._model.index(row, HOURS)
                self.selectionModel().setCurrentIndex(index, flag.Select | flag.Rows)

    def _selected_contracts(self) -> list[Contract]:
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.contracts[row] for row in rows]

    def _selected(self) -> None:
        if not (selected := self._selected_contracts()):
            return
        longest = max(contract.minutes for contract in selected)
        periods = [each for each in selected if each.minutes == longest and not each.is_block]
        if len(periods) > 1 and longest > 15:
            self.chosen.emit(Contract(longest, periods[0].first, periods[-1].last).code)
        else:
            self.chosen.emit(self.contracts[self.currentIndex().row()].code)

    def _clicked(self, index: Index) -> None:
        side = {BID_SIZE: Side.BUY, BID: Side.BUY, ASK: Side.SELL, ASK_SIZE: Side.SELL}
        if index.column() in side and len(self._selected_contracts()) == 1:
            self.quote_clicked.emit(self.contracts[index.row()].code, side[index.column()])
