"""What an order could make its participant pay, which counts against the financial limit (2.7)."""

from emporion_shared.orders import Block, Side, Terms
from emporion_shared.units import Money, Price, Quantity, divide_rounded, worth


def offer_valuation(side: Side, price: Price, quantity: Quantity, minutes: int) -> Money:
    """At one price. An iceberg's later slices can only cost less than its present one."""
    return worth(max(0, -side.sign * price), quantity, minutes)


def valuation(terms: Terms, mtu_minutes: int) -> Money:
    """A buy pays at positive prices and a sell at negative ones; a linear segment at its mean."""
    pays = -terms.side.sign
    if isinstance(terms, Block):
        return offer_valuation(terms.side, terms.price, sum(terms.quantities.values()), mtu_minutes)
    minutes = mtu_minutes * terms.span
    doubled = sum(_twice_paid(q, pays * first, pays * last) for q, first, last in terms.segments)
    return divide_rounded(doubled * minutes, 2 * 600_000)


def _twice_paid(quantity: Quantity, one_end: Price, other_end: Price) -> int:
    """Of a segment that crosses zero, only the part that costs money counts."""
    low, high = sorted((one_end, other_end))
    if low >= 0:
        return quantity * (low + high)
    return quantity * high * high // (high - low) if high > 0 else 0
