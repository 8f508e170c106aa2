"""What lies behind the public figures, with names, for the regulator (4.7(6), 5.15(6))."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime

from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import OfferPlaced, OrderPlaced
from emporion_exchange.core.records import Order, quarters_of
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Row, Sheet, sheet
from emporion_exchange.publications.tables import continuous
from emporion_exchange.publications.tables.before_auction import (
    forward_positions,
    nomination_orders,
)
from emporion_exchange.publications.tables.cells import SIDES, WHEN, group_of, thousandths, when
from emporion_exchange.publications.tables.schedules import finest_minutes
from emporion_exchange.publications.tables.summary import type_of
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import CET, mtu_count, quarters
from emporion_shared.language import text
from emporion_shared.orders import Curve, Side
from emporion_shared.refusals import Conflict
from emporion_shared.units import Price, Quantity

_WHO = "PARTICIPANT EIC ENTITY ZONE CLASSIFICATION"


def orders(state: State, day: Day, market: str) -> Sheet:
    if market == CONTINUOUS:
        columns = f"CONTRACT {WHEN} ORDER_TYPE EXECUTION UNITPRICE QUANTITY MATCHED_QUANTITY"
        rows = _offers(state, day)
    else:
        columns = f"{WHEN} ORDER_TYPE FIRST_PRICE LAST_PRICE QUANTITY MATCHED_QUANTITY"
        rows = _bids(state, day, market)
    return sheet("ORDERS_NAMED", f"{_WHO} SIDE_DESCR {columns} ORDER TIME", rows)


def _bids(state: State, day: Day, market: str) -> Iterator[Row]:
    """A row for each segment of a curve, and for each MTU of a block."""
    auction = day.auction(market)
    if auction.after is None or auction.result is None:
        raise Conflict("no_results_yet", text("That auction has no final results"), "4.7(6)")
    minutes = auction.rules.mtu_minutes
    for order in auction.book.values():
        placed, terms = order.placed, order.placed.terms
        parts: list[tuple[Row, Price, Price, Quantity, Quantity]] = []
        if isinstance(terms, Curve):
            period = when(day.date, minutes * terms.span, (terms.mtu - 1) // terms.span + 1)
            left = auction.result.curves[placed.id]
            for quantity, first, last in terms.segments:
                parts.append((period, first, last, quantity, min(left, quantity)))
                left -= min(left, quantity)
        else:
            accepted, price = auction.result.blocks[placed.id].quantities, terms.price
            parts += (
                (when(day.date, minutes, mtu), price, price, quantity, accepted.get(mtu, 0))
                for mtu, quantity in terms.quantities.items()
            )
        front, time = _owner(state, placed, terms.side), _time(order.stamp.market_time)
        for during, *figures in parts:
            yield *front, *during, type_of(terms), *map(thousandths, figures), placed.id, time


def _offers(state: State, day: Day) -> Iterator[Row]:
    for order in day.continuous.orders.values():
        placed, offer = order.placed, order.placed.offer
        contract = Contract.parse(offer.contract)
        yield (
            *_owner(state, placed, offer.side), contract.code,
            *continuous.delivery_of(day, contract), continuous.type_of(order),
            offer.execution.value,
            *map(thousandths, (order.price, continuous.offered(order), order.executed)),
            placed.id, _time(order.stamp.market_time),
        )  # fmt: skip


def trades(state: State, day: Day, market: str) -> Sheet:
    """A cancellation is a row of its own, with the quantity negated."""
    if market != CONTINUOUS:
        day.auction(market)
    rows: list[Row] = []
    for holdings in day.holdings.values():
        for trade, time in holdings.trades:
            order = day.order(trade.order_id)
            assert order
            if market == (order.placed.market if isinstance(order, Order) else CONTINUOUS):
                period: Row = when(day.date, trade.minutes, trade.mtu)
                if trade.contract:
                    period = continuous.delivery_of(day, Contract.parse(trade.contract))
                rows.append(
                    (
                        *_owner(state, order.placed, trade.side), *period, thousandths(trade.price),
                        thousandths(trade.quantity), trade.id, trade.order_id, _time(time),
                    )
                )  # fmt: skip
    return sheet("TRADES", f"{_WHO} SIDE_DESCR {WHEN} UNITPRICE QUANTITY TRADE ORDER TIME", rows)


def schedules(state: State, day: Day, _market: str) -> Sheet:
    """Of all trades so far. Sales are positive."""
    totals: defaultdict[tuple[str, str], list[Quantity]]
    totals = defaultdict(lambda: [0] * mtu_count(day.date, 15))
    for participant, holdings in day.holdings.items():
        for trade, _ in holdings.trades:
            order = day.order(trade.order_id)
            assert order
            series = totals[participant, order.placed.entity]
            for quarter in quarters_of(trade):
                series[quarter - 1] += trade.side.sign * trade.quantity
    minutes, rows = finest_minutes(day), []
    for (participant, entity), series in sorted(totals.items()):
        who = {side: _who(state, participant, entity, side) for side in Side}
        for mtu in range(1, mtu_count(day.date, minutes) + 1):
            sold = series[quarters(mtu, minutes).start - 1]
            front = who[Side.SELL if sold >= 0 else Side.BUY]
            rows.append((*front, *when(day.date, minutes, mtu), thousandths(sold)))
    return sheet("SCHEDULES", f"{_WHO} {WHEN} SCHEDULE_MW", rows)


def nominations(state: State, day: Day, _market: str) -> Sheet:
    minutes = day.profile.day_ahead.mtu_minutes
    rows = (
        (*_owner(state, p, p.terms.side), *when(day.date, minutes, mtu), thousandths(quantity))
        for p in nomination_orders(day)
        for mtu, quantity in p.terms.quantities.items()
    )
    return sheet("NOMINATIONS", f"{_WHO} SIDE_DESCR {WHEN} QUANTITY", rows)


def positions(state: State, day: Day, _market: str) -> Sheet:
    rows = (
        (
            each.participant.name, each.participant.eic, *when(day.date, each.minutes, mtu),
            thousandths(each.bilateral[mtu]), thousandths(each.exchange[mtu]),
        )
        for each in forward_positions(state, day)
        if each.exists
        for mtu in each.mtus
    )  # fmt: skip
    return sheet("POSITIONS", f"PARTICIPANT EIC {WHEN} POSITION_OTC POSITION_EXC", rows)


TABLES: dict[str, Callable[[State, Day, str], Sheet]] = {
    "Orders": orders,
    "Trades": trades,
    "Schedules": schedules,
    "Nominations": nominations,
    "Positions": positions,
}


def _owner(state: State, placed: OrderPlaced | OfferPlaced, side: Side) -> Row:
    return *_who(state, placed.participant, placed.entity, side), SIDES[side]


def _who(state: State, participant: str, entity: str, side: Side) -> Row:
    company, unit = state.participants[participant], state.entities[entity]
    return company.name, company.eic, unit.name, unit.zone, group_of(unit, side).classification


def _time(moment: datetime) -> str:
    return f"{moment.astimezone(CET):%Y-%m-%d %H:%M:%S}"
