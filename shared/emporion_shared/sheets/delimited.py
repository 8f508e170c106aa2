"""Splitting CSV and pasted text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Sheet
from emporion_shared.sheets.limits import MOST_ROWS, check_extent
from emporion_shared.sheets.numbers import readings

_SEPARATORS = "\t;|,"  # in a tie the comma loses, as it also stands in numbers and names
_SAMPLE = 100_000  # characters
_DECLARATION = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(\n|\Z)', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\n\t;|,]) *"(?:[^"]|"")*+"')


def split_sheet(content: str, find_separator: Callable[[str], str]) -> Sheet:
    content = content.lstrip("\ufeff").replace("\r\r\n", "\n")  # Windows can double the \r
    content = content.replace("\r\n", "\n").replace("\r", "\n")
    if declared := _DECLARATION.match(content):
        # Excel does not show this line, so it has no row number.
        separator, content = declared[1], content[declared.end() :]
    else:
        separator = find_separator(content)
    _check_length(content, separator)
    return Sheet("", _rows(content, separator), separator)


def separator_of(content: str) -> str:
    """The one that splits the most lines, and splits them most evenly."""
    lines = _sample_lines(content)

    def fit(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return counts.total() + max(counts.values(), default=0)

    best = max(_SEPARATORS, key=fit)
    if not fit(best):
        return ","
    if best == ",":
        # Decimal commas may be more even than rows of different lengths, but not in the header.
        rival = max(_SEPARATORS[:-1], key=fit)
        with_rival, with_comma = (
            {n for n, line in enumerate(lines) if s in line} for s in (rival, best)
        )
        if with_rival > with_comma:
            return rival
    one_column_of_numbers = best == "," and all(readings(line) for line in lines if "," in line)
    return "\t" if one_column_of_numbers else best


def pasted_separator(copied: str) -> str:
    """A copied column has no tabs, and its commas are decimal marks unless headings show a CSV."""
    if "\t" in copied:
        return "\t"
    if ";" in copied:
        return ";"
    separator, lines = separator_of(copied), _sample_lines(copied)
    headings = lines[0].split(separator) if lines else []
    if len(headings) < 2 or any(map(readings, headings)) or all(map(readings, lines[1:])):
        return "\t"
    return separator


def _sample_lines(content: str) -> list[str]:
    lines = _QUOTED.sub("_", content.lstrip("\n")[:_SAMPLE]).split("\n")
    return [line for line in lines if line.strip()]


def _check_length(content: str, separator: str) -> None:
    """Without quotation marks each line is a row, so too many show before any is split."""
    if content.count("\n") >= MOST_ROWS and '"' not in content:
        earlier, _, last = content.rstrip(f"{separator}\n ").rpartition("\n")
        check_extent("", earlier.count("\n") + 2, last.count(separator) + 1)


def _rows(content: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    width = used = 0
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    lines: list[str] = []
    try:
        for row in reader:
            if reader.line_num > used + 1 or (row and row[-1].endswith("\n")):
                lines = lines or content.split("\n")
                _check_quotes(lines[used : reader.line_num], separator)
            used = reader.line_num
            if len(row) > width:
                while len(row) > width and not row[-1]:  # Excel pads to the last formatted cell
                    row.pop()
                width = max(width, len(row))
            if len(rows) < MOST_ROWS:
                rows.append(row)
            elif any(row):
                check_extent("", max(used, MOST_ROWS + 1), width)
    except csv.Error:
        words = text(
            "Row {line} has a quotation mark that is not closed, or a cell that is far too long",
            line=len(rows) + 1,
        )
        raise Refusal("sheet_unreadable", words) from None
    check_extent("", next((n for n in range(len(rows), 0, -1) if any(rows[n - 1])), 0), width)
    return rows


def _check_quotes(lines: list[str], separator: str) -> None:
    """A row may span lines only if it is quoted properly: a stray quote would swallow rows."""
    next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
