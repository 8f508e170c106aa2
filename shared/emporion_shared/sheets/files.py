"""Files and pasted text, as sheets of cells."""

from pathlib import Path

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Sheet
from emporion_shared.sheets.decoding import decoded
from emporion_shared.sheets.delimited import pasted_separator, separator_of, split_sheet
from emporion_shared.sheets.limits import MOST_BYTES, check_bytes

__all__ = ["Sheet", "pasted_sheet", "read_sheets", "sheets_in"]

_WORKBOOK_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def read_sheets(path: Path) -> list[Sheet]:
    """A workbook's visible worksheets, or a text file's one table. The suffix is not trusted."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        words = text("{path} cannot be read: {cause}", path=path, cause=error.strerror or error)
        raise Refusal("sheet_unreadable", words) from None
    return sheets_in(data)


def sheets_in(data: bytes) -> list[Sheet]:
    check_bytes(len(data))
    if data.startswith(_WORKBOOK_STARTS):
        # Imported here, so that starting the desk does not wait for calamine.
        from emporion_shared.sheets.workbooks import read_workbook

        return read_workbook(data)
    content = decoded(data)
    if not content.strip():
        raise Refusal("sheet_unreadable", text("The file is empty"))
    return [split_sheet(content, separator_of)]


def pasted_sheet(copied: str) -> Sheet:
    check_bytes(len(copied))
    return split_sheet(copied, pasted_separator)
