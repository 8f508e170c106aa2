"""The rules as plainly as they can be written, sharing no matching code with the engine.

It sorts every order for each trade, tries every pair and every route, and copies itself to undo.
"""

from copy import copy
from dataclasses import dataclass
from itertools import permutations, product

from emporion_shared.contracts import Contract


class Rejected(Exception):
    pass


@dataclass
class Order:
    id: str
    owner: tuple
    zone: str
    sells: bool
    contract: Contract
    price: int
    remaining: int
    peak: int | None
    delta: int
    shown: int = 0
    rank: int = 0
    active: bool = True

    @property
    def place(self):
        return self.price if self.sells else -self.price, self.rank


class NaiveEngine:
    def __init__(self, min_price, max_price):
        self.limits = min_price, max_price
        self.orders, self.used = {}, set()
        self.offered, self.sent = {}, {}  # by source, sink and quarter; `sent` is gross
        self.zones, self.paused, self.clock = set(), frozenset(), 0

    def submit(self, id, participant, entity, zone, offer):
        entry = id, participant, entity, zone, offer
        if offer.execution == "FOK":
            return self.submit_linked([entry])
        self.check(id, offer)
        fills = self.enter(self.new(*entry))
        if offer.execution == "IOC":
            self.orders.pop(id, None)
        return fills + self.batch()

    def submit_linked(self, entries):
        ids = [entry[0] for entry in entries]
        require(len(set(ids)) == len(ids))
        for id, *_, offer in entries:
            require(offer.execution == "FOK")
            self.check(id, offer)
        before = {id: copy(order) for id, order in self.orders.items()}, dict(self.sent), self.clock
        self.used.update(ids)
        fills = []
        for entry in entries:
            fills += self.enter(self.new(*entry))
            if entry[0] in self.orders:
                self.orders, self.sent, self.clock = before
                return []
        return fills + self.batch()

    def modify(self, id, price=None, quantity=None):
        order = self.find(id)
        require((price, quantity) != (None, None))
        price = order.price if price is None else price
        quantity = order.remaining if quantity is None else quantity
        require(quantity > 0 and self.limits[0] <= price <= self.limits[1])
        is_new = price != order.price or quantity > order.remaining
        order.price, order.remaining, order.shown = price, quantity, min(order.shown, quantity)
        return (self.enter(order) if is_new and order.active else []) + self.batch()

    def cancel(self, id):
        del self.orders[self.find(id).id]
        return self.batch()

    def deactivate(self, id):
        require(self.find(id).active)
        self.orders[id].active = False
        return self.batch()

    def activate(self, id):
        require(not self.find(id).active)
        self.orders[id].active = True
        return self.enter(self.orders[id]) + self.batch()

    def set_capacity(self, source, sink, quantities):
        self.zones |= {source, sink}
        self.offered |= {(source, sink, quarter): most for quarter, most in quantities.items()}
        return self.batch()

    def set_paused(self, quarters):
        self.paused = quarters
        return self.batch()

    def find(self, id):
        require(id in self.orders)
        return self.orders[id]

    def check(self, id, offer):
        contract = Contract.parse(offer.contract)
        require(id not in self.used and offer.quantity > 0)
        require(self.limits[0] <= offer.price <= self.limits[1])
        require(contract.is_block == (offer.execution == "AON"))
        require(offer.peak is None or (offer.execution == "NON" and offer.peak > 0))
        require(offer.peak_delta == 0 or (offer.peak and offer.peak_delta > 0))
        require(offer.execution in ("NON", "AON") or self.paused.isdisjoint(contract.quarters))

    def new(self, id, participant, entity, zone, offer):
        self.used.add(id)
        self.orders[id] = Order(
            id, (participant, entity), zone, offer.side == "sell", Contract.parse(offer.contract),
            offer.price, offer.quantity, offer.peak, offer.peak_delta,
        )  # fmt: skip
        return self.orders[id]

    def stamp(self, order, delta=0):
        self.clock += 1
        order.rank, order.shown = self.clock, min(order.peak or order.remaining, order.remaining)
        order.price = sorted((*self.limits, order.price + (delta if order.sells else -delta)))[1]

    def enter(self, incoming):
        self.stamp(incoming)
        fills = []
        while incoming.remaining:
            for resting in sorted(self.orders.values(), key=lambda order: order.place):
                buy, sell = (resting, incoming) if incoming.sells else (incoming, resting)
                if room := self.room(buy, sell):
                    break
            else:
                break
            quantity = min(room, buy.shown, sell.shown)
            fills.append((buy.contract.code, buy.id, sell.id, resting.price, quantity))
            self.trade(buy, sell, quantity)
            for order in (resting, incoming):
                if order.remaining and not order.shown:
                    self.stamp(order, order.delta)
        return fills

    def trade(self, buy, sell, quantity):
        if buy.zone != sell.zone:
            for quarter in buy.contract.quarters:
                assert self.send(self.sent, sell.zone, buy.zone, quarter, quantity) == quantity
        for order in (buy, sell):
            order.remaining -= quantity
            order.shown = max(0, order.shown - quantity)
            if not order.remaining:
                del self.orders[order.id]

    def room(self, buy, sell):
        """How much these two could trade; 0 if they are not a matchable pair."""
        if buy.sells or not sell.sells or buy.contract != sell.contract or buy.price < sell.price:
            return 0
        if buy.owner == sell.owner or not (buy.active and sell.active):
            return 0
        if not self.paused.isdisjoint(buy.contract.quarters):
            return 0
        room = min(buy.remaining, sell.remaining)
        if buy.zone != sell.zone:
            for quarter in buy.contract.quarters:
                room = self.send(dict(self.sent), sell.zone, buy.zone, quarter, room)
        if buy.contract.is_block and not room == buy.remaining == sell.remaining:
            return 0
        return room

    def send(self, sent, source, sink, quarter, quantity):
        def free(start, end):
            there, back = (start, end, quarter), (end, start, quarter)
            return self.offered.get(there, 0) - sent.get(there, 0) + sent.get(back, 0)

        left = quantity
        while left:
            for route in self.routes(source, sink):
                if (part := min(left, *(free(*step) for step in route))) > 0:
                    break
            else:
                break
            for step in route:
                sent[*step, quarter] = sent.get((*step, quarter), 0) + part
            left -= part
        return quantity - left

    def routes(self, source, sink):
        others = sorted(self.zones - {source, sink})
        for count in range(len(others) + 1):
            for through in permutations(others, count):
                yield list(zip((source, *through), (*through, sink), strict=True))

    def batch(self):
        contracts = {order.contract for order in self.orders.values()}
        sequence = sorted(contracts, key=lambda c: (-len(c.quarters), c.quarters[0], c.code))
        fills = [fill for contract in sequence for fill in self.batch_in(contract)]
        return fills + self.batch() if fills else []

    def batch_in(self, contract):
        matches = []
        while True:
            orders = [order for order in self.orders.values() if order.contract == contract]
            buys, sells = [o for o in orders if not o.sells], [o for o in orders if o.sells]
            pairs = [(b, s) for b, s in product(buys, sells) if b.price >= s.price]
            pairs.sort(key=lambda p: (p[1].price - p[0].price, sorted(order.rank for order in p)))
            if not (pair := next((pair for pair in pairs if self.room(*pair)), None)):
                break
            buy, sell = pair
            quantity = min(self.room(*pair), *(o.shown if o.delta else o.remaining for o in pair))
            matches.append((buy.id, sell.id, buy.price, sell.price, quantity))
            self.trade(buy, sell, quantity)
            self.refresh(order for order in pair if order.delta)
        self.refresh(orders)
        fills, after = [], None
        for buy, sell, high, low, quantity in reversed(matches):
            if after is None or not low <= after[0] <= after[1] <= high:
                price = (high + low) // 2
            fills.insert(0, (contract.code, buy, sell, price, quantity))
            after = low, high
        return fills

    def refresh(self, orders):
        for order in sorted(orders, key=lambda order: order.rank):
            if order.remaining and not order.shown:
                self.stamp(order, order.delta)


def require(condition):
    if not condition:
        raise Rejected
