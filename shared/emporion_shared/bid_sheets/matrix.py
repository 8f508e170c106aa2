"""The price matrix: prices across, MTUs down, and in each cell the whole volume at that price."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from operator import neg
from typing import NamedTuple, cast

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
_CROSSING = text("Where a row turns from buying to selling, that price is taken to the cent.")
_GAPS = text("Empty cells are not zeros: a row's line joins the cells that are filled.")
_SIGNS = {
    Side.BUY: text("Positive buys, negative sells"),
    Side.SELL: text("Positive sells, negative buys"),
}


class Points(NamedTuple):
    """A row's filled cells, from the lowest price."""

    prices: Sequence[Price]
    volumes: list[Quantity]
    columns: Sequence[str]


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
    bids, no_bids = sheet.reading.bids, sheet.reading.no_bids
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
            if not (segments := _segments(points.prices, sold, each)):
                no_bids.append(NoBid(entity, each, *period, None, sheet.name, line, extra))
                continue
            curve = Curve(each, period.first, segments, period.length)
            if faults := list(faults_of(curve, rules)):
                _blame(sheet, row, faults, points, period_column, rules)
            else:
                bids.append(SheetBid(Bid(entity, curve), sheet.name, [line], extra))
        if sold[0] < 0 < sold[-1] and all(sold):
            sheet.note(_CROSSING)


def _segments(prices: Sequence[Price], sold: list[Quantity], side: Side) -> tuple[Segment, ...]:
    """One side of a row, whose prices and net sales both rise."""
    if side is Side.SELL and sold[-1] > 0:
        points = zip(prices, sold, strict=True)
    elif side is Side.BUY and sold[0] < 0:
        points = zip(reversed(prices), map(neg, reversed(sold)), strict=True)
    else:
        return ()
    price, volume = next(points)
    segments = [Segment(volume, price, price)] if volume > 0 else []
    for next_price, next_volume in points:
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
) -> list[Points | None]:
    """Of each row, or None if it has a wrong cell."""
    rows: list[Points | None] = []
    names, across = list(prices), list(prices.values())
    typed = [sheet.cells(name) for name in names]
    for row, cells in enumerate(zip(*(volumes[name] for name in names), strict=True)):
        if None not in cells:
            rows.append(Points(across, cast(list[Quantity], [*cells]), names))
        elif sum(each[row] == "" for each in typed) < cells.count(None):
            rows.append(None)
        elif filled := [n for n, cell in zip(names, cells, strict=True) if cell is not None]:
            sheet.warn(_GAPS)
            sizes = [cell for cell in cells if cell is not None]
            rows.append(Points([prices[name] for name in filled], sizes, filled))
        else:
            rows.append(Points([0], [0], [""]))  # a row with extra cells alone
    return rows


def _positive_side(sheet: Worksheet, rows: list[Points | None], corner: str) -> Side | None:
    """Purchases fall as the price rises, so falling volumes confirm the usual sign."""
    slopes = [points.volumes[-1] - points.volumes[0] for points in rows if points]
    side = sheet.setting.positive
    if side is None and sum(slope < 0 for slope in slopes) > sum(slope > 0 for slope in slopes):
        side = Side.BUY
    if side is None and not any(any(points.volumes) for points in rows if points):
        return Side.BUY
    if side is None:
        sheet.ask(Question("positive", text("What do the signs mean?"), list(_SIGNS.items())))
        words = text("The matrix does not show whether a positive volume buys or sells")
        sheet.heading_fault(corner, words, asked="positive")
    else:
        sheet.note(text("{signs}.", signs=_SIGNS[side]))
    return side


def _as_sales(
    sheet: Worksheet, row: int, points: Points, side: Side | None, positive: Side | None
) -> list[Quantity] | None:
    """The volumes with sales positive, so that they must rise."""
    _, volumes, columns = points
    if side:
        lowest, highest = min(volumes), max(volumes)
        if lowest < 0 < highest:
            sheet.fault(row, columns[0], text("This row has one side, and volumes of both signs"))
            return None
        positive = side.opposite if lowest < 0 else side
    if positive is None:
        return None
    sold = volumes if positive is Side.SELL else list(map(neg, volumes))
    if sold == sorted(sold):
        return sold
    for (before, lower), (volume, name) in pairwise(zip(sold, columns, strict=True)):
        if volume < before:
            sheet.fault(row, name, _wrong_way(sheet, lower, name, volume), "4.1.3.1(1)(a)")
    return None


def _wrong_way(sheet: Worksheet, lower: str, column: str, sold: Quantity) -> Text:
    prices = {"price": quoted(sheet.heading(column)), "lower": quoted(sheet.heading(lower))}
    if sold < 0:
        return text("This buys more at the price {price} than at the lower {lower}", **prices)
    return text("This sells less at the price {price} than at the lower {lower}", **prices)


def _blame(
    sheet: Worksheet,
    row: int,
    faults: list[Refusal],
    points: Points,
    period_column: str,
    rules: AuctionRules,
) -> None:
    for fault in faults:
        if fault.code == "price_outside_limits":
            for price, name in zip(points.prices, points.columns, strict=True):
                if not rules.min_price <= price <= rules.max_price:
                    step = Curve(Side.SELL, rules.first_mtu, (Segment(1, price, price),))
                    cause = list(faults_of(step, rules))[-1]
                    sheet.fault_at(sheet.header.line, sheet.positions[name], cause.text, cause.rule)
        elif fault.code == "bad_quantity":
            _, largest = max(zip(map(abs, points.volumes), points.columns, strict=True))
            sheet.fault(row, largest, fault.text, fault.rule)
        else:
            sheet.fault(row, period_column, fault.text, fault.rule)
