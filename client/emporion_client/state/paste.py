"""Cells copied from a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from emporion_shared.bid_sheets.layouts import recognise
from emporion_shared.bid_sheets.results import Layout
from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.files import Sheet, pasted_sheet
from emporion_shared.sheets.numbers import decimal_mark_of, first_ambiguous, readings

MOST_CHARACTERS = 1_000_000

_TIME = r"\d{1,2}:\d\d(:00)?[AB]?"
_HOURS = re.compile(rf"{_TIME}(\s*[-–]\s*{_TIME})?")
_PRICE_HEADING = re.compile(r"price|τιμή|€|eur", re.IGNORECASE)
_QUANTITY_HEADING = re.compile(r"mw|qty|quantity|volume|ποσότητα", re.IGNORECASE)
_MTU_HEADING = re.compile(r"(mtu|hour|period|αχμ|ώρα|περίοδος)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Paste:
    rows: list[list[str]]
    headings: list[str]  # the last row of them, if there were any
    mark: str | None  # the decimal mark, if the cells tell
    ambiguous: str | None  # a cell such as 1.250, if they do not


def read_paste(copied: str) -> Paste:
    if len(copied) > MOST_CHARACTERS:
        raise Refusal("paste_too_large", text("That is too much to be a day's bids"))
    rows = [[str(cell).strip() for cell in row] for row in pasted_sheet(copied).rows]
    while rows and not any(rows[-1]):
        rows.pop()
    first = next((n for n, row in enumerate(rows) if any(map(_is_data, row))), 0)
    # Empty rows under the headings are MTUs without a bid, and keep their place.
    start = max((n + 1 for n in range(first) if any(rows[n])), default=0)
    headings, rows = rows[start - 1] if start else [], rows[start:]
    width = max((n + 1 for row in rows for n, cell in enumerate(row) if cell), default=0)
    rows = [(row + [""] * width)[:width] for row in rows]
    cells = [cell for row in rows for cell in row]
    mark = decimal_mark_of(cells)
    return Paste(rows, headings, mark, None if mark else first_ambiguous(cells))


def bid_sheet_in(copied: str) -> Sheet | None:
    """A matrix, or cells whose headings say more than the grid's own columns do."""
    try:
        sheet = pasted_sheet(copied)
    except Refusal:
        return None  # reading it as bare cells will say why
    if not (found := recognise(sheet, alone=True)):
        return None
    header = found.header
    if found.layout is Layout.MATRIX:
        return sheet
    if header.matches < 3:
        return None
    headings = [words.casefold() for words in header.typed]
    as_the_grid = header.names == ["mtu", "quantity", "price"] and headings[:2] == ["mtu", "mw"]
    return None if as_the_grid and header.line == 1 and "(" not in headings[2] else sheet


def _is_data(cell: str) -> bool:
    return bool(readings(cell) or _HOURS.fullmatch(cell))


@dataclass(frozen=True, slots=True)
class RowLabel:
    number: int
    hours: str  # such as "08:00–09:00"


@dataclass(frozen=True, slots=True)
class Placed:
    lines: dict[int, list[str]]  # by the grid's row
    note: Text | None = None


def place(paste: Paste, labels: Sequence[RowLabel], top: int, columns_per_segment: int) -> Placed:
    """Rows that name their MTU or their time go there. Others go down from the row `top`."""
    _check_headings(paste.headings)
    lines = [line for line in paste.rows if any(line)]
    numbered = _numbered(paste, lines, columns_per_segment)
    rest = [line[numbered:] for line in lines]
    if all(line and _HOURS.fullmatch(line[0]) for line in rest):
        rows = _rows_at_times([line[0] for line in rest], labels)
        note = text("Each row went to its own time.")
        return Placed(dict(zip(rows, (line[1:] for line in rest), strict=True)), note)
    if numbered:
        rows = _rows_numbered([line[0] for line in lines], labels)
        note = text("The first column was read as MTU numbers.")
        return Placed(dict(zip(rows, rest, strict=True)), note)
    if top + len(paste.rows) > len(labels):
        words = text(
            "That is {count} rows, and from this cell there is room for {room}",
            count=len(paste.rows), room=len(labels) - top,
        )  # fmt: skip
        raise Refusal("paste_does_not_fit", words)
    return Placed(dict(enumerate(paste.rows, top)))


def _numbered(paste: Paste, lines: list[list[str]], columns_per_segment: int) -> bool:
    """A heading says so, or times follow it, or it counts up by one and is a column too many."""
    if len(lines[0]) < 2 or _HOURS.fullmatch(lines[0][0]):
        return False
    if _MTU_HEADING.match("".join(paste.headings[:1])) or _HOURS.fullmatch(lines[0][1]):
        return True
    numbers = [_whole(line[0]) for line in lines]
    counting = len(numbers) > 1 and all(a and b == a + 1 for a, b in pairwise(numbers))
    return counting and (len(lines[0]) - 1) % columns_per_segment == 0


def _whole(cell: str) -> int:
    """An MTU's number, or 0."""
    return int(found[1]) if (found := re.fullmatch(r"([0-9]{1,3})([.,]0+)?", cell)) else 0


def _check_headings(headings: list[str]) -> None:
    """Columns are taken by position, so headings that say otherwise must stop the paste."""
    prices = [n for n, words in enumerate(headings) if _PRICE_HEADING.search(words)]
    sizes = [n for n, words in enumerate(headings) if _QUANTITY_HEADING.search(words)]
    sizes = [n for n in sizes if n not in prices]
    labels = [n for n, words in enumerate(headings) if _MTU_HEADING.match(words)]
    if (prices and sizes and prices[0] < sizes[0]) or max(labels, default=0) > 1:
        words = text(
            "The columns must be the MTU or time, if any, and then a quantity and its price"
        )
        raise Refusal("paste_does_not_fit", words)


def _rows_numbered(cells: list[str], labels: Sequence[RowLabel]) -> list[int]:
    numbers = [_whole(cell) for cell in cells]
    if len(labels) > 25 and numbers[0] == 1 and 23 <= numbers[-1] == len(numbers) <= 25:
        raise _hourly_rows()
    rows = {label.number: row for row, label in enumerate(labels)}
    for cell, number in zip(cells, numbers, strict=True):
        if number not in rows or numbers.count(number) > 1:
            words = text("MTU {mtu} is not in this grid, or is there twice", mtu=quoted(cell))
            raise Refusal("paste_does_not_fit", words)
    return [rows[number] for number in numbers]


def _rows_at_times(times: list[str], labels: Sequence[RowLabel]) -> list[int]:
    """Unmarked times of the repeated October hour go to its first run, and then to its second."""
    free = {row: _clock_times(label.hours) for row, label in enumerate(labels)}
    rows = []
    for typed in times:
        wanted = _clock_times(typed)
        row = next((r for r, have in free.items() if _fits(wanted, have)), None)
        if row is None:
            words = text("No row of this grid, or none left, is {hours}", hours=quoted(typed))
            raise Refusal("paste_does_not_fit", words)
        rows.append(row)
        del free[row]
    if len(labels) > 25 and len(times) > 1 and all(_clock_times(t)[0][3:5] == "00" for t in times):
        raise _hourly_rows()
    return rows


def _clock_times(hours: str) -> list[str]:
    found = re.findall(r"(\d{1,2}):(\d\d)(?::00)?([AB]?)", hours)
    return [f"{int(hour) % 24:02}:{minute}{run}" for hour, minute, run in found]


def _fits(wanted: list[str], have: list[str]) -> bool:
    return all(theirs.startswith(ours) for ours, theirs in zip(wanted, have, strict=False))


def _hourly_rows() -> Refusal:
    words = text("These rows look hourly, and this grid's MTUs are shorter")
    return Refusal("paste_does_not_fit", words)
