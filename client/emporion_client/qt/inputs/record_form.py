"""A dialog for one row of a table. What was typed stays until the exchange takes it."""

from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from typing import TypeVar

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from emporion_client.qt.dialogs import ask
from emporion_client.qt.inputs.cells import title_of
from emporion_client.qt.widgets import Banner, Choice, label, panel, set_tone
from emporion_client.qt.wording import failure_text, problem_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import tr
from emporion_shared.locales import plain_day, shown_day
from emporion_shared.sheets.columns import NO, YES, Column, Holds
from emporion_shared.sheets.numbers import shown_cell, tidy
from emporion_shared.tables.table import Cells

T = TypeVar("T")

Options = Mapping[str, Sequence[tuple[str, str]]]  # by column: what a cell may be, and its words

# From a cell to its field, and back.
_TYPED: dict[Holds, tuple[Callable[[str], str], Callable[[str], str]]] = {
    Holds.NUMBER: (shown_cell, tidy),
    Holds.DAY: (shown_day, plain_day),
}


class RecordForm:
    def __init__(
        self,
        columns: Sequence[Column],
        options: Options | None = None,
        fixed: Collection[str] = (),
        left_out: Callable[[Cells], Collection[str]] = lambda cells: (),
        verb: str = "",
    ) -> None:
        """`left_out` names the columns that do not apply, given the others."""
        self._columns, self._options = columns, options or {}
        self._fixed, self._left_out, self._verb = fixed, left_out, verb or tr("Save")

    async def run(
        self,
        parent: QWidget,
        title: str,
        note: str,
        cells: Cells,
        send: Callable[[Cells], Awaitable[T]],
    ) -> T | None:
        trouble: list[str] = []
        wrong: set[str | None] = set()
        while typed := await self._ask(parent, title, note, cells, trouble, wrong):
            try:
                return await send(cells := typed)
            except (Refused, Unreachable) as error:
                faults = (error.problem.faults or ()) if isinstance(error, Refused) else ()
                trouble = list(map(problem_text, faults)) or [failure_text(error)]
                wrong = {fault.field for fault in faults}
                wrong |= {error.problem.field} if isinstance(error, Refused) else set()
        return None

    async def _ask(
        self,
        parent: QWidget,
        title: str,
        note: str,
        cells: Cells,
        trouble: list[str],
        wrong: set[str | None],
    ) -> Cells | None:
        self._form, banner = QFormLayout(), Banner()
        self._readers: dict[str, Callable[[], str]] = {}
        self._fields: dict[str, QWidget] = {}
        for column in self._columns:
            field = self._fields[column.name] = self._field(column, cells.get(column.name, ""))
            field.setAccessibleName(column.name)
            field.setEnabled(column.name not in self._fixed)
            set_tone(field, "bad" if column.name in wrong else "")
            self._form.addRow(title_of(column), field)
        banner.say("\n".join(trouble), "bad")
        parts = [label(note, "muted", wrap=True), panel(self._form), banner]
        self._fit()
        return (
            self._read()
            if await ask(parent, title, parts, [(True, self._verb)], size=(620, 0))
            else None
        )

    def _read(self) -> Cells:
        cells = {name: read() for name, read in self._readers.items()}
        return cells | dict.fromkeys(self._left_out(cells), "")

    def _fit(self) -> None:
        left_out = self._left_out(self._read())
        for name, field in self._fields.items():
            self._form.setRowVisible(field, name not in left_out)

    def _field(self, column: Column, cell: str) -> QWidget:
        name, choices = (
            column.name,
            [(str(k), words.translated()) for k, words in column.choices.items()],
        )
        if column.holds is Holds.CHOICE or name in self._options:
            choice: Choice[str] = Choice(name, self._fit)
            options = list(self._options.get(name, choices))
            unlisted = [(cell, cell)] if cell and cell not in dict(options) else []
            choice.offer([("", ""), *options, *unlisted])
            choice.show_value(cell)
            self._readers[name] = lambda: choice.value
            return choice
        if column.holds is Holds.CHOICES:
            grid, boxes = QGridLayout(), {key: QCheckBox(words) for key, words in choices}
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setVerticalSpacing(2)
            for place, (key, box) in enumerate(boxes.items()):
                box.setChecked(key in cell.split())
                grid.addWidget(box, *divmod(place, 2))
            self._readers[name] = lambda: " ".join(k for k, box in boxes.items() if box.isChecked())
            return panel(grid)
        if column.holds is Holds.FLAG:
            flag = QCheckBox()
            flag.setChecked(cell != NO)
            self._readers[name] = lambda: YES if flag.isChecked() else NO
            return flag
        show, read = _TYPED.get(column.holds, (str, str))
        line = QLineEdit(show(cell), maxLength=500)
        line.setPlaceholderText(tr("YYYY-MM-DD") if column.holds is Holds.DAY else "")
        self._readers[name] = lambda: read(line.text().strip())
        return line
