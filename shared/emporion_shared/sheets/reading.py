"""Reading a sheet as a table with known columns. See docs/spreadsheets.md."""

from collections.abc import Iterator, Sequence
from datetime import date

from emporion_shared.language import joined, quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.body import Body, ends_in_totals, totals_words, unit_faults
from emporion_shared.sheets.cells import Cell, Sheet, shown
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.headings import Header, Headings, find_header, stated_units
from emporion_shared.sheets.number_cells import AmbiguousNumber
from emporion_shared.sheets.plain_forms import PlainForms
from emporion_shared.sheets.results import ColumnReading, Fault, Reading, Row, fault_at
from emporion_shared.sheets.words import folded, spelling

__all__ = ["Fault", "Reading", "Row", "best_sheet", "folded", "read_columns", "read_table"]


def read_table(sheet: Sheet, columns: Sequence[Column], mark: str | None = None) -> Reading:
    """Never refuses: whatever is wrong is among the faults. `mark` is "." or ","."""
    headings = Headings(columns)
    header = find_header(sheet, headings)
    if header is None:
        return Reading(faults=list(_headerless_faults(columns)), mark=mark)
    found = read_columns(sheet, columns, headings, header, mark)
    rows = zip(found.lines, zip(*found.cells.values(), strict=True), strict=True)
    titles = (" ".join(filter(None, map(shown, row))) for row in sheet.rows[: header.line - 1])
    return Reading(
        rows=[Row(line, dict(zip(found.cells, values, strict=True))) for line, values in rows],
        faults=found.faults,
        headings={name: header.typed[at] for name, at in found.positions.items()},
        ignored=header.ignored,
        titles=list(filter(None, titles)),
        mark=found.mark,
        ambiguous=found.ambiguous[min(found.ambiguous)] if found.ambiguous else None,
    )


def read_columns(
    sheet: Sheet,
    columns: Sequence[Column],
    headings: Headings,
    header: Header,
    mark: str | None = None,
    other_numbers: Sequence[Cell] = (),
    expected_day: date | None = None,
) -> ColumnReading:
    """What lies under a header that the caller has found, or has named in a way of its own.

    `other_numbers`, such as the prices that head a matrix, help to tell the decimal mark.
    """
    positions = sorted((header.names.index(c.name), c) for c in columns if c.name in header.names)
    placed = dict(positions)
    body = Body(sheet, header, headings, placed)
    cells = {position: _cells_at(position, body) for position in placed}
    found = [(placed[at], cells[at]) for at in placed]
    forms = PlainForms(sheet, found, mark, other_numbers, expected_day)
    faults = [*_header_faults(header, columns), *body.faults, *_unheaded_faults(header, body)]

    plain, ambiguous = {}, {}
    for at, column in placed.items():
        plain[column.name], wrong = forms.of_column(column, cells[at])
        for line, cell in zip(body.lines, cells[at], strict=True) if wrong else ():
            if error := wrong.get(cell):
                faults.append(fault_at(line, at, column.name, error.text))
                if isinstance(error, AmbiguousNumber):
                    ambiguous[line, at] = shown(cell)

    if ends_in_totals(plain, list(placed.values())):
        line = body.lines.pop()
        for values in plain.values():
            values.pop()
        faults = [fault for fault in faults if fault.line != line]
        faults.append(fault_at(line, min(placed), None, totals_words()))
    return ColumnReading(
        lines=body.lines,
        cells=plain,
        positions={column.name: at for at, column in placed.items()},
        faults=sorted(faults, key=lambda fault: (fault.line or 0, len(fault.cell), fault.cell)),
        mark=forms.mark,
        ambiguous=ambiguous,
    )


def best_sheet(
    sheets: Sequence[Sheet], columns: Sequence[Column], names: Sequence[str] = ()
) -> Sheet:
    """The one with one of these names, or else the only one that fits, or the only one there is."""
    wanted = set(map(spelling, names))
    named = [sheet for sheet in sheets if sheet.name and spelling(sheet.name) in wanted]
    filled = [sheet for sheet in sheets if any(shown(cell) for row in sheet.rows for cell in row)]
    candidates = named or filled or sheets[:1]
    if len(candidates) == 1:
        return candidates[0]
    headings = Headings(columns)
    headed = [(sheet, header) for sheet in candidates if (header := find_header(sheet, headings))]
    fitting = [sheet for sheet, header in headed if header.fits(columns)]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        words = text(
            "Several worksheets could be the table: {sheets}; hide all but one",
            sheets=", ".join(quoted(sheet.name) for sheet in fitting),
        )
        raise Refusal("several_sheets", words)
    required = [column for column in columns if column.required] or columns
    words = text(
        "No worksheet has the columns {columns}",
        columns=joined([column.title for column in required]),
    )
    raise Refusal("no_such_sheet", words)


def _cells_at(position: int, body: Body) -> list[Cell]:
    # Cells are looked up by value, and Python takes True for 1.
    return [shown(cell) if type(cell := row[position]) is bool else cell for row in body.rows]


def _headerless_faults(columns: Sequence[Column]) -> Iterator[Fault]:
    words = text(
        "No row of headings was found; the columns are {columns}",
        columns=joined([column.title for column in columns]),
    )
    yield Fault(None, None, "", words)


def _header_faults(header: Header, columns: Sequence[Column]) -> Iterator[Fault]:
    for column in columns:
        positions = [at for at, name in enumerate(header.names) if name == column.name]
        if positions:
            first = header.typed[positions[0]]
            yield from unit_faults(header.line, positions[0], column, stated_units(first))
            for at in positions[1:]:
                words = text(
                    "{first} and {second} are the same column; keep one",
                    first=quoted(first), second=quoted(header.typed[at]),
                )  # fmt: skip
                yield fault_at(header.line, at, column.name, words)
        elif column.required:
            words = text("The column {column} is missing", column=column.title)
            yield Fault(header.line, column.name, "", words)


def _unheaded_faults(header: Header, body: Body) -> Iterator[Fault]:
    width = len(header.typed)
    gaps = [at for at, heading in enumerate(header.typed) if not (heading or header.names[at])]
    for line, row in zip(body.lines, body.rows, strict=True):
        for at in gaps if len(row) == width else (*gaps, *range(width, len(row))):
            if row[at] != "" and (typed := shown(row[at])):
                words = text("{typed} is under no heading", typed=quoted(typed))
                yield fault_at(line, at, None, words)
