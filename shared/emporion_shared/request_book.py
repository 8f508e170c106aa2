"""The request workbook: what a trader asks of the on-behalf staff, without the exchange's ids."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from pydantic import ValidationError

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets import columns as bids
from emporion_shared.bid_sheets.reading import read_bid_rows
from emporion_shared.bid_sheets.results import Question
from emporion_shared.bid_sheets.setting import Directory, Setting
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Execution
from emporion_shared.language import Text, joined, quoted, text, text_as
from emporion_shared.messages.orders import OrderEntry
from emporion_shared.messages.requests import OnBehalfEntry, Selection
from emporion_shared.messages.terms import entry_of
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Sheet, WrongCell, shown
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.day_cells import DayReader
from emporion_shared.sheets.headings import Headings, find_header
from emporion_shared.sheets.numbers import local_plain, readings
from emporion_shared.sheets.reading import folded, read_table
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import BILATERAL_TRADES, NOMINATIONS
from emporion_shared.tables.table import Cells, Table

_TRADER = Column("trader", text("Trader"), aliases=("user", "διαπραγματευτής", "χρήστης"))
_CONTRACT = Column("contract", text("Contract"), aliases=("συμβόλαιο", "προϊόν"))
_ENTITY = replace(bids.ENTITY, required=True)
_COUNTERPARTY = BILATERAL_TRADES.column("counterparty")
HEADER = _TRADER, bids.DAY, bids.MARKET
OFFERS = (
    Column(
        "action", text("Action"), Holds.CHOICE, aliases=("ενέργεια",),
        choices={"orders": text("Add"), "replace": text("Amend")},
        choice_aliases={
            "new": "orders", "change": "replace", "νέα": "orders", "τροποποίηση": "replace",
        },
    ),
    _ENTITY,
    *(replace(each, required=True) for each in (bids.SIDE, _CONTRACT)),
    replace(bids.QUANTITY, required=True, aliases=("qty", "volume", "mw", "ποσότητα")),
    replace(bids.PRICE, required=True),
    Column(
        "execution", text("Execution"), Holds.CHOICE,
        choices={e.value: Text(e.value) for e in Execution},
    ),
    Column("peak", text_as("iceberg", "Peak"), Holds.NUMBER, unit="MW"),
    Column("peak_delta", text("Peak delta"), Holds.NUMBER, unit="€/MWh"),
)  # fmt: skip
CANCELLATIONS = (
    _ENTITY, bids.MARKET, bids.SIDE, Column("mtu", text("MTU"), Holds.NUMBER, aliases=("αχμ",)),
    replace(bids.BLOCK, name="name"), _CONTRACT, bids.PRICE,
)  # fmt: skip
_NAMES = {
    "Request": ("request", "αίτημα"),
    "Continuous": ("continuous", "συνεχής"),
    "Cancel": ("cancel", "cancellations", "ακύρωση", "ακυρώσεις"),
    "Nominations": ("nominations", "δηλώσεις"),
    "Bilateral": ("bilateral", "bilateral trades", "διμερείς"),
}
_REMARKS = {
    folded(word)
    for word in ("remarks", "note", "notes", "comment", "comments", "σχόλια", "παρατηρήσεις")
}
HELP_SHEET = text("Help")


class Heading(NamedTuple):
    trader: str | None = None
    day: date | None = None
    market: str | None = None


@dataclass(slots=True)
class RequestReading:
    parts: dict[str, list[Any]] = field(default_factory=dict)  # by the fields of an entry
    places: dict[str, Text] = field(default_factory=dict)  # by a refusal's `item`
    faults: list[Text] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    def entry(self, client_id: str) -> OnBehalfEntry:
        try:
            return OnBehalfEntry(client_id=client_id, **self.parts)
        except ValidationError:
            raise Refusal(
                "sheet_too_large", text("That is too many orders for one request")
            ) from None

    def add(self, part: str, item: object, sheet: str, line: int) -> None:
        self.parts.setdefault(part, []).append(item)
        self.places[f"{part}.{len(self.parts[part]) - 1}"] = _place(sheet, line)

    def leave_out(self, sheet: str, heading: str) -> None:
        words = text("The column {heading} was left out.", heading=quoted(heading))
        self.notes.append(text("{place}: {cause}", place=_place(sheet, None), cause=words))

    def fault(self, sheet: str, line: int | None, cause: Text, heading: str = "") -> None:
        cause = text("{heading}: {cause}", heading=heading, cause=cause) if heading else cause
        self.faults.append(text("{place}: {cause}", place=_place(sheet, line), cause=cause))


def heading_of(sheets: Sequence[Sheet], logged: date | None = None) -> Heading:
    """What the Request sheet says, or else what the bid sheets do. `logged` settles 10/06/2026."""
    said: Cells = {}
    if sheet := _named(sheets, "Request"):
        reading = read_table(sheet, HEADER)
        said = reading.rows[0].cells if reading.rows else {}
        for fault in reading.faults:
            if fault.column != bids.DAY.name or not (days := _both_days(sheet)):
                place = _place(sheet.name, fault.line)
                raise Refusal(
                    "bad_heading", text("{place}: {cause}", place=place, cause=fault.text)
                )
            said["day"] = "" if logged is None else str(logged) if str(logged) in days else days[0]
    named = read_bid_rows(_others(sheets), Setting())
    day = date.fromisoformat(said["day"]) if said.get("day") else named.day
    return Heading(said.get("trader") or None, day, said.get("market", "").upper() or named.market)


def _both_days(sheet: Sheet) -> list[str]:
    """The heading's day, read beside one that is surely day-first, and one that is month-first."""
    rows = read_table(sheet, [_TRADER, replace(bids.DAY, holds=Holds.TEXT), bids.MARKET]).rows
    typed = rows[0].cells.get("day", "") if len(rows) == 1 else ""
    try:
        return [DayReader([d], bool).read(typed, typed) for d in ("13/01/2026", "01/13/2026")]
    except WrongCell:
        return []


def read_request(sheets: Sequence[Sheet], setting: Setting) -> RequestReading:
    """`setting` has the rules and the entities."""
    rules, found = setting.rules, RequestReading()
    assert rules and setting.entities is not None
    _read_bids(sheets, setting, rules, found)
    directory = Directory(setting.entities)

    def offer(cells: Cells) -> tuple[str, object]:
        part = cells.pop("action", "orders")
        return part, OrderEntry.model_validate(cells | {"market": CONTINUOUS, "day": rules.day})

    def cancellation(cells: Cells) -> tuple[str, object]:
        market = cells.get("market", CONTINUOUS if "contract" in cells else rules.market).upper()
        typed: dict[str, object] = {**cells, "market": market, "day": rules.day}
        if cells.get("mtu", "").isdecimal():
            typed["mtu"] = int(cells["mtu"])
        return "remove", Selection.model_validate(typed)

    for name, columns, make in (
        ("Continuous", OFFERS, offer),
        ("Cancel", CANCELLATIONS, cancellation),
    ):
        if sheet := _named(sheets, name):
            _read_rows(sheet, columns, make, directory, setting.mark, found)
    for name, table in (("Nominations", NOMINATIONS), ("Bilateral", BILATERAL_TRADES)):
        if sheet := _named(sheets, name):
            _read_table(sheet, table, rules.day, setting.mark, found)
    if not (found.parts or found.faults):
        found.faults.append(text("The file holds no order, cancellation or nomination"))
    return found


def _read_bids(
    sheets: Sequence[Sheet], setting: Setting, rules: AuctionRules, found: RequestReading
) -> None:
    reading = read_bid_rows(_others(sheets), replace(setting, other_blocks=None))
    found.questions += reading.questions
    found.notes += [*reading.notes, *reading.warnings]
    for fault in reading.faults:
        found.fault(fault.sheet, fault.line, fault.text, fault.heading)
    for other in _others(sheets):
        if other.name in reading.left_out and _names_a_subject(other):
            words = text(
                "It would be left out. Give it one of the names {names}, or hide it",
                names=joined([*map(Text, _NAMES)]),
            )
            found.fault(other.name, None, words)
    for bid, sheet, lines, _ in reading.bids:
        found.add("replace", entry_of(bid, rules.market, rules.day), sheet, lines[0])
    for each in reading.no_bids:
        for mtu in range(each.mtu, each.mtu + each.span) if each.mtu else [None]:
            nothing = Selection(
                market=rules.market, day=rules.day, entity=each.entity, side=each.side, mtu=mtu,
                name=each.block, if_any=True,
            )  # fmt: skip
            if mtu or each.block:  # or it would match all the entity's orders
                found.add("remove", nothing, each.sheet, each.line)


def _names_a_subject(sheet: Sheet) -> bool:
    """Notes and workings may be passed over, but not what looks like a part of the request."""
    return _has(sheet, bids.ENTITY, _COUNTERPARTY)


def _has(sheet: Sheet, *any_of: Column) -> bool:
    return any(find_header(sheet, Headings([replace(each, required=True)])) for each in any_of)


def _read_rows(
    sheet: Sheet,
    columns: Sequence[Column],
    make: Callable[[Cells], tuple[str, object]],
    directory: Directory,
    mark: str | None,
    found: RequestReading,
) -> None:
    reading = read_table(sheet, columns, mark)
    _ask_mark(reading.ambiguous, found)
    for fault in reading.faults:
        found.fault(
            sheet.name, fault.line, fault.text, reading.headings.get(fault.column or "", "")
        )
    for heading in reading.ignored:  # such as a validity, which would be lost unseen
        if folded(heading) in _REMARKS:
            found.leave_out(sheet.name, heading)
        else:
            found.fault(sheet.name, None, text("This sheet has no such column"), heading)
    wrong = {fault.line for fault in reading.faults}
    for row in (each for each in reading.rows if each.line not in wrong):
        cells = {name: cell for name, cell in row.cells.items() if cell}
        try:
            cells |= {"entity": directory.id_of(cells.get("entity", ""))}
            cells |= {"contract": cells["contract"].upper()} if "contract" in cells else {}
            found.add(*make(cells), sheet.name, row.line)
        except Refusal as refusal:
            found.fault(sheet.name, row.line, refusal.text)
        except ValidationError as error:
            column = str(error.errors()[0]["loc"][0])
            words = text("{typed} will not do", typed=quoted(cells.get(column, "")))
            found.fault(sheet.name, row.line, words, reading.headings.get(column, column))


def _read_table(
    sheet: Sheet, table: Table, day: date, mark: str | None, found: RequestReading
) -> None:
    imported = import_table([sheet], table, {"day": day.isoformat()}, mark)
    _ask_mark(imported.reading.ambiguous, found)
    for flaw in imported.flaws:
        found.fault(sheet.name, flaw.line, flaw.text, imported.heading(flaw.column))
    for heading in imported.reading.ignored:
        found.leave_out(sheet.name, heading)
    for row, line in zip(imported.rows, imported.lines, strict=True):
        found.add(table.name.replace("-", "_"), row, sheet.name, line)


def _ask_mark(cell: str | None, found: RequestReading) -> None:
    if cell and not any(question.topic == "mark" for question in found.questions):
        answers = [(mark, joined([local_plain(value)])) for mark, value in readings(cell).items()]
        found.questions.append(
            Question("mark", text("Which number is {cell}?", cell=quoted(cell)), answers)
        )


def _named(sheets: Sequence[Sheet], name: str) -> Sheet | None:
    filled = [sheet for sheet in sheets if any(shown(cell) for row in sheet.rows for cell in row)]
    return next((each for each in filled if _kind(each, alone=len(filled) == 1) == name), None)


def _kind(sheet: Sheet, alone: bool) -> str | None:
    """A lone sheet, as a CSV file is, is known by its headings. Cancellations are never guessed."""
    for kind, names in _NAMES.items():
        if folded(sheet.name) in map(folded, names):
            return kind
    if not alone or _has(sheet, bids.BLOCK):
        return None
    if _has(sheet, bids.PRICE, bids.SIDE):
        return (
            "Continuous"
            if _has(sheet, _CONTRACT) and not _has(sheet, bids.MTU, bids.HOURS)
            else None
        )
    if _has(sheet, *NOMINATIONS.values):
        return "Nominations"
    return "Bilateral" if _has(sheet, _COUNTERPARTY) else None


def _others(sheets: Sequence[Sheet]) -> list[Sheet]:
    """A second sheet of one kind is among them, and so is reported as left out."""
    taken = [_named(sheets, name) for name in _NAMES]
    taken += [sheet for sheet in sheets if sheet.name in HELP_SHEET.in_every_language()]
    return [sheet for sheet in sheets if not any(sheet is each for each in taken)]


def _place(sheet: str, line: int | None) -> Text:
    row = text("row {line}", line=line) if line else text("the headings")
    return text("{sheet}, {row}", sheet=quoted(sheet), row=row) if sheet else row
