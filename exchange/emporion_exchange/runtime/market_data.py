"""Each zone's feed of books, tape and borders. Books are coalesced; the tape never is."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from datetime import date

from emporion_exchange.continuous.effects import Effects
from emporion_exchange.core import audiences, facts
from emporion_exchange.core.console_facts import TradeCancelled
from emporion_exchange.core.day import Day
from emporion_exchange.core.state import State
from emporion_exchange.runtime.feeds import Feed, Feeds
from emporion_exchange.storage.journal import Record
from emporion_exchange.views.continuous import book_view, border_view, print_view
from emporion_shared.contracts import MOST_QUARTERS, Contract

SECONDS_COALESCED = 0.05


class MarketData:
    def __init__(self, state: Callable[[], State], feeds: Feeds) -> None:
        self._state, self._feeds = state, feeds
        self._contracts: defaultdict[date, set[str]] = defaultdict(set)
        self._quarters: defaultdict[date, set[int]] = defaultdict(set)  # whose flows changed
        self._fills: defaultdict[date, list[tuple[str, str]]] = defaultdict(list)
        self._timer: asyncio.TimerHandle | None = None

    def note(self, records: list[Record]) -> None:
        """After a commit. This only takes note, so that orders never wait for market data."""
        days = self._state().days
        for fact, _ in records:
            if isinstance(fact, facts.BooksChanged) and fact.day in days:
                self._note_effects(days[fact.day], fact.effects)
            elif isinstance(fact, TradeCancelled) and fact.day in days:
                orders = days[fact.day].continuous.orders
                buy, sell = (orders[side.order_id].placed for side in fact.reversals)
                self._contracts[fact.day].add(buy.offer.contract)
                self._fills[fact.day].append((buy.zone, sell.zone))
            elif isinstance(fact, facts.TradesMade):
                self._quarters[fact.day].update(range(1, MOST_QUARTERS + 1))
        if (self._contracts or self._quarters) and self._timer is None:
            delay = SECONDS_COALESCED + self._feeds.wait_for_a_turn
            self._timer = asyncio.get_running_loop().call_later(delay, self.flush)

    def flush(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None
        for day in self._state().days.values():
            if day.date in self._contracts or day.date in self._quarters:
                self._push_day(day)
        for noted in (self._contracts, self._quarters, self._fills):
            noted.clear()

    def _note_effects(self, day: Day, effects: Effects) -> None:
        orders, contracts = day.continuous.orders, self._contracts[day.date]
        contracts.update(state.contract for state in effects.orders)
        contracts.update(orders[order_id].placed.offer.contract for order_id in effects.closed)
        if effects.flows or effects.offered:
            changed = *effects.flows, *effects.offered
            self._quarters[day.date].update(each.quarter for each in changed)
        self._fills[day.date] += [
            (orders[fill.buy].placed.zone, orders[fill.sell].placed.zone) for fill in effects.fills
        ]

    def _push_day(self, day: Day) -> None:
        feeds = {z: f for z in day.profile.zones if (f := self._feeds.find(audiences.of_zone(z)))}
        if not feeds:
            return
        contracts, quarters = self._contracts[day.date], self._quarters[day.date]
        if quarters:  # what a zone sees of foreign orders is cut to the capacity
            resting = day.continuous.engine.contracts()
            contracts |= {c for c in resting if not quarters.isdisjoint(Contract.parse(c).quarters)}
        borders = [border_view(day, each) for each in day.continuous.borders] if quarters else []
        for zone, feed in feeds.items():
            self._push_tape(day, zone, feed)
            if contracts:
                feed.push("books", [book_view(day, zone, code) for code in sorted(contracts)])
            if borders:
                feed.push("borders", borders)

    def _push_tape(self, day: Day, zone: str, feed: Feed) -> None:
        if count := sum(zone in zones for zones in self._fills[day.date]):
            feed.push(
                "tape", [print_view(day, each) for each in day.continuous.tapes[zone][-count:]]
            )
