"""Final prices of any day. Of an ended day only a few facts are read, since anyone may ask."""

from datetime import date
from functools import lru_cache

from emporion_exchange.core import facts
from emporion_exchange.core.console_facts import AuctionReopened
from emporion_exchange.core.state import State
from emporion_exchange.documents.prices import ZonePrices, final_prices
from emporion_exchange.storage.journal import Journal

ENDED_DAYS_KEPT = 400

_OF_AUCTIONS = (
    facts.DayListed, facts.AuctionListed, facts.PhaseReached, facts.AuctionDelayed,
    facts.AuctionCancelled, facts.AuctionSolved, AuctionReopened,
)  # fmt: skip


class PriceArchive:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._ended = lru_cache(ENDED_DAYS_KEPT)(self._read)

    def prices_on(self, state: State, day: date) -> list[ZonePrices]:
        return list(final_prices(state.days[day])) if day in state.days else self._ended(day)

    def _read(self, day: date) -> list[ZonePrices]:
        scratch = State()
        for fact, stamp in self._journal.read_kinds(day, _OF_AUCTIONS):
            scratch.apply(fact, stamp)
        return [prices for each in scratch.days.values() for prices in final_prices(each)]
