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


@dataclass(frozen=True, slots=True)
class Reading:
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)  # from top to bottom
    headings: dict[str, str] = field(default_factory=dict)  # by Column.name, as typed
    ignored: list[str] = field(default_factory=list)  # headings that match no column
    titles: list[str] = field(default_factory=list)  # the rows above the header
    mark: str | None = None  # the decimal mark, if it was given or the cells tell
    ambiguous: str | None = None  # a cell such as 1.250, if they do not


def fault_at(line: int, position: int, column: str | None, words: Text) -> Fault:
    return Fault(line, column, address(line, position), words)
