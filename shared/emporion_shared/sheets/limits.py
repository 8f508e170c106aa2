"""How large a spreadsheet may be."""

from emporion_shared.language import quoted, text
from emporion_shared.locales import local_number
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import address

MOST_BYTES = 30 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 250_000
MOST_COLUMNS = 1_000
MOST_CELLS = 5_000_000


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        words = text("That is larger than the limit of {most} MB", most=MOST_BYTES >> 20)
        raise Refusal("sheet_too_large", words)


def check_unpacked_bytes(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        words = text(
            "The workbook unpacks to more than the limit of {most} MB",
            most=MOST_UNPACKED_BYTES >> 20,
        )
        raise Refusal("sheet_too_large", words)


def check_extent(name: str, rows: int, columns: int) -> None:
    """A sheet is loaded as a full rectangle, so one far-away value would exhaust memory."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        words = text(
            "{sheet} reaches as far as {cell}; the limits are {rows} rows, {columns} columns"
            " and {cells} cells, empty ones included",
            sheet=text("Worksheet {name}", name=quoted(name)) if name else text("The table"),
            cell=address(rows, columns - 1),
            rows=local_number(MOST_ROWS, 0), columns=local_number(MOST_COLUMNS, 0),
            cells=local_number(MOST_CELLS, 0),
        )  # fmt: skip
        raise Refusal("sheet_too_large", words)


def check_workbook_cells(count: int) -> None:
    if count > MOST_CELLS:
        words = text(
            "The worksheets together have more than the limit of {most} cells",
            most=local_number(MOST_CELLS, 0),
        )
        raise Refusal("sheet_too_large", words)
