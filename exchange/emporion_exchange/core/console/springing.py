"""Events in a practice market, each announced as a participant would learn of it."""

from dataclasses import replace

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.capacities import with_consequences
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.event_facts import EventSprung
from emporion_exchange.core.facts import ROBOT, SeriesSet
from emporion_exchange.core.inputs import Key
from emporion_exchange.core.margins import available
from emporion_exchange.core.tables.rows import number
from emporion_shared.delivery import mtu_count, mtu_start, period_label
from emporion_shared.language import quoted, text
from emporion_shared.order_checks import MOST_QUANTITY
from emporion_shared.participation import WITH_AVAILABILITY
from emporion_shared.practice_events import (
    FORECASTS,
    LEAST_PERCENT,
    MOST_PERCENT,
    Event,
    Kind,
    quarters_in,
)
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.tables.inputs import AVAILABILITY, BORDERS, COMMITMENT
from emporion_shared.units import Quantity, money_text, quantity_text, to_quantity


def outage(doing: Doing) -> None:
    """The unit loses its commitment and reserves too, or it could not buy its schedule back."""
    unit, inputs = doing.state.entities.get(doing["unit"]), doing.day.inputs
    if unit is None or unit.kind not in WITH_AVAILABILITY or not unit.in_service:
        words = text("There is no unit {name}", name=quoted(doing["unit"]))
        raise NotFound("unknown_entity", words, field="unit")
    event = _of_day(doing, "outage", unit.id, _megawatts(doing, "available"))
    before = {quarter: available(inputs, unit, quarter) or 0 for quarter in event.quarters}
    if event.size >= max(before.values()):
        words = text(
            "It has only {most} MW in those hours", most=quantity_text(max(before.values()))
        )
        raise Refusal("no_outage", words, field="available")
    left = {quarter: min(size, event.size) for quarter, size in before.items()}
    sent = [_series(doing, Key(AVAILABILITY.name, (unit.id,), "available"), left)]
    sent += [
        _series(doing, key, dict.fromkeys(event.quarters, 0))
        for key, _ in inputs.of(COMMITMENT)
        if key.subject == (unit.id,)
    ]
    owned = [replace(each, participant=unit.participant) for each in sent]
    doing.facts += with_consequences(doing.state, owned)
    words = text(
        "Urgent market message: unplanned outage of {unit} on {day}, {hours} CET. Available: "
        "{left} of {capacity} MW",
        unit=unit.name, day=event.day, hours=_hours(doing, event), left=quantity_text(event.size),
        capacity=quantity_text(unit.capacity or 0),
    )  # fmt: skip
    doing.tell(words, "4.2.3.1(1)")
    _record(doing, event)


def forecast(doing: Doing) -> None:
    event = _of_day(doing, "forecast", doing["of"], _percent(doing, LEAST_PERCENT, MOST_PERCENT))
    words = text(
        "New forecast for {day}, {hours} CET. {subject}: {percent}%",
        day=event.day, hours=_hours(doing, event), subject=FORECASTS[event.subject],
        percent=f"{event.size:+}",
    )  # fmt: skip
    doing.tell(words, None)
    _record(doing, event)


def capacity_cut(doing: Doing) -> None:
    """A rise too, which may match orders that have waited on both sides of the border."""
    home, *abroad = doing.day.profile.zones
    borders = [f"{a}/{b}" for zone in abroad for a, b in ((zone, home), (home, zone))]
    if doing["border"] not in borders:
        words = text("There is no coupled border {name}", name=quoted(doing["border"]))
        raise NotFound("unknown_border", words, field="border")
    event = _of_day(doing, "capacity-cut", doing["border"], _megawatts(doing, "capacity"))
    ends = tuple(event.subject.split("/"))
    words = text(
        "The system operator now offers {capacity} MW on the border {border} for {day}, {hours} "
        "CET",
        capacity=quantity_text(event.size), border=" → ".join(ends), day=event.day,
        hours=_hours(doing, event),
    )  # fmt: skip
    doing.tell(words, "4.2.2.4")
    offered = dict.fromkeys(event.quarters, event.size)
    sent = _series(doing, Key(BORDERS.name, ends, "capacity"), offered)
    doing.facts += with_consequences(doing.state, [sent])
    _record(doing, event)


def limit_cut(doing: Doing) -> None:
    company, percent = doing.participant, _percent(doing, 1, 100)
    if not (before := doing.state.financial_limit(company.id)):
        words = text("{name} has no financial limit to cut", name=company.name)
        raise Conflict("no_limit", words, field="participant")
    limit = before * (100 - percent) // 100
    doing.facts.append(facts.LimitSet(company.id, "clearing_house", limit))
    words = text(
        "The clearing house has cut the financial limit of {name} from {before} € to {limit} €",
        name=company.name, before=money_text(before), limit=money_text(limit),
    )  # fmt: skip
    doing.tell(words, "2.7(3)", audiences.of_participant(company.id))
    _record(doing, Event("limit-cut", doing.now, company.id, limit))


def _of_day(doing: Doing, kind: Kind, subject: str, size: int) -> Event:
    """What is being delivered, or has been, stays as it was."""
    day = doing.day.date
    try:
        asked = quarters_in(doing["hours"], day)
    except Refusal as refusal:
        raise Refusal(refusal.code, refusal.text, field="hours") from None
    if not (ahead := [q for q in asked if mtu_start(day, 15, q) >= doing.now]):
        raise Conflict("hours_over", text("Those hours are over"), field="hours")
    return Event(kind, doing.now, subject, size, day, ahead[0], ahead[-1])


def _hours(doing: Doing, event: Event) -> str:
    return period_label(doing.day.date, 15, event.first, event.last)


def _megawatts(doing: Doing, name: str) -> Quantity:
    if not 0 <= (megawatts := number(doing[name] or "0")) <= MOST_QUANTITY // 1000:
        words = text("Give from 0 to {most} MW", most=quantity_text(MOST_QUANTITY))
        raise Refusal("bad_quantity", words, field=name)
    return to_quantity(megawatts)


def _percent(doing: Doing, least: int, most: int) -> int:
    if not least <= (percent := number(doing["percent"])) <= most or percent % 1 or not percent:
        words = text(
            "Give a whole number from {least} to {most}, and not 0", least=least, most=most
        )
        raise Refusal("bad_percent", words, field="percent")
    return int(percent)


def _series(doing: Doing, key: Key, changes: dict[int, int]) -> SeriesSet:
    day = doing.day
    given = day.inputs.given.get(key) or (None,) * mtu_count(day.date, 15)
    return SeriesSet(day.date, key, tuple(changes.get(q, old) for q, old in enumerate(given, 1)))


def _record(doing: Doing, event: Event) -> None:
    cells = {column.name: doing[column.name] for column in doing.action.columns}
    doing.facts.append(EventSprung(event, cells, scripted=doing.caller.user == ROBOT))
