"""A worksheet as its owner knows it, with the faults on their cells."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QShowEvent
from PySide6.QtWidgets import QTableView

from emporion_client.qt import tables
from emporion_client.qt.tables import DISPLAY, NO_PARENT, Index
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import tooltip
from emporion_shared.bid_sheets.results import SheetFault, Understood
from emporion_shared.refusals import with_clause
from emporion_shared.sheets.cells import Sheet, address, shown
from emporion_shared.sheets.numbers import readings, shown_cell

_FONT = int(Qt.ItemDataRole.FontRole)
_NARROWEST, _WIDEST = 44, 190
_ROWS_MEASURED = 60


class _Cells(QAbstractTableModel):
    def __init__(self, sheet: Sheet, understood: Understood, faults: Sequence[SheetFault]) -> None:
        super().__init__()
        self._rows, self._header = sheet.rows, understood.header_line - 1
        self._read = set(understood.positions.values())
        self._width = max(map(len, sheet.rows))
        self._faults: dict[tuple[int, int | None], list[SheetFault]] = {}
        for fault in faults:
            self._faults.setdefault(((fault.line or 0) - 1, fault.position), []).append(fault)
        self._bold = QFont()
        self._bold.setBold(True)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role == DISPLAY:
            return address(1, section)[:-1] if orientation == tables.ACROSS else section + 1
        return None

    def words(self, row: int, column: int) -> str:
        cell = self._rows[row][column] if column < len(self._rows[row]) else ""
        return shown_cell(shown(cell)) if isinstance(cell, float) else shown(cell)

    def data(self, index: Index, role: int = DISPLAY) -> object:
        row, column, colours = index.row(), index.column(), theme()
        faults = self._faults.get((row, column)) or self._faults.get((row, None), [])
        wrong = any(not fault.asked for fault in faults)
        if role == DISPLAY:
            return self.words(row, column)
        if role == tables.TOOLTIP:
            return tooltip("\n".join(map(cause_of, faults)) or self.words(row, column))
        if role == tables.BACKGROUND and faults:
            return QColor(colours.bad_tint if wrong else colours.warning_tint)
        if role == tables.FOREGROUND and faults:
            return QColor(colours.bad if wrong else colours.warning)
        if role == tables.FOREGROUND and row >= self._header and column not in self._read:
            return QColor(colours.faint)
        if role == _FONT and (faults or row == self._header):
            return self._bold
        if role == tables.ALIGNMENT:
            return tables.RIGHT if readings(self.words(row, column)) else tables.LEFT
        return None


def cause_of(fault: SheetFault) -> str:
    return with_clause(fault.text.translated(), fault.rule)


class SheetView(QTableView):
    line_chosen = Signal(int)

    def __init__(self, sheet: Sheet, understood: Understood, faults: Sequence[SheetFault]) -> None:
        super().__init__()
        self._cells = _Cells(sheet, understood, faults)
        self._cells.setParent(self)
        self.setModel(self._cells)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(12)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self._fit(understood.header_line - 1)
        self.selectionModel().currentRowChanged.connect(
            lambda index: self.line_chosen.emit(index.row() + 1)
        )

    def go_to(self, line: int, position: int) -> None:
        """Without selecting the cell, whose colour would be hidden."""
        index, selection = self._cells.index(line - 1, position), self.selectionModel()
        selection.clearSelection()
        selection.setCurrentIndex(index, selection.SelectionFlag.NoUpdate)
        if self.isVisible():
            self._reveal(index)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            QTimer.singleShot(0, self, self._scroll_afresh)

    def _scroll_afresh(self) -> None:
        """Only once it is laid out is it known whether the cell needs any scrolling."""
        if (index := self.currentIndex()).isValid():
            self.verticalScrollBar().setValue(0)
            self.horizontalScrollBar().setValue(0)
            self._reveal(index)

    def _reveal(self, index: Index) -> None:
        self.scrollTo(index)
        if self.columnSpan(index.row(), index.column()) > 1:  # or a title's empty end is shown
            self.horizontalScrollBar().setValue(0)

    def _fit(self, header: int) -> None:
        """A title runs on over the empty cells beside it, and does not widen its column."""
        cells, measure = self._cells, self.fontMetrics().horizontalAdvance
        columns = range(cells.columnCount())
        rows = range(header, min(cells.rowCount(), header + _ROWS_MEASURED))
        for column in columns:
            widest = max(measure(cells.words(row, column)) for row in rows)
            self.setColumnWidth(column, max(_NARROWEST, min(int(widest * 1.15) + 12, _WIDEST)))
        for row in range(header):
            filled = [column for column in columns if cells.words(row, column)]
            for column, end in zip(filled, [*filled[1:], len(columns)], strict=False):
                if end - column > 1:
                    self.setSpan(row, column, 1, end - column)
                else:
                    wanted = min(measure(cells.words(row, column)) + 18, _WIDEST)
                    self.setColumnWidth(column, max(self.columnWidth(column), wanted))
