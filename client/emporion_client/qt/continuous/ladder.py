"""One contract's depth, asks above bids, with my own quantity at each price."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QWidget

from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column, label
from emporion_client.qt.wording import number_text, size_text
from emporion_shared.contracts import Contract
from emporion_shared.language import tr, tr_as
from emporion_shared.messages.continuous import Book
from emporion_shared.messages.orders import Order
from emporion_shared.orders import Side


class Rung(NamedTuple):
    side: Side
    price: Decimal
    quantity: Decimal
    reach: Decimal  # with all better levels; a block stands alone
    mine: Decimal | None


class Ladder(QWidget):
    hit = Signal(object, object, object)  # the side to take, a price, a quantity

    def __init__(self) -> None:
        super().__init__()
        self.title, self.figures = label("", "strong"), label("", "caption", wrap=True)
        self.table: Table[Rung] = Table(lambda rung: rung[:2], sortable=False, fitted=False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(30)
        self.table.horizontalHeader().setProperty("look", "tight")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.clicked.connect(self._take)
        self.table.activated.connect(self._take)
        self._contract = ""
        colours = theme()
        self._columns: list[Column[Rung]] = [
            Column(
                tr("Bid"), lambda r: _size(r, Side.BUY), right=True, colour=lambda _: colours.buy
            ),
            Column(tr("Price"), lambda r: r.price, 2, colour=lambda r: colours.of_side(r.side)),
            Column(
                tr("Ask"), lambda r: _size(r, Side.SELL), right=True, colour=lambda _: colours.sell
            ),
            Column(
                tr_as("narrow", "Mine"),
                lambda r: size_text(r.mine),
                right=True,
                colour=lambda _: colours.good,
            ),
        ]
        self.setLayout(column(self.title, self.table, self.figures, spacing=3))

    def show_book(self, title: str, book: Book | None, own: Iterable[Order]) -> None:
        self.title.setText(title)
        self.table.hint = tr("No orders.") if book else tr("Choose a contract.")
        rungs = _rungs(book, own) if book else []
        if rungs != self.table.items or not rungs:
            recentre = not self.table.items or (book and book.contract != self._contract)
            above_spread = self._asks - self.table.verticalScrollBar().value()
            self.table.show_rows(rungs, self._columns)
            self._place_spread(None if recentre else above_spread)
        self._contract = book.contract if book else ""
        self.figures.setText(_figures(book) if book and book.volume else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self, self._place_spread)  # once the table has its size

    @property
    def _asks(self) -> int:
        return sum(rung.side is Side.SELL for rung in self.table.items)

    def _place_spread(self, rows_above: int | None = None) -> None:
        """In the middle, or where it was: the best prices stay put while the depth changes."""
        table = self.table
        if rows_above is None:
            rows_above = (
                table.viewport().height() // table.verticalHeader().defaultSectionSize() // 2
            )
        table.updateGeometries()  # else the scroll bar learns of the new rows only later
        table.verticalScrollBar().setValue(self._asks - rows_above)

    def _take(self, index: QModelIndex) -> None:
        rung = self.table.items[index.row()]
        self.hit.emit(rung.side.opposite, rung.price, rung.reach)


def _figures(book: Book) -> str:
    high, low, volume = number_text(book.high, 2), number_text(book.low, 2), size_text(book.volume)
    return tr("High {high} · low {low} · {volume} MW traded", high=high, low=low, volume=volume)


def _size(rung: Rung, side: Side) -> str:
    return size_text(rung.quantity) if rung.side is side else ""


def _rungs(book: Book, own: Iterable[Order]) -> list[Rung]:
    mine: dict[tuple[Side, Decimal | None], Decimal] = {}
    for order in own:
        if order.contract == book.contract:
            key = order.side, order.price
            mine[key] = mine.get(key, Decimal()) + (order.shown or 0)
    whole = Contract.parse(book.contract).is_block
    sides: dict[Side, list[Rung]] = {Side.SELL: [], Side.BUY: []}
    for side, levels in ((Side.SELL, book.asks), (Side.BUY, book.bids)):
        reach = Decimal()
        for price, quantity in levels:
            reach = quantity if whole else reach + quantity
            sides[side].append(Rung(side, price, quantity, reach, mine.pop((side, price), None)))
    return sides[Side.SELL][::-1] + sides[Side.BUY]
