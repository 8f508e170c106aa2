"""Every step in the lives of one participant's orders and trades, from the day's history."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from emporion_exchange.core import facts
from emporion_exchange.core.console_facts import TradeCancelled
from emporion_exchange.core.facts import DayFact, Note, OfferPlaced, OrderPlaced, Stamp, Trade
from emporion_exchange.core.request_facts import EnteredOnBehalf
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Offer
from emporion_shared.orders import Block, Terms
from emporion_shared.units import Quantity


class Action(StrEnum):
    NEW = "N"
    MODIFIED = "M"
    CANCELLED = "C"


class Standing(StrEnum):
    ACTIVE = "ACT"
    PARTLY_MATCHED = "PMA"
    MATCHED = "MAC"
    SUSPENDED = "SUS"
    WITHDRAWN = "WIT"
    EXPIRED = "EXP"
    REJECTED = "OTH"


@dataclass(slots=True)
class OrderStep:
    placed: OrderPlaced | OfferPlaced
    terms: Terms | Offer  # as of this step; an offer has what is still open of it
    entered: datetime
    time: datetime
    trader: str | None  # none if nobody of the participant entered it
    action: Action = Action.NEW
    standing: Standing = Standing.ACTIVE
    hidden: Quantity = 0
    on_behalf: bool = False
    cause: str | None = None  # a code, if it was not the trader's wish
    family: list[str] = field(default_factory=list)  # its exclusive group, or all linked legs
    parent: str | None = None

    @property
    def market(self) -> str:
        return self.placed.market if isinstance(self.placed, OrderPlaced) else CONTINUOUS


@dataclass(frozen=True, slots=True)
class TradeStep:
    trade: Trade
    order: OrderStep
    deal: str  # the same for both sides of a continuous trade
    executed: datetime
    time: datetime
    action: Action = Action.NEW
    aggressor: bool | None = None


class Lifecycle:
    def __init__(self, participant: str, is_own_user: Callable[[str], bool]) -> None:
        self.orders: list[OrderStep] = []
        self.trades: list[TradeStep] = []
        self._participant, self._is_own_user = participant, is_own_user
        self._live: dict[str, OrderStep] = {}
        self._entries: dict[str, int] = {}  # by order, where its last entry or amendment stands
        self._deals: dict[str, TradeStep] = {}
        self._legs: list[str] = []
        self._moved: set[str] = set()  # anyone's, since the books last changed
        self._new_blocks: list[OrderStep] = []
        self._stamp = Stamp(datetime.min)  # noqa: DTZ901

    def follow(self, history: Iterable[tuple[DayFact, Stamp]]) -> "Lifecycle":
        for fact, stamp in history:
            if self._new_blocks and (stamp != self._stamp or not isinstance(fact, OrderPlaced)):
                self._link_blocks()
            self._stamp = stamp
            self._take(fact)
        self._link_blocks()
        return self

    def _take(self, fact: DayFact) -> None:
        match fact:
            case OrderPlaced() if fact.participant == self._participant:
                step = self._enter(fact, fact.terms)
                self._new_blocks += [step] if isinstance(fact.terms, Block) else []
            case OfferPlaced():
                self._moved.add(fact.id)
                if fact.participant == self._participant:
                    step = self._enter(fact, fact.offer)
                    if fact.linked:
                        step.family = self._legs
                        self._legs.append(fact.id)
            case facts.OfferAmended():
                self._moved.add(fact.id)
                if (last := self._live.get(fact.id)) and isinstance(last.terms, Offer):
                    offer = replace(last.terms, price=fact.price, quantity=fact.remaining)
                    self._enter(last.placed, offer)
            case facts.OrderAdjusted() if fact.id in self._live:
                if fact.terms != self._live[fact.id].terms:
                    self._step(fact.id, Standing.ACTIVE, fact.note).terms = fact.terms
            case facts.OrderCancelled() if fact.id in self._live:
                self._end(fact.id, Standing.WITHDRAWN, fact.cause)
            case facts.OrderRejected() if fact.id in self._live:
                self._end(fact.id, Standing.REJECTED, fact.cause)
            case facts.AuctionCancelled():
                for order_id in self._live_in(fact.market):
                    self._end(order_id, Standing.WITHDRAWN, fact.cause)
            case facts.TradesMade():
                self._clear(fact)
            case facts.BooksChanged():
                self._change_books(fact)
            case TradeCancelled():
                for made in filter(
                    None, (self._deals.get(r.cancels or "") for r in fact.reversals)
                ):
                    time = self._stamp.market_time
                    self.trades.append(replace(made, time=time, action=Action.CANCELLED))
            case EnteredOnBehalf():
                self._credit(fact)

    def _enter(self, placed: OrderPlaced | OfferPlaced, terms: Terms | Offer) -> OrderStep:
        time, actor = self._stamp.market_time, self._stamp.actor
        step = OrderStep(placed, terms, time, time, actor if self._is_own_user(actor) else None)
        if last := self._live.get(placed.id):
            step.action, step.entered = Action.MODIFIED, last.entered
            if last.standing is Standing.SUSPENDED:
                step.standing = last.standing
        if isinstance(terms, Offer) and terms.peak:
            step.hidden = max(terms.quantity - terms.peak, 0)
        self._entries[placed.id], self._live[placed.id] = len(self.orders), step
        self.orders.append(step)
        return step

    def _step(self, order_id: str, standing: Standing, cause: Note | None = None) -> OrderStep:
        step = self._live[order_id] = replace(
            self._live[order_id], time=self._stamp.market_time, action=Action.MODIFIED,
            standing=standing, cause=cause.code if cause else None,
        )  # fmt: skip
        self.orders.append(step)
        return step

    def _end(self, order_id: str, standing: Standing, cause: Note | None = None) -> OrderStep:
        step = self._step(order_id, standing, cause)
        del self._live[order_id]
        if standing is not Standing.MATCHED:
            step.action = Action.CANCELLED
        if standing is Standing.WITHDRAWN and not cause and self._is_own_user(self._stamp.actor):
            step.trader, step.on_behalf = self._stamp.actor, False
        return step

    def _live_in(self, market: str) -> list[str]:
        return [order_id for order_id, step in self._live.items() if step.market == market]

    def _trade(self, trade: Trade, deal: str, aggressor: bool | None = None) -> None:
        time, order = self._stamp.market_time, self._live[trade.order_id]
        step = self._deals[trade.id] = TradeStep(
            trade, order, deal, time, time, aggressor=aggressor
        )
        self.trades.append(step)

    def _clear(self, made: facts.TradesMade) -> None:
        executed = dict.fromkeys(self._live_in(made.market), 0)
        for trade in made.trades:
            if trade.order_id in executed:
                executed[trade.order_id] += trade.quantity
                self._trade(trade, trade.id)
        for order_id, quantity in executed.items():
            terms = self._live[order_id].terms
            assert not isinstance(terms, Offer)
            if quantity == sum(terms.quantities.values()):
                self._end(order_id, Standing.MATCHED)
            elif quantity:
                self._end(order_id, Standing.PARTLY_MATCHED).action = Action.MODIFIED
            else:
                self._end(order_id, Standing.EXPIRED)

    def _change_books(self, changed: facts.BooksChanged) -> None:
        filled = self._fill(changed)
        for state in changed.effects.orders:
            if (last := self._live.get(state.id)) and isinstance(last.terms, Offer):
                was_active = last.standing is not Standing.SUSPENDED
                if state.id in filled or state.active != was_active:
                    matched = Standing.PARTLY_MATCHED if state.id in filled else Standing.ACTIVE
                    step = self._step(state.id, matched if state.active else Standing.SUSPENDED)
                    step.terms = replace(last.terms, price=state.price, quantity=state.remaining)
                    step.hidden = state.remaining - state.shown if state.peak else 0
        for order_id in changed.effects.closed:
            if order_id in self._live:
                self._close(order_id, filled.get(order_id, 0), changed)
        self._moved, self._legs = set(), []

    def _fill(self, changed: facts.BooksChanged) -> dict[str, Quantity]:
        """A trade that new capacity or a batch brings about has no aggressor."""
        filled: dict[str, Quantity] = {}
        moved = self._moved.union(changed.activated)
        for buy, sell in zip(changed.trades[::2], changed.trades[1::2], strict=True):
            for own, other in ((buy, sell), (sell, buy)):
                if own.participant == self._participant:
                    filled[own.order_id] = filled.get(own.order_id, 0) + own.quantity
                    came = own.order_id in moved
                    self._trade(own, buy.id, None if came == (other.order_id in moved) else came)
        return filled

    def _close(self, order_id: str, filled: Quantity, changed: facts.BooksChanged) -> None:
        offer = self._live[order_id].terms
        assert isinstance(offer, Offer)
        if filled >= offer.quantity:
            self._end(order_id, Standing.MATCHED)
            return
        if filled:
            step = self._step(order_id, Standing.PARTLY_MATCHED)
            step.terms = replace(offer, quantity=offer.quantity - filled)
            step.hidden = min(step.hidden, offer.quantity - filled)
        if order_id in changed.cancelled:
            self._end(order_id, Standing.WITHDRAWN, changed.cause)
        elif order_id in changed.expired:
            self._end(order_id, Standing.EXPIRED)
        else:
            self._end(order_id, Standing.WITHDRAWN).cause = "killed"

    def _credit(self, entered: EnteredOnBehalf) -> None:
        """The staff typed these in, but the trader who asked for them decided."""
        firsts = {i: self._entries[i] for i in entered.order_ids if i in self._entries}
        for index in range(min(firsts.values(), default=len(self.orders)), len(self.orders)):
            step = self.orders[index]
            if index >= firsts.get(step.placed.id, len(self.orders)):
                step.trader, step.on_behalf = entered.trader, True

    def _link_blocks(self) -> None:
        """Blocks name each other, and a batch may hold a child before its parent."""
        if not self._new_blocks:
            return
        ids: dict[tuple[str, str | None], str] = {}
        groups: dict[tuple[str, str | None], list[str]] = {}
        for order_id, step in self._live.items():
            if isinstance(step.terms, Block):
                ids[step.market, step.terms.name] = order_id
                groups.setdefault((step.market, step.terms.exclusive_group), []).append(order_id)
        for step in self._new_blocks:
            assert isinstance(step.terms, Block)
            step.parent = ids.get((step.market, step.terms.parent))
            if step.terms.exclusive_group:
                step.family = groups.get((step.market, step.terms.exclusive_group), [])
        self._new_blocks = []
