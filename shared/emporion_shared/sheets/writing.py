"""Tables for a spreadsheet, in which nobody's text can become a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from emporion_shared.language import Localised
from emporion_shared.locales import decimal_mark
from emporion_shared.sheets.cells import LOOKS_LIKE_FORMULA
from emporion_shared.sheets.delimited import separator_of
from emporion_shared.sheets.numbers import first_ambiguous

Value = str | int | Decimal | None

_EXCEL_DIGITS = 15
_MOST_DECIMALS = 10  # beyond them, the reader takes a typed number's digits for noise
_LONGEST_LIST = 255  # characters that Excel takes for a drop-down
_ROWS_WITH_OPTIONS = 5000
_NARROWEST, _WIDEST = 8, 60  # characters


class TitleRow(tuple[Value, ...]):
    """A row that stands above the header."""


class DropDown(str):
    """A heading whose column offers these values in a workbook. Others can still be typed."""

    __slots__ = ("options",)
    options: Sequence[str]

    @classmethod
    def of(cls, heading: str, options: Iterable[str]) -> "DropDown":
        made = cls(heading)
        made.options = list(options)
        return made


def write_sheets(path: Path, sheets: Mapping[str, Sequence[Sequence[Value]]]) -> None:
    """A workbook, or CSV if the suffix says so. Each sheet starts with its titles or header."""
    if path.suffix.lower() != ".csv":
        path.write_bytes(_workbook(sheets))
    elif len(sheets) == 1:
        write_csv(path, *sheets.values())
    else:
        raise ValueError("a CSV file holds exactly one sheet")


def table_text(rows: Iterable[Sequence[Value]], separator: str) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def write_csv(path: Path, rows: Iterable[Sequence[Value]]) -> None:
    """With a byte order mark, without which Excel misreads Greek."""
    cells = [[_unambiguous(value) for value in row] for row in rows]
    separator = ";" if decimal_mark() == "," else ","  # as that language's Excel expects
    content = table_text(cells, separator)
    if separator_of(content) != separator:  # the text is so full of others that it needs quotes
        buffer = io.StringIO()
        writer = csv.writer(buffer, delimiter=separator, quoting=csv.QUOTE_ALL)
        writer.writerows(map(_cell, row) for row in cells)
        content = buffer.getvalue()
    path.write_text(content, encoding="utf-8-sig", newline="")


def value_text(value: Value) -> str:
    """For a screen or a page, with the decimal mark of the language being spoken."""
    return str(value if isinstance(value, str) else _cell(value))


def _cell(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if LOOKS_LIKE_FORMULA.match(value) else value
    return "" if value is None else Localised(f"{Decimal(value):f}")


def _unambiguous(value: Value) -> Value:
    """1.255 could be a thousand and more; 1.2550 cannot."""
    if isinstance(value, Decimal) and _decimals(value) == 3 and first_ambiguous([f"{value:f}"]):
        return Decimal(f"{value:f}0")
    return value


def _decimals(number: Decimal | int) -> int:
    return len(f"{Decimal(number):f}".partition(".")[2])


def _workbook(sheets: Mapping[str, Sequence[Sequence[Value]]]) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped,unused-ignore]

    # Made in memory, so that a file that cannot be written raises a plain OSError.
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:

        @cache
        def style(number_format: str, bold: bool) -> Any:
            return workbook.add_format({"num_format": number_format, "bold": bold})

        for name, rows in sheets.items():
            worksheet = workbook.add_worksheet(name)
            header = sum(isinstance(row, TitleRow) for row in rows)
            worksheet.freeze_panes(header + 1, 0)
            widths: dict[int, int] = {}
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    if value is None or value == "":
                        continue
                    if isinstance(value, str) or not _fits_excel(value):
                        words = value if isinstance(value, str) else _cell(value)
                        write_text(worksheet, down, across, words, style("@", down == header))
                    else:
                        digits = f"0.{'0' * _decimals(value)}" if _decimals(value) else "General"
                        worksheet.write_number(
                            down, across, float(value), style(digits, down == header)
                        )
                    widths[across] = max(widths.get(across, _NARROWEST), len(str(value)) + 3)
            _offer_options(worksheet, header, rows[header] if header < len(rows) else ())
            for across, width in widths.items():
                worksheet.set_column(across, across, min(width, _WIDEST))
    return buffer.getvalue()


def _offer_options(worksheet: Any, down: int, headings: Sequence[Value]) -> None:
    for across, heading in enumerate(headings):
        options = heading.options if isinstance(heading, DropDown) else ()
        if 0 < len(",".join(options)) <= _LONGEST_LIST:
            rule = {"validate": "list", "source": options, "show_error": False}
            worksheet.data_validation(down + 1, across, down + _ROWS_WITH_OPTIONS, across, rule)


def _fits_excel(number: Decimal | int) -> bool:
    digits = len(Decimal(number).as_tuple().digits)
    return digits <= _EXCEL_DIGITS and _decimals(number) <= _MOST_DECIMALS


def write_text(worksheet: Any, down: int, across: int, words: str, style: Any) -> None:
    if words.startswith("'"):
        words = _cell(words)  # or the reader would take off an apostrophe that is the text's own
    if words.startswith("<r>") and words.endswith("</r>"):
        # XlsxWriter would copy such a string into the file as markup.
        failed = worksheet.write_rich_string(down, across, words[0], words[1], words[2:], style)
    else:
        failed = worksheet.write_string(down, across, words, style)
    if failed:
        raise ValueError(f"row {down + 1}, column {across + 1} does not fit in a worksheet")
