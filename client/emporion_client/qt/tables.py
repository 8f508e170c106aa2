"""Read-only tables. They sort in the model, and a selection sticks to its rows when rows move."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QGuiApplication,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QTableView

from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import action, tooltip
from emporion_client.qt.wording import STATUSES, named, number_text, side_text
from emporion_shared.language import DATE, Localised, tr
from emporion_shared.messages.orders import Order, Status
from emporion_shared.orders import Side
from emporion_shared.sheets.writing import Value, table_text, value_text

R = TypeVar("R")
S = TypeVar("S")
Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()

# Looking a role up inside data() makes painting four times slower.
DISPLAY = int(Qt.ItemDataRole.DisplayRole)
EDIT = int(Qt.ItemDataRole.EditRole)
TOOLTIP = int(Qt.ItemDataRole.ToolTipRole)
ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
BACKGROUND = int(Qt.ItemDataRole.BackgroundRole)
FOREGROUND = int(Qt.ItemDataRole.ForegroundRole)
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ACROSS = Qt.Orientation.Horizontal
WRAP = int(Qt.TextFlag.TextWordWrap)

WIDEST_COLUMN, WIDEST_WRAPPED, MOST_WRAPPED_ROWS = 280, 560, 1000
NARROWEST_WRAPPED, CELL_MARGINS = 160, 13
NO_BREAK = "\u00a0"


@dataclass(frozen=True)
class Column(Generic[R]):
    title: str
    value: Callable[[R], Value]
    decimals: int | None = None  # for numbers
    right: bool = False
    order: Callable[[R], Any] | None = None
    colour: Callable[[R], str | None] | None = None
    wraps: bool = False  # its rows grow, so that all of a long text is seen
    wide: bool = False

    def text(self, item: R) -> str:
        value = self.value(item)
        if isinstance(value, Decimal) and self.decimals is not None:
            return number_text(value, self.decimals)
        words = value_text(value)
        if self.wraps:  # between a curve's segments, and never inside one
            for sign in "@…":
                words = words.replace(f" {sign} ", f"{NO_BREAK}{sign}{NO_BREAK}")
        return words

    def through(self, part: Callable[[S], R]) -> "Column[S]":
        """The same column, for rows that hold an `R`."""
        order, colour = self.order or self.value, self.colour
        return Column(
            self.title, lambda row: self.value(part(row)), self.decimals, self.right,
            lambda row: order(part(row)), colour and (lambda row: colour(part(row))),
            self.wraps, self.wide,
        )  # fmt: skip

    def sort_key(self, item: R) -> tuple[bool, Any]:
        value = (self.order or self.value)(item)
        if isinstance(value, Localised) and value.kind == DATE:
            value = value.english  # which starts with the year
        return value is None, value

    @property
    def alignment(self) -> Qt.AlignmentFlag:
        return RIGHT if self.right or self.decimals is not None else LEFT


def as_rows(columns: Sequence[Column[R]], items: Iterable[R]) -> list[list[Value]]:
    """With the headings, for a spreadsheet."""
    return [[c.title for c in columns], *([c.value(item) for c in columns] for item in items)]


def status_of(order: Order) -> tuple[str, str]:
    """Its words and its colour."""
    colours = theme()
    idle = (Status.CANCELLED, Status.NOT_EXECUTED, Status.EXPIRED, Status.KILLED)
    tone = colours.muted if order.status in idle else colours.good
    if order.status in (Status.INACTIVE, Status.REJECTED):
        tone = colours.warning if order.status == Status.INACTIVE else colours.bad
    if order.note and order.status == Status.PENDING:
        return tr("Would fail"), colours.bad
    if order.note and order.status == Status.VALID:
        return tr("Cut to fit"), colours.warning
    return named(STATUSES, order.status), tone


def side_column(side_of: Callable[[R], Side]) -> Column[R]:
    return Column(
        tr("Side"),
        lambda item: side_text(side_of(item)),
        colour=lambda item: theme().of_side(side_of(item)),
    )


class _Rows(QAbstractTableModel, Generic[R]):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column[R]] = ()
        self.items: list[R] = []
        self.units_below = False  # in the headings, to save width

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.items)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if orientation == ACROSS and section < len(self.columns):
            if role == DISPLAY:
                title = self.columns[section].title
                return title.replace(" (", "\n(") if self.units_below else title
            if role == ALIGNMENT:
                return self.columns[section].alignment
        return None

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if role not in (DISPLAY, ALIGNMENT, FOREGROUND, TOOLTIP):
            return None
        column, item = self.columns[index.column()], self.items[index.row()]
        if role == DISPLAY:
            return column.text(item)
        if role == ALIGNMENT:
            return column.alignment
        if role == TOOLTIP:
            return tooltip(words) if len(words := column.text(item)) > 24 else None
        colour = column.colour(item) if column.colour else None
        return QColor(colour) if colour else None


def paint_hint(view: QAbstractItemView, words: str) -> None:
    """An empty panel says what to do next."""
    painter = QPainter(view.viewport())
    painter.setPen(QColor(theme().muted))
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.drawText(view.viewport().rect().adjusted(24, 0, -24, 0), flags, words)
    painter.end()


def dress(view: QTableView) -> None:
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.setAlternatingRowColors(True)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(12)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
    view.horizontalHeader().setHighlightSections(False)


def _squeezed(widths: list[int], narrowest: list[int], room: int) -> list[int]:
    """Columns that wrap give up what is missing, if that is enough."""
    spare = [max(0, w - least) for w, least in zip(widths, narrowest, strict=True)]
    missing = sum(widths) - room
    if not 0 < missing <= sum(spare):
        return widths
    return [w - ceil(missing * part / sum(spare)) for w, part in zip(widths, spare, strict=True)]


class Table(QTableView, Generic[R]):
    selection_changed = Signal()

    def __init__(
        self,
        key: Callable[[R], Hashable],
        hint: str = "",
        sortable: bool = True,
        fitted: bool = True,
    ) -> None:
        super().__init__()
        self.hint = hint
        self._key = key
        self._given: list[R] = []
        self._rows: _Rows[R] = _Rows()
        self._fitted_to: tuple[object, ...] = ()
        self._fitted_width = 0
        self.setModel(self._rows)
        self._fitted = fitted
        self.setProperty("look", "airy" if fitted else "")
        dress(self)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(25)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setSectionsClickable(sortable)
        header.sortIndicatorChanged.connect(lambda: self.show_rows(self._given))
        rewrap = QTimer(self, singleShot=True, interval=0)
        rewrap.timeout.connect(self._fit_rows)
        header.sectionResized.connect(lambda: rewrap.start())
        self.selectionModel().selectionChanged.connect(lambda: self.selection_changed.emit())
        action(self, tr("Copy"), self.copy, QKeySequence.StandardKey.Copy)

    @property
    def items(self) -> list[R]:
        return self._rows.items

    def show_rows(self, items: Iterable[R], columns: Sequence[Column[R]] | None = None) -> None:
        selected = {self._key(item) for item in self.selected()}
        scrolled = self.verticalScrollBar().value()
        rows, header = self._rows, self.horizontalHeader()
        self._given = list(items)
        with QSignalBlocker(self):
            rows.beginResetModel()
            rows.columns, rows.items = columns or rows.columns, list(self._given)
            sorted_by = header.sortIndicatorSection()
            header.setSortIndicatorShown(sorted_by >= 0)
            if 0 <= sorted_by < len(rows.columns):
                falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
                rows.items.sort(key=rows.columns[sorted_by].sort_key, reverse=falling)
            rows.endResetModel()
            self.select(selected, reveal=False)
        self.verticalScrollBar().setValue(scrolled)
        self._fit_columns()

    def selected(self) -> list[R]:
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.items[row] for row in rows]

    @property
    def chosen(self) -> R | None:
        """The first that is selected."""
        return next(iter(self.selected()), None)

    def select(self, keys: Iterable[Hashable], reveal: bool = True) -> None:
        wanted, selection = set(keys), QItemSelection()
        for row, item in enumerate(self.items if wanted else ()):
            if self._key(item) in wanted:
                selection.select(self._rows.index(row, 0), self._rows.index(row, 0))
        flag = QItemSelectionModel.SelectionFlag
        self.setAutoScroll(reveal)
        if not selection.isEmpty():
            self.selectionModel().setCurrentIndex(selection.first().topLeft(), flag.NoUpdate)
        self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
        self.setAutoScroll(True)

    def values(self, items: Iterable[R] | None = None) -> list[list[Value]]:
        return as_rows(self._rows.columns, self.items if items is None else items)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.items:
            paint_hint(self, self.hint)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._fitted_width:
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Columns grow to fit what they hold, and do not jump back and forth."""
        if not self._fitted:
            return
        columns = self._rows.columns
        titles = tuple(column.title for column in columns)
        anew = titles != self._fitted_to or (
            self._rows.units_below and self.width() != self._fitted_width
        )
        self._fitted_to, self._fitted_width = titles, self.width()
        if anew:
            self._put_units_below(False)
        widths = self._wanted_widths(anew)
        room = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        if self.isVisible() and sum(widths) > room:
            if not self._rows.units_below:
                self._put_units_below(True)
                widths = self._wanted_widths(anew=True)
            narrowest = [
                self._narrowest(column) if column.wraps else width
                for column, width in zip(columns, widths, strict=True)
            ]
            widths = _squeezed(widths, narrowest, room)
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)
        header.setStretchLastSection(bool(columns) and columns[-1].alignment == LEFT)
        self._fit_rows()

    def _wanted_widths(self, anew: bool) -> list[int]:
        header, widths = self.horizontalHeader(), []
        for index, column in enumerate(self._rows.columns):
            takes_the_rest = index == len(self._rows.columns) - 1 and column.alignment == LEFT
            roomy = (column.wraps or column.wide) and not takes_the_rest
            wanted = max(self.sizeHintForColumn(index) + 4, header.sectionSizeHint(index))
            least = 0 if anew or takes_the_rest else self.columnWidth(index)
            widths.append(max(least, min(wanted, WIDEST_WRAPPED if roomy else WIDEST_COLUMN)))
        return widths

    def _narrowest(self, column: Column[R]) -> int:
        """What no-break spaces hold together would be cut short in less."""
        texts = map(column.text, self.items[:MOST_WRAPPED_ROWS])
        pieces = {each for words in texts for each in words.split(" ") if NO_BREAK in each}
        widest = max(map(self.fontMetrics().horizontalAdvance, pieces), default=0)
        return max(NARROWEST_WRAPPED, widest + CELL_MARGINS + 1)

    def _put_units_below(self, below: bool) -> None:
        rows = self._rows
        if below != rows.units_below:
            rows.units_below = below
            rows.headerDataChanged.emit(ACROSS, 0, len(rows.columns) - 1)
            self.updateGeometries()

    def _fit_rows(self) -> None:
        columns, metrics = self._rows.columns, self.fontMetrics()
        wrapping = [(each, self.columnWidth(i)) for i, each in enumerate(columns) if each.wraps]
        self.setWordWrap(bool(wrapping))
        air = self.verticalHeader().defaultSectionSize() - metrics.height()
        for row, item in enumerate(self.items[:MOST_WRAPPED_ROWS] if wrapping else ()):
            heights = (
                metrics.boundingRect(0, 0, width - CELL_MARGINS, 0, WRAP, each.text(item)).height()
                for each, width in wrapping
            )
            self.setRowHeight(row, max(metrics.height(), *heights) + air)

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(table_text(self.values(self.selected() or None), "\t"))
