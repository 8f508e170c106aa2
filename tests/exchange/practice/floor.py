"""One delivery day on the real solver and engine, with nothing of the exchange around them."""

from collections import Counter
from datetime import date, timedelta
from functools import cache
from itertools import count

from emporion_exchange.auction.book import Book, Entry, Link
from emporion_exchange.auction.solver import clear
from emporion_exchange.continuous.engine import Engine
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.delivery import DayTime, mtu_count, mtu_start
from emporion_shared.order_checks import check_terms
from emporion_shared.orders import Bid, Block, Curve, Segment, Side
from emporion_shared.participation import priority_category, usual_sides
from tests.exchange.practice.markets import day_ahead_bids, rules_of, world_of

LIMIT = 9_999_000
GATE = timedelta(hours=1)

_shared_world = cache(world_of)


@cache
def _after_day_ahead(day, seed, profile):
    floor = Floor(day, seed, profile)
    floor.clear(floor.day_ahead_rules, day_ahead_bids(floor.morning))
    return floor


class Floor:
    """It is the robots' sight too. An order beyond its margin fails an assertion."""

    def __init__(self, day=date(2026, 6, 10), seed=1, profile="rulebook", world=None):
        self.day, self.world = day, world or _shared_world(profile, seed)
        self._story = day, seed, profile
        self.day_ahead_rules = rules_of(day, profile)
        self.now = DayTime.parse("D-1 09:00").on(day)
        self.morning = self.world.morning(day)
        self.entities, self.borders = self.morning.state.entities, self.morning.borders()
        fed = self.morning.sight
        self.available, self.bounds, self.forward = fed.available, fed.bounds, fed.forward
        self.intraday_rights = fed.intraday_rights
        self.quarters = range(1, mtu_count(day, 15) + 1)
        lengths = (60, 30, 15) if self.day_ahead_rules.mtu_minutes == 15 else (60, 30)
        periods = [Contract(m, n, n) for m in lengths for n in range(1, mtu_count(day, m) + 1)]
        self._periods = sorted(periods, key=lambda contract: contract.quarters.start)
        self.engine, self._ids = Engine(-LIMIT, LIMIT), count(1)
        self.positions, self.cash, self.flows = Counter(), Counter(), Counter()
        self.prices, self._last, self._ends = {}, {}, {}
        self.orders, self.fills = {}, []
        self._survey()
        self._offer_capacity()

    def sold(self, entity, quarter):
        return self.positions[entity, quarter]

    def room(self, entity, side, quarter):
        registered = self.entities[entity]
        limit = registered.capacity if side in usual_sides(registered.kind) else 0
        used = side.sign * self.sold(entity, quarter) + self._live[entity, side, quarter]
        return None if limit is None else limit - used

    def auction_price(self, zone, quarter):
        return self.prices.get((zone, quarter))

    def contracts(self):
        return [contract for contract in self._periods if self._closure(contract) > self.now]

    def depth(self, zone, contract, side, most):
        return self.engine.depth(zone, contract, side, most)

    def last_price(self, zone, contract):
        return self._last.get((zone, contract))

    def open_orders(self, participant):
        return self._open.get(participant, [])

    def at(self, time):
        self.now = DayTime.parse(time).on(self.day)
        return self

    def rules(self, market="CRIDA1", from_noon=False, order_types=("curve", "block")):
        minutes = self.day_ahead_rules.mtu_minutes
        first = mtu_count(self.day, minutes) - 12 * 60 // minutes + 1 if from_noon else 1
        return AuctionRules(market, self.day, minutes, -LIMIT, LIMIT, order_types, 50, first)

    def day_ahead(self):
        cleared = _after_day_ahead(*self._story)
        self.positions, self.flows = cleared.positions.copy(), cleared.flows.copy()
        self.prices = cleared.prices.copy()
        self._offer_capacity()
        return self

    def intraday_auction(self, rules):
        bids = list(self._priority_bids(rules))
        bids += [bid for own in self.world.intraday_bids(rules, self).values() for bid in own]
        self.clear(rules, bids)
        return bids

    def _priority_bids(self, rules):
        for filing in self.world.priority_orders(rules, self):
            for (key,), sides in filing.subjects.items():
                entity = self.entities[key]
                kind = priority_category(
                    entity, self.morning.state.participants[entity.participant]
                )
                for side, limit in ((Side.SELL, rules.min_price), (Side.BUY, rules.max_price)):
                    for mtu, size in enumerate(sides[side], 1):
                        if size:
                            segments = (Segment(size, limit, limit),)
                            yield Bid(key, Curve(side, mtu, segments, priority=kind))

    def clear(self, rules, entered):
        def quarters(mtu):
            return Contract(rules.mtu_minutes, mtu, mtu).quarters

        bids = {f"b{next(self._ids)}": bid for bid in entered}
        for bid in bids.values() if rules.market != "DAM" else ():
            check_terms(bid.terms, rules)
            for mtu, quantity in bid.terms.quantities.items():
                self._claim(bid.entity, bid.terms.side, quarters(mtu), quantity)
        bids = {getattr(bid.terms, "name", key): bid for key, bid in bids.items()}
        entries = [
            Entry(key, rank, self.entities[bid.entity].zone, bid.terms)
            for rank, (key, bid) in enumerate(bids.items(), 1)
        ]
        links = tuple(
            Link(*b, {m: min(self._left(b, quarters(m))) for m in rules.mtus}) for b in self.borders
        )
        zones = tuple(dict.fromkeys(entity.zone for entity in self.entities.values()))
        curves = tuple(entry for entry in entries if isinstance(entry.terms, Curve))
        blocks = tuple(entry for entry in entries if isinstance(entry.terms, Block))
        result = clear(Book(rules, zones, links, curves, blocks))
        accepted = {k: dict.fromkeys(bids[k].terms.quantities, q) for k, q in result.curves.items()}
        accepted |= {key: block.quantities for key, block in result.blocks.items()}
        for key, by_mtu in accepted.items():
            entity, side = bids[key].entity, bids[key].terms.side
            zone = self.entities[entity].zone
            for mtu, quantity in by_mtu.items():
                for quarter in quarters(mtu) if quantity else ():
                    self.positions[entity, quarter] += side.sign * quantity
                    self.prices[zone, quarter] = result.prices[zone][mtu]
        for link in result.flows:
            for mtu, quantity in link.quantities.items():
                for quarter in quarters(mtu):
                    self.flows[link.source, link.sink, quarter] += quantity
                    self.flows[link.sink, link.source, quarter] -= quantity
        self._offer_capacity()
        self._survey()

    def turn(self, seconds):
        since, self.now = self.now, self.now + timedelta(seconds=seconds)
        for own in self._open.values():
            for order in own:
                if self._ends[order.id] <= self.now:
                    self.engine.cancel(order.id)
        self._survey()
        moves = self.world.moves(self, since)
        for move in moves:
            own = {order.id for order in self.open_orders(move.participant)}
            assert own.issuperset(move.cancel)
            for entity, offer in move.add:
                assert self.entities[entity].participant == move.participant
                assert offer.price % 10 == 0
                assert self.now < (offer.valid_until or self._closure(offer.contract))
                quarters = Contract.parse(offer.contract).quarters
                self._claim(entity, offer.side, quarters, offer.quantity)
        for move in moves:
            for key in filter(self.engine.order, move.cancel):
                self.engine.cancel(key)
            for entity, offer in move.add:
                self._submit(entity, offer)
        self._survey()
        return moves

    def run_until(self, time, seconds=900):
        while self.now < DayTime.parse(time).on(self.day):
            self.turn(seconds)

    def send(self, entity, side, contract, price, quantity, **terms):
        """A person's order. Gives its id."""
        key = self._submit(entity, Offer(side, contract, price, quantity, **terms))
        self._survey()
        return key

    def spread(self, contract, zone="GR"):
        ask, bid = (self.depth(zone, contract, side, 1)[0].price for side in (Side.SELL, Side.BUY))
        return ask - bid

    def _submit(self, entity, offer):
        key, owner = f"o{next(self._ids)}", self.entities[entity]
        self.orders[key] = entity, offer
        self._ends[key] = offer.valid_until or self._closure(offer.contract)
        self._book(self.engine.submit(key, owner.participant, entity, owner.zone, offer))
        return key

    def _book(self, fills):
        self.fills += fills
        for fill in fills:
            for key, sign in ((fill.sell, 1), (fill.buy, -1)):
                entity = self.orders[key][0]
                self._last[self.entities[entity].zone, fill.contract] = fill.price
                for quarter in Contract.parse(fill.contract).quarters:
                    self.positions[entity, quarter] += sign * fill.quantity
                    self.cash[entity] += sign * fill.quantity * fill.price / 4e6

    def _claim(self, entity, side, quarters, quantity):
        for quarter in quarters:
            room = self.room(entity, side, quarter)
            assert room is None or quantity <= room, (entity, side, quarter)
            self._live[entity, side, quarter] += quantity

    def _survey(self):
        self._live, self._open = Counter(), {}
        for order in self.engine.orders():
            self._open.setdefault(order.participant, []).append(order)
            for quarter in Contract.parse(order.contract).quarters:
                self._live[order.entity, order.side, quarter] += order.remaining

    def _closure(self, contract):
        contract = Contract.parse(contract) if isinstance(contract, str) else contract
        return mtu_start(self.day, 15, contract.quarters.start) - GATE

    def _left(self, border, quarters):
        used = (self.flows[*border, q] + self.engine.flow(*border, q) for q in quarters)
        return [max(0, self.borders[border] - flow) for flow in used]

    def _offer_capacity(self):
        for ends, capacity in self.borders.items():
            left = {q: max(0, capacity - self.flows[*ends, q]) for q in self.quarters}
            self._book(self.engine.set_capacity(*ends, left))
