"""The books as a trader sees them from one zone: no names, no hidden quantity (5.10.4(6))."""

from collections.abc import Iterable, Iterator
from heapq import heapify, heappop, heappush, merge
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

from emporion_exchange.continuous.book import SELL, Book, Order
from emporion_exchange.continuous.market import Market
from emporion_shared.contracts import Contract
from emporion_shared.units import Price, Quantity


class Level(NamedTuple):
    price: Price
    quantity: Quantity
    orders: int


def depth(market: Market, zone: str, contract: Contract, sign: int, most: int) -> list[Level]:
    books = market.books.get(contract.code, {}).values()
    if contract.is_block:
        levels = _whole_blocks(market, zone, books, sign)
    else:
        levels = (level for book in books for level in _by_price(_slices(market, zone, book, sign)))
    return list(islice(levels, max(0, most)))


def _whole_blocks(market: Market, zone: str, books: Iterable[Book], sign: int) -> Iterator[Level]:
    """Each block stands alone, if the capacity can carry all of it."""
    queues = [
        queue.ranked()
        for book in books
        for home, queue in book.queues[sign].items()
        if queue.orders and market.can_carry(book, *_direction(home, zone, sign))
    ]
    return (Level(order.price, order.remaining, 1) for _, order in merge(*queues))


def _slices(market: Market, zone: str, book: Book, sign: int) -> Iterator[tuple[Price, Quantity]]:
    """From the best down. A foreign order is cut to the capacity that better ones leave."""
    grid = market.grid
    queues = {home: queue.ranked() for home, queue in book.queues[sign].items()}
    heads: list[tuple[int, Order]] = [head for q in queues.values() if (head := next(q, None))]
    heapify(heads)
    while heads:
        _, order = heappop(heads)
        quantity = order.shown
        if order.zone != zone:
            source, sink = _direction(order.zone, zone, sign)
            quantity = min(quantity, grid.reach(source, sink, book.quarters))
            if not quantity:
                continue  # and nothing behind it in that zone is read
            grid = grid.carrying(source, sink, book.quarters, quantity)
        yield order.price, quantity
        if head := next(queues[order.zone], None):
            heappush(heads, head)


def _by_price(slices: Iterable[tuple[Price, Quantity]]) -> Iterator[Level]:
    for price, level in groupby(slices, key=itemgetter(0)):
        quantities = [quantity for _, quantity in level]
        yield Level(price, sum(quantities), len(quantities))


def _direction(home: str, viewer: str, sign: int) -> tuple[str, str]:
    return (home, viewer) if sign == SELL else (viewer, home)
