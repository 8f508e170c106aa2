"""Regular matching (5.10.4(11)): an order with a new time meets those that rest."""

from emporion_exchange.continuous.book import BUY, RANKS, Order
from emporion_exchange.continuous.effects import Fill
from emporion_exchange.continuous.market import Market


def match_incoming(market: Market, incoming: Order) -> list[Fill]:
    """5.10.4(11)(c): trade for as long as it can. What is left of it is the caller's to place."""
    fills: list[Fill] = []
    opposite = incoming.book.queues[-incoming.sign]
    while incoming.remaining:
        # 2.4.3(5): the keys below this one are those of the orders whose price is met.
        below = (1 - incoming.sign * incoming.price) * RANKS
        best = None
        for zone in opposite:
            resting = opposite[zone].best(below, incoming.owner)
            if resting and (zone == incoming.zone or _reaches(market, incoming, resting)):
                best, below = resting, resting.key
        if best is None:
            break
        fills.append(_trade(market, incoming, best))
    return fills


def _reaches(market: Market, incoming: Order, resting: Order) -> bool:
    buy, sell = (incoming, resting) if incoming.sign == BUY else (resting, incoming)
    return market.can_carry(resting.book, sell.zone, buy.zone)


def _trade(market: Market, incoming: Order, resting: Order) -> Fill:
    """5.10.4(11)(a), (b): at the resting order's price. Its next slice comes first."""
    buy, sell = (incoming, resting) if incoming.sign == BUY else (resting, incoming)
    quantity = buy.shown if buy.shown < sell.shown else sell.shown
    if buy.zone != sell.zone:
        quantity = market.allocate(resting.book, sell.zone, buy.zone, quantity)
    fill = Fill(resting.book.code, buy.id, sell.id, resting.price, quantity)
    market.touch(resting)
    resting.remaining -= quantity
    resting.shown -= quantity
    if not resting.remaining:
        market.close(resting)
    elif not resting.shown:
        market.renew(resting)
    incoming.remaining -= quantity
    incoming.shown -= quantity
    if incoming.remaining and not incoming.shown:
        market.next_slice(incoming)
    return fill
