"""Giving each cell the plain form of what its column holds."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import chain, compress
from operator import not_

from emporion_shared.language import quoted, text
from emporion_shared.sheets.cells import Cell, Sheet, Uncalculated, WrongCell, shown
from emporion_shared.sheets.choice_cells import ChoiceReader, read_flag
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.day_cells import DayReader
from emporion_shared.sheets.number_cells import NumberReader
from emporion_shared.sheets.period_cells import read_period

_GREEK_WORD = re.compile(r"[Ά-ώ]{2}")
_ERROR = re.compile(
    r"#(N/A|NAME\?|GETTING_DATA|Δ/Υ|ΟΝΟΜΑ[?;]|[A-ZΑ-Ω][A-ZΑ-Ω_./0]+!|#{2,})|Err:\d{3}"
)
_EXACT_BELOW = 1e15

_Reader = Callable[[Cell, str], str]


class PlainForms:
    """Reads one sheet's cells. Its decimal mark and its order of days are decided at the start."""

    def __init__(
        self,
        sheet: Sheet,
        found: Sequence[tuple[Column, Sequence[Cell]]],
        mark: str | None,
        other_numbers: Sequence[Cell] = (),
        expected_day: date | None = None,
    ) -> None:
        def cells_holding(holds: Holds) -> Iterator[Cell]:
            return chain.from_iterable(cells for c, cells in found if c.holds is holds)

        self._sheet = sheet
        self._numbers = NumberReader(chain(other_numbers, cells_holding(Holds.NUMBER)), mark)
        self.mark = self._numbers.mark
        self._days = DayReader(
            set(cells_holding(Holds.DAY)), lambda: looks_european(sheet, self.mark), expected_day
        )

    def of_column(
        self, column: Column, cells: Sequence[Cell]
    ) -> tuple[list[str], dict[Cell, WrongCell]]:
        """The plain forms, and what is wrong with those cells that kept their text."""
        read = self._reader(column)
        plain: list[str] = []
        if column.holds is Holds.NUMBER and column.unit != "%":
            plain = self._numbers.read_ordinary(cells)
        # Each other value once; a set's order would be much slower.
        forms = dict.fromkeys(compress(cells, map(not_, plain)) if plain else cells, "")
        wrong: dict[Cell, WrongCell] = {}
        for cell in forms:
            forms[cell] = typed = shown(cell)
            try:
                if isinstance(cell, Uncalculated) or typed.startswith(("#", "Err:")):
                    _check_has_value(cell, typed)
                if typed:
                    forms[cell] = read(cell, typed)
                elif column.required:
                    raise WrongCell(text("{column} must not be empty", column=column.title))
            except WrongCell as error:
                wrong[cell] = error.with_traceback(None)
        if not plain:
            return list(map(forms.__getitem__, cells)), wrong
        return [form or forms[cell] for form, cell in zip(plain, cells, strict=True)], wrong

    def _reader(self, column: Column) -> _Reader:
        match column.holds:
            case Holds.TEXT:
                return _read_text
            case Holds.NUMBER if column.unit == "%" and self._sheet.hides_percentages:
                return self._read_unformatted_percentage
            case Holds.NUMBER:
                return lambda cell, typed: self._numbers.read(cell, typed, column.unit)
            case Holds.DAY:
                return self._days.read
            case Holds.PERIOD:
                return read_period
            case Holds.FLAG:
                return lambda _, typed: read_flag(typed)
            case Holds.CHOICE | Holds.CHOICES:
                choices = ChoiceReader(column)
                read = choices.one if column.holds is Holds.CHOICE else choices.several
                return lambda _, typed: read(typed)

    def _read_unformatted_percentage(self, cell: Cell, typed: str) -> str:
        if isinstance(cell, int | float) and cell:
            words = text("An .xls file does not show how a percentage is meant; save it as .xlsx")
            raise WrongCell(words)
        return self._numbers.read(cell, typed, "%")


def looks_european(sheet: Sheet, mark: str | None) -> bool:
    """Whether 10/06/2026 may be taken to start with its day."""
    if sheet.separator == ";" or mark == ",":
        return True
    words = {cell for row in sheet.rows for cell in row if isinstance(cell, str)}
    return any(map(_GREEK_WORD.search, (sheet.name, *words)))


def _check_has_value(cell: Cell, typed: str) -> None:
    if isinstance(cell, Uncalculated):
        words = text("This formula has no stored value; open the file in Excel and save it again")
        raise WrongCell(words)
    if _ERROR.fullmatch(typed):
        raise WrongCell(text("This cell shows the error {typed}", typed=quoted(typed)))


def _read_text(cell: Cell, typed: str) -> str:
    if isinstance(cell, int | float) and abs(cell) >= _EXACT_BELOW:
        raise WrongCell(text("Excel keeps only 15 digits of a number; type this one as text"))
    return typed
