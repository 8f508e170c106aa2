"""Where resting orders agree on a price, so that batch matching need look nowhere else."""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from emporion_exchange.continuous.book import BUY, SELL, Book, Order
from emporion_exchange.continuous.grid import Direction, Grid
from emporion_shared.contracts import Contract

Pair = tuple[Order, Order]  # a buy and a sell

_by_size = attrgetter("size")


class Crossings:
    """May hold books that are no longer crossed, and drops them when it next looks at them."""

    def __init__(self) -> None:
        self.unseen: set[Book] = set()  # an order has come to rest there since the last look
        self._books: dict[Contract, dict[Direction, list[Book]]] = {}  # the smallest size first

    def contracts(self) -> list[Contract]:
        unseen, self.unseen = self.unseen, set()  # a set that was once large stays slow to pop
        for book in unseen:
            for source in book.queues[SELL]:
                for sink in book.queues[BUY]:
                    if _leading_pairs(book, source, sink):
                        self._note(book, source, sink)
        return list(self._books)

    def matchable(self, contract: Contract, grid: Grid) -> list[Pair]:
        """Pairs that the capacity allows, among them the best between any two zones."""
        found: list[Pair] = []
        directions = self._books[contract]
        for (source, sink), books in list(directions.items()):
            if not (reach := grid.reach(source, sink, books[0].quarters)):
                continue
            for index in reversed(range(bisect_right(books, reach, key=_by_size))):
                if pairs := _leading_pairs(books[index], source, sink):
                    found += pairs
                else:
                    del books[index]
            if not books:
                del directions[source, sink]
        if not directions:
            del self._books[contract]
        return found

    def _note(self, book: Book, source: str, sink: str) -> None:
        books = self._books.setdefault(book.contract, {}).setdefault((source, sink), [])
        index = bisect_left(books, book.size, key=_by_size)
        if book not in books[index : index + 1]:
            books.insert(index, book)


def _leading_pairs(book: Book, source: str, sink: str) -> list[Pair]:
    """The two best orders or, if one owner has both, each with the best stranger (5.10.4(17))."""
    buys, sells = book.queues[BUY][sink], book.queues[SELL][source]
    buy, sell = buys.best(), sells.best()
    if not (buy and sell and buy.price >= sell.price):
        return []
    if buy.owner != sell.owner:
        return [(buy, sell)]
    pairs = (buy, sells.best(rival=buy)), (buys.best(rival=sell), sell)
    return [(buy, sell) for buy, sell in pairs if buy and sell and buy.price >= sell.price]
