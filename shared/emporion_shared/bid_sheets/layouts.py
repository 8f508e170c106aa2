"""Telling from its headings which layout a worksheet has, if it is a bid sheet at all."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.columns import BidHeadings
from emporion_shared.bid_sheets.results import Layout
from emporion_shared.sheets.cells import Cell, Sheet, WrongCell, shown
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.headings import Header, find_header, first_rows
from emporion_shared.sheets.numbers import readings
from emporion_shared.sheets.period_cells import read_period
from emporion_shared.sheets.words import folded, spelling

_BLOCK_SHEETS = set(map(spelling, ("blocks", "block", "block orders", "μπλοκ", "πακέτα")))
_CURVE_SHEETS = set(map(spelling, ("curves", "curve", "καμπύλες")))
_VAGUE_NAMES = set(map(spelling, ("name", "όνομα")))
_CORNER = re.compile(
    r"((hours?|mtus?|periods?|time|quarters?|prices?|eur|mwh?|ωρ(α|εσ)|αχμ|περιοδοσ|τιμ(η|εσ)) ?)*"
)
_MEANT_AS_PRICE = re.compile(r".*\d|[#=]|(min|max)", re.IGNORECASE)
_PERIODS = {known.MTU.name, known.HOURS.name}


@dataclass(frozen=True, slots=True)
class Recognised:
    layout: Layout
    header: Header
    columns: list[Column]
    # Curves: the names of each segment's quantity, price and end price. A matrix: of its volumes.
    amounts: list[tuple[str, ...]]


def recognise(sheet: Sheet, extra: Sequence[Column] = (), alone: bool = False) -> Recognised | None:
    """A worksheet that comes close counts, so that a slip in a heading does not drop its bids."""
    headings = BidHeadings(extra)
    header = find_header(sheet, headings)
    names = set(header.names) if header else set()
    amounts = len(names & {known.QUANTITY.name, known.PRICE.name})
    if amounts < 2 and (matrix := _matrix(sheet, headings, extra)):
        return matrix
    named = spelling(sheet.name) in _BLOCK_SHEETS | _CURVE_SHEETS
    if header and (alone or named or header.matches >= (3 if amounts else 4)):
        if _is_of_blocks(sheet, header):
            return _blocks(sheet, header, extra)
        return _curves(header, extra)
    return None


def is_vague_name(heading: str) -> bool:
    return spelling(heading) in _VAGUE_NAMES


def _is_of_blocks(sheet: Sheet, header: Header) -> bool:
    names = {column.name for column in known.OF_BLOCKS}
    telling = [
        typed for typed, name in zip(header.typed, header.names, strict=True) if name in names
    ]
    if spelling(sheet.name) in _BLOCK_SHEETS or not all(map(is_vague_name, telling)):
        return True
    return bool(telling) and known.TO_MTU.name in header.names


def _blocks(sheet: Sheet, header: Header, extra: Sequence[Column]) -> Recognised:
    segment = [_in_stated_unit(column, header) for column in known.SEGMENT]
    columns = [*known.PLACING, *segment, *known.OF_BLOCKS, *extra]
    if sheet.hides_percentages and not any("%" in heading for heading in header.typed):
        # An .xls file gives 50% as 0.5, which is the ratio.
        columns[columns.index(known.MIN_RATIO)] = replace(known.MIN_RATIO, unit="")
    return Recognised(Layout.BLOCKS, header, columns, [tuple(c.name for c in known.SEGMENT)])


def _curves(header: Header, extra: Sequence[Column]) -> Recognised:
    """A row may hold several segments side by side, under numbered or repeated headings."""
    parts = [column.name for column in known.SEGMENT]
    repeats: Counter[str] = Counter()
    numbers: dict[int, int] = {}  # of the segment, by position
    latest = 1
    for at, (typed, name) in enumerate(zip(header.typed, header.names, strict=True)):
        if name in parts:
            repeats[key := f"{name} {spelling(typed)}"] += 1
            if stated := known.SEGMENT_NUMBER.search(typed):
                latest = int(stated[1])
            elif name != known.PRICE_TO.name:  # an end price belongs to the price before it
                latest = repeats[key]
            numbers[at] = latest
    in_turn = sorted(set(numbers.values())) or [1]

    def name_in(number: int, part: object) -> str:
        return f"{part}" if number == in_turn[0] else f"{part} {number}"

    names = [name_in(numbers[at], n) if at in numbers else n for at, n in enumerate(header.names)]
    header = replace(header, names=names)
    segments = [
        _in_stated_unit(replace(column, name=name_in(number, column.name)), header)
        for number in in_turn
        for column in known.SEGMENT
    ]
    amounts = [tuple(name_in(number, part) for part in parts) for number in in_turn]
    columns = [*known.PLACING, *segments, known.BLOCK, *extra]
    return Recognised(Layout.CURVES, header, columns, amounts)


def _in_stated_unit(column: Column, header: Header) -> Column:
    """Over an hour MWh are MW, so they are judged once the periods are known."""
    if column.unit == "MW" and column.name in header.names:
        heading = header.typed[header.names.index(column.name)]
        if stated := re.search(r"[MΜ]Wh(/h)?", heading, re.IGNORECASE):
            return replace(column, unit="MWh/h" if stated[1] else "MWh")
    return column


def _matrix(sheet: Sheet, headings: BidHeadings, extra: Sequence[Column]) -> Recognised | None:
    columns = [*known.PLACING, *extra]
    allowed = {column.name for column in columns}
    rows = first_rows(sheet)
    for index, (line, row) in enumerate(rows):
        typed = [shown(cell) for cell in row]
        numbers = [at for at, words in enumerate(typed) if readings(words)]
        if len(numbers) < 2 or not numbers[0]:
            continue
        names = [name if name in allowed else None for name in headings.names_in(row)]
        if not _PERIODS.intersection(names):
            corner = folded(typed[numbers[0] - 1])
            if not _CORNER.fullmatch(corner):
                continue
            names[numbers[0] - 1] = known.MTU.name
        period = next(at for at, name in enumerate(names) if name in _PERIODS)
        below = (row[period] for _, row in rows[index + 1 : index + 4] if period < len(row))
        if period > numbers[0] or not any(map(_is_period, below)):
            continue
        volumes = _price_positions(typed, names, period)
        for at in volumes:
            names[at] = f"volume {at}"
        amounts = tuple(f"volume {at}" for at in volumes)
        columns += [replace(known.QUANTITY, name=name) for name in amounts]
        return Recognised(Layout.MATRIX, Header(line, typed, names), columns, [amounts])
    return None


def _price_positions(typed: list[str], names: list[str | None], period: int) -> list[int]:
    """A mistyped price must be a fault; only remarks after the last price are passed over."""
    free = [at for at in range(period + 1, len(typed)) if typed[at] and not names[at]]
    runs = [
        (priced, list(run))
        for priced, run in groupby(free, lambda at: bool(_MEANT_AS_PRICE.match(typed[at])))
    ]
    return [at for _, run in (runs if runs[-1][0] else runs[:-1]) for at in run]


def _is_period(cell: Cell) -> bool:
    try:
        return bool(read_period(cell, shown(cell)))
    except WrongCell:
        return False
