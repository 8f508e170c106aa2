"""The exchange cancels an order (2.8.1), or a continuous trade (2.8.2)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import TradeCancelled
from emporion_exchange.core.continuous_entry import trades_of
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.records import AnyOrder, ContinuousOrder, Order
from emporion_exchange.core.state import State
from emporion_shared.console import GROUNDS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_start
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Block
from emporion_shared.refusals import Conflict, NotFound
from emporion_shared.registry import Role
from emporion_shared.units import price_text, quantity_text


def can_be_cancelled(state: State, order: AnyOrder) -> bool:
    if isinstance(order, ContinuousOrder):
        return order.live
    auction = state.days[order.placed.day].auctions[order.placed.market]
    return order.live and not auction.phase.reached(Phase.CLOSED)


def cancelling(state: State, orders: Iterable[AnyOrder], cause: Note) -> tuple[list[Fact], int]:
    """The facts, and how many orders go. A block takes its descendants with it."""
    going = {order.placed.id: order for order in orders}
    unchecked = [order for order in going.values() if isinstance(order, Order)]
    while unchecked:
        placed = unchecked.pop().placed
        if isinstance(placed.terms, Block):
            day = state.days[placed.day]
            for key, block in day.auctions[placed.market].blocks[placed.participant].items():
                if block.parent == placed.terms.name and key not in going:
                    unchecked.append(day.orders[key])
                    going[key] = day.orders[key]
    made: list[Fact] = []
    continuous: defaultdict[date, list[str]] = defaultdict(list)
    for key, order in going.items():
        if isinstance(order, Order):
            made.append(facts.OrderCancelled(order.placed.day, key, cause))
        else:
            continuous[order.placed.day].append(key)
    for when, ids in continuous.items():
        engine = state.days[when].continuous.engine
        with engine.trial() as trial:
            for key in ids:
                engine.cancel(key)
            made.append(facts.BooksChanged(when, trial.effects(), cancelled=tuple(ids)))
    return made, len(going)


def cancel_order(doing: Doing) -> None:
    if (order := doing.state.order(doing["id"])) is None:
        raise NotFound("unknown_order", text("There is no such order"), field="id")
    if not can_be_cancelled(doing.state, order):
        raise Conflict(
            "order_not_live",
            text("The order is no longer live, or its gate has closed"),
            "2.8.1(2)",
        )
    placed = order.placed
    cause = Note(
        "cancelled_by_exchange",
        text("Cancelled by the exchange: {reason}", reason=doing.reason),
        "2.8.1(2)",
    )
    made, count = cancelling(doing.state, [order], cause)
    doing.facts += made
    words = text(
        "The exchange has cancelled the order {id} for {entity} on {day}; orders in all, with any "
        "linked blocks: {count}. Reason: {reason}",
        id=placed.id, entity=doing.state.entities[placed.entity].name, day=placed.day, count=count,
        reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "2.8.1(4)", audiences.of_participant(placed.participant))


def cancel_trade(doing: Doing) -> None:
    """The capacity goes back by the route that a trade the other way would take."""
    state, day = doing.state, doing.state.day_in(doing["id"])
    deal = day.continuous.deals.get(doing["id"]) if day else None
    if day is None or deal is None:
        words = text("That is no continuous trade of an open day. An auction's trades are final")
        raise Conflict("trade_is_final", words, "2.8.2(1)", field="id")
    buy, sell, contract = deal.buy, deal.sell, Contract.parse(deal.buy.contract or "")
    if deal.cancelled or doing.now >= mtu_start(day.date, 15, contract.quarters[0]):
        raise Conflict(
            "trade_is_final",
            text("The trade is cancelled already, or its delivery has begun"),
            "2.8.2(2)",
        )
    engine, orders = day.continuous.engine, day.continuous.orders
    zones = orders[buy.order_id].placed.zone, orders[sell.order_id].placed.zone
    if engine.paused & set(contract.quarters) and zones[0] != zones[1]:
        words = text("An auction is clearing on that capacity; try again after its results")
        raise Conflict("not_feasible", words, "2.8.2(2)")
    with engine.trial() as trial:
        if not engine.carry(*zones, contract.quarters, buy.quantity):
            words = text(
                "Later trades rely on its flow, and the border could not carry them without it"
            )
            raise Conflict("not_feasible", words, "2.8.2(2)")
        effects = trial.effects()
    first, second = (
        replace(
            side, id=make_id(day.date, "T", day.trade_count + number), quantity=-side.quantity,
            amount=-side.amount, cancels=side.id,
        )
        for number, side in enumerate((buy, sell), 1)
    )  # fmt: skip
    doing.facts.append(TradeCancelled(day.date, (first, second)))
    doing.facts.append(facts.BooksChanged(day.date, effects, trades_of(day, effects, numbered=2)))
    doing.effects.append(
        text(
            "Both positions, their limits and the borders' capacity are set back. The orders do "
            "not return"
        )
    )
    if effects.fills:
        doing.effects.append(
            text("Trades that the freed capacity makes: {count}", count=len(effects.fills))
        )
    words = text(
        "The trade of {quantity} MW at {price} €/MWh in {contract} for {day} is cancelled. "
        "{ground}: {reason}",
        quantity=quantity_text(buy.quantity), price=price_text(buy.price), contract=contract.code,
        day=day.date, ground=GROUNDS[doing["ground"]], reason=doing.reason,
    )  # fmt: skip
    parties = (audiences.of_participant(side.participant) for side in (buy, sell))
    doing.tell(words, "2.8.2(5)", *parties, *notices.audiences_of(state, Role.CLEARING_HOUSE))
