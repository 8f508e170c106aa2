"""Reading the bids in a file's worksheets. See docs/bid-sheets.md."""

from collections.abc import Sequence
from datetime import date

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.bidders import check_sides
from emporion_shared.bid_sheets.blocks import BlockRows
from emporion_shared.bid_sheets.curves import read_curves
from emporion_shared.bid_sheets.layouts import Recognised, recognise
from emporion_shared.bid_sheets.matrix import read_matrix
from emporion_shared.bid_sheets.named_auction import named_day, named_market
from emporion_shared.bid_sheets.periods import Periods, stand_in_day
from emporion_shared.bid_sheets.results import BidReading, Layout, SheetFault, Understood
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import quoted, text
from emporion_shared.locales import local_number
from emporion_shared.order_checks import family_faults
from emporion_shared.orders import Block, Curve
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Sheet, shown
from emporion_shared.sheets.limits import MOST_ROWS

MOST_NUMBERS = 1_000_000  # the rows of all worksheets, times their quantity and price columns

_ANY_PRICE = 10**15
_NO_SETTING = Setting()


def read_bids(sheets: Sequence[Sheet], setting: Setting = _NO_SETTING) -> BidReading:
    """Whatever is wrong is among the faults. Only a sheet that is too large is refused."""
    reading = read_bid_rows(sheets, setting)
    if not reading.understood:
        words = text(
            "No bids were found. They need the headings Entity, Side, MTU, Quantity and Price, "
            "or a matrix with prices across and MTUs down"
        )
        reading.faults.append(SheetFault("", None, None, "", words))
    elif not (reading.bids or reading.no_bids or reading.faults):
        words = text("No row has a quantity and a price")
        reading.faults.append(SheetFault("", None, None, "", words))
    return reading


def read_bid_rows(sheets: Sequence[Sheet], setting: Setting) -> BidReading:
    """The same for a workbook that holds other things too, in which it is no fault to find none."""
    reading = BidReading()
    filled = [sheet for sheet in sheets if any(shown(cell) for row in sheet.rows for cell in row)]
    found = [(sheet, recognise(sheet, setting.extra, len(filled) == 1)) for sheet in filled]
    _check_size([(sheet, layout) for sheet, layout in found if layout])
    reading.left_out = [sheet.name for sheet, layout in found if not layout and sheet.name]
    if reading.left_out:
        names = ", ".join(map(quoted, reading.left_out))
        words = text("These worksheets are no bid sheets, and were left out: {names}.", names=names)
        reading.warnings.append(words)
    worksheets = [Worksheet(sheet, layout, setting, reading) for sheet, layout in found if layout]
    _read_worksheets(worksheets, setting, reading)
    for sheet in worksheets:
        reading.understood.append(
            Understood(sheet.name, sheet.layout, sheet.header.line, sheet.positions)
        )
        reading.faults += sorted(
            sheet.faults.values(), key=lambda f: (f.line or 0, f.position or 0)
        )
        if sheet.mark == ",":
            sheet.note(text("A comma was read as the decimal mark."))
        elif sheet.mark:
            sheet.note(text("A point was read as the decimal mark."))
    if wrong := {(fault.sheet, fault.line) for fault in reading.faults}:
        reading.bids = [
            each for each in reading.bids if wrong.isdisjoint((each.sheet, n) for n in each.lines)
        ]
    return reading


def _check_size(found: Sequence[tuple[Sheet, Recognised]]) -> None:
    rows = numbers = 0
    for sheet, layout in found:
        count = sum(map(any, sheet.rows[layout.header.line :]))
        rows += count
        numbers += count * sum(n in layout.header.names for names in layout.amounts for n in names)
    if rows > MOST_ROWS or numbers > MOST_NUMBERS:
        words = text(
            "That is {rows} rows, with {numbers} cells of quantities and prices; the limits for "
            "bids are {most_rows} and {most_numbers}",
            rows=local_number(rows, 0), numbers=local_number(numbers, 0),
            most_rows=local_number(MOST_ROWS, 0), most_numbers=local_number(MOST_NUMBERS, 0),
        )  # fmt: skip
        raise Refusal("sheet_too_large", words)


def _read_worksheets(worksheets: list[Worksheet], setting: Setting, reading: BidReading) -> None:
    rules = setting.rules
    day, market = (rules.day, rules.market) if rules else (setting.day, setting.market)
    reading.day, reading.market = named_day(worksheets, day), named_market(worksheets, market)
    day, market = day or reading.day, market or reading.market
    if not rules and setting.find_rules and worksheets:
        try:
            rules = setting.find_rules(day, market)
            day = rules.day
        except Refusal as refusal:
            reading.faults.append(SheetFault("", None, None, "", refusal.text, refusal.rule))
    periods = {sheet: Periods(sheet) for sheet in worksheets if sheet.complete}
    reading.rules = rules
    rules = rules or _widest_rules(list(periods.values()), day, market, setting.minutes)
    reading.minutes = rules.mtu_minutes
    block_names: set[str] = set()
    for sheet, period in periods.items():
        rows = period.of_rows(rules.day, day is not None, rules.mtu_minutes)
        _check_energy(
            sheet, rules, hourly=all(not p or p.length * rules.mtu_minutes == 60 for p in set(rows))
        )
        before = len(reading.bids)
        if sheet.layout is Layout.BLOCKS:
            block_names |= BlockRows(sheet, rows, period.column, rules).read()
        else:
            read = read_matrix if sheet.layout is Layout.MATRIX else read_curves
            read(sheet, rows, period.column, rules)
        made = reading.bids[before:]
        check_sides(sheet, ((bid.entity, bid.terms.side, lines[0]) for bid, _, lines, _ in made))
    by_name = {sheet.name: sheet for sheet in worksheets}
    if len(periods) > 1:
        _check_each_is_once(by_name, reading)
    if setting.other_blocks is not None and any(sheet.has(known.PARENT) for sheet in periods):
        _check_families(by_name, reading, block_names, dict(setting.other_blocks))


def _widest_rules(
    periods: Sequence[Periods], day: date | None, market: str | None, minutes: int | None
) -> AuctionRules:
    """Under them, the shared checks find only what no auction would take."""
    minutes = min([minutes or 60, *(each.shortest(day) for each in periods)])
    day = day or stand_in_day(periods, minutes)
    return AuctionRules(market or DAY_AHEAD, day, minutes, -_ANY_PRICE, _ANY_PRICE)


def _check_energy(sheet: Worksheet, rules: AuctionRules, hourly: bool) -> None:
    if rules.mtu_minutes == 60 or (hourly and sheet.layout is not Layout.BLOCKS):
        return
    for name, column in sheet.columns.items():
        if column.unit == "MWh":
            words = text(
                "Quantities must be in MW, which over {minutes} minutes are not the same as MWh",
                minutes=rules.mtu_minutes,
            )
            sheet.heading_fault(name, words)


def _check_each_is_once(worksheets: dict[str, Worksheet], reading: BidReading) -> None:
    """A copy of a worksheet, kept beside it, must not double the bids."""
    seen: dict[object, tuple[str, int]] = {}
    for bid, name, lines, _ in reading.bids:
        terms = bid.terms
        key = (
            (bid.entity, terms.side, terms.mtu, terms.span)
            if isinstance(terms, Curve)
            else terms.name
        )
        other, line = seen.setdefault(key, (name, lines[0]))
        if other != name:
            words = text(
                "Worksheet {name} has this order too, in row {line}; hide or delete one",
                name=quoted(other), line=line,
            )  # fmt: skip
            sheet = worksheets[name]
            sheet.fault_at(lines[0], min(sheet.positions.values()), words)


def _check_families(
    worksheets: dict[str, Worksheet], reading: BidReading, names: set[str], blocks: dict[str, Block]
) -> None:
    own = {each.bid.terms.name: each for each in reading.bids if isinstance(each.bid.terms, Block)}
    blocks |= {
        name: each.bid.terms for name, each in own.items() if isinstance(each.bid.terms, Block)
    }
    faulty = names - own.keys() - {each.block for each in reading.no_bids}
    for name, fault in family_faults(blocks):
        if name in own and blocks[name].parent not in faulty:
            sheet = worksheets[own[name].sheet]
            position = sheet.positions.get(known.PARENT.name)
            sheet.fault_at(own[name].lines[0], position, fault.text, fault.rule)
