"""Continuous trading's market data, as seen from one zone."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from emporion_shared.messages.continuous import Book, Border, Print


class MarketView:
    def __init__(self, zone: str | None) -> None:
        self.zone = zone
        self.books: defaultdict[date, dict[str, Book]] = defaultdict(dict)
        self.tapes: defaultdict[date, list[Print]] = defaultdict(list)
        self._printed = Counter[date]()
        self.borders: defaultdict[date, dict[tuple[str, str], Border]] = defaultdict(dict)

    def take(self, topic: str, items: Sequence[Any]) -> None:
        for item in items:
            if topic == "books":
                self.books[item.day][item.contract] = item
            elif topic == "borders":
                self.borders[item.day][item.source, item.sink] = item
            elif item.number == self._printed[item.day] + 1:  # a snapshot and a push may overlap
                self._printed[item.day] += 1
                tape = self.tapes[item.day]
                if item.cancels:
                    tape[:] = [each for each in tape if each.number != item.cancels]
                else:
                    tape.append(item)

    def book(self, day: date, contract: str) -> Book:
        return self.books[day].get(contract) or Book(day=day, contract=contract, bids=[], asks=[])


def market_price(book: Book) -> Decimal | None:
    """The middle of the spread, or else the last trade."""
    return (book.bids[0][0] + book.asks[0][0]) / 2 if book.bids and book.asks else book.last
