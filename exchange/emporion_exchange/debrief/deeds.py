"""What people did, read from the journal's facts: each deed is one of the required tasks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby

from emporion_exchange.core import facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import DayFact, Fact, OfferPlaced, OrderPlaced, Stamp
from emporion_exchange.core.request_facts import RequestReceived
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.continuous_orders import Execution
from emporion_shared.language import Text, text
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Block, Side
from emporion_shared.spans import spans_text
from emporion_shared.tables.inputs import BILATERAL_TRADES
from emporion_shared.units import price_text, quantity_text

Record = tuple[Fact, Stamp]
Days = Callable[[date], Day | None]  # slow for one that has ended
Found = Iterator[tuple[str, Text]]  # a task, and the evidence

_SIDES = {Side.BUY: text("buy"), Side.SELL: text("sell")}
_EXECUTIONS = {Execution.IOC: "ioc", Execution.FOK: "fok", Execution.AON: "continuous_block"}


@dataclass(frozen=True, slots=True)
class Deed:
    task: str
    time: datetime
    user: str
    company: str | None
    day: date
    evidence: Text


def deeds_in(state: State, records: Iterable[Record], day_of: Days) -> Iterator[Deed]:
    for stamp, together in groupby(records, lambda record: record[1]):
        command = [fact for fact, _ in together if isinstance(fact, DayFact)]
        for place, fact in enumerate(command):
            for task, evidence in _shown_by(state, day_of, command, place):
                time, company = stamp.market_time, stamp.participant
                yield Deed(task, time, stamp.actor, company, fact.day, evidence)


def _shown_by(state: State, day_of: Days, command: Sequence[DayFact], place: int) -> Found:
    match fact := command[place]:
        case OrderPlaced() if not (fact.made_from or fact.priority):
            if not (fact.status is Status.PENDING and fact.warning):  # it would fail validation
                yield from ((task, _order(state, fact)) for task in _auction_tasks(fact))
        case facts.OrderCancelled() if fact.cause is None and (day := day_of(fact.day)):
            placed = day.orders[fact.id].placed
            if not isinstance(placed.terms, Block):
                yield "cancel_curve", _order(state, placed)
        case OfferPlaced():
            yield from ((task, _offer(state, fact)) for task in _continuous_tasks(fact))
        case facts.OfferAmended():
            yield "amend", text(
                "Order {id} becomes {quantity} MW at {price} €/MWh",
                id=fact.id, quantity=quantity_text(fact.remaining), price=price_text(fact.price),
            )  # fmt: skip
        case facts.BooksChanged() if fact.cause is None:
            for task, order_id in _handled(fact, command, place):
                if day := day_of(fact.day):
                    yield task, _offer(state, day.continuous.orders[order_id].placed)
        case facts.Nominated() if any(fact.quantities.values()):
            yield "nominate", text(
                "{entity}, {day}: {quantities}",
                entity=state.entities[fact.entity].name, day=fact.day,
                quantities=spans_text(fact.quantities),
            )  # fmt: skip
        case facts.SeriesSet() if fact.key.table == BILATERAL_TRADES.name and any(fact.values):
            name = state.participants[fact.key.subject[1]].name
            yield "register", text("With {name}, for {day}", name=name, day=fact.day)
        case RequestReceived():
            yield "on_behalf", text("Request {id}", id=fact.id)


def _auction_tasks(placed: OrderPlaced) -> Iterator[str]:
    if isinstance(placed.terms, Block):
        yield "block"
    elif placed.version > 1:
        yield "change_curve"
    elif placed.market == DAY_AHEAD:
        yield "curve"
    if placed.market != DAY_AHEAD and placed.version == 1:
        yield "intraday_auction"


def _continuous_tasks(placed: OfferPlaced) -> Iterator[str]:
    offer = placed.offer
    if placed.linked:
        yield "linked"
    else:
        yield "iceberg" if offer.peak else _EXECUTIONS.get(offer.execution, "limit")
    if offer.valid_until:
        yield "gtd"


def _handled(
    changed: facts.BooksChanged, command: Sequence[DayFact], place: int
) -> Iterator[tuple[str, str]]:
    yield from (("cancel_continuous", order_id) for order_id in changed.cancelled)
    yield from (("activate", order_id) for order_id in changed.activated)
    # An amended order may have been inactive before, and a dropped line is nobody's deed.
    amended = set()
    for earlier in reversed(command[:place]):
        if not isinstance(earlier, facts.OfferAmended):
            break
        amended.add(earlier.id)
    later = (each for each in command[place + 1 :] if not isinstance(each, facts.BooksChanged))
    after = next(later, None)
    if not (isinstance(after, facts.NoticeSent) and after.note.code == "deactivated_on_disconnect"):
        idle = (order.id for order in changed.effects.orders if not order.active)
        yield from (("deactivate", order_id) for order_id in idle if order_id not in amended)


def _order(state: State, placed: OrderPlaced) -> Text:
    return text(
        "Order {id} in {market} for {entity}: {side} {quantities}",
        id=placed.id, market=placed.market, entity=state.entities[placed.entity].name,
        side=_SIDES[placed.terms.side], quantities=spans_text(placed.terms.quantities),
    )  # fmt: skip


def _offer(state: State, placed: OfferPlaced) -> Text:
    offer = placed.offer
    return text(
        "Order {id} for {entity}: {side} {quantity} MW of {contract} at {price} €/MWh",
        id=placed.id, entity=state.entities[placed.entity].name, side=_SIDES[offer.side],
        quantity=quantity_text(offer.quantity), contract=offer.contract,
        price=price_text(offer.price),
    )  # fmt: skip
