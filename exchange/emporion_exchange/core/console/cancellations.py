"""The exchange cancels an order (2.8.1), or a continuous trade (2.8.2)."""

from collections.abc import Iterator
from dataclasses import replace

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.console.doing import REGULATOR, Doing
from emporion_exchange.core.console_facts import TradeCancelled
from emporion_exchange.core.continuous_entry import trades_of
from emporion_exchange.core.continuous_market import Deal
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Note
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.margins import available
from emporion_exchange.core.records import quarters_of
from emporion_exchange.core.removals import can_be_cancelled, cancelling
from emporion_exchange.core.state import State
from emporion_shared.console import GROUNDS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_start
from emporion_shared.language import Text, text
from emporion_shared.participation import usual_sides
from emporion_shared.refusals import Conflict, NotFound
from emporion_shared.registry import Role
from emporion_shared.units import price_text, quantity_text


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
    doing.concerned = placed.participant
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
    doing.tell(words, "2.8.1(4)", audiences.of_participant(placed.participant), REGULATOR)


def cancel_trade(doing: Doing) -> None:
    """The capacity goes back by the route that a trade the other way would take."""
    state, day = doing.state, doing.state.day_in(doing["id"])
    deals = day.continuous.deals.values() if day else ()
    deal = next((each for each in deals if doing["id"] in (each.buy.id, each.sell.id)), None)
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
            "Trade {id}: {seller} sold ({sale}) to {buyer} ({purchase})",
            id=next(key for key, each in day.continuous.deals.items() if each is deal),
            seller=state.participants[sell.participant].name, sale=sell.id,
            buyer=state.participants[buy.participant].name, purchase=buy.id,
        )
    )  # fmt: skip
    doing.effects.append(
        text(
            "Both positions, their limits and the borders' capacity are set back. The orders do "
            "not return"
        )
    )
    doing.effects += _left_uncovered(state, day, deal)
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
    house = notices.audiences_of(state, Role.CLEARING_HOUSE)
    doing.tell(words, "2.8.2(5)", *parties, *house, REGULATOR)


def _left_uncovered(state: State, day: Day, deal: Deal) -> Iterator[Text]:
    """Later trades may have relied on this one. They stand, so the operator must know."""
    for trade in (deal.buy, deal.sell):
        entity = state.entities[day.continuous.orders[trade.order_id].placed.entity]
        exposure, sides = day.holdings[trade.participant].exposure, usual_sides(entity.kind)
        for quarter in quarters_of(trade):
            left = exposure.traded(entity.id, trade.side, quarter) - trade.quantity
            most = available(day.inputs, entity, quarter) if trade.side.opposite in sides else 0
            if most is not None and -left > most:
                yield text(
                    "Its other trades then leave {entity} with a position that it cannot deliver",
                    entity=entity.name,
                )
                break
