"""Orders, and the queues that rank them by price and then time (2.4.3(4), 5.10.4(8)).

A sell has the sign 1 and a buy -1, so that on either side a lower signed price is better.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush, merge

from emporion_shared.contracts import Contract
from emporion_shared.units import Price, Quantity

SELL, BUY = 1, -1

Owner = tuple[str, str]  # participant, entity

_RANK_BITS = 36  # a key is the signed price above the rank's bits, and the lowest is the best
_ANY_PRICE: Price = 10**18
_SPARE_KEYS = 64


@dataclass(slots=True, eq=False)
class Order:
    id: str
    participant: str
    entity: str
    zone: str
    sign: int
    book: "Book"
    price: Price  # of the present slice
    remaining: Quantity
    peak: Quantity | None
    peak_delta: Price
    shown: Quantity = 0
    rank: int = 0
    active: bool = True
    queue: "Queue | None" = None  # while it rests
    key: int = 0  # its place there

    @property
    def owner(self) -> Owner:
        return self.participant, self.entity


class Queue:
    """One zone's resting orders on one side of a book.

    To remove an order is to delete it from `orders`. Its key stays in the heap for a while.
    """

    __slots__ = ("_heap", "_set_aside", "orders")

    def __init__(self) -> None:
        self.orders: dict[int, Order] = {}  # by key
        self._heap: list[int] = []
        # Orders that their owner passed over get a heap apart, to be passed over only once.
        self._set_aside: dict[Owner, list[int]] = {}

    def add(self, order: Order) -> None:
        order.key = key = (order.sign * order.price << _RANK_BITS) + order.rank
        order.queue = self
        self.orders[key] = order
        heappush(self._heap, key)

    def best(self, worst: Price = _ANY_PRICE, rival: Order | None = None) -> Order | None:
        """The best order up to a signed price, of another owner than its rival (5.10.4(17))."""
        heap, best = self._heap, None
        while heap:
            order = self.orders.get(heap[0])
            if order is None:
                heappop(heap)
            elif order.sign * order.price > worst:
                break
            elif rival and order.entity == rival.entity and order.owner == rival.owner:
                heappush(self._set_aside.setdefault(order.owner, []), heappop(heap))
            else:
                best = order
                break
        if self._set_aside:
            for order in self._leaders_set_aside():
                is_own = rival and order.owner == rival.owner
                will_do = not is_own and order.sign * order.price <= worst
                if will_do and (best is None or order.key < best.key):
                    best = order
        return best

    def _leaders_set_aside(self) -> Iterator[Order]:
        for owner, heap in list(self._set_aside.items()):
            while heap:
                order = self.orders.get(heap[0])
                # After a trial is undone, a key may come to stand for another owner's order.
                if order and order.owner == owner:
                    yield order
                    break
                heappop(heap)
            else:
                del self._set_aside[owner]

    def ranked(self) -> Iterator[tuple[int, Order]]:
        """Keys and orders from the best down, at a cost that follows how many are read."""
        heaps = self._heap, *self._set_aside.values()
        if sum(map(len, heaps)) > 2 * len(self.orders) + _SPARE_KEYS:
            self._heap, self._set_aside = list(self.orders), {}
            heapify(self._heap)
        self.best()  # drops the dead keys at the top
        previous = None
        keys = _ascending(self._heap)
        if self._set_aside:
            keys = iter(merge(keys, *map(_ascending, self._set_aside.values())))
        for key in keys:
            if key != previous and key in self.orders:
                yield key, self.orders[key]
            previous = key


def _ascending(heap: list[int]) -> Iterator[int]:
    frontier = [(heap[0], 0)] if heap else []
    while frontier:
        key, place = heappop(frontier)
        yield key
        for child in (2 * place + 1, 2 * place + 2):
            if child < len(heap):
                heappush(frontier, (heap[child], child))


class Book:
    """The orders that may meet: those of one contract and, for a block, of one quantity."""

    __slots__ = ("code", "contract", "quarters", "queues", "size")

    def __init__(self, contract: Contract, size: Quantity) -> None:
        self.contract = contract
        self.code = contract.code
        self.quarters = contract.quarters
        self.size = size  # of every order in a block's book (5.5(2)(d)), and 0 in any other
        self.queues: dict[int, defaultdict[str, Queue]] = {  # by sign, then by zone
            SELL: defaultdict(Queue),
            BUY: defaultdict(Queue),
        }

    def has_orders(self) -> bool:
        return any(queue.orders for zones in self.queues.values() for queue in zones.values())
