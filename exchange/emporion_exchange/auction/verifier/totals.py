"""The stated welfare is that of the accepted quantities (4.3.2(2)), and the gap is a bound."""

from collections.abc import Iterator
from math import fsum

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.wording import fault
from emporion_shared.orders import Curve
from emporion_shared.units import Money, Quantity, money_text


def total_faults(book: Book, result: Result) -> Iterator[str]:
    welfare = welfare_of(book, result)
    allowed = tolerances.WELFARE + tolerances.WELFARE_PER_CURVE * len(book.curves)
    if abs(welfare - result.welfare) > allowed:
        cause = (
            f"stated as {money_text(result.welfare)} €, "
            f"but the accepted quantities make it {money_text(welfare)} €"
        )
        yield fault("Welfare", cause, "4.3.2(2)")
    if result.gap < 0:
        yield fault("Gap", f"{money_text(result.gap)} € is negative", "4.3.2(2)")


def welfare_of(book: Book, result: Result) -> Money:
    """What buyers bid for their accepted quantities, less what sellers asked for theirs."""
    asked = [
        entry.terms.side.sign * entry.terms.span * _area(entry.terms, accepted)
        for entry in book.curves
        if (accepted := result.curves[entry.id])
    ]
    asked += (
        entry.terms.side.sign * entry.terms.price * sum(result.blocks[entry.id].quantities.values())
        for entry in book.blocks
    )
    return round(-fsum(asked) * book.rules.mtu_minutes / 600_000)


def _area(curve: Curve, accepted: Quantity) -> float:
    area = 0.0
    for quantity, first, last in curve.segments:
        if accepted <= quantity:
            return area + accepted * (first + (last - first) * accepted / (2 * quantity))
        area += quantity * (first + last) / 2
        accepted -= quantity
    return area
