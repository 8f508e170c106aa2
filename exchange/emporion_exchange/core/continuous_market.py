"""One day's continuous market: the engine, whose order is whose, the tape and its figures.

The engine also keeps the day's borders, so that auctions and continuous trades share one net flow.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime

from emporion_exchange.continuous.effects import BorderQuantity, Effects, Fill, OrderState
from emporion_exchange.continuous.engine import Engine
from emporion_exchange.core import facts
from emporion_exchange.core.console_facts import TradeCancelled
from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import OfferPlaced, Stamp, Trade
from emporion_exchange.core.records import ContinuousOrder, Holdings
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_count
from emporion_shared.messages.orders import Status
from emporion_shared.units import Price, Quantity
from emporion_shared.valuation import offer_valuation


@dataclass(frozen=True, slots=True)
class Print:
    number: int
    time: datetime
    fill: Fill
    buy_zone: str
    sell_zone: str
    cancels: int | None = None


@dataclass(slots=True)
class Deal:
    buy: Trade
    sell: Trade
    time: datetime
    prints: dict[str, int]  # its number on each zone's tape
    cancelled: bool = False


@dataclass(slots=True)
class Figures:
    last: Price
    high: Price
    low: Price
    volume: Quantity = 0
    turnover: int = 0  # price × quantity

    def add(self, fill: Fill) -> None:
        self.last = fill.price
        self.high, self.low = max(self.high, fill.price), min(self.low, fill.price)
        self.volume += fill.quantity
        self.turnover += fill.price * fill.quantity


def claim_of(placed: OfferPlaced, price: Price, quantity: Quantity) -> Claim:
    side, contract = placed.offer.side, Contract.parse(placed.offer.contract)
    return Claim(
        placed.id, placed.day, CONTINUOUS, contract.minutes, placed.entity, side,
        dict.fromkeys(contract.quarters, quantity),
        offer_valuation(side, price, quantity, contract.duration),
    )  # fmt: skip


class ContinuousMarket:
    def __init__(self, day: date, holdings: defaultdict[str, Holdings]) -> None:
        self.day = day
        self.rules: ContinuousRules | None = None  # if the day has continuous trading
        self.opened = False
        self.engine = Engine(0, 0)
        self.borders: list[tuple[str, str]] = []
        self.orders: dict[str, ContinuousOrder] = {}
        self.open_orders: defaultdict[str, dict[str, ContinuousOrder]] = defaultdict(dict)
        self.tapes: defaultdict[str, list[Print]] = defaultdict(list)  # by zone
        self.figures: defaultdict[str, dict[str, Figures]] = defaultdict(dict)  # zone, contract
        self.deals: dict[str, Deal] = {}  # by the buyer's trade
        self._holdings = holdings
        self._expiries: list[tuple[datetime, str]] = []
        self._last_rank = 0

    def begin(self, rules: ContinuousRules) -> None:
        """Before the borders are offered."""
        self.rules, self.engine = rules, Engine(rules.min_price, rules.max_price)

    def deactivation(self, order_ids: Iterable[str]) -> facts.BooksChanged:
        with self.engine.trial() as trial:
            for order_id in order_ids:
                self.engine.deactivate(order_id)
            return facts.BooksChanged(self.day, trial.effects())

    def flows(self) -> dict[tuple[str, str], list[Quantity]]:
        every = range(1, mtu_count(self.day, 15) + 1)
        return {ends: [self.engine.flow(*ends, q) for q in every] for ends in self.borders}

    def add_flows(self, flows: Iterable[BorderQuantity]) -> None:
        """An auction's flows, netted with all that ran before."""
        added: Counter[tuple[str, str, int]] = Counter()
        for source, sink, quarter, quantity in flows:
            first, second = sorted((source, sink))
            added[first, second, quarter] += quantity if source == first else -quantity
        net = [BorderQuantity(*key, self.engine.flow(*key) + more) for key, more in added.items()]
        self.engine.apply(Effects(self._last_rank, flows=tuple(net)))

    def next_expiry(self) -> datetime | None:
        while self._expiries and not self.orders[self._expiries[0][1]].live:
            heapq.heappop(self._expiries)
        return self._expiries[0][0] if self._expiries else None

    def expired_by(self, now: datetime) -> list[str]:
        """5.5(3): at its contract's gate, or earlier if it is good till a date."""
        due, places = [], [0]
        while places:  # the heap's top is read without changing it, as a decision must
            place = places.pop()
            if place < len(self._expiries) and self._expiries[place][0] <= now:
                due.append(self._expiries[place])
                places += [2 * place + 1, 2 * place + 2]
        return [order_id for _, order_id in sorted(due) if self.orders[order_id].live]

    def apply(self, fact: facts.ContinuousFact, stamp: Stamp) -> None:
        match fact:
            case OfferPlaced():
                self._place(fact, stamp)
            case facts.OfferAmended():
                order = self.orders[fact.id]
                order.stamp, order.price, order.remaining = stamp, fact.price, fact.remaining
                order.on_behalf_of = None
            case TradeCancelled():
                self._cancel(fact, stamp.market_time)
            case facts.BooksChanged():
                self._change_books(fact, stamp.market_time)
                for order in map(self.orders.__getitem__, fact.cancelled):
                    order.note, own = fact.cause, self._holdings[order.placed.participant]
                    if fact.cause is None:
                        own.cancellations.append(stamp.market_time)
            case facts.ContinuousOpened():
                self.opened = True
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")

    def _place(self, placed: OfferPlaced, stamp: Stamp) -> None:
        assert self.rules
        offer, holdings = placed.offer, self._holdings[placed.participant]
        order = self.orders[placed.id] = ContinuousOrder(placed, stamp, offer.price, offer.quantity)
        self.open_orders[placed.participant][placed.id] = order
        holdings.orders.append(order)
        holdings.live_orders += 1
        gate = self.rules.closes(Contract.parse(offer.contract))
        heapq.heappush(self._expiries, (min(gate, offer.valid_until or gate), placed.id))

    def _change_books(self, changed: facts.BooksChanged, time: datetime) -> None:
        effects = changed.effects
        self.engine.apply(effects)
        self._last_rank = effects.last_rank
        if effects.offered:
            offered = ((each.source, each.sink) for each in effects.offered)
            self.borders = list(dict.fromkeys((*self.borders, *offered)))
        for trade in changed.trades:
            order = self.orders[trade.order_id]
            order.executed += trade.quantity
            order.remaining -= trade.quantity
            self._holdings[trade.participant].add_trade(order, trade, time)
        for fill, buy, sell in zip(
            effects.fills, changed.trades[::2], changed.trades[1::2], strict=True
        ):
            self.deals[buy.id] = Deal(buy, sell, time, self._print(fill, time))
        for state in effects.orders:
            self._update(self.orders[state.id], state)
        endings = dict.fromkeys(changed.cancelled, Status.CANCELLED)
        endings |= dict.fromkeys(changed.expired, Status.EXPIRED)
        for order in map(self.orders.__getitem__, effects.closed):
            usual = Status.KILLED if order.remaining else Status.EXECUTED
            self._close(order, endings.get(order.placed.id, usual))

    def _update(self, order: ContinuousOrder, state: OrderState) -> None:
        """An inactive order ties nothing up; it is validated again when it is activated."""
        order.price, order.remaining, order.shown = state.price, state.remaining, state.shown
        order.status = Status.ACTIVE if state.active else Status.INACTIVE
        claim = claim_of(order.placed, state.price, state.remaining) if state.active else None
        self._set_claim(order, claim)

    def _close(self, order: ContinuousOrder, status: Status) -> None:
        order.status, order.shown = status, 0
        self._set_claim(order, None)
        del self.open_orders[order.placed.participant][order.placed.id]
        self._holdings[order.placed.participant].live_orders -= 1

    def _set_claim(self, order: ContinuousOrder, claim: Claim | None) -> None:
        self._holdings[order.placed.participant].set_claim(order, claim)
        order.version += 1

    def _print(self, fill: Fill, time: datetime) -> dict[str, int]:
        zones = self.orders[fill.buy].placed.zone, self.orders[fill.sell].placed.zone
        for zone in dict.fromkeys(zones):
            self.tapes[zone].append(Print(len(self.tapes[zone]) + 1, time, fill, *zones))
            self._count(zone, fill)
        return {zone: len(self.tapes[zone]) for zone in zones}

    def _count(self, zone: str, fill: Fill) -> None:
        first = Figures(fill.price, fill.price, fill.price)
        self.figures[zone].setdefault(fill.contract, first).add(fill)

    def _cancel(self, fact: TradeCancelled, time: datetime) -> None:
        deal = self.deals[fact.reversals[0].cancels or ""]
        deal.cancelled = True
        for reversal in fact.reversals:
            order = self.orders[reversal.order_id]
            order.executed += reversal.quantity
            if order.status is Status.EXECUTED and not order.executed:
                order.status = Status.CANCELLED
            self._holdings[reversal.participant].add_trade(order, reversal, time)
        for zone, number in deal.prints.items():
            tape = self.tapes[zone]
            printed = tape[number - 1]
            tape.append(replace(printed, number=len(tape) + 1, time=time, cancels=number))
            void = {n for each in tape if each.cancels for n in (each.number, each.cancels)}
            del self.figures[zone][printed.fill.contract]
            for each in tape:
                if each.fill.contract == printed.fill.contract and each.number not in void:
                    self._count(zone, each.fill)
