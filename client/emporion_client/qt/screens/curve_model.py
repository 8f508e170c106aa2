"""One entity's curves on one side, as a grid of MTUs down and segments across."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from emporion_client.qt.desk import Desk
from emporion_client.qt.screens.grid import GridModel, Typed
from emporion_client.qt.tables import (
    ACROSS,
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    EDIT,
    FOREGROUND,
    LEFT,
    NO_PARENT,
    RIGHT,
    TOOLTIP,
    Index,
    status_of,
)
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import tooltip
from emporion_client.qt.wording import problem_text, room_text
from emporion_client.state.curve_sheet import PRICE_TO, CurveSheet, Reading, with_cells
from emporion_client.state.drafts import Cells, RowKey
from emporion_client.state.paste import RowLabel
from emporion_client.state.room import RoomAfter
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.sheets.numbers import local_plain, shown_cell
from emporion_shared.units import quantity_text

STATE, TOTAL, ROOM = range(3)  # then the segments
LEAST_SEGMENTS = 3

_HEADINGS = (
    text("Qty {number}\n(MW)"),
    text("Price {number}\n(€/MWh)"),
    text("End {number}\n(€/MWh)"),
)


@dataclass(frozen=True, slots=True)
class Row:
    key: RowKey
    label: RowLabel
    cells: Cells
    sent: Cells
    reading: Reading
    state: str
    tone: str
    note: str
    room: Decimal | None  # what the margin leaves, with this row as it is typed


def row_of(desk: Desk, auction: Auction, sheet: CurveSheet, key: RowKey, after: RoomAfter) -> Row:
    cells, reading, orders = sheet.cells(key), sheet.reading(key), sheet.orders(key)
    colours, note = theme(), ""
    if reading.faults:
        state, tone = tr("Wrong"), colours.bad
        note = problem_text(reading.faults[min(reading.faults)])
    elif sheet.edited(key):
        state, tone = tr("Not sent") if cells else tr("To remove"), colours.warning
    elif noted := next((order for order in orders if order.note), None):
        assert noted.note
        (state, tone), note = status_of(noted), problem_text(noted.note)
    else:
        state, tone = status_of(orders[0]) if orders else ("", colours.muted)
    number = (key.mtu - 1) // key.span + 1  # hourly curves are numbered by the hour
    label = RowLabel(number, desk.hours(auction, range(key.mtu, key.mtu + key.span)))
    room = after.left(key.entity, key.side, range(key.mtu, key.mtu + key.span))
    if room is not None and room < 0 and cells and not note:
        note = room_text(room)
    return Row(key, label, cells, sheet.sent_cells(key), reading, state, tone, note, room)


class CurveModel(GridModel):
    first_input = 3

    def __init__(self, store: Callable[[Mapping[RowKey, Cells]], None]) -> None:
        super().__init__()
        self._store = store
        self.rows: list[Row] = []
        self._segments = LEAST_SEGMENTS
        self._most_segments = LEAST_SEGMENTS
        self._tints = QColor(theme().bad_tint), QColor(theme().warning_tint), QColor(theme().stripe)

    def show_rows(self, rows: list[Row], most_segments: int, linear: bool) -> None:
        """There is always an empty segment to type in."""
        self.group, self._most_segments = 3 if linear else 2, most_segments
        used = max((-(-len(row.cells) // 3) for row in rows), default=0)
        segments = max(used, min(max(used + 1, LEAST_SEGMENTS), most_segments))
        if [row.key for row in rows] != [row.key for row in self.rows]:
            self.beginResetModel()
            self.rows, self._segments = rows, segments
            self.endResetModel()
            return
        self.rows = rows
        if segments > self._segments:
            self.beginInsertColumns(
                NO_PARENT, self.columnCount(), self.first_input + 3 * segments - 1
            )
            self._segments = segments
            self.endInsertColumns()
        self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)

    def is_end_price(self, column: int) -> bool:
        return column >= self.first_input and (column - self.first_input) % 3 == PRICE_TO

    def input_columns(self) -> list[int]:
        columns = range(self.first_input, self.first_input + 3 * self._most_segments)
        return [column for column in columns if self.group == 3 or not self.is_end_price(column)]

    def labels(self) -> list[RowLabel]:
        return [row.label for row in self.rows]

    def enter(self, typed: Typed, mark: str | None = None) -> None:
        by_row: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for (row, column), content in typed.items():
            by_row[row][column - self.first_input] = content
        rows = self.rows
        self._store(
            {rows[n].key: with_cells(rows[n].cells, new, mark) for n, new in by_row.items()}
        )

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return self.first_input + 3 * self._segments

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role == ALIGNMENT:
            return LEFT if orientation == ACROSS and section == STATE else RIGHT
        if role != DISPLAY:
            return None
        if orientation != ACROSS:
            label = self.rows[section].label if section < len(self.rows) else None
            return label and f"{label.number}   {label.hours}"
        if section < self.first_input:
            return (tr("State"), tr("Total\n(MW)"), tr("Room\n(MW)"))[section]
        number, part = divmod(section - self.first_input, 3)
        return replace(_HEADINGS[part], values={"number": str(number + 1)}).translated()

    def data(self, index: Index, role: int = DISPLAY) -> object:
        row, column = self.rows[index.row()], index.column()
        if role == ALIGNMENT:
            return LEFT if column == STATE else RIGHT
        if column < self.first_input:
            return self._summary(row, column, role)
        cell = column - self.first_input
        if role in (DISPLAY, EDIT):
            return shown_cell(_cell(row.cells, cell))
        fault = row.reading.faults.get(cell)
        if role == BACKGROUND:
            edited = _cell(row.cells, cell) != _cell(row.sent, cell)
            return self._tints[0] if fault else self._tints[1] if edited else None
        if role == FOREGROUND and fault:
            return QColor(theme().bad)
        return tooltip(problem_text(fault)) if role == TOOLTIP and fault else None

    def _summary(self, row: Row, column: int, role: int) -> object:
        if column == ROOM and row.room is not None and role in (DISPLAY, FOREGROUND):
            ink = theme().bad if row.room < 0 else theme().muted
            return local_plain(row.room) if role == DISPLAY else QColor(ink)
        if role == DISPLAY and column != ROOM:
            curve = row.reading.curve
            return row.state if column == STATE else quantity_text(curve.quantity) if curve else ""
        if role == FOREGROUND:
            return QColor(row.tone if column == STATE else theme().muted)
        if role == BACKGROUND:
            return self._tints[2]
        return tooltip(row.note) if role == TOOLTIP else None


def _cell(cells: Cells, index: int) -> str:
    return cells[index] if index < len(cells) else ""
