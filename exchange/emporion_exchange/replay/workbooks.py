"""Reading the cells of HEnEx's workbooks by column name."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isfinite
from pathlib import Path

from python_calamine import CalamineWorkbook

from emporion_shared.language import quoted
from emporion_shared.refusals import BadInput
from emporion_shared.sheets.damage import is_damage

MOST_UNPACKED_BYTES = 100 * 2**20
_HEADER_WITHIN = 20  # rows
_LARGEST_NUMBER = 1e6

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
# A sheet is loaded as a full rectangle, so one value far from the rest would exhaust memory.
_FAR_CELL = re.compile(rb' r="([A-Z]{3}\d+|[B-Z][A-Z]\d+|[A-Z]+(?:[3-9]\d{5}|\d{7,}))"[^>/]*>')


@dataclass(slots=True)
class Row:
    path: Path
    columns: dict[str, int]
    number: int
    cells: Sequence[object]

    def wrong(self, column: str, cause: str) -> BadInput:
        place = f"{self.path}, row {self.number}"
        if (index := self.columns.get(column)) is not None:
            letters = "A" * (index // 26) + chr(ord("A") + index % 26)
            place += f", column {letters} ({column})"
        return BadInput(f"{place}: {cause}")

    def cell(self, column: str) -> object:
        """An absent column reads as an empty cell."""
        value = self.cells[self.columns[column]] if column in self.columns else ""
        return value.strip() if isinstance(value, str) else value

    def is_blank(self, column: str) -> bool:
        return self.cell(column) == ""

    def decimal(self, column: str) -> float:
        value = self.cell(column)
        if isinstance(value, str) and _NUMBER.fullmatch(value):
            value = float(value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            found = "an empty cell or an error" if value == "" else quoted(value)
            raise self.wrong(column, f"expected a number such as 1234.5, found {found}")
        if not isfinite(value) or abs(value) > _LARGEST_NUMBER:
            raise self.wrong(column, f"{value:g} is beyond the limit of ±{_LARGEST_NUMBER:,.0f}")
        return value

    def whole(self, column: str) -> int:
        if (value := self.decimal(column)) != int(value):
            raise self.wrong(column, f"expected a whole number, found {value:g}")
        return int(value)


def read_rows(path: Path, needed: Sequence[str]) -> Iterator[Row]:
    """The rows under the first header, on any sheet, that has the needed columns."""
    lacking = list(needed)
    for cells in _sheets(path):
        for index, header in enumerate(cells[:_HEADER_WITHIN]):
            names = [re.sub(r"\s+", "_", str(name).strip()).upper() for name in header]
            if absent := [name for name in needed if name not in names]:
                lacking = min(lacking, absent, key=len)
                continue
            if twice := next((name for name in needed if names.count(name) > 1), None):
                raise BadInput(f"{path}, row {index + 1}: there are two columns named {twice}")
            columns = {name: position for position, name in enumerate(names)}
            body = enumerate(cells[index + 1 :], index + 2)
            return (Row(path, columns, number, row) for number, row in body if row != header)
    raise BadInput(f"{path}: the header row lacks {', '.join(lacking)}")


def _sheets(path: Path) -> Iterator[Sequence[Sequence[object]]]:
    try:
        _check_size(path)
        with CalamineWorkbook.from_path(path) as workbook:
            for name in workbook.sheet_names:
                yield workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror or error}") from None
    except BaseException as error:
        if not is_damage(error):
            raise
        raise BadInput(f"{path}: not a readable Excel workbook; download it again") from error


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise BadInput(f"{path}: unpacks to over the limit of {MOST_UNPACKED_BYTES >> 20} MB")
        for name in archive.namelist():
            if "worksheets/" in name and (far := _FAR_CELL.search(archive.read(name))):
                cell = far[1][:20].decode()
                raise BadInput(f"{path}, cell {cell}: values must lie within A1:AZ299999")
