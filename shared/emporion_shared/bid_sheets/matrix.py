"""The price matrix: prices across, MTUs down, and in each cell the whole volume at that price."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.bidders import entities_of, stated_sides
from emporion_shared.bid_sheets.periods import Period
from emporion_shared.bid_sheets.results import NoBid, Question, SheetBid
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.language import Text, quoted, text
from emporion_shared.order_checks import faults_of
from emporion_shared.orders import Bid, Curve, Segment, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import WrongCell, shown
from emporion_shared.sheets.number_cells import AmbiguousNumber, NumberReader
from emporion_shared.units import Price, Quantity, divide_rounded, price_text, to_order_price

_CENT: Price = 10
_SIGNS = {
    Side.BUY: text("Positive buys, negative sells"),
    Side.SELL: text("Positive sells, negative buys"),
}


class Point(NamedTuple):
    price: Price
    volume: Quantity
    column: str


def read_matrix(
    sheet: Worksheet, periods: Sequence[Period | None], period_column: str, rules: AuctionRules
) -> None:
    entities, sides = entities_of(sheet), stated_sides(sheet)
    volumes = {name: sheet.thousandths(name) for name in sheet.amounts[0]}
    if not (prices := _prices(sheet)):
        return
    rows = _points(sheet, prices, volumes)
    positive = None if sides is not None else _positive_side(sheet, rows, period_column)
    seen: dict[tuple[object, ...], int] = {}
    for row, (entity, period, points) in enumerate(zip(entities, periods, rows, strict=True)):
        side = sides[row] if sides else None
        if points is None or not (sold := _as_sales(sheet, row, points, side, positive)):
            continue
        if entity is None or period is None:
            continue
        line, extra = sheet.lines[row], sheet.extra([row])
        if (first := seen.setdefault((entity, side, period), line)) != line:
            sheet.fault(row, period_column, text("Row {line} has this MTU already", line=first))
            continue
        for each in (side,) if side else _SIGNS:
            if not (segments := segments_of(sold, each)):
                sheet.reading.no_bids.append(
                    NoBid(entity, each, *period, None, sheet.name, line, extra)
                )
                continue
            curve = Curve(each, period.first, segments, period.length)
            if faults := list(faults_of(curve, rules)):
                _blame(sheet, row, faults, sold, period_column, rules)
            else:
                sheet.reading.bids.append(SheetBid(Bid(entity, curve), sheet.name, [line], extra))
        if sold[0].volume < 0 < sold[-1].volume and all(point.volume for point in sold):
            sheet.note(
                text("Where a row turns from buying to selling, that price is taken to the cent.")
            )


def segments_of(sold: Sequence[Point], side: Side) -> tuple[Segment, ...]:
    """One side of a row, whose prices and net sales both rise."""
    points = sold if side is Side.SELL else sold[::-1]
    sign = side.sign
    if sign * points[-1].volume <= 0:
        return ()
    price, volume = points[0].price, sign * points[0].volume
    segments = [Segment(volume, price, price)] if volume > 0 else []
    for next_price, next_volume, _ in points[1:]:
        next_volume *= sign
        if next_volume > volume >= 0:
            segments.append(Segment(next_volume - volume, price, next_price))
        elif next_volume > 0 > volume:
            # From both ends alike, so that the two sides meet at one price.
            weighted = price * next_volume - next_price * volume
            crossing = divide_rounded(weighted, (next_volume - volume) * _CENT) * _CENT
            segments.append(Segment(next_volume, crossing, next_price))
        price, volume = next_price, next_volume
    return tuple(segments)


def _prices(sheet: Worksheet) -> dict[str, Price]:
    """By column, from the lowest; none at all if one is wrong."""
    line, reader = sheet.header.line, NumberReader((), sheet.mark)
    prices: dict[str, Price] = {}
    for name in sheet.amounts[0]:
        cell = sheet.sheet.rows[line - 1][at := sheet.positions[name]]
        try:
            prices[name] = to_order_price(Decimal(reader.read(cell, shown(cell), "€/MWh")))
        except AmbiguousNumber as wrong:
            sheet.ask_mark(shown(cell), line, at, wrong.text)
        except (WrongCell, Refusal) as wrong:
            sheet.heading_fault(name, wrong.text)
    if len(prices) < len(sheet.amounts[0]):
        return {}
    names, values = list(prices), list(prices.values())
    if len(values) > 2 and values == list(range(1000, 1000 * len(values) + 1, 1000)):
        sheet.heading_fault(names[0], text("These look like MTUs; a matrix has its prices across"))
        return {}
    direction = 1 if values[0] <= values[-1] else -1
    for before, name in pairwise(names):
        if direction * prices[name] < direction * prices[before]:
            words = text(
                "The prices must be in order, but {price} follows {before}",
                price=price_text(prices[name]), before=price_text(prices[before]),
            )  # fmt: skip
            sheet.heading_fault(name, words)
            return {}
    return {name: prices[name] for name in names[::direction]}


def _points(
    sheet: Worksheet, prices: dict[str, Price], volumes: dict[str, list[Quantity | None]]
) -> list[list[Point] | None]:
    """Of each row, or None if it has a wrong cell."""
    rows: list[list[Point] | None] = []
    typed = [sheet.cells(name) for name in prices]
    for row, cells in enumerate(zip(*(volumes[name] for name in prices), strict=True)):
        points = [
            Point(price, volume, name)
            for (name, price), volume in zip(prices.items(), cells, strict=True)
            if volume is not None
        ]
        empty = sum(each[row] == "" for each in typed) if len(points) < len(cells) else 0
        if points and empty:
            sheet.warn(
                text("Empty cells are not zeros: a row's line joins the cells that are filled.")
            )
        nothing = [Point(0, 0, "")]  # a row with extra cells alone
        rows.append(points or nothing if len(points) + empty == len(cells) else None)
    return rows


def _positive_side(sheet: Worksheet, rows: list[list[Point] | None], corner: str) -> Side | None:
    """Purchases fall as the price rises, so falling volumes confirm the usual sign."""
    slopes = [points[-1].volume - points[0].volume for points in rows if points]
    side = sheet.setting.positive
    if side is None and sum(slope < 0 for slope in slopes) > sum(slope > 0 for slope in slopes):
        side = Side.BUY
    if side is None and not any(point.volume for points in rows for point in points or ()):
        return Side.BUY
    if side is None:
        sheet.ask(Question("positive", text("What do the signs mean?"), list(_SIGNS.items())))
        words = text("The matrix does not show whether a positive volume buys or sells")
        sheet.heading_fault(corner, words, asked="positive")
    else:
        sheet.note(text("{signs}.", signs=_SIGNS[side]))
    return side


def _as_sales(
    sheet: Worksheet, row: int, points: list[Point], side: Side | None, positive: Side | None
) -> list[Point] | None:
    """With sales positive, so that the volumes must rise."""
    if side:
        lowest, highest = min(p.volume for p in points), max(p.volume for p in points)
        if lowest < 0 < highest:
            words = text("This row has one side, and volumes of both signs")
            sheet.fault(row, points[0].column, words)
            return None
        positive = side.opposite if lowest < 0 else side
    if positive is None:
        return None
    sold = points if positive is Side.SELL else [Point(p, -v, name) for p, v, name in points]
    wrong = [(a, b) for a, b in pairwise(sold) if b.volume < a.volume]
    for before, point in wrong:
        sheet.fault(row, point.column, _wrong_way(sheet, before, point), "4.1.3.1(1)(a)")
    return None if wrong else sold


def _wrong_way(sheet: Worksheet, before: Point, point: Point) -> Text:
    prices = {
        "price": quoted(sheet.heading(point.column)),
        "lower": quoted(sheet.heading(before.column)),
    }
    if point.volume < 0:
        return text("This buys more at the price {price} than at the lower {lower}", **prices)
    return text("This sells less at the price {price} than at the lower {lower}", **prices)


def _blame(
    sheet: Worksheet,
    row: int,
    faults: list[Refusal],
    points: list[Point],
    period_column: str,
    rules: AuctionRules,
) -> None:
    for fault in faults:
        if fault.code == "price_outside_limits":
            for price, _, name in points:
                if not rules.min_price <= price <= rules.max_price:
                    step = Curve(Side.SELL, rules.first_mtu, (Segment(1, price, price),))
                    cause = list(faults_of(step, rules))[-1]
                    sheet.fault_at(sheet.header.line, sheet.positions[name], cause.text, cause.rule)
        elif fault.code == "bad_quantity":
            largest = max(points, key=lambda point: abs(point.volume))
            sheet.fault(row, largest.column, fault.text, fault.rule)
        else:
            sheet.fault(row, period_column, fault.text, fault.rule)
