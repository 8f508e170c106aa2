"""What HEnEx published about one day-ahead auction, in exact units."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from emporion_exchange.replay.workbooks import Row, read_rows
from emporion_shared.delivery import MTU_LENGTHS, mtu_count
from emporion_shared.henex_files import find_workbooks
from emporion_shared.language import quoted
from emporion_shared.orders import Curve, Segment, Side
from emporion_shared.refusals import BadInput
from emporion_shared.units import Price, Quantity, price_text, quantity_text

# A curve may step back by this much, from rounding, before it counts as wrong.
_QUANTITY_NOISE: Quantity = 100
_PRICE_NOISE: Price = 20

_SIDES = {side.value: side for side in Side}


@dataclass(frozen=True, slots=True)
class PublishedDay:
    day: date
    mtu_minutes: int
    min_price: Price
    max_price: Price
    curves: tuple[Curve, ...]
    block_sales: dict[int, Quantity]  # matched sell blocks less matched buy blocks
    net_positions: dict[int, Quantity]
    prices: dict[int, Price]  # for comparison only


class _Period(NamedTuple):
    """One or more MTUs of the market."""

    mtu: int
    span: int


class _Corner(NamedTuple):
    rank: float
    quantity: Quantity  # cumulative
    price: Price
    row: Row


def read_day(folder: Path, day: date) -> PublishedDay:
    curves_path, blocks_path, results_path = find_workbooks(folder, day)
    minutes, net_positions, prices = _read_results(results_path, day)
    corners = _read_corners(curves_path, day, minutes)
    _check_coverage(corners, net_positions, curves_path, results_path)
    curves = [
        Curve(side, period.mtu, segments, period.span)
        for (period, side), points in sorted(corners.items())
        if (segments := _segments(side, points))
    ]
    # HEnEx draws every curve out to the day's price limits.
    reached = {corner.price for points in corners.values() for corner in points}
    lowest, highest = min(reached), max(*reached, min(reached) + 10)
    block_sales = _read_block_sales(blocks_path, day, minutes)
    return PublishedDay(
        day, minutes, lowest, highest, tuple(curves), block_sales, net_positions, prices
    )


def _data_rows(path: Path, day: date, *needed: str) -> list[Row]:
    """Greece's rows, without the empty ones, which HEnEx marks with a SORT of 0."""
    rows = [
        row
        for row in read_rows(path, ("SORT", *needed))
        if not all(row.is_blank(column) for column in (*needed, "SORT")) and row.whole("SORT")
    ]
    for row in {row.cell("DDAY"): row for row in reversed(rows)}.values():
        stamp = re.sub(r"\D", "", str(row.cell("DDAY")))[:8]
        if re.fullmatch(r"20\d\d[01]\d[0-3]\d", stamp) and stamp != f"{day:%Y%m%d}":
            raise row.wrong("DDAY", f"this row is for {stamp}, not for {day}")
    return [row for row in rows if _is_greek(row)] or rows


def _is_greek(row: Row) -> bool:
    zone = str(row.cell("BIDDING_ZONE_DESCR")).lower()
    return zone in ("", "gr") or "greece" in zone or "crete" in zone


def _minutes(row: Row, default: int) -> int:
    """Files from before quarter-hours may lack the column."""
    if "DELIVERY_DURATION" not in row.columns:
        return default
    if (minutes := row.whole("DELIVERY_DURATION")) not in MTU_LENGTHS:
        raise row.wrong("DELIVERY_DURATION", f"expected 60, 30 or 15 minutes, found {minutes}")
    return minutes


def _period(row: Row, day: date, market_minutes: int) -> _Period:
    """Each duration has its own SORT: hour 2 is the quarter-hours 5 to 8."""
    minutes, number = _minutes(row, market_minutes), row.whole("SORT")
    if minutes not in (market_minutes, 60):
        cause = f"{minutes} minutes, on a day whose results are for {market_minutes}-minute MTUs"
        raise row.wrong("DELIVERY_DURATION", cause)
    count = mtu_count(day, minutes)
    if not 1 <= number <= count:
        cause = f"there is no period {number}: {day} has {count} of {minutes} minutes"
        raise row.wrong("SORT", cause)
    span = minutes // market_minutes
    return _Period((number - 1) * span + 1, span)


def _side(row: Row) -> Side:
    if (side := _SIDES.get(str(row.cell("SIDE_DESCR")).lower())) is None:
        cause = f"expected Buy or Sell, found {quoted(row.cell('SIDE_DESCR'))}"
        raise row.wrong("SIDE_DESCR", cause)
    return side


def _thousandths(row: Row, column: str) -> int:
    return round(row.decimal(column) * 1000)


def _quantity(row: Row, column: str) -> Quantity:
    if (quantity := _thousandths(row, column)) < -_QUANTITY_NOISE:
        raise row.wrong(column, f"{quantity_text(quantity)} MW is negative")
    return max(0, quantity)


def _read_results(path: Path, day: date) -> tuple[int, dict[int, Quantity], dict[int, Price]]:
    if not (rows := _data_rows(path, day, "NET_POSITION")):
        raise BadInput(f"{path}: there are no results under the header")
    minutes = min(_minutes(row, 60) for row in rows)
    positions: dict[int, Quantity] = {}
    prices: dict[int, Price] = {}
    for row in rows:
        mtu, span = _period(row, day, minutes)
        if span > 1:
            continue  # an hour's average of its MTUs
        position = _thousandths(row, "NET_POSITION")
        if positions.setdefault(mtu, position) != position:
            raise row.wrong("NET_POSITION", f"an earlier row gives MTU {mtu} another net position")
        if not row.is_blank("MCP"):
            prices[mtu] = _thousandths(row, "MCP")
    return minutes, dict(sorted(positions.items())), dict(sorted(prices.items()))


def _read_block_sales(path: Path, day: date, minutes: int) -> dict[int, Quantity]:
    sales: dict[int, Quantity] = defaultdict(int)
    for row in _data_rows(path, day, "SIDE_DESCR", "MATCHED_QUANTITY"):
        # An error cell reads as empty too, so empty is zero only beside a count of no orders.
        unmatched = "MATCHED_ORDERS" in row.columns and row.cell("MATCHED_ORDERS") in ("", "0", 0)
        if unmatched and row.is_blank("MATCHED_QUANTITY"):
            continue
        if size := _quantity(row, "MATCHED_QUANTITY"):
            first, span = _period(row, day, minutes)
            for mtu in range(first, first + span):
                sales[mtu] += _side(row).sign * size
    return dict(sales)


def _read_corners(path: Path, day: date, minutes: int) -> dict[tuple[_Period, Side], list[_Corner]]:
    corners: dict[tuple[_Period, Side], list[_Corner]] = defaultdict(list)
    for row in _data_rows(path, day, "SIDE_DESCR", "QUANTITY", "UNITPRICE"):
        if row.is_blank("QUANTITY") and row.is_blank("UNITPRICE"):
            continue
        rank = row.decimal("AA") if "AA" in row.columns else row.number
        price = round(row.decimal("UNITPRICE") * 100) * 10
        corner = _Corner(rank, _quantity(row, "QUANTITY"), price, row)
        corners[_period(row, day, minutes), _side(row)].append(corner)
    return corners


def _check_coverage(
    corners: dict[tuple[_Period, Side], list[_Corner]],
    positions: dict[int, Quantity],
    curves_path: Path,
    results_path: Path,
) -> None:
    """A file that was cut short would otherwise give plausible, wrong prices."""
    for side in Side:
        periods = [period for period, drawn in corners if drawn is side]
        covered = {mtu for first, span in periods for mtu in range(first, first + span)}
        if lacking := positions.keys() - covered:
            raise BadInput(f"{curves_path}: there is no {side} curve for MTU {min(lacking)}")
        if lacking := covered - positions.keys():
            raise BadInput(f"{results_path}: there is no net position for MTU {min(lacking)}")


def _segments(side: Side, corners: list[_Corner]) -> tuple[Segment, ...]:
    """Both sides are listed by rising price, but a buy curve begins at its highest."""
    corners = sorted(corners, key=lambda corner: corner.rank)
    if side.sign * corners[0].price > side.sign * corners[-1].price or (
        corners[0].price == corners[-1].price and corners[0].quantity > corners[-1].quantity
    ):
        corners.reverse()
    return tuple(_between(side, corners))


def _between(side: Side, corners: list[_Corner]) -> Iterator[Segment]:
    """Cumulative quantities are rounded before they are subtracted, so errors do not add up."""
    reached, price = 0, corners[0].price
    for corner in corners:
        if corner.quantity < reached - _QUANTITY_NOISE:
            cause = (
                f"the {side} curve turns back: {quantity_text(corner.quantity)} MW here, "
                f"but {quantity_text(reached)} MW at {price_text(price)} €/MWh"
            )
            raise corner.row.wrong("QUANTITY", cause)
        advance = side.sign * (corner.price - price)
        if advance < -_PRICE_NOISE:
            cause = (
                f"the {side} curve's prices are out of order: "
                f"{price_text(corner.price)} here, next to {price_text(price)}"
            )
            raise corner.row.wrong("UNITPRICE", cause)
        end = corner.price if advance > 0 else price
        if corner.quantity > reached:
            yield Segment(corner.quantity - reached, price, end)
        reached, price = max(reached, corner.quantity), end
