"""Regular matching (5.10.4(11)): an order with a new time meets those that rest."""

from emporion_exchange.continuous.book import BUY, Order
from emporion_exchange.continuous.effects import Fill
from emporion_exchange.continuous.market import Market

_new = tuple.__new__  # makes a named tuple in half the time of its own constructor


def enter(market: Market, incoming: Order, may_rest: bool) -> list[Fill]:
    """5.10.4(11)(c), (d): with a new time it trades what it can, then rests or is deleted."""
    market.stamp(incoming)
    fills: list[Fill] = []
    if market.paused and market.is_paused(incoming.book.quarters):
        market.rest(incoming)
        return fills
    queues = incoming.book.queues[-incoming.sign].values()
    worst = -incoming.sign * incoming.price
    while True:
        best = None
        for queue in queues:
            resting = queue.best(worst, incoming)  # 2.4.3(5)
            if resting is None or (best is not None and best.key < resting.key):
                continue
            if resting.zone == incoming.zone or _reaches(market, incoming, resting):
                best = resting
        if best is None:
            break
        fills.append(_trade(market, incoming, best))
        if not incoming.remaining:
            break
        if not incoming.shown:
            market.next_slice(incoming)
            worst = -incoming.sign * incoming.price
    if may_rest and incoming.remaining:
        market.rest(incoming)
    else:
        market.close(incoming)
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
    fill = _new(Fill, (resting.book.code, buy.id, sell.id, resting.price, quantity))
    market.touch(resting)
    resting.remaining -= quantity
    resting.shown -= quantity
    if not resting.remaining:
        market.close(resting)
    elif not resting.shown:
        market.renew(resting)
    incoming.remaining -= quantity
    incoming.shown -= quantity
    return fill
