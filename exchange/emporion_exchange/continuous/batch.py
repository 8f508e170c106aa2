"""Batch matching (5.10.4(12)): resting orders that have come within each other's reach."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from emporion_exchange.continuous.book import BUY, SELL, Book, Order, Queue
from emporion_exchange.continuous.effects import Fill
from emporion_exchange.continuous.market import Market
from emporion_shared.contracts import Contract
from emporion_shared.units import Price, Quantity, divide_rounded

_by_rank = attrgetter("rank")


class _Pair(NamedTuple):
    buy: Order
    sell: Order
    room: Quantity


class _Match(NamedTuple):
    buy: str
    sell: str
    buy_limit: Price
    sell_limit: Price
    quantity: Quantity


def match_batch(market: Market) -> list[Fill]:
    """5.10.4(12)(c): contract by contract, and again while trades free more capacity."""
    fills: list[Fill] = []
    while made := [fill for books in _contracts(market) for fill in _match_contract(market, books)]:
        fills += made
    market.stirred.clear()
    return fills


def _contracts(market: Market) -> Iterator[list[Book]]:
    """The books of each contract that may have a pair: the longest first, then the earliest."""
    crossed: dict[Contract, list[Book]] = {}
    for book in market.maybe_crossed:
        crossed.setdefault(book.contract, []).append(book)
    for contract in sorted(crossed, key=_sequence):
        books = crossed[contract]
        if not market.stirred.isdisjoint(books[0].quarters) and not market.is_paused(books[0]):
            market.maybe_crossed.difference_update(book for book in books if not book.is_crossed())
            yield [book for book in books if book in market.maybe_crossed]


def _sequence(contract: Contract) -> tuple[int, int, int]:
    return -contract.duration, (contract.first - 1) * contract.minutes, -contract.minutes


def _match_contract(market: Market, books: list[Book]) -> Iterator[Fill]:
    matches: list[_Match] = []
    traded: set[Order] = set()
    while pair := min(_pairs(market, books), key=_precedence, default=None):
        matches.append(_trade(market, pair))
        traded.update((pair.buy, pair.sell))
    for order in sorted(traded, key=_by_rank):
        if order.remaining and not order.shown:
            market.renew(order)
    for matched in _rounds(matches):
        price = _round_price(matched[-1])
        for match in matched:
            yield Fill(books[0].code, match.buy, match.sell, price, match.quantity)


def _pairs(market: Market, books: list[Book]) -> Iterator[_Pair]:
    """Matchable pairs, among them the best between any two zones."""
    for book in books:
        for sink, buys in book.queues[BUY].items():
            for source, sells in book.queues[SELL].items():
                for buy, sell in _leaders(buys, sells):
                    if buy.price >= sell.price and (room := market.room(book, source, sink)):
                        yield _Pair(buy, sell, room)


def _leaders(buys: Queue, sells: Queue) -> Iterator[tuple[Order, Order]]:
    """5.10.4(17): the two best orders or, if one owner has both, each with the best stranger."""
    if (buy := buys.best()) and (sell := sells.best()):
        if buy.owner != sell.owner:
            yield buy, sell
        elif buy.price >= sell.price:
            if other_sell := sells.best(but_not=buy.owner):
                yield buy, other_sell
            if other_buy := buys.best(but_not=sell.owner):
                yield other_buy, sell


def _precedence(pair: _Pair) -> tuple[int, ...]:
    """The widest spread, then the oldest order, then the older partner."""
    return pair.sell.price - pair.buy.price, *sorted((pair.buy.rank, pair.sell.rank))


def _trade(market: Market, pair: _Pair) -> _Match:
    buy, sell, room = pair
    match = _Match(buy.id, sell.id, buy.price, sell.price, min(_stake(buy), _stake(sell), room))
    if buy.zone != sell.zone:
        market.allocate(buy.book, sell.zone, buy.zone, match.quantity)
    for order in sorted((buy, sell), key=_by_rank):
        market.touch(order)
        order.remaining -= match.quantity
        order.shown = max(0, order.shown - match.quantity)
        if not order.remaining:
            market.close(order)
        elif order.peak_delta and not order.shown:
            market.renew(order)
    return match


def _stake(order: Order) -> Quantity:
    """5.10.4(12)(b): an iceberg takes part slice by slice only if it has a price delta."""
    return order.shown if order.peak_delta else order.remaining


def _rounds(matches: list[_Match]) -> list[list[_Match]]:
    """A round ends before a pair whose limits do not lie within those of the pair before."""
    rounds: list[list[_Match]] = []
    for match in matches:
        if rounds and _lies_within(match, rounds[-1][-1]):
            rounds[-1].append(match)
        else:
            rounds.append([match])
    return rounds


def _lies_within(match: _Match, before: _Match) -> bool:
    return before.sell_limit <= match.sell_limit and match.buy_limit <= before.buy_limit


def _round_price(last: _Match) -> Price:
    """5.10.4(12)(a): the mean of the limits of the round's last pair."""
    return divide_rounded(last.buy_limit + last.sell_limit, 2)
