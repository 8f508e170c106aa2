"""Finding error cells in an .xls file, which calamine reads as empty."""

import re
import struct

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import address

_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
# A record's type and length, the cell's row, column and style, and then its value.
_ERROR_RECORDS = (
    re.compile(rb"\x05\x02\x08\x00(...\x00).." + _CODE + rb"\x01", re.DOTALL),  # BoolErr
    re.compile(rb"\x06\x00..(...\x00)..\x02." + _CODE + rb"...\xff\xff", re.DOTALL),  # Formula
)


def check_no_errors(data: bytes) -> None:
    """The whole file is refused, since a search of its bytes does not tell the worksheet."""
    for record in _ERROR_RECORDS:
        if found := record.search(data):
            row, column = struct.unpack("<HH", found[1])
            words = text(
                "Cell {cell} of a worksheet shows an error; correct it, or save the file as .xlsx",
                cell=address(row + 1, column),
            )
            raise Refusal("sheet_unreadable", words)
