"""Regular matching (5.10.4(11)): an order with a new time meets those that rest."""

from emporion_exchange.continuous.book import BUY, RANKS, Order
from emporion_exchange.continuous.effects import Fill
from emporion_exchange.continuous.grid import UNLIMITED
from emporion_exchange.continuous.market import Market
from emporion_shared.units import Quantity


def match_incoming(market: Market, incoming: Order) -> list[Fill]:
    """5.10.4(11)(c): trade for as long as it can. What is left of it is the caller's to place."""
    fills: list[Fill] = []
    while incoming.remaining:
        resting, room = _best_within_reach(market, incoming)
        if resting is None:
            break
        fills.append(_trade(market, incoming, resting, min(incoming.shown, resting.shown, room)))
    return fills


def _best_within_reach(market: Market, incoming: Order) -> tuple[Order | None, Quantity]:
    """2.4.3(5), 5.10.4(9): the best order whose price is met, and the capacity to trade it."""
    best, best_room = None, 0
    below = (1 - incoming.sign * incoming.price) * RANKS
    for zone, queue in incoming.book.queues[-incoming.sign].items():
        if resting := queue.best(below, incoming.owner):
            room = UNLIMITED if zone == incoming.zone else _room(market, incoming, zone)
            if room:
                best, best_room = resting, room
                below = resting.sign * resting.price * RANKS + resting.rank
    return best, best_room


def _room(market: Market, incoming: Order, zone: str) -> Quantity:
    source, sink = (zone, incoming.zone) if incoming.sign == BUY else (incoming.zone, zone)
    return market.room(incoming.book, source, sink)


def _trade(market: Market, incoming: Order, resting: Order, quantity: Quantity) -> Fill:
    """5.10.4(11)(a), (b): at the resting order's price. Its next slice comes first."""
    buy, sell = (incoming, resting) if incoming.sign == BUY else (resting, incoming)
    fill = Fill(resting.book.code, buy.id, sell.id, resting.price, quantity)
    if buy.zone != sell.zone:
        market.allocate(resting.book, sell.zone, buy.zone, quantity)
    market.touch(resting)
    for order in (resting, incoming):
        order.remaining -= quantity
        order.shown -= quantity
    if not resting.remaining:
        market.close(resting)
    elif not resting.shown:
        market.renew(resting)
    if incoming.remaining and not incoming.shown:
        market.next_slice(incoming)
    return fill
