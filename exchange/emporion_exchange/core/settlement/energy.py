"""Energy (4.4.3, 5.13), and what the house ships between zones.

Each zone's settlement account faces that zone's trades. Shipping buys a border's flow in one zone
and sells it in the other, and the difference is congestion rent. What is then left is rounding.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from emporion_exchange.core.accounts import balances_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Trade
from emporion_exchange.core.ledger_facts import Account, Transfer
from emporion_exchange.core.records import Order, quarters_of
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.settlement import Kind, book_of
from emporion_shared.units import Money, money_text, price_text, quantity_text, worth


class _Group(NamedTuple):
    participant: str
    member: str
    zone: str


def energy_transfers(day: Day) -> Iterator[Transfer]:
    groups = _grouped(day)
    for market in (*day.auctions, CONTINUOUS):
        made = [_energy(market, *group) for group in groups[market].items()]
        made += _continuous_shipping(day) if market == CONTINUOUS else _shipping(day, market)
        yield from made
        for account, left in balances_of(made).items():
            if account.name == "settlement" and left:
                yield Transfer(Kind.ROUNDING, market, _house("rounding", market), account, left)


def _grouped(day: Day) -> defaultdict[str, defaultdict[_Group, list[Trade]]]:
    groups: defaultdict[str, defaultdict[_Group, list[Trade]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for participant in sorted(day.holdings):
        for trade, _ in day.holdings[participant].trades:
            order = day.order(trade.order_id)
            assert order
            market = order.placed.market if isinstance(order, Order) else CONTINUOUS
            member = trade.clearing_member or participant
            groups[market][_Group(participant, member, order.placed.zone)].append(trade)
    return groups


def _energy(market: str, group: _Group, trades: list[Trade]) -> Transfer:
    def energy(side: Side) -> int:
        return sum(t.quantity * 15 * len(quarters_of(t)) for t in trades if t.side is side)

    return Transfer(
        Kind.ENERGY, market, Account.of(market, group.member, group.participant),
        _house("settlement", market, group.zone), sum(trade.amount for trade in trades),
        zone=group.zone, sold=energy(Side.SELL), bought=energy(Side.BUY),
    )  # fmt: skip


def _shipping(day: Day, market: str) -> Iterator[Transfer]:
    auction = day.auctions[market]
    if auction.result is None or not auction.phase.reached(Phase.FINAL):
        return
    prices, minutes = auction.result.prices, auction.rules.mtu_minutes
    for link in auction.result.flows:
        paid = received = 0
        working = []
        for mtu, flow in link.quantities.items():
            here, there = (prices[zone].get(mtu, 0) for zone in (link.source, link.sink))
            cost, income = worth(here, flow, minutes), worth(there, flow, minutes)
            paid, received = paid + cost, received + income
            if income != cost:
                words = text(
                    "MTU {mtu}: {flow} MW from {low} to {high} €/MWh gives {amount} €",
                    mtu=mtu, flow=quantity_text(flow), low=price_text(here),
                    high=price_text(there), amount=money_text(income - cost),
                )  # fmt: skip
                working.append(words)
        yield from _shipped(market, link.source, link.sink, paid, received, tuple(working))


def _continuous_shipping(day: Day) -> Iterator[Transfer]:
    """Both sides have one price, so there is no rent."""
    orders = day.continuous.orders
    amounts: defaultdict[tuple[str, str], Money] = defaultdict(int)
    for deal in day.continuous.deals.values():
        source, sink = (orders[side.order_id].placed.zone for side in (deal.sell, deal.buy))
        if source != sink and not deal.cancelled:
            amounts[source, sink] += deal.sell.amount
    for (source, sink), amount in sorted(amounts.items()):
        yield from _shipped(CONTINUOUS, source, sink, amount, amount, ())


def _shipped(
    market: str, source: str, sink: str, paid: Money, received: Money, working: tuple[Text, ...]
) -> Iterator[Transfer]:
    shipping = _house("shipping", market)
    memo = text("From {source} to {sink}", source=source, sink=sink)
    for zone, amount in ((source, -paid), (sink, received)):
        if amount:
            settlement = _house("settlement", market, zone)
            yield Transfer(Kind.SHIPPING, market, shipping, settlement, amount, memo)
    if rent := received - paid:
        account = _house("congestion_rent", market)
        yield Transfer(Kind.CONGESTION_RENT, market, account, shipping, rent, memo, working)


def _house(name: str, market: str, *holder: str) -> Account:
    return Account(name, book_of(market), holder)
