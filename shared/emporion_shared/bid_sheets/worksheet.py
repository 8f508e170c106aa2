"""One worksheet's rows of bids, by column, and the place where their faults are noted."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import compress
from typing import TypeVar

from emporion_shared import units
from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.columns import BidHeadings, nearly_named
from emporion_shared.bid_sheets.layouts import Recognised, is_vague_name
from emporion_shared.bid_sheets.results import (
    BidReading,
    Extra,
    Layout,
    Question,
    SheetFault,
    Topic,
)
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.bid_sheets.titles import Titles
from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.body import says_total, totals_words
from emporion_shared.sheets.cells import Cell, Sheet, shown
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.numbers import plain, readings
from emporion_shared.sheets.reading import read_columns
from emporion_shared.sheets.words import folded

T = TypeVar("T")
Cells = Sequence[str | None]  # in plain form; None is wrong, and has its fault already

NO_EXTRA: Extra = {}
_CUMULATIVE = re.compile(r"cumul|αθροιστ|σωρευτ")
# Not the kW of a plant's size, or of its code.
_OTHER_UNIT = re.compile(
    r"(?:\bin |\bσε |[(\[/]) *([kκg]wh?)(?![\w-])|(?:^|:) *([kκg]wh?)\Z", re.IGNORECASE
)


class Worksheet:
    """Rows that offer nothing, as those of a template do, are not among its `lines`."""

    def __init__(self, sheet: Sheet, found: Recognised, setting: Setting, into: BidReading) -> None:
        self.sheet, self.name, self.setting, self.reading = sheet, sheet.name, setting, into
        self.layout, self.header, self.amounts = found.layout, found.header, found.amounts
        self.columns = {column.name: column for column in found.columns}
        self.faults: dict[tuple[int | None, int | None, str], SheetFault] = {}
        prices = sheet.rows[self.header.line - 1] if self.layout is Layout.MATRIX else ()
        headings = BidHeadings(setting.extra)
        table = read_columns(
            sheet, found.columns, headings, self.header, setting.mark, prices, setting.wanted_day
        )
        self.positions, self.mark = table.positions, table.mark
        self.lines = table.lines
        self.every_row: dict[str, list[str | None]] = {n: [*c] for n, c in table.cells.items()}
        rows = {line: row for row, line in enumerate(self.lines)} if table.faults else {}
        self._totals: set[int] = set()
        for fault in table.faults:
            line, at = fault.line or 0, fault.position or 0
            if fault.text == totals_words() and self._can_be_no_bid(line, at):
                self._totals.add(line)
                continue
            if prices and line == self.header.line and fault.column in self.amounts[0]:
                continue  # the € of a price is not the unit of the volumes under it
            if fault.column and line in rows:
                self.every_row[fault.column][rows[line]] = None
            if typed := table.ambiguous.get((line, at)):
                self.ask_mark(typed, line, at, fault.text)
            else:
                self.fault_at(fault.line, fault.position, fault.text)
        if self._totals:
            listed = ", ".join(map(str, sorted(self._totals)[:20]))
            self.note(text("Totals were left out, in row {lines}.", lines=listed))
        self._cells = self._rows_in_use()
        self._empty = [""] * len(self.lines)
        self.titles = Titles(sheet, self.header.line, self._titles_among_rows())
        self.complete = self._check_headings()
        self._check_titled_units()

    def has(self, column: Column) -> bool:
        return column.name in self.positions

    def heading(self, name: str) -> str:
        return self.header.typed[self.positions[name]] if name in self.positions else ""

    def cells(self, name: str) -> Cells:
        return self._cells.get(name, self._empty)

    def typed(self, row: int, name: str) -> Cell:
        cells, at = self.sheet.rows[self.lines[row] - 1], self.positions[name]
        return cells[at] if at < len(cells) else ""

    def converted(
        self, name: str, convert: Callable[[str], T], required: bool = False
    ) -> list[T | None]:
        """None for an empty or a wrong cell. Each value is converted once."""
        cells = self.cells(name)
        values: dict[str | None, T | None] = dict.fromkeys(cells)
        wrong: dict[str | None, Refusal] = {}
        for cell in values:
            try:
                if cell:
                    values[cell] = convert(cell)
                elif required and cell == "":
                    raise Refusal("empty_cell", self.empty_words(name))
            except Refusal as refusal:
                wrong[cell] = refusal.with_traceback(None)
        for row, cell in enumerate(cells) if wrong else ():
            if cell in wrong:
                self.fault(row, name, wrong[cell].text, wrong[cell].rule)
        return list(map(values.__getitem__, cells))

    def thousandths(self, name: str, of_price: bool = False) -> list[int | None]:
        """Quantities or prices, as `converted` gives them, but quicker if all are right."""
        cells, unit = self.cells(name), 100 if of_price else 1000
        if cells is self._empty:
            return [None] * len(cells)
        if None not in cells and max(map(len, filter(None, cells)), default=0) <= units.MOST_DIGITS:
            # With so few digits, a float tells exactly whether there are too many decimals.
            numbers = [float(cell or 0) for cell in cells]
            scaled = [round(number * unit) for number in numbers]
            if [each / unit for each in scaled] == numbers:
                factor = 1000 // unit
                return [n * factor if c else None for n, c in zip(scaled, cells, strict=True)]
        convert = units.to_order_price if of_price else units.to_quantity
        return self.converted(name, lambda cell: convert(Decimal(cell)))

    def extra(self, rows: Sequence[int]) -> Extra:
        if not self.setting.extra:
            return NO_EXTRA
        names = [column.name for column in self.setting.extra if self.has(column)]
        agreed = {name: self.agreed(rows, name, self.cells(name)) for name in names}
        return {name: cell for name, cell in agreed.items() if cell}

    def agreed(self, rows: Sequence[int], name: str, values: Sequence[T | None]) -> T | None:
        """What the rows of one bid say in a column. It is enough that one of them says it."""
        if len(rows) == 1:
            return None if (only := values[rows[0]]) == "" else only
        first = None
        for row in rows:
            if values[row] is None or values[row] == "":
                continue
            if first is None:
                first = row
            elif values[row] != values[first]:
                words = text(
                    "This differs from row {line}, which belongs to the same order",
                    line=self.lines[first],
                )
                self.fault(row, name, words)
        return None if first is None else values[first]

    def empty_words(self, name: str) -> Text:
        return text("{column} must not be empty", column=self.columns[name].title)

    def fault(self, row: int, name: str, words: Text, rule: str | None = None) -> None:
        self.fault_at(self.lines[row], self.positions.get(name), words, rule)

    def heading_fault(self, name: str, words: Text, asked: Topic | None = None) -> None:
        self.fault_at(self.header.line, self.positions.get(name), words, asked=asked)

    def fault_at(
        self,
        line: int | None,
        position: int | None,
        words: Text,
        rule: str | None = None,
        asked: Topic | None = None,
    ) -> None:
        typed, heading = self.header.typed, ""
        if line and position is not None and line > self.header.line and position < len(typed):
            heading = typed[position]
        fault = SheetFault(self.name, line, position, heading, words, rule, asked)
        self.faults.setdefault((line, position, str(words)), fault)

    def missing(self, column: Column) -> None:
        words = text("The column {column} is missing", column=column.title)
        self.fault_at(self.header.line, None, words)

    def ask(self, question: Question) -> None:
        if all(each.topic != question.topic for each in self.reading.questions):
            self.reading.questions.append(question)

    def ask_mark(self, typed: str, line: int, position: int, cause: Text) -> None:
        self.fault_at(line, position, cause, asked="mark")
        if all(each.topic != "mark" for each in self.reading.questions):
            words = text("Which number is {typed}?", typed=quoted(typed))
            found = readings(typed)
            point, comma = (plain(found[mark]) if mark in found else typed for mark in ".,")
            answers = [
                (".", text("{number} (decimal point)", number=point)),
                (",", text("{number} (decimal comma)", number=comma)),
            ]
            self.ask(Question("mark", words, answers))

    def note(self, words: Text) -> None:
        if words not in self.reading.notes:
            self.reading.notes.append(words)

    def warn(self, words: Text) -> None:
        if words not in self.reading.warnings:
            self.reading.warnings.append(words)

    def _can_be_no_bid(self, line: int, label_at: int) -> bool:
        """A row that looks like totals. Without a label it might be one more segment."""
        row = {at: words for at, c in enumerate(self.sheet.rows[line - 1]) if (words := shown(c))}
        labelled = says_total(row.get(label_at, ""))
        needed = [known.MTU.name, known.HOURS.name]
        if not labelled:
            needed += [name for group in self.amounts for name in group[1:]]
        filled = row.keys() - ({label_at} if labelled else set())
        return all(self.positions.get(name) not in filled for name in needed)

    def _rows_in_use(self) -> dict[str, list[str | None]]:
        names = [name for group in self.amounts for name in group]
        names += [column.name for column in self.setting.extra]
        if self.layout is Layout.BLOCKS:
            names.append(known.BLOCK.name)
        telling = [self.every_row[name] for name in names if name in self.every_row]
        if not telling or any("" not in cells for cells in telling):
            return self.every_row
        used = [row.count("") < len(row) for row in zip(*telling, strict=True)]
        self.lines = list(compress(self.lines, used))
        return {name: list(compress(cells, used)) for name, cells in self.every_row.items()}

    def _titles_among_rows(self) -> Iterator[int]:
        """Tables may be stacked, each under a title that names another day, entity or side."""
        period = self.positions.get(known.MTU.name, self.positions.get(known.HOURS.name))
        if period is None or not self.lines:
            return
        for line in sorted(
            set(range(self.header.line + 1, self.lines[-1])) - {*self.lines, *self._totals}
        ):
            row = self.sheet.rows[line - 1]
            if period < len(row) and shown(row[period]):
                continue  # a row of a template, or the header again
            if [shown(cell) for cell in row] != self.header.typed:
                yield line

    def _check_titled_units(self) -> None:
        for said in self.titles.cells:
            if found := _OTHER_UNIT.search(said.words):
                words = text(
                    "Quantities must be in MW and prices in €/MWh, but this says {unit}",
                    unit=quoted(found[1] or found[2]),
                )
                self.fault_at(said.line, said.position, words)

    def _check_slips(self) -> None:
        """Without an optional column the bids would still be read, but not as they were meant."""
        optional = [known.TO_MTU, known.DAY, known.MARKET, known.SIDE, known.ENTITY]
        optional += known.OF_BLOCKS if self.layout is Layout.BLOCKS else (known.PRICE_TO,)
        absent = [column for column in optional if not self.has(column)]
        for at, typed in enumerate(self.header.typed):
            if typed and not self.header.names[at] and (meant := nearly_named(typed, absent)):
                words = text(
                    "{heading} is nearly {column}; head it so, or Remark to leave it out",
                    heading=quoted(typed), column=meant.title,
                )  # fmt: skip
                self.fault_at(self.header.line, at, words)

    def _check_headings(self) -> bool:
        """Whether the columns are there without which no row can be read."""
        if self._is_broken_matrix():
            words = text(
                "A price matrix needs a column headed MTU or Hour that numbers its rows, and "
                "after it at least two prices, as numbers"
            )
            self.fault_at(self.header.line, None, words)
            return False
        self._check_slips()
        if ignored := self.header.ignored:
            listed = ", ".join(map(quoted, ignored[:20]))
            self.warn(text("These columns were left out: {columns}.", columns=listed))
        needed = [] if self.has(known.HOURS) else [known.MTU]
        if self.layout is Layout.BLOCKS:
            needed.append(known.BLOCK)
        elif is_vague_name(heading := self.heading(known.BLOCK.name)):
            words = text(
                "{heading} could name a block or an entity; head it Block, Entity or Remark",
                heading=quoted(heading),
            )
            self.heading_fault(known.BLOCK.name, words)
        if self.layout is not Layout.MATRIX:
            needed += [self.columns[name] for name in self.amounts[0][:2]]
            for quantity, price, end in self.amounts:
                self._check_segment_headings(quantity, price, end)
        lacking = [column for column in needed if not self.has(column)]
        for column in lacking:
            self.missing(column)
        return not lacking

    def _is_broken_matrix(self) -> bool:
        if self.layout is not Layout.CURVES or self.has(known.QUANTITY):
            return False
        return any(map(readings, self.header.ignored))

    def _check_segment_headings(self, quantity: str, price: str, end: str) -> None:
        if _CUMULATIVE.search(folded(re.sub(r"\W", " ", self.heading(quantity)))):
            words = text("Give each segment's own quantity; running totals need a price matrix")
            self.heading_fault(quantity, words)
        if quantity != known.QUANTITY.name and not {quantity, price} <= self.positions.keys():
            name = next(name for name in (quantity, price, end) if name in self.positions)
            words = text(
                "{heading} starts another segment, which needs both a quantity and a price column",
                heading=quoted(self.heading(name)),
            )
            self.heading_fault(name, words)
            self.amounts = [group for group in self.amounts if group[0] != quantity]
