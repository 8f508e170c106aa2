"""A class, as its instructor and its trainees see it."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date

from emporion_exchange.core.class_gates import next_gate
from emporion_exchange.core.classroom import Trainee
from emporion_exchange.core.day import Day
from emporion_exchange.core.seating import classroom_of
from emporion_exchange.core.state import State
from emporion_exchange.views.market import limit_view
from emporion_exchange.views.positions import megawatts
from emporion_shared.delivery import mtu_count
from emporion_shared.language import Text, joined, text
from emporion_shared.messages import classroom
from emporion_shared.orders import Side
from emporion_shared.registry import Entity
from emporion_shared.registry_words import KINDS, TECHNOLOGIES
from emporion_shared.units import quantity_text


def company_views(state: State, playable: Iterable[str]) -> list[classroom.OpenCompany]:
    trainees = classroom_of(state).trainees.values()
    return [
        classroom.OpenCompany(
            id=key,
            name=state.participants[key].name,
            zone=state.entities_of(key)[0].zone,
            business=_business(state.entities_of(key)),
            trainees=[each.name for each in trainees if each.company == key],
        )
        for key in playable
    ]


def _business(entities: list[Entity]) -> Text:
    capacities = Counter[str]()
    for each in entities:
        capacities[each.technology or each.kind] += each.capacity or 0
    names = KINDS | TECHNOLOGIES
    sized = (
        text("{kind} {size} MW", kind=names[kind], size=quantity_text(kw)) if kw else names[kind]
        for kind, kw in capacities.items()
    )
    return joined(list(sized))


def gate_view(state: State) -> classroom.Gate | None:
    gate = next_gate(state)
    return classroom.Gate(what=gate.what, closes=gate.closes, stop=gate.stop) if gate else None


def trainee_views(state: State, connected: Collection[str]) -> list[classroom.Trainee]:
    gate, orders = next_gate(state), None
    if gate and gate.market:
        book = state.days[state.first_day].auctions[gate.market].book.values()
        orders = Counter(each.placed.participant for each in book if not each.placed.priority)
    return [
        classroom.Trainee(
            user=each.user,
            name=each.name,
            company=each.company,
            connected=each.user in connected,
            ready=gate is not None and each.ready_for == gate.closes,
            orders=None if orders is None else orders[each.company],
            limit=limit_view(state, each.company),
        )
        for each in classroom_of(state).trainees.values()
    ]


def own_view(state: State, own: Trainee) -> classroom.OwnPlace:
    gate, others = gate_view(state), classroom_of(state).trainees.values()
    return classroom.OwnPlace(
        name=own.name,
        team=[each.name for each in others if each.company == own.company and each is not own],
        gate=gate,
        ready=gate is not None and own.ready_for == gate.closes,
    )


def position_view(state: State, day: Day, company: str) -> classroom.Position:
    exposure, every = day.holdings[company].exposure, _quarters(day.date)
    holdings = [
        classroom.Holding(
            entity=each.name,
            sold=megawatts(exposure.traded(each.id, Side.SELL, quarter) for quarter in every),
            offered=megawatts(exposure.live(each.id, Side.SELL, quarter) for quarter in every),
            bid=megawatts(exposure.live(each.id, Side.BUY, quarter) for quarter in every),
        )
        for each in state.entities_of(company)
    ]
    return classroom.Position(day=day.date, holdings=holdings)


def _quarters(day: date) -> range:
    return range(1, mtu_count(day, 15) + 1)
