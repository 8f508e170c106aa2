"""Rows of segments as curves. Rows of one entity, side and MTU are one curve, in their order."""

from collections.abc import Sequence

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.bidders import entities_of, sides_of
from emporion_shared.bid_sheets.periods import Period
from emporion_shared.bid_sheets.results import NoBid, SheetBid
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.language import text
from emporion_shared.order_checks import faults_of
from emporion_shared.orders import Bid, Curve, Segment, Side

_PARTS = ("quantity", "price", "price_to")
_NOTHING = Segment(0, 0, 0)  # an empty place in a row, or a quantity of 0


def read_curves(
    sheet: Worksheet, periods: Sequence[Period | None], period_column: str, rules: AuctionRules
) -> None:
    across = [_segments(sheet, *names) for names in sheet.amounts]
    curves: dict[tuple[str | None, Side | None, Period | None], list[int]] = {}
    for row, key in enumerate(zip(entities_of(sheet), sides_of(sheet), periods, strict=True)):
        curves.setdefault(key, []).append(row)
    lines, bids = sheet.lines, sheet.reading.bids
    for (entity, side, period), rows in curves.items():
        if side is None:
            continue
        offered = [each[row] for row in rows for each in across]
        segments = tuple([each for each in offered if each and each is not _NOTHING])
        if entity is None or period is None:
            # Which rows belong together is not known, but each can be checked by itself.
            for row in rows:
                own = tuple(s for each in across if (s := each[row]) and s is not _NOTHING)
                if own:
                    _check(sheet, Curve(side, rules.first_mtu, own), [row], across, "", rules)
        elif segments:
            curve = Curve(side, period.first, segments, period.length)
            if _check(sheet, curve, rows, across, period_column, rules) and None not in offered:
                extra = sheet.extra(rows)
                bids.append(
                    SheetBid(Bid(entity, curve), sheet.name, [lines[r] for r in rows], extra)
                )
            if len(rows) > 1 and len(set(segments)) < len(segments):
                sheet.warn(text("Some rows of one curve are alike, and their quantities add up."))
        elif None not in offered:
            sheet.reading.no_bids.append(
                NoBid(entity, side, *period, None, sheet.name, lines[rows[0]], sheet.extra(rows))
            )


def _segments(sheet: Worksheet, quantity: str, price: str, end: str) -> list[Segment | None]:
    """Each row's segment under these columns; None where it is wrong."""
    typed = sheet.cells(quantity), sheet.cells(price), sheet.cells(end)
    numbers = zip(
        sheet.thousandths(quantity),
        sheet.thousandths(price, of_price=True),
        sheet.thousandths(end, of_price=True),
        strict=True,
    )
    segments: list[Segment | None] = []
    for row, (size, first, last) in enumerate(numbers):
        if size and first is not None and (last is not None or typed[2][row] == ""):
            segments.append(Segment(size, first, first if last is None else last))
        elif size == 0 or all(cells[row] == "" for cells in typed):
            segments.append(_NOTHING)
        else:
            segments.append(None)
            for name, cells in zip((quantity, price), typed, strict=False):
                if cells[row] == "":
                    words = text("A segment needs both a quantity and a price")
                    sheet.fault(row, name, words, "4.1.3.3(1)(g)")
    return segments


def _check(
    sheet: Worksheet,
    curve: Curve,
    rows: list[int],
    across: list[list[Segment | None]],
    period_column: str,
    rules: AuctionRules,
) -> bool:
    if not (faults := list(faults_of(curve, rules))):
        return True
    places = [
        (row, names)
        for row in rows
        for names, each in zip(sheet.amounts, across, strict=True)
        if each[row] and each[row] is not _NOTHING
    ]
    for fault in faults:
        match (fault.field or "").split("."):
            case ["segments", index, part]:
                row, names = places[int(index)]
                sheet.fault(row, names[_PARTS.index(part)], fault.text, fault.rule)
            case ["segments"]:
                sheet.fault(places[-1][0], places[-1][1][0], fault.text, fault.rule)
            case _:
                sheet.fault(rows[0], period_column, fault.text, fault.rule)
    return False
