"""A result covers its book, and nothing else (4.3.4(1) and (2))."""

from collections.abc import Iterator

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.json_values import named
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier.wording import fault, per_mwh, zone_at


def missing_parts(book: Book, result: Result) -> Iterator[str]:
    """Without these the other rules cannot be judged."""
    traded: set[int] = set()
    for curve in book.curves:
        traded.update(range(curve.terms.mtu, curve.terms.mtu + curve.terms.span))
        if curve.id not in result.curves:
            yield fault(f"Curve {named(curve.id)}", "missing from the result", "4.3.4(2)")
    for block in book.blocks:
        traded.update(block.terms.quantities)
        if block.id not in result.blocks:
            yield fault(f"Block {named(block.id)}", "missing from the result", "4.3.4(2)")
    for zone in book.zones:
        for mtu in sorted(traded - result.prices.get(zone, {}).keys()):
            yield fault(zone_at(zone, mtu), "the price is missing", "4.3.4(1)")


def stray_parts(book: Book, result: Result) -> Iterator[str]:
    for noun, given, entries in (
        ("Curve", result.curves.keys(), book.curves),
        ("Block", result.blocks.keys(), book.blocks),
    ):
        for order_id in sorted(given - {entry.id for entry in entries}):
            yield fault(f"{noun} {named(order_id)}", "not in the book", "4.3.4(5)")
    zones = {*result.prices, *result.net_positions}
    zones.update(zone for flow in result.flows for zone in (flow.source, flow.sink))
    for zone in sorted(zones.difference(book.zones)):
        yield fault(f"Zone {named(zone)}", "not in the book", "4.3.4(5)")
    yield from _stray_prices(book, result)


def _stray_prices(book: Book, result: Result) -> Iterator[str]:
    rules, mtus = book.rules, book.rules.mtus
    for zone, prices in result.prices.items():
        for mtu, price in prices.items():
            if mtu not in mtus:
                yield fault(zone_at(zone, mtu), "the auction has no such MTU", "4.3.4(1)")
            elif not rules.min_price <= price <= rules.max_price:
                cause = f"the price of {per_mwh(price)} is outside the price limits"
                yield fault(zone_at(zone, mtu), cause, "4.2.5(2)")
