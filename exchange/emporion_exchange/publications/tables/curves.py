"""The aggregated curves of the local order book (4.7(3)(a), 5.15(3)(a)), in HEnEx's layout."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables.cells import SIDES, STAMPED, home_orders, when
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.orders import Curve, Segment, Side
from emporion_shared.units import Price

_FINE = 10**18  # parts of a kW, so that slopes add and cancel as integers


def aggregated_curves(_state: State, day: Day, auction: Auction) -> Content:
    """Blocks and coupled flows are left out, and hourly curves stand beside those of the MTUs."""
    rules, period = auction.rules, day_period(day.date)
    segments: defaultdict[tuple[Side, int, int], list[Segment]] = defaultdict(
        list, {(side, mtu, 1): [] for side in Side for mtu in rules.mtus}
    )
    for placed in home_orders(day, auction):
        if isinstance(curve := placed.terms, Curve):
            segments[curve.side, curve.mtu, curve.span] += curve.segments
    rows: dict[tuple[Side, int, int, int], Row] = {}
    for (side, mtu, span), found in segments.items():
        start, minutes, number = when(day.date, rules.mtu_minutes * span, (mtu - 1) // span + 1)
        front = rules.market, SIDES[side], period, start.replace("-", "/"), number, minutes
        for rank, corner in enumerate(corners(side, found, rules), 1):
            rows[side, mtu, rank, -span] = (*front, rank, *corner)
    columns = (
        "TARGET SIDE_DESCR DDAY DELIVERY_MTU SORT DELIVERY_DURATION AA QUANTITY UNITPRICE "
        + STAMPED
    )
    return [sheet(f"EL-{rules.market}_AggrCurves", columns, map(rows.__getitem__, sorted(rows)))]


def corners(
    side: Side, segments: Iterable[Segment], rules: AuctionRules
) -> list[tuple[float, float]]:
    """Cumulative MW and price, by rising price. No corner shows where one order meets another."""
    sign = side.sign
    best, worst = sorted((sign * rules.min_price, sign * rules.max_price))
    steps: Counter[Price] = Counter()
    bends: Counter[Price] = Counter()
    for quantity, first, last in segments:
        if first == last:
            steps[sign * first] += quantity * _FINE
        else:
            slope = quantity * _FINE // abs(last - first)
            bends[sign * first] += slope
            bends[sign * last] -= slope
    found: list[tuple[int, Price]] = []
    total, slope, before = 0, 0, best
    for price in sorted({best, worst, *steps, *(price for price in bends if bends[price])}):
        total += slope * (price - before)
        if found or not steps[price]:  # HEnEx starts a curve at what takes any price
            found.append((total, price))
        if steps[price]:
            total += steps[price]
            found.append((total, price))
        slope, before = slope + bends[price], price
    return [(round(q / (_FINE * 1000), 4), sign * price / 1000) for q, price in found[::sign]]
