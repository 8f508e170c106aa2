"""Batch matching (5.10.4(12)): resting orders that have come within each other's reach."""

from operator import attrgetter
from typing import NamedTuple

from emporion_exchange.continuous.book import Order
from emporion_exchange.continuous.crossings import Pair
from emporion_exchange.continuous.effects import Fill
from emporion_exchange.continuous.market import Market
from emporion_shared.contracts import Contract
from emporion_shared.units import Price, Quantity, divide_rounded

_by_rank = attrgetter("rank")


class _Match(NamedTuple):
    buy: str
    sell: str
    buy_limit: Price
    sell_limit: Price
    quantity: Quantity


def match_batch(market: Market) -> list[Fill]:
    """5.10.4(12)(c): contract by contract, and again while trades free more capacity."""
    fills: list[Fill] = []
    while made := _one_pass(market):
        fills += made
    market.stirred.clear()
    return fills


def _one_pass(market: Market) -> list[Fill]:
    fills: list[Fill] = []
    for contract in sorted(market.crossings.contracts(), key=_sequence):
        quarters = contract.quarters
        if not market.stirred.isdisjoint(quarters) and not market.is_paused(quarters):
            fills += _match_contract(market, contract)
    return fills


def _sequence(contract: Contract) -> tuple[int, int, int]:
    """The longest first, then the earliest, then hours before half-hours."""
    return -contract.duration, (contract.first - 1) * contract.minutes, -contract.minutes


def _match_contract(market: Market, contract: Contract) -> list[Fill]:
    matches: list[_Match] = []
    traded: set[Order] = set()
    while pairs := market.crossings.matchable(contract, market.grid):
        pair = min(pairs, key=_precedence)
        matches.append(_trade(market, *pair))
        traded.update(pair)
    for order in sorted(traded, key=_by_rank):
        if order.remaining and not order.shown:  # an iceberg that traded past its slice
            market.renew(order)
    return [
        Fill(contract.code, match.buy, match.sell, _round_price(matched[-1]), match.quantity)
        for matched in _rounds(matches)
        for match in matched
    ]


def _precedence(pair: Pair) -> tuple[int, ...]:
    """The widest spread, then the oldest order, then the older partner."""
    buy, sell = pair
    return sell.price - buy.price, *sorted((buy.rank, sell.rank))


def _trade(market: Market, buy: Order, sell: Order) -> _Match:
    quantity = min(_stake(buy), _stake(sell))
    if buy.zone != sell.zone:
        quantity = market.allocate(buy.book, sell.zone, buy.zone, quantity)
    match = _Match(buy.id, sell.id, buy.price, sell.price, quantity)
    for order in sorted((buy, sell), key=_by_rank):
        market.touch(order)
        order.remaining -= quantity
        order.shown = max(0, order.shown - quantity)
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
