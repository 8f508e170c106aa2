"""The exchange takes orders out of the books (2.8.1), or cancels an auction with them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.console_facts import MeasureTaken
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.records import AnyOrder, Auction, ContinuousOrder, Order
from emporion_exchange.core.state import State
from emporion_shared.console import MEASURES
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Block


def auction_cancellation(auction: Auction, reason: str | Text) -> list[Fact]:
    """It used no capacity, so all that was left passes to the next market (5.14(3), (4))."""
    day, market = auction.rules.day, auction.rules.market
    words = text(
        "{market} {day} is cancelled, and so are its orders. Reason: {reason}",
        market=market, day=day, reason=reason,
    )  # fmt: skip
    note = Note("auction_cancelled", words, "5.14(2)")
    notice = facts.NoticeSent(day, audiences.EVERYONE, "warning", note)
    return [facts.AuctionCancelled(day, market, note), notice]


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
            effects = trial.effects()
        made.append(facts.BooksChanged(when, effects, cancelled=tuple(ids), cause=cause))
    return made, len(going)


def removing(
    state: State, orders: Iterable[AnyOrder], barred_by: Callable[[AnyOrder], MeasureTaken | None]
) -> tuple[list[Fact], int]:
    """2.8.1(2)(a), (4): those that a measure bars, with one notice for each owner."""
    falling: defaultdict[str, list[tuple[AnyOrder, MeasureTaken]]] = defaultdict(list)
    for order in orders:
        if measure := barred_by(order):
            falling[order.placed.participant].append((order, measure))
    made: list[Fact] = []
    total = 0
    for participant, own in falling.items():
        measure = own[0][1]
        why = text("{measure}: {reason}", measure=MEASURES[measure.kind], reason=measure.reason)
        cause = Note("barred", why, "2.8.1(2)")
        cancelled, count = cancelling(state, (order for order, _ in own), cause)
        words = text(
            "Your orders that the exchange has cancelled: {count}. {cause}", count=count, cause=why
        )
        told = [audiences.of_participant(participant)]
        made += cancelled + notices.to_all_of(state, told, "warning", replace(cause, text=words))
        total += count
    return made, total
