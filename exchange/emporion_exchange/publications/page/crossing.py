"""One MTU's supply and demand, put together again from what has been published."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from emporion_exchange.publications.page.charts import Line, Plot, Point, Scale
from emporion_exchange.publications.page.markup import Node
from emporion_exchange.publications.sheets import Sheet
from emporion_shared.language import tr

NEAR = 120  # €/MWh on either side of the price

Record = dict[str, Any]


def curves_at(curves: Sheet, blocks: Sheet, result: Record) -> dict[str, list[Point]]:
    """By side, in MW and €/MWh. `result` is the home zone's row of the prices.

    All that was settled elsewhere counts as taking any price, so that the curves cross at the
    price: blocks, hourly curves among shorter MTUs, and the net import or export.
    """
    mtu, minutes, price = result["SORT"], result["DELIVERY_DURATION"], result["MCP"] or 0
    own: dict[str, list[Point]] = {"Buy": [], "Sell": []}
    hourly: dict[str, list[Point]] = {"Buy": [], "Sell": []}
    hour = (mtu - 1) * minutes // 60 + 1
    names = "SIDE_DESCR", "SORT", "DELIVERY_DURATION", "QUANTITY", "UNITPRICE"
    side_at, number_at, minutes_at, quantity_at, price_at = map(curves.columns.index, names)
    rows: Sequence[Any] = curves.rows
    for row in rows:
        if (row[number_at], row[minutes_at]) in ((mtu, minutes), (hour, 60)):
            into = own if row[minutes_at] == minutes else hourly
            into[row[side_at]].append((row[quantity_at], row[price_at]))
    matched = dict.fromkeys(own, 0.0)
    for block in blocks.records():
        if block["SORT"] == mtu:
            matched[block["SIDE_DESCR"]] += block["MATCHED_QUANTITY"]
    drawn = {}
    for side, traded, sign in (("Buy", result["BOUGHT_MW"], 1), ("Sell", result["SOLD_MW"], -1)):
        fixed = matched[side]
        if hourly[side]:  # they got what the side traded beyond its other orders
            fixed = max(fixed, traded - _nearest(own[side], price, traded - fixed, hourly[side]))
        fixed += max(0, sign * result["NET_POSITION"])
        drawn[side] = [(quantity + fixed, at) for quantity, at in own[side]]
    return drawn


def crossing_chart(curves: dict[str, list[Point]], result: Record, whole: bool) -> Node:
    price, points = result["MCP"], [point for side in curves.values() for point in side]
    lowest, highest = min(at for _, at in points), max(at for _, at in points)
    if price is not None and not whole:
        lowest, highest = max(lowest, price - NEAR), min(highest, price + NEAR)
    up = Scale.around([lowest, highest], 6)
    seen = [
        q for side in curves.values() for at in (up.low, up.high) for q in quantities_at(side, at)
    ]
    across = Scale.around([*seen, *[0] * whole], 6)
    plot = Plot(tr("Aggregated curves"), across, up, ("MW", "€/MWh"), cut=not whole)
    lines = [Line(tr("Buy"), "buy", [curves["Buy"]]), Line(tr("Sell"), "sell", [curves["Sell"]])]
    volume = max(result["BOUGHT_MW"], result["SOLD_MW"])
    mark = None if price is None else plot.dot((volume, price), "crossing")
    return plot.drawn(lines, across.ticks(), mark)


def quantities_at(curve: list[Point], price: float) -> tuple[float, float]:
    """The least and the most that a curve gives at a price."""
    price = min(max(price, curve[0][1]), curve[-1][1])
    found = [quantity for quantity, at in curve if at == price] or [
        first + (last - first) * (price - low) / (high - low)
        for (first, low), (last, high) in pairwise(curve)
        if low < price < high
    ]
    return min(found), max(found)


def _nearest(curve: list[Point], price: float, shared: float, hourly: list[Point]) -> float:
    """A curve's part of what it traded together with the hourly one. On a step that is open."""
    least, most = quantities_at(curve, price)
    return min(max(shared - quantities_at(hourly, price)[0], least), most)
