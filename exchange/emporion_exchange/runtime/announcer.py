"""Turns committed facts into pushes: what each audience may know of what has changed."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import partial

from pydantic import BaseModel

from emporion_exchange.core import audiences, console_facts, facts, outage_facts
from emporion_exchange.core.class_facts import ClassSet
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import DayFact, Stamp
from emporion_exchange.core.request_facts import RequestFact
from emporion_exchange.core.state import State
from emporion_exchange.runtime.feeds import Feeds
from emporion_exchange.runtime.table_news import changed_tables
from emporion_exchange.storage.journal import Record
from emporion_exchange.views import market, orders
from emporion_exchange.views.continuous import continuous_view
from emporion_exchange.views.requests import request_view
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.messages.market import Clock
from emporion_shared.messages.tables import TableChange
from emporion_shared.registry import Role

View = Callable[[], BaseModel]


def announce(state: State, records: list[Record], feeds: Feeds, clock: Callable[[], Clock]) -> None:
    news = _News(state, feeds, clock)
    for fact, stamp in records:
        if isinstance(fact, DayFact):
            if day := state.days.get(fact.day):
                news.add(day, fact, stamp)
        elif isinstance(fact, facts.ClockSet | console_facts.TradingSuspended | ClassSet):
            news.add_clock()
        elif isinstance(fact, facts.LimitSet):
            news.add_limit(fact.participant)
        for participant in state.accounts.holders_in(fact):
            news.add_limit(participant)
        for table, audience in changed_tables(state, fact):
            news.add_table(table, audience)
    news.push()


class _News:
    """Each thing is pushed once, as it is after the whole commit."""

    def __init__(self, state: State, feeds: Feeds, clock: Callable[[], Clock]) -> None:
        self._state, self._feeds, self._clock = state, feeds, clock
        self._views: defaultdict[tuple[str, str], dict[Hashable, View]] = defaultdict(dict)

    def add(self, day: Day, fact: DayFact, stamp: Stamp) -> None:
        match fact:
            case (
                facts.OrderPlaced()
                | facts.OrderCancelled()
                | facts.OrderRejected()
                | facts.OrderAdjusted()
            ):
                self._add_order(day, fact.id)
            case facts.OrdersValidated():
                for order_id in fact.ids:
                    self._add_order(day, order_id)
            case facts.TradesMade():
                for order_id in day.auctions[fact.market].book:
                    self._add_order(day, order_id)
                self._add_trades(day, fact.trades, stamp)
            case facts.BooksChanged():
                for order_id in (
                    *(state.id for state in fact.effects.orders),
                    *fact.effects.closed,
                ):
                    self._add_order(day, order_id)
                self._add_trades(day, fact.trades, stamp)
                if fact.effects.paused is not None:
                    self._add_continuous(day)
            case facts.ContinuousListed() | facts.ContinuousOpened():
                self._add_continuous(day)
            case facts.AuctionCancelled():
                for order_id, order in day.orders.items():
                    if order.note is fact.cause:
                        self._add_order(day, order_id)
                self._add_auction(day, fact.market)
            case facts.AuctionDelayed() | console_facts.AuctionReopened():
                self._add_auction(day, fact.market)
                self._add_open_requests()
            case outage_facts.GatesHeld() | outage_facts.GateLetClose():
                for name in day.auctions:
                    self._add_auction(day, name)
            case console_facts.ResultsJudged():
                self._add_auction(day, fact.market)
            case (
                console_facts.ForwardGatesMoved()
                | console_facts.FallbackDeclared()
                | console_facts.FallbackEnded()
                | console_facts.Decoupled()
            ):
                self._add_auction(day, DAY_AHEAD)
                self._add_open_requests()
            case console_facts.TradeCancelled():
                self._add_trades(day, fact.reversals, stamp)
                for reversal in fact.reversals:
                    self._add_order(day, reversal.order_id)
            case facts.AuctionListed():
                self._add_auction(day, fact.rules.market)
            case (
                facts.PhaseReached()
                | facts.AuctionSolved()
                | facts.AuctionFailed()
                | facts.RunOrdered()
            ):
                self._add_auction(day, fact.market)
            case facts.NoticeSent():
                notice = next(n for n in reversed(day.notices[fact.audience]) if n.sent is fact)
                self._add(
                    fact.audience, "messages", notice.id, partial(market.message_view, notice)
                )
            case facts.Nominated():
                self.add_limit(fact.participant)
            case RequestFact():
                self._add_request(day, fact.id)

    def add_clock(self) -> None:
        self._add(audiences.EVERYONE, "clock", None, self._clock)

    def add_limit(self, participant: str) -> None:
        view = partial(market.limit_view, self._state, participant)
        self._add(audiences.of_participant(participant), "limit", None, view)

    def add_table(self, table: str, audience: str) -> None:
        self._add(audience, "tables", table, partial(TableChange, table=table))

    def push(self) -> None:
        for (audience, kind), views in self._views.items():
            self._feeds.open(audience).push(kind, [view() for view in views.values()])

    def _add(self, audience: str, kind: str, key: Hashable, view: View) -> None:
        if self._feeds.find(audience):
            self._views[audience, kind][key] = view

    def _add_order(self, day: Day, order_id: str) -> None:
        order = day.order(order_id)
        assert order
        audience = audiences.of_participant(order.placed.participant)
        if self._feeds.find(audience):
            self._add(
                audience, "orders", order_id, partial(orders.order_view, self._state, day, order)
            )
            self.add_limit(order.placed.participant)

    def _add_trades(self, day: Day, trades: tuple[facts.Trade, ...], stamp: Stamp) -> None:
        for trade in trades:
            view = partial(orders.trade_view, day, trade, stamp.market_time)
            self._add(audiences.of_participant(trade.participant), "trades", trade.id, view)

    def _add_continuous(self, day: Day) -> None:
        self._add(audiences.EVERYONE, "continuous", day.date, partial(continuous_view, day))

    def _add_auction(self, day: Day, name: str) -> None:
        self.add_clock()
        view = partial(market.auction_view, self._state, day, day.auctions[name])
        self._add(audiences.EVERYONE, "auctions", (day.date, name), view)

    def _add_open_requests(self) -> None:
        """Their gates may have moved."""
        for day in self._state.days.values():
            for request_id in day.open_requests:
                self._add_request(day, request_id)

    def _add_request(self, day: Day, request_id: str) -> None:
        request = day.requests[request_id]
        view = partial(request_view, self._state, request)
        self._add(audiences.of_role(Role.ON_BEHALF), "requests", request_id, view)
        self._add(
            audiences.of_participant(request.received.participant), "requests", request_id, view
        )
