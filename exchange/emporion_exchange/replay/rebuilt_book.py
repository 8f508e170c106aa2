"""A one-zone book that stands for a published day.

HEnEx's curves leave out blocks and coupled flows, and it publishes only their matched totals. So
each MTU's total enters the book as one order that takes any price, ahead of all others.
"""

from emporion_exchange.auction.book import Book, Entry
from emporion_exchange.auction.result import Result
from emporion_exchange.replay.published_day import PublishedDay
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.orders import Curve, Segment, Side
from emporion_shared.units import Quantity

ZONE = "GR"
_NEGLIGIBLE: Quantity = 100


def rebuild_book(published: PublishedDay) -> Book:
    curves = {_given_id(curve.mtu): curve for curve in _given_curves(published)}
    for curve in published.curves:
        curves[f"{curve.side}-{'hourly-' if curve.span > 1 else ''}{curve.mtu}"] = curve
    entries = tuple(
        Entry(order_id, entered, ZONE, curve)
        for entered, (order_id, curve) in enumerate(curves.items(), 1)
    )
    rules = AuctionRules(
        "DAM", published.day, published.mtu_minutes, published.min_price, published.max_price
    )
    return Book(rules, (ZONE,), (), entries, ())


def unmet_mtus(published: PublishedDay, result: Result) -> list[int]:
    """Where the curves could not balance the published blocks and flows."""
    return [
        curve.mtu
        for curve in _given_curves(published)
        if result.curves[_given_id(curve.mtu)] < curve.quantity - _NEGLIGIBLE
    ]


def _given_id(mtu: int) -> str:
    return f"blocks-and-flows-{mtu}"


def _given_curves(published: PublishedDay) -> list[Curve]:
    curves = []
    for mtu, exported in published.net_positions.items():
        if supply := published.block_sales.get(mtu, 0) - exported:
            side = Side.SELL if supply > 0 else Side.BUY
            price = published.min_price if supply > 0 else published.max_price
            curves.append(Curve(side, mtu, (Segment(abs(supply), price, price),)))
    return curves
