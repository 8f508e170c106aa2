"""The aggregated, anonymous curves of one zone and MTU (4.7), which cross at its price."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from emporion_exchange.auction.result import Result
from emporion_exchange.core.facts import OrderPlaced
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.messages.results import CrossingCurves
from emporion_shared.orders import Curve, Segment, Side
from emporion_shared.units import Price, Quantity, from_order_price, from_price, from_quantity


def crossing_view(
    rules: AuctionRules, orders: Sequence[OrderPlaced], result: Result, zone: str, mtu: int
) -> CrossingCurves:
    """What is settled over several MTUs, or elsewhere, counts as price-taking: accepted blocks,
    accepted hourly curves among shorter MTUs, and the zone's net import or export."""
    exported = result.net_positions[zone].get(mtu, 0)
    fixed = {Side.SELL: max(0, -exported), Side.BUY: max(0, exported)}
    segments: dict[Side, list[Segment]] = {Side.SELL: [], Side.BUY: []}
    sold = 0
    for placed in orders:
        terms = placed.terms
        if placed.zone != zone or mtu not in terms.quantities:
            continue
        if not isinstance(terms, Curve):
            fixed[terms.side] += result.blocks[placed.id].quantities.get(mtu, 0)
        elif terms.span > 1:
            fixed[terms.side] += result.curves[placed.id]
        else:
            segments[terms.side] += terms.segments
            sold += result.curves[placed.id] if terms.side is Side.SELL else 0
    price = result.prices[zone].get(mtu)
    return CrossingCurves(
        zone=zone,
        mtu=mtu,
        price=None if price is None else from_price(price),
        volume=from_quantity(fixed[Side.SELL] + sold),
        sell=_corners(Side.SELL, fixed[Side.SELL], segments[Side.SELL], rules),
        buy=_corners(Side.BUY, fixed[Side.BUY], segments[Side.BUY], rules),
    )


def _corners(
    side: Side, fixed: Quantity, segments: Iterable[Segment], rules: AuctionRules
) -> list[list[Decimal]]:
    """Sweep the prices from the side's best to its worst, adding up steps and slopes."""
    sign = side.sign
    start, end = sorted((sign * rules.min_price, sign * rules.max_price))
    steps: defaultdict[Price, Quantity] = defaultdict(int, {start: fixed, end: 0})
    bends: defaultdict[Price, Fraction] = defaultdict(Fraction)
    for quantity, first, last in segments:
        if first == last:
            steps[sign * first] += quantity
        else:
            bends[sign * first] += Fraction(quantity, abs(last - first))
            bends[sign * last] -= Fraction(quantity, abs(last - first))
    corners: list[tuple[Quantity, Price]] = []
    total, slope, before = Fraction(), Fraction(), start
    for price in sorted(steps.keys() | bends.keys()):
        total += slope * (price - before)
        corners.append((round(total), price))
        if steps[price]:
            total += steps[price]
            corners.append((round(total), price))
        slope, before = slope + bends[price], price
    return [[from_quantity(q), from_order_price(sign * price)] for q, price in corners]
