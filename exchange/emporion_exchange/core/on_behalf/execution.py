"""What a request does if it is carried out now, under the participant's own limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from emporion_exchange.core import facts
from emporion_exchange.core.continuous_market import claim_of
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.on_behalf.wishes import resolved
from emporion_exchange.core.order_entry import submit
from emporion_exchange.core.request_facts import Line, Wishes
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_exchange.core.validation import Rehearsal
from emporion_shared.units import Money


@dataclass(frozen=True, slots=True)
class Outcome:
    facts: list[Fact]
    lines: list[Line]
    orders: int  # these two count for the commission
    subjects: int  # entities or counterparties in tables


def carried_out(state: State, trader: Caller, wishes: Wishes, now: datetime) -> Outcome:
    participant = trader.as_trader()
    submission, lines = resolved(state, participant, wishes)
    entered = submit(state, participant, submission, now)
    made, entities = list(entered.facts), 0
    for name, rows in wishes.tables.items():
        taken = keeper_of(name, state, trader, now).take(rows)
        entities += taken.answer
        # They come after the orders, whose ranks the state has not seen.
        made += [
            replace(f, rank=f.rank + len(lines)) if isinstance(f, facts.Nominated) else f
            for f in taken.facts
        ]
    placed = {fact.id: fact for fact in entered.facts if isinstance(fact, facts.OrderPlaced)}
    acted_on = set(_ids_in(entered.facts))
    done = [
        replace(line, order_id=key, status=placed[key].status, warning=placed[key].warning)
        if key in placed
        else replace(line, order_id=key, repeat=key not in acted_on)
        for line, key in zip(lines, entered.answer, strict=True)
    ]
    return Outcome(made, done, len(acted_on), entities)


def _ids_in(made: list[Fact]) -> Iterator[str]:
    for fact in made:
        match fact:
            case facts.OrderPlaced() | facts.OrderCancelled():
                yield fact.id
            case facts.OfferPlaced() | facts.OfferAmended():
                yield fact.id
            case facts.BooksChanged():
                yield from fact.cancelled


def money_after(state: State, participant: str, outcome: Outcome) -> Money:
    """Of the financial limit, with continuous orders at their own prices."""
    rehearsal = Rehearsal(state, participant)
    for line in outcome.lines:
        if line.action != "add" and (old := state.order(line.order_id or "")) and old.claim:
            rehearsal.remove(old.claim)
    for fact in outcome.facts:
        if isinstance(fact, facts.OrderPlaced):
            rehearsal.add(state.days[fact.day].claim_of(fact))
        elif isinstance(fact, facts.OfferPlaced):
            rehearsal.add(claim_of(fact, fact.offer.price, fact.offer.quantity))
        elif isinstance(fact, facts.OfferAmended):
            placed = state.days[fact.day].continuous.orders[fact.id].placed
            rehearsal.add(claim_of(placed, fact.price, fact.remaining))
    return rehearsal.money + sum(
        fact.valuation - (last.fact.valuation if last else 0)
        for fact in outcome.facts
        if isinstance(fact, facts.Nominated)
        for last in [
            state.days[fact.day].holdings[participant].nominations.get((fact.entity, fact.side))
        ]
    )
