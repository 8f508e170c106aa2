"""A grid that behaves like a spreadsheet: type, paste, copy, fill down and delete."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from emporion_client.qt.desk import Tasks
from emporion_client.qt.dialogs import ask_decimal_mark
from emporion_client.qt.tables import DISPLAY, EDIT, RIGHT, Index, paint_hint
from emporion_client.qt.widgets import action
from emporion_client.qt.wording import problem_text
from emporion_client.state.paste import Paste, RowLabel, place, read_paste
from emporion_shared.language import text, tr, tr_count
from emporion_shared.locales import decimal_mark
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import readings
from emporion_shared.sheets.writing import table_text

Typed = Mapping[tuple[int, int], str]  # by row and column


class GridModel(QAbstractTableModel):
    first_input = 0  # the columns before it only inform
    group = 1  # how many columns belong together
    editable = True
    fills_whole_rows = True  # or only the chosen columns

    def enter(self, typed: Typed, mark: str | None = None) -> None:
        raise NotImplementedError

    def input_columns(self) -> list[int]:
        """All that a paste may fill, which can be more than there are now."""
        return list(range(self.first_input, self.columnCount()))

    def labels(self) -> list[RowLabel]:
        raise NotImplementedError

    def is_typed(self, row: int, columns: list[int]) -> bool:
        """Whether Fill down should prefer this row to later ones that only show a value."""
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        typable = self.editable and index.column() >= self.first_input
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if typable else Qt.ItemFlag(0))

    def setData(self, index: Index, value: object, role: int = EDIT) -> bool:
        self.enter({(index.row(), index.column()): str(value)})
        return True


class _CellEditor(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return QLineEdit(parent, alignment=RIGHT, maxLength=80)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # A push that redraws the grid must not wipe what is being typed.
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data(EDIT) or "")

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.text() != (index.data(EDIT) or ""):
            model.setData(index, editor.text(), EDIT)


class Grid(QTableView):
    said = Signal(str, str)  # words and a tone

    def __init__(self, model: GridModel, tasks: Tasks) -> None:
        super().__init__()
        self._model = model
        self.hint = ""
        self.takes_whole_sheet: Callable[[str], bool] = lambda copied: False
        self.setModel(model)
        self.setItemDelegate(_CellEditor(self))
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.verticalHeader().setMinimumSectionSize(12)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0" * 9))
        self.horizontalHeader().setHighlightSections(False)
        keys = QKeySequence.StandardKey
        action(self, tr("Copy"), self._copy, keys.Copy)
        self.paste = action(self, tr("Paste"), lambda: tasks.start(self._paste()), keys.Paste)
        self.fill = action(self, tr("Fill down"), self._fill_down, "Ctrl+D")
        action(self, tr("Empty the cells"), self._empty, "Del Backspace")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if entering and self.state() != QAbstractItemView.State.EditingState:
            self._move_down()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.rowCount():
            paint_hint(self, self.hint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints = QAbstractItemDelegate.EndEditHint
        moves = {
            hints.EditNextItem: QAbstractItemView.CursorAction.MoveNext,
            hints.EditPreviousItem: QAbstractItemView.CursorAction.MovePrevious,
        }
        # As in a spreadsheet, the next cell is chosen but not opened, so that shortcuts work.
        super().closeEditor(editor, hints.NoHint if hint in moves else hint)
        if hint in moves:
            self.setCurrentIndex(self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier))
        elif hint == hints.SubmitModelCache:
            self._move_down()

    def _move_down(self) -> None:
        current = self.currentIndex()
        if (below := current.siblingAtRow(current.row() + 1)).isValid():
            self.setCurrentIndex(below)

    def _selected(self) -> tuple[list[int], list[int]]:
        cells = self.selectedIndexes() or [c for c in [self.currentIndex()] if c.isValid()]
        return sorted({cell.row() for cell in cells}), sorted({cell.column() for cell in cells})

    def _selected_inputs(self) -> list[tuple[int, int]]:
        first = self._model.first_input
        return [(c.row(), c.column()) for c in self.selectedIndexes() if c.column() >= first]

    def _text(self, row: int, column: int, role: int = EDIT) -> str:
        return str(self._model.index(row, column).data(role) or "")

    def _enter(self, typed: Typed, mark: str | None = None) -> None:
        if self._model.editable and typed:
            self._model.enter(typed, mark)

    def _empty(self) -> None:
        self._enter(dict.fromkeys(self._selected_inputs(), ""))

    def _copy(self) -> None:
        rows, columns = self._selected()
        inputs = [column for column in columns if column >= self._model.first_input]
        cells = [[self._text(r, c, DISPLAY) for c in inputs or columns] for r in rows]
        numbers = [[readings(cell).get(decimal_mark(), cell) for cell in line] for line in cells]
        QGuiApplication.clipboard().setText(table_text(numbers, "\t"))

    def _fill_down(self) -> None:
        """A selection takes its top row. From one row, the whole of it goes to the day's end.

        An empty row stands for the filled one above it, since Enter has just moved down from that.
        """
        model = self._model
        rows, columns = self._selected()
        if not rows:
            return
        if len(rows) == 1:
            if model.fills_whole_rows:
                columns = list(range(model.first_input, model.columnCount()))
            filled = [r for r in range(rows[0] + 1) if any(self._text(r, c) for c in columns)]
            filled = [r for r in filled if model.is_typed(r, columns)] or filled
            if not filled:
                self.said.emit(tr("Type a row first; Fill down copies it to the later MTUs."), "")
                return
            rows = [filled[-1], *range(rows[0], model.rowCount())]
        top = {c: self._text(rows[0], c) for c in columns if c >= model.first_input}
        self._enter({(row, column): top[column] for row in rows[1:] for column in top})
        if model.editable and top:
            source = model.labels()[rows[0]].hours
            self.said.emit(tr("Filled down from {hours}. Ctrl+Z undoes it.", hours=source), "")

    async def _paste(self) -> None:
        if self.takes_whole_sheet(copied := QGuiApplication.clipboard().text()):
            return
        try:
            await self._take(read_paste(copied))
        except Refusal as refusal:
            self.said.emit(tr("Nothing was pasted. {cause}.", cause=problem_text(refusal)), "bad")

    async def _take(self, paste: Paste) -> None:
        if not (self._model.editable and self._model.rowCount() and any(map(any, paste.rows))):
            return
        mark = paste.mark
        if paste.ambiguous and not (mark := await ask_decimal_mark(self, paste.ambiguous)):
            return
        if len(paste.rows) == len(paste.rows[0]) == 1 and self._selected_inputs():
            self._enter(dict.fromkeys(self._selected_inputs(), paste.rows[0][0]), mark)
        else:
            self._paste_table(paste, mark)

    def _paste_table(self, paste: Paste, mark: str | None) -> None:
        model, (rows, selected) = self._model, self._selected()
        columns = [c for c in model.input_columns() if c >= min(selected, default=0)]
        placed = place(paste, model.labels(), min(rows, default=0), model.group)
        if (width := max(map(len, placed.lines.values()))) > len(columns):
            words = text(
                "That is {count} columns, and from this cell there is room for {room}",
                count=width, room=len(columns),
            )  # fmt: skip
            raise Refusal("paste_does_not_fit", words)
        typed = {
            (row, column): cell
            for row, line in placed.lines.items()
            for column, cell in zip(columns, line, strict=False)
        }
        self._enter(typed, mark)
        notes = [tr_count("Pasted {count} row.", "Pasted {count} rows.", len(placed.lines))]
        if placed.note:
            notes.append(placed.note.translated())
        if mark == "," != decimal_mark():
            notes.append(tr("A comma was read as the decimal mark."))
        elif mark == "." != decimal_mark():
            notes.append(tr("A point was read as the decimal mark."))
        self.said.emit(" ".join(notes), "")
