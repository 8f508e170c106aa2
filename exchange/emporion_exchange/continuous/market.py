"""The state of one delivery day, the few steps that change it, and the way back from them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from emporion_exchange.continuous.book import BUY, SELL, Book, Order
from emporion_exchange.continuous.crossings import Crossings
from emporion_exchange.continuous.effects import Effects, Fill, OrderState
from emporion_exchange.continuous.grid import Grid
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity

SIGNS = {Side.SELL: SELL, Side.BUY: BUY}
_SIDES = {sign: side for side, sign in SIGNS.items()}


@dataclass(slots=True)
class Savepoint:
    """How things stood, and what has happened since."""

    outer: "Savepoint | None"
    grid: Grid
    last_rank: int
    paused: frozenset[int]
    orders: dict[str, OrderState | None] = field(default_factory=dict)  # None if it is new
    fills: list[Fill] = field(default_factory=list)


class Market:
    def __init__(self, min_price: Price, max_price: Price) -> None:
        self.min_price = min_price
        self.max_price = max_price
        self.orders: dict[str, Order] = {}  # the open ones
        self.used_ids: set[str] = set()
        self.books: dict[str, dict[Quantity, Book]] = {}  # by contract code, then by size
        self.period_books: dict[str, Book] = {}  # a short cut to those that are not for blocks
        self.grid = Grid()
        self.last_rank = 0
        self.paused: frozenset[int] = frozenset()
        self.savepoint: Savepoint | None = None
        self.crossings = Crossings()
        self.stirred: set[int] = set()  # quarters in which batch matching may now find a pair

    def book(self, code: str, quantity: Quantity) -> Book:
        """Where an order of this contract and quantity belongs."""
        if book := self.period_books.get(code):
            return book
        contract = Contract.parse(code)
        size = quantity if contract.is_block else 0
        sizes = self.books.setdefault(contract.code, {})
        if size not in sizes:
            sizes[size] = Book(contract, size)
        if not size:
            self.period_books[code] = sizes[size]
        return sizes[size]

    def is_paused(self, quarters: range) -> bool:
        return not self.paused.isdisjoint(quarters)

    def can_carry(self, book: Book, source: str, sink: str) -> bool:
        """5.10.4(9): a trade needs some capacity, and a block needs it for its whole size."""
        return self.grid.reach(source, sink, book.quarters) >= (book.size or 1)

    def admit(self, id: str, participant: str, entity: str, zone: str, offer: Offer) -> Order:
        if self.savepoint is not None:
            self.savepoint.orders[id] = None
        self.used_ids.add(id)
        self.orders[id] = order = Order(
            id, participant, entity, zone, SIGNS[offer.side],
            self.period_books.get(offer.contract) or self.book(offer.contract, offer.quantity),
            offer.price, offer.quantity, offer.peak, offer.peak_delta,
        )  # fmt: skip
        return order

    def touch(self, order: Order) -> None:
        """Call before changing an order."""
        if self.savepoint is not None and order.id not in self.savepoint.orders:
            self.savepoint.orders[order.id] = state_of(order)

    def rest(self, order: Order) -> None:
        order.book.queues[order.sign][order.zone].add(order)
        self.crossings.unseen.add(order.book)

    def lift(self, order: Order) -> None:
        """Take an order off its book, if it is there."""
        if order.queue is not None:
            del order.queue.orders[order.key]
            order.queue = None

    def close(self, order: Order) -> None:
        if order.queue is not None:
            del order.queue.orders[order.key]
        del self.orders[order.id]

    def stamp(self, order: Order) -> None:
        """5.10.4(11): give an order that is off its book a new time and a full slice."""
        order.rank = self.last_rank = self.last_rank + 1
        order.shown = order.remaining if order.peak is None else min(order.peak, order.remaining)

    def next_slice(self, iceberg: Order) -> None:
        """5.5(1)(c): a new time, and a price that is worse by the delta, within the limits."""
        price = iceberg.price + iceberg.sign * iceberg.peak_delta
        iceberg.price = max(self.min_price, min(price, self.max_price))
        self.stamp(iceberg)

    def renew(self, iceberg: Order) -> None:
        """Put a resting iceberg's next slice in the place of a used one."""
        self.lift(iceberg)
        self.next_slice(iceberg)
        self.rest(iceberg)

    def allocate(self, book: Book, source: str, sink: str, wanted: Quantity) -> Quantity:
        """5.10.4(7): take what capacity there is for a trade, which frees it the other way."""
        quantity = min(wanted, self.grid.reach(source, sink, book.quarters))
        self.grid = self.grid.carrying(source, sink, book.quarters, quantity)
        self.stirred.update(book.quarters)
        return quantity

    def save(self) -> Savepoint:
        self.savepoint = Savepoint(self.savepoint, self.grid, self.last_rank, self.paused)
        return self.savepoint

    def keep(self, savepoint: Savepoint) -> None:
        """Let the changes stand, unless an outer savepoint is rolled back."""
        self.savepoint = outer = savepoint.outer
        if outer:
            for order_id, state in savepoint.orders.items():
                outer.orders.setdefault(order_id, state)

    def roll_back(self, savepoint: Savepoint) -> None:
        self._set_orders(savepoint.orders, filter(None, savepoint.orders.values()))
        for order_id, state in savepoint.orders.items():
            if state is None:
                self.used_ids.remove(order_id)
        self.grid = savepoint.grid
        self.last_rank = savepoint.last_rank
        self.paused = savepoint.paused
        self.savepoint = savepoint.outer
        self.stirred.clear()

    def effects_since(self, savepoint: Savepoint) -> Effects:
        touched = {order_id: self.orders.get(order_id) for order_id in savepoint.orders}
        return Effects(
            last_rank=self.last_rank,
            fills=tuple(savepoint.fills),
            orders=tuple(state_of(order) for order in touched.values() if order),
            closed=tuple(order_id for order_id, order in touched.items() if not order),
            offered=tuple(self.grid.offered_since(savepoint.grid)),
            flows=tuple(self.grid.flows_since(savepoint.grid)),
            paused=None if self.paused == savepoint.paused else tuple(sorted(self.paused)),
        )

    def apply(self, effects: Effects) -> None:
        touched = [*(state.id for state in effects.orders), *effects.closed]
        if self.savepoint:
            for order_id in touched:
                if order := self.orders.get(order_id):
                    self.touch(order)
                elif order_id not in self.used_ids:
                    self.savepoint.orders[order_id] = None
            self.savepoint.fills += effects.fills
        self.used_ids.update(touched)
        self._set_orders(touched, effects.orders)
        if effects.offered or effects.flows:
            self.grid = self.grid.updated(effects.offered, effects.flows)
        if effects.paused is not None:
            self.paused = frozenset(effects.paused)
        self.last_rank = effects.last_rank

    def _set_orders(self, touched: Iterable[str], still_open: Iterable[OrderState]) -> None:
        for order_id in touched:
            if order := self.orders.get(order_id):
                self.close(order)
        for state in still_open:
            self.orders[state.id] = order = Order(
                state.id, state.participant, state.entity, state.zone, SIGNS[state.side],
                self.book(state.contract, state.remaining), state.price, state.remaining,
                state.peak, state.peak_delta, state.shown, state.rank, state.active,
            )  # fmt: skip
            if order.active:
                self.rest(order)


def state_of(order: Order) -> OrderState:
    return OrderState(
        order.id, order.participant, order.entity, order.zone, _SIDES[order.sign],
        order.book.code, order.price, order.remaining, order.shown, order.rank, order.active,
        order.peak, order.peak_delta,
    )  # fmt: skip
