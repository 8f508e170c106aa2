"""A grid that behaves like a spreadsheet: type, paste, copy, fill down and delete."""

from collections.abc import Mapping

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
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
from emporion_client.qt.dialogs import ask
from emporion_client.qt.tables import DISPLAY, EDIT, RIGHT, Index
from emporion_client.qt.widgets import action, label
from emporion_client.qt.wording import problem_text
from emporion_client.state.export import table_text
from emporion_client.state.numbers import plain, readings
from emporion_client.state.paste import Paste, leading_hours, leading_numbers, read_paste
from emporion_shared.language import quoted, tr, tr_count
from emporion_shared.refusals import Refusal

Typed = Mapping[tuple[int, int], str]  # by row and column


class GridModel(QAbstractTableModel):
    first_input = 0  # the columns before it only inform
    group = 1  # how many columns belong together
    editable = True

    def enter(self, typed: Typed, mark: str | None = None) -> None:
        raise NotImplementedError

    def input_columns(self) -> list[int]:
        """All that a paste may fill, which can be more than there are now."""
        return list(range(self.first_input, self.columnCount()))

    def row_of_mtu(self, mtu: int) -> int | None:
        raise NotImplementedError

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
        numbers = [[readings(cell).get(".", cell) for cell in line] for line in cells]
        QGuiApplication.clipboard().setText(table_text(numbers, "\t"))

    def _fill_down(self) -> None:
        """From one row, the whole row goes to the day's end; else the selection takes its top."""
        model = self._model
        rows, columns = self._selected()
        if len(rows) == 1:
            rows, columns = list(range(rows[0], model.rowCount())), list(range(model.columnCount()))
        top = {c: self._text(rows[0], c) for c in columns if c >= model.first_input}
        self._enter({(row, column): top[column] for row in rows[1:] for column in top})

    async def _paste(self) -> None:
        try:
            paste = read_paste(QGuiApplication.clipboard().text())
        except Refusal as refusal:
            self.said.emit(problem_text(refusal), "bad")
            return
        if not (self._model.editable and any(paste.rows)):
            return
        mark = paste.mark
        if paste.ambiguous and not (mark := await self._ask_mark(paste.ambiguous)):
            return
        if len(paste.rows) == len(paste.rows[0]) == 1 and self._selected_inputs():
            self._enter(dict.fromkeys(self._selected_inputs(), paste.rows[0][0]), mark)
        else:
            self._paste_table(paste, mark)

    async def _ask_mark(self, cell: str) -> str | None:
        words = tr(
            "The pasted cells do not tell whether {cell} has a decimal mark or a thousands mark.",
            cell=quoted(cell),
        )
        answers = [
            (mark, tr("It is {value}", value=plain(v))) for mark, v in readings(cell).items()
        ]
        title = tr("Which number is meant?")
        return await ask(self, title, [label(words, wrap=True)], answers, enter_accepts=False)

    def _paste_table(self, paste: Paste, mark: str | None) -> None:
        model, lines = self._model, paste.rows
        rows, selected = self._selected()
        top, left = rows[0] if rows else 0, selected[0] if selected else 0
        every_column = model.input_columns()
        columns = [column for column in every_column if column >= left]
        notes = [tr("The headings were left out.")] if paste.headings_dropped else []
        numbers = leading_numbers(lines) if columns == every_column else None
        spare_column = len(lines[0]) > 1 and (len(lines[0]) - 1) % model.group == 0
        first, rest = model.row_of_mtu(numbers[0]) if numbers else None, [n[1:] for n in lines]
        if first is not None and (spare_column or leading_hours(rest)):
            top, lines = first, rest
            notes.append(tr("The first column was read as MTU numbers."))
        if leading_hours(lines):
            lines = [line[1:] for line in lines]
            notes.append(tr("The column of times was left out."))
        if top + len(lines) > model.rowCount() or len(lines[0]) > len(columns):
            words = tr(
                "Nothing was pasted: that is {rows} rows by {columns} columns, and from this cell "
                "there is room for {room_down} by {room_across}.",
                rows=len(lines), columns=len(lines[0]),
                room_down=model.rowCount() - top, room_across=len(columns),
            )  # fmt: skip
            self.said.emit(words, "bad")
            return
        typed = {
            (top + down, column): cell
            for down, line in enumerate(lines)
            for column, cell in zip(columns, line, strict=False)
        }
        self._enter(typed, mark)
        if mark == ",":
            notes.append(tr("A comma was read as the decimal mark."))
        pasted = tr_count("Pasted {count} row.", "Pasted {count} rows.", len(lines))
        self.said.emit(" ".join([pasted, *notes]), "")
