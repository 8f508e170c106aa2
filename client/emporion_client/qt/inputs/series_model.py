"""A table's day as a grid: what only informs, and then the lines that can be typed in."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from emporion_client.qt.inputs.cells import title_of
from emporion_client.qt.screens.grid import GridModel, Typed
from emporion_client.qt.tables import (
    ACROSS,
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    EDIT,
    FOREGROUND,
    NO_PARENT,
    RIGHT,
    TOOLTIP,
    Index,
)
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import tooltip
from emporion_client.state.paste import RowLabel
from emporion_client.state.series_sheet import VARIES, Line, SeriesSheet
from emporion_shared.language import tr
from emporion_shared.sheets.columns import NO, YES
from emporion_shared.sheets.numbers import local_plain, shown_cell

HEADING_WIDTH = 14  # characters

Faults = Mapping[tuple[str, int], str]  # by a line's name and quarter-hour
Cells = list[tuple[Line, range, str]]


@dataclass(frozen=True, slots=True)
class Figures:
    """A column that only informs, by row."""

    title: str
    values: Sequence[Decimal]
    wanted_zero: bool = False


@dataclass(frozen=True, slots=True)
class View:
    sheet: SeriesSheet
    lines: list[Line]
    periods: list[range]
    labels: list[RowLabel]
    figures: list[Figures]
    faults: Faults

    @property
    def shape(self) -> object:
        return [line.name for line in self.lines], self.periods, len(self.figures)

    def fault(self, line: Line, during: range) -> str:
        return next(filter(None, (self.faults.get((line.name, q)) for q in during)), "")


class SeriesModel(GridModel):
    fills_whole_rows = False

    def __init__(self, store: Callable[[Cells, str | None], None]) -> None:
        super().__init__()
        self._store = store
        self.view: View | None = None

    def show_view(self, view: View) -> None:
        if self.view is None or view.shape != self.view.shape:
            self.beginResetModel()
            self.view, self.first_input = view, len(view.figures)
            self.endResetModel()
        elif view.lines:
            self.view = view
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def line_at(self, column: int) -> Line | None:
        lines = self.view.lines if self.view else []
        return (
            lines[column - self.first_input]
            if 0 <= column - self.first_input < len(lines)
            else None
        )

    def labels(self) -> list[RowLabel]:
        return self.view.labels if self.view else []

    def is_typed(self, row: int, columns: list[int]) -> bool:
        """The last that was edited, or else the current one."""
        assert self.view
        lines = filter(None, map(self.line_at, columns))
        return any(self.view.sheet.edited(line, self.view.periods[row]) for line in lines)

    def enter(self, typed: Typed, mark: str | None = None) -> None:
        assert self.view
        lines, periods = self.view.lines, self.view.periods
        cells = [(lines[c - self.first_input], periods[r], cell) for (r, c), cell in typed.items()]
        self._store(cells, mark)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.view.periods) if self.view and self.view.lines else 0

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return self.first_input + len(self.view.lines) if self.view else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role == ALIGNMENT:
            return (
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
                if orientation == ACROSS
                else RIGHT
            )
        if self.view is None or role not in (DISPLAY, TOOLTIP):
            return None
        if orientation != ACROSS:
            labels = self.view.labels[section : section + 1] if role == DISPLAY else []
            return next((f"{each.number}   {each.hours}" for each in labels), None)
        if line := self.line_at(section):
            subject = line.subject
            if role == TOOLTIP:
                note = subject.note.translated() if subject.note else ""
                return tooltip(f"{subject.name} ({' '.join(subject.key.values())})\n{note}".strip())
            return "\n".join(self._heading(line))
        figures = self.view.figures[section : section + 1] if role == DISPLAY else []
        return next((each.title for each in figures), None)

    def _heading(self, line: Line) -> list[str]:
        assert self.view
        table, subject = self.view.sheet.table, line.subject
        if len(self.view.lines) > 2 and all(each.subject is subject for each in self.view.lines):
            return _wrapped(title_of(line.column))
        note = [subject.note.translated()] if subject.note and len(table.keys) > 1 else []
        what = f"({line.column.unit})" if len(table.values) == 1 else title_of(line.column)
        return [*_wrapped(subject.name), *note, *_wrapped(what)]

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if role == ALIGNMENT:
            return RIGHT
        if self.view is None or role not in (DISPLAY, EDIT, FOREGROUND, BACKGROUND, TOOLTIP):
            return None
        line, during, sheet = (
            self.line_at(index.column()),
            self.view.periods[index.row()],
            self.view.sheet,
        )
        if line is None:
            return self._figure(self.view.figures[index.column()], index.row(), role)
        colours, fault = theme(), self.view.fault(line, during)
        if role == DISPLAY:
            return _shown(sheet.counting(line, during))
        if role == EDIT:
            return _shown(sheet.counting(line, during).replace(VARIES, ""))
        if role == BACKGROUND:
            tint = (
                colours.bad_tint if fault else sheet.edited(line, during) and colours.warning_tint
            )
            return QColor(tint) if tint else None
        own = sheet.cell(line, during)
        if role == FOREGROUND:
            return QColor(colours.bad if fault else colours.text if own else colours.faint)
        if not (fault or own) and sheet.counting(line, during):
            return tooltip(tr("Nothing was sent for this period, so this value stands."))
        return tooltip(fault or (tr("It varies within this period.") if own == VARIES else ""))

    def _figure(self, figures: Figures, row: int, role: int) -> object:
        value, colours = figures.values[row], theme()
        if role == DISPLAY:
            return local_plain(value)
        if role == FOREGROUND:
            tone = colours.bad if value else colours.good
            return QColor(tone if figures.wanted_zero else colours.muted)
        return QColor(colours.stripe) if role == BACKGROUND else None


def _shown(cell: str) -> str:
    return tr("yes") if cell == YES else tr("no") if cell == NO else shown_cell(cell)


def _wrapped(words: str) -> list[str]:
    return textwrap.wrap(words, HEADING_WIDTH, max_lines=3, placeholder="…")
