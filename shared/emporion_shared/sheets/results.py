"""What reading a table gives."""

from dataclasses import dataclass, field

from emporion_shared.language import Text
from emporion_shared.sheets.cells import address


@dataclass(frozen=True, slots=True)
class Row:
    line: int  # as Excel numbers it
    cells: dict[str, str]  # by Column.name, in plain form; a wrong cell keeps its text


@dataclass(frozen=True, slots=True)
class Fault:
    line: int | None
    column: str | None  # a Column.name
    cell: str  # such as "C7", or ""
    text: Text
    position: int | None = field(default=None, compare=False)  # of the cell's column, from 0


@dataclass(frozen=True, slots=True)
class Reading:
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)  # from top to bottom
    headings: dict[str, str] = field(default_factory=dict)  # by Column.name, as typed
    ignored: list[str] = field(default_factory=list)  # headings that match no column
    titles: list[str] = field(default_factory=list)  # the rows above the header
    mark: str | None = None  # the decimal mark, if it was given or the cells tell
    ambiguous: str | None = None  # a cell such as 1.250, if they do not


@dataclass(frozen=True, slots=True)
class ColumnReading:
    """The same by column, which is quicker for a long table."""

    lines: list[int]
    cells: dict[str, list[str]]  # by Column.name, one for each of the lines
    positions: dict[str, int]  # by Column.name, from 0
    faults: list[Fault]
    mark: str | None
    ambiguous: dict[tuple[int, int], str]  # cells such as 1.250, by line and position


def fault_at(line: int, position: int, column: str | None, words: Text) -> Fault:
    return Fault(line, column, address(line, position), words, position)
