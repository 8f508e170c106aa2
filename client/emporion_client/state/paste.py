"""Cells copied from a spreadsheet."""

import csv
import io
import re
from dataclasses import dataclass

from emporion_client.state.numbers import decimal_mark_of, first_ambiguous, readings
from emporion_shared.language import text
from emporion_shared.refusals import Refusal

MOST_CHARACTERS = 1_000_000

_HOURS = re.compile(r"\d{1,2}:\d\d[AB]?(\s*[-–]\s*\d{1,2}:\d\d[AB]?)?")


@dataclass(frozen=True, slots=True)
class Paste:
    rows: list[list[str]]
    headings_dropped: bool
    mark: str | None  # the decimal mark, if the cells tell
    ambiguous: str | None  # a cell such as 1.250, if they do not


def read_paste(copied: str) -> Paste:
    if len(copied) > MOST_CHARACTERS:
        raise Refusal("paste_too_large", text("That is too much to be a day's bids"))
    separator = ";" if "\t" not in copied and ";" in copied else "\t"
    try:
        lines = csv.reader(io.StringIO(copied.lstrip("\ufeff"), newline=None), delimiter=separator)
        rows = [[cell.strip() for cell in line] for line in lines]
    except csv.Error as error:
        words = text("The clipboard does not hold a table: {cause}", cause=error)
        raise Refusal("paste_unreadable", words) from None
    while rows and not any(rows[-1]):
        rows.pop()
    first = next((n for n, row in enumerate(rows) if any(map(readings, row))), 0)
    headings = any(any(row) for row in rows[:first])
    rows = rows[first:] if headings else rows
    width = max((n + 1 for row in rows for n, cell in enumerate(row) if cell), default=0)
    rows = [(row + [""] * width)[:width] for row in rows]
    cells = [cell for row in rows for cell in row]
    mark = decimal_mark_of(cells)
    return Paste(rows, headings, mark, None if mark else first_ambiguous(cells))


def leading_numbers(rows: list[list[str]]) -> range | None:
    """The first column, if it counts up by one, as a column of MTU numbers does."""
    cells = [row[0] for row in rows]
    if len(cells) < 2 or not all(c.isascii() and c.isdigit() and len(c) < 4 for c in cells):
        return None
    counted = range(int(cells[0]), int(cells[0]) + len(cells))
    return counted if [int(cell) for cell in cells] == list(counted) else None


def leading_hours(rows: list[list[str]]) -> bool:
    return all(row and _HOURS.fullmatch(row[0]) for row in rows)
