"""From a spreadsheet to a table's rows, and from the exchange's refusal back to its cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from emporion_shared.language import Text, joined, quoted, text
from emporion_shared.locales import local_number
from emporion_shared.messages.common import Problem
from emporion_shared.messages.tables import MOST_ROWS
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.files import Sheet
from emporion_shared.sheets.reading import Reading, best_sheet, folded, read_table
from emporion_shared.tables.registry import REGISTRY
from emporion_shared.tables.table import HOUR_HEADINGS, MINUTES, MTU, Cells, Table


@dataclass(frozen=True, slots=True)
class Flaw:
    line: int | None
    column: str | None
    text: Text
    rule: str | None = None


@dataclass(slots=True)
class Imported:
    """One table of a file. `lines` has the line of each row."""

    table: Table
    sheet: str
    reading: Reading
    rows: list[Cells] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    flaws: list[Flaw] = field(default_factory=list)
    # Rows of an XML document may share a line. These are theirs, and `lines` just counts from 1.
    document_lines: list[int] = field(default_factory=list)

    def blame(self, problems: Iterable[Problem], prefix: str) -> None:
        """Adds the exchange's faults, but for cells of which the reader has spoken."""
        known = {(flaw.line, flaw.column) for flaw in self.flaws}
        headless = {flaw.column for flaw in self.flaws if flaw.line not in self.lines}
        for problem in problems:
            part, _, index = (problem.item or "").rpartition(".")
            if part == prefix and problem.field not in headless:
                flaw = Flaw(
                    self.lines[int(index)], problem.field, problem.text or Text(problem.message),
                    problem.rule,
                )  # fmt: skip
                if (flaw.line, flaw.column) not in known:
                    self.flaws.append(flaw)
        self.flaws.sort(key=lambda flaw: flaw.line or 0)

    def heading(self, column: str | None) -> str:
        if column is None:
            return ""
        return self.reading.headings.get(column) or self.table.column(column).title.translated()


def import_table(
    sheets: Sequence[Sheet], table: Table, usual: Mapping[str, str], mark: str | None = None
) -> Imported:
    """`usual` has what a sheet need not say, such as the day that is chosen at the desk."""
    columns = [replace(c, required=False) if c.name in usual else c for c in table.columns]
    sheet = best_sheet(sheets, columns, [table.name, *table.title.in_every_language()])
    reading = read_table(sheet, columns, mark)
    found = Imported(table, sheet.name, reading)
    found.flaws = [Flaw(fault.line, fault.column, fault.text) for fault in reading.faults]
    if len(reading.rows) > MOST_ROWS:
        raise Refusal(
            "sheet_too_large",
            text("A table takes {most} rows at most", most=local_number(MOST_ROWS, 0)),
        )
    if reading.headings and not any(column.name in reading.headings for column in table.values):
        known = joined([column.title for column in table.values])
        found.flaws.append(
            Flaw(None, None, text("It has none of the columns {known}", known=known))
        )
    implied = {name: cell for name, cell in usual.items() if name not in reading.headings}
    by_hour = folded(reading.headings.get(MTU.name, "")) in map(folded, HOUR_HEADINGS)
    if by_hour and MINUTES.name not in reading.headings:
        implied[MINUTES.name] = "60"
    for row in reading.rows:
        # In a sheet of periods an empty cell says nothing; in a record it empties the field.
        cells = {name: cell for name, cell in row.cells.items() if cell or not table.timed}
        found.rows.append(implied | cells)
        found.lines.append(row.line)
    return found


def import_registry(sheets: Sequence[Sheet], mark: str | None = None) -> Iterator[Imported]:
    """Each sheet is the table whose name it has, or whose columns fit it best."""
    for sheet in sheets:
        if any(cell != "" for row in sheet.rows for cell in row):
            readings = [import_table([sheet], table, {}, mark) for table in REGISTRY]
            best = max(readings, key=lambda each: _fit(each, sheet))
            if len(best.reading.headings) > 1:
                yield best
            elif len(sheets) == 1:
                words = text("It is no table of participants, entities or users; see the template")
                raise Refusal("no_such_sheet", words)


def registry_tables(found: Iterable[Imported]) -> dict[str, Imported]:
    tables: dict[str, Imported] = {}
    for each in found:
        if (first := tables.setdefault(each.table.name, each)) is not each:
            words = text(
                "Both {first} and {second} hold this table: {table}",
                first=quoted(first.sheet), second=quoted(each.sheet), table=each.table.title,
            )  # fmt: skip
            raise Refusal("several_sheets", words)
    return tables


def _fit(found: Imported, sheet: Sheet) -> tuple[bool, int]:
    names = found.table.name, *found.table.title.in_every_language()
    return folded(sheet.name) in map(folded, names), len(found.reading.headings)
