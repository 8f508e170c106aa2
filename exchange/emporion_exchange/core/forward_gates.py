"""What the exchange does at the gates of Tables B-1 and B-2 (6.8, 4.1.3.2(9))."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from emporion_exchange.core import audiences, charges, facts
from emporion_exchange.core.auction_entry import priority_order
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.forward import ByMtu, Position
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Context
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.orders import Side
from emporion_shared.registry import Admission, EntityKind
from emporion_shared.spans import spans_text

_CATEGORIES = {EntityKind.INTERCONNECTION: "lt_ptr", EntityKind.LOSSES: "losses"}


def _close_registration(state: State, day: Day, _now: datetime) -> list[Fact]:
    """Table B-1: everyone with a position is told of it."""
    made: list[Fact] = [facts.DeadlinePassed(day.date, "registration_closes")]
    for position in _positions(state, day):
        if position.exists:
            words = text(
                "Your forward position for {day} is fixed. {position}. Nominate it by {time}",
                day=day.date, position=_both_sides(position.owed),
                time=moment_text(day.forward_gates.nominations_close),
            )  # fmt: skip
            made.append(_notice(position, "info", Note("position_fixed", words, "6.4")))
        for trade in position.trades:
            if not trade.counts:
                words = text(
                    "The bilateral trade with {name} for {day} does not count: the two sides did "
                    "not register the same quantities",
                    name=state.participants[trade.counterparty].name, day=day.date,
                )  # fmt: skip
                made.append(_notice(position, "warning", Note("trade_unmatched", words, "6.3(2)")))
    return made


def _close_nominations(state: State, day: Day, _now: datetime) -> list[Fact]:
    """6.8(1): a confirmation, or what is left and half an hour to nominate it."""
    made: list[Fact] = []
    short: list[str] = []
    for position in filter(lambda each: each.exists, _positions(state, day)):
        if any(any(position.left(side).values()) for side in Side):
            short.append(position.participant.id)
            words = text(
                "Your nominations for {day} do not cover your position. {left}. You have until "
                "{time}",
                day=day.date, left=_both_sides(position.left),
                time=moment_text(day.forward_gates.extra_time_closes),
            )  # fmt: skip
            made.append(_notice(position, "warning", Note("nominations_short", words, "6.8(1)(b)")))
        else:
            words = text("Your nominations for {day} cover your position in full", day=day.date)
            made.append(_notice(position, "info", Note("nominations_cover", words, "6.8(1)(a)")))
    return [facts.DeadlinePassed(day.date, "nominations_close", tuple(short)), *made]


def _close_extra_time(state: State, day: Day, now: datetime) -> list[Fact]:
    made: list[Fact] = [facts.DeadlinePassed(day.date, "extra_time_closes")]
    ranks, excused = Counter[date](), "extra_time_closes" in day.holds.excused
    for position in _positions(state, day):
        made += _orders(Context(state, position.participant.id, now, ranks), position)
        if not excused:
            made += charges.levied(charges.for_mismatches(state, position))
    return made


GATES: dict[str, Callable[[State, Day, datetime], list[Fact]]] = {
    "registration_closes": _close_registration,
    "nominations_close": _close_nominations,
    "extra_time_closes": _close_extra_time,
}


def _orders(context: Context, position: Position) -> Iterator[Fact]:
    """Those from a nomination carry its time. Long-term rights are used, nominated or not."""
    day = position.day
    auction, holdings = day.auctions[DAY_AHEAD], day.holdings[context.participant]
    for side in Side:
        for entity in position.entities(side):
            category = _CATEGORIES.get(entity.kind, "forward")
            rights = position.most(entity, side) if category == "lt_ptr" else None
            for mtu, quantity in position.nominated(entity, side).items():
                order = partial(priority_order, context, auction, entity, category, side, mtu)
                if quantity:
                    rank = holdings.nominations[entity.id, side].fact.rank + mtu - 1
                    yield replace(order(quantity), made_from="nomination", rank=rank)
                if rights and rights[mtu] > quantity:
                    yield replace(order(rights[mtu] - quantity), made_from="rights")


def _positions(state: State, day: Day) -> Iterator[Position]:
    for participant in state.participants.values():
        if participant.active and Admission.DAY_AHEAD in participant.markets:
            yield Position(state, day, participant.id)


def _both_sides(quantities: Callable[[Side], ByMtu]) -> Text:
    delivery, offtake = (spans_text(quantities(side)) for side in (Side.SELL, Side.BUY))
    return text("To deliver: {delivery}. To take: {offtake}", delivery=delivery, offtake=offtake)


def _notice(position: Position, level: str, note: Note) -> Fact:
    audience = audiences.of_participant(position.participant.id)
    return facts.NoticeSent(position.day.date, audience, level, note)
