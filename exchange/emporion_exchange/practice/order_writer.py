"""Turns offers in MW and €/MWh into exact orders that an auction's rules admit."""

from collections.abc import Iterable

from emporion_exchange.practice.offers import Offer
from emporion_exchange.practice.outlook import Period
from emporion_shared.auction_rules import AuctionRules, OrderType
from emporion_shared.orders import Bid, Block, Curve, Segment, Side
from emporion_shared.units import WHOLE_RATIO, Price, Quantity


def quantity(megawatts: float) -> Quantity:
    """Down to a tenth of a MW, so that parts never add up to more than their whole."""
    return int(megawatts * 10 + 1e-6) * 100


def price(euros: float, rules: AuctionRules) -> Price:
    return max(rules.min_price, min(rules.max_price, round(euros * 100) * 10))


def curve_bids(
    entity: str, period: Period, offers: Iterable[Offer], rules: AuctionRules
) -> list[Bid]:
    if OrderType.CURVE not in rules.order_types:
        return []
    first, span = period.mtus[0], len(period.mtus)
    return [
        Bid(entity, Curve(offer.side, first, segments, span))
        for offer in offers
        if not offer.priority and (segments := _segments(offer, rules))
    ]


def sell_block(
    name: str,
    euros: float,
    megawatts: float,
    hours: Iterable[Period],
    rules: AuctionRules,
    *,
    min_percent: int = 100,
    parent: str | None = None,
    exclusive_group: str | None = None,
) -> Block:
    quantities = {mtu: quantity(megawatts) for hour in hours for mtu in hour.mtus}
    min_ratio = WHOLE_RATIO * min_percent // 100
    return Block(
        Side.SELL, name, price(euros, rules), quantities, min_ratio, parent, exclusive_group
    )


def _segments(offer: Offer, rules: AuctionRules) -> tuple[Segment, ...]:
    segments: list[Segment] = []
    # One tranche may start inside the range of the one before; a curve cannot turn back.
    further = max if offer.side is Side.SELL else min
    reached = rules.min_price if offer.side is Side.SELL else rules.max_price
    for megawatts, first, last in offer.tranches:
        if (size := quantity(megawatts)) > 0:
            start = further(reached, price(first, rules))
            reached = further(start, price(last, rules))
            segments.append(Segment(size, start, reached))
    if offer.total and segments:
        rest = offer.total - sum(segment.quantity for segment in segments[:-1])
        segments[-1] = Segment(rest, segments[-1].first, reached)
    elif offer.total:
        only = price(offer.tranches[-1].last, rules)
        segments.append(Segment(offer.total, only, only))
    most = rules.max_segments
    if most is not None and len(segments) > most:
        tail = segments[most - 1 :]
        segments[most - 1 :] = [Segment(sum(s.quantity for s in tail), tail[0].first, reached)]
    return tuple(segments)
