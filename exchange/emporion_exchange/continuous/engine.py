"""The commands and queries of continuous trading, for one delivery day."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter

from emporion_exchange.continuous import checks
from emporion_exchange.continuous.batch import match_batch
from emporion_exchange.continuous.book import Order
from emporion_exchange.continuous.checks import Entry
from emporion_exchange.continuous.depth import Level, depth
from emporion_exchange.continuous.effects import BorderQuantity, Effects, Fill, OrderState
from emporion_exchange.continuous.market import SIGNS, Market, Savepoint, state_of
from emporion_exchange.continuous.regular import enter
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity


class Trial:
    def __init__(self, market: Market, savepoint: Savepoint) -> None:
        self._market = market
        self._savepoint = savepoint

    def effects(self) -> Effects:
        """All that the trial's commands have done so far."""
        if self._market.savepoint is not self._savepoint:
            raise RuntimeError("a trial's effects are read inside it, and outside any inner trial")
        return self._market.effects_since(self._savepoint)


class Engine:
    """A command gives the trades that it made, or raises a `Refusal` and changes nothing."""

    def __init__(self, min_price: Price, max_price: Price) -> None:
        self._market = Market(min_price, max_price)

    def submit(self, id: str, participant: str, entity: str, zone: str, offer: Offer) -> list[Fill]:
        market = self._market
        if checks.is_plain(market, id, offer):
            may_rest = True
        else:
            checks.check_entry(market, id, offer)
            if offer.execution == Execution.FOK:
                return self._fill_or_kill([(id, participant, entity, zone, offer)])
            may_rest = offer.execution != Execution.IOC
        fills = enter(market, market.admit(id, participant, entity, zone, offer), may_rest)
        return self._conclude(fills) if market.stirred or market.savepoint else fills

    def submit_linked(self, entries: Sequence[Entry]) -> list[Fill]:
        checks.check_linked(self._market, entries)
        return self._fill_or_kill(entries)

    def modify(
        self, id: str, price: Price | None = None, quantity: Quantity | None = None
    ) -> list[Fill]:
        """`quantity` is the new remaining quantity."""
        market = self._market
        order = checks.open_order(market, id)
        checks.check_amendment(market, order, price, quantity)
        price = order.price if price is None else price
        quantity = order.remaining if quantity is None else quantity
        keeps_rank = price == order.price and quantity <= order.remaining  # 5.10.4(15), (16)
        market.touch(order)
        market.lift(order)
        order.price, order.remaining, order.shown = price, quantity, min(order.shown, quantity)
        order.book = market.book(order.book.code, quantity)
        if not order.active:
            return []
        if not keeps_rank:
            return self._enter_again(order)
        market.rest(order)
        if order.book.size:  # a smaller block may have found its equal, or fit the capacity
            market.stirred.update(order.book.quarters)
        return self._conclude([])

    def cancel(self, id: str) -> None:
        market = self._market
        order = checks.open_order(market, id)
        market.touch(order)
        market.close(order)

    def deactivate(self, id: str) -> None:
        order = checks.open_order(self._market, id)
        checks.check_active(order)
        self._market.touch(order)
        self._market.lift(order)
        order.active = False

    def activate(self, id: str) -> list[Fill]:
        order = checks.open_order(self._market, id)
        checks.check_inactive(order)
        self._market.touch(order)
        order.active = True
        return self._enter_again(order)

    def set_capacity(
        self, source: str, sink: str, quantities: Mapping[int, Quantity]
    ) -> list[Fill]:
        """Set the capacity offered in these quarters. The flows already made are kept."""
        return self.set_capacities({(source, sink): quantities})

    def set_capacities(
        self, borders: Mapping[tuple[str, str], Mapping[int, Quantity]]
    ) -> list[Fill]:
        for ends, quantities in borders.items():
            checks.check_capacity(*ends, quantities)
        offered = [
            BorderQuantity(*ends, *each) for ends, by in borders.items() for each in by.items()
        ]
        self._market.grid = self._market.grid.updated(offered)
        self._market.stirred.update(each.quarter for each in offered)
        return self._conclude([])

    def carry(self, source: str, sink: str, quarters: range, quantity: Quantity) -> bool:
        """A flow without a trade, which undoes a cancelled one. False if it does not fit."""
        market = self._market
        if market.grid.reach(source, sink, quarters) < quantity:
            return False
        if source != sink:
            market.grid = market.grid.carrying(source, sink, quarters, quantity)
            market.stirred.update(quarters)
        self._conclude([])
        return True

    def set_paused(self, quarters: frozenset[int]) -> list[Fill]:
        """Contracts that touch these quarters take orders but match nothing; all others trade."""
        for quarter in quarters:
            checks.check_quarter(quarter)
        self._market.stirred.update(self._market.paused - quarters)
        self._market.paused = frozenset(quarters)
        return self._conclude([])

    @contextmanager
    def trial(self) -> Iterator[Trial]:
        """Run any commands; on leaving, the engine is exactly as before. Trials may nest."""
        savepoint = self._market.save()
        try:
            yield Trial(self._market, savepoint)
        finally:
            self._market.roll_back(savepoint)

    def apply(self, effects: Effects) -> None:
        """Set the outcome of a trial that began in the present state. Nothing is matched."""
        self._market.apply(effects)

    def order(self, id: str) -> OrderState | None:
        order = self._market.orders.get(id)
        return state_of(order) if order else None

    def orders(self) -> list[OrderState]:
        """The open orders, inactive ones included, the oldest first."""
        return sorted(map(state_of, self._market.orders.values()), key=attrgetter("rank"))

    def depth(self, zone: str, contract_code: str, side: Side, most: int) -> list[Level]:
        """The best levels of one side, seen from a zone. A block is a level by itself."""
        return depth(self._market, zone, Contract.parse(contract_code), SIGNS[side], most)

    def contracts(self) -> list[str]:
        """The codes of the contracts in which orders rest."""
        books = self._market.books
        return sorted(code for code in books if any(b.has_orders() for b in books[code].values()))

    @property
    def paused(self) -> frozenset[int]:
        return self._market.paused

    def offered(self, source: str, sink: str, quarter: int) -> Quantity:
        checks.check_quarter(quarter)
        return self._market.grid.offered(source, sink, quarter)

    def flow(self, source: str, sink: str, quarter: int) -> Quantity:
        """The net flow over one border; negative if it runs from sink to source."""
        checks.check_quarter(quarter)
        return self._market.grid.flow(source, sink, quarter)

    def available(self, source: str, sink: str, quarter: int) -> Quantity:
        """What is offered on one border less its net flow, and never below zero."""
        return max(0, self.offered(source, sink, quarter) - self.flow(source, sink, quarter))

    def _enter_again(self, order: Order) -> list[Fill]:
        return self._conclude(enter(self._market, order, may_rest=True))

    def _fill_or_kill(self, entries: Sequence[Entry]) -> list[Fill]:
        """5.5(1)(b), 5.5(2)(b): all fill in the order given, or only their ids are used up."""
        market = self._market
        savepoint, filled = market.save(), False
        fills: list[Fill] = []
        try:
            for entry in entries:
                order = market.admit(*entry)
                fills += enter(market, order, may_rest=False)
                if order.remaining:
                    return []
            filled = True
        finally:
            if filled:
                market.keep(savepoint)
            else:
                market.roll_back(savepoint)
                for entry in entries:
                    market.close(market.admit(*entry))
        return self._conclude(fills)

    def _conclude(self, fills: list[Fill]) -> list[Fill]:
        """5.10.4(12): batch matching follows whatever may have left resting orders matchable."""
        market = self._market
        if market.stirred:
            fills += match_batch(market)
        if market.savepoint:
            market.savepoint.fills += fills
        return fills
