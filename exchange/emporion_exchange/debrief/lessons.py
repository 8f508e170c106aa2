"""Where a company kept the rules and still lost money: open gaps, and runs that did not pay."""

from collections.abc import Iterator
from datetime import date

from emporion_exchange.debrief.dealings import Dealings
from emporion_exchange.debrief.plants import HOURS, TRACE, runs_of
from emporion_exchange.debrief.profit import Course, Gap, cents
from emporion_shared.delivery import mtu_start, period_label
from emporion_shared.language import Text, text
from emporion_shared.locales import local_number
from emporion_shared.messages.debrief import Entry
from emporion_shared.units import from_money

LEAST_LOSS = 100  # €
LEAST_GAP = 0.05  # of an entity's peak; a smaller one is a forecast's everyday error


def lessons(day: date, name: str, course: Course, dealings: Dealings) -> Iterator[Entry]:
    peak = max(map(abs, (*course.schedule, *course.delivered)))
    for gap in course.gaps:
        mean = abs(gap.energy) / HOURS / len(gap.quarters)
        if _is_outage(course, gap) or (gap.cost >= LEAST_LOSS and mean >= LEAST_GAP * peak):
            yield _of_gap(day, name, course, gap)
    if course.plant.start_cost:
        yield from _losing_runs(day, name, course, dealings)


def _is_outage(course: Course, gap: Gap) -> bool:
    plant = course.plant
    return plant.unit and any(course.schedule[q] > plant.highest[q] + TRACE for q in gap.quarters)


def _of_gap(day: date, name: str, course: Course, gap: Gap) -> Entry:
    size, hours = local_number(abs(gap.energy), 1), _hours(day, gap.quarters)
    if _is_outage(course, gap):
        kind = "outage"
        words = text(
            "{entity} had sold {energy} MWh that it could not make, {hours} CET",
            entity=name, energy=size, hours=hours,
        )  # fmt: skip
        better = text(
            "Buy the lost output back as soon as you learn of it, in an intra-day auction or in "
            "continuous trading."
        )
    elif course.plant.minimum:
        kind = "imbalance"
        words = text(
            "{entity} was scheduled below its technical minimum, {hours} CET",
            entity=name, hours=hours,
        )  # fmt: skip
        better = text(
            "Offer the minimum as a block, or trade the schedule up to the minimum or down to zero."
        )
    else:
        kind = "imbalance"
        words, better = _open_gap(name, size, hours, gap.energy < 0)
    working = text(
        "Settled for {amount} € at a mean imbalance price of {price} €/MWh. The day-ahead price "
        "was {day_ahead} €/MWh.",
        amount=local_number(gap.amount, 2), price=local_number(gap.amount / gap.energy, 2),
        day_ahead=local_number((gap.amount + gap.cost) / gap.energy, 2),
    )  # fmt: skip
    return Entry(
        time=mtu_start(day, 15, gap.quarters.start + 1), tone="mistake", kind=kind, words=words,
        rule="5.2.3(2)", cost=from_money(cents(gap.cost)), better=better, working=[working],
    )  # fmt: skip


def _open_gap(name: str, size: str, hours: str, short: bool) -> tuple[Text, Text]:
    if short:
        return (
            text(
                "{entity} was {energy} MWh short, {hours} CET",
                entity=name,
                energy=size,
                hours=hours,
            ),
            text("Follow the forecast on the Position screen, and buy the gap before its gate."),
        )
    return (
        text("{entity} was {energy} MWh long, {hours} CET", entity=name, energy=size, hours=hours),
        text("Follow the forecast on the Position screen, and sell the gap before its gate."),
    )


def _losing_runs(day: date, name: str, course: Course, dealings: Dealings) -> Iterator[Entry]:
    income = [0.0] * len(course.schedule)
    for trade in dealings.trades:
        for quarter in trade.quarters if trade.entity == course.plant.id else ():
            income[quarter - 1] += trade.amount / 100 / len(trade.quarters)
    for run in runs_of(course.schedule):
        earned = sum(income[q] for q in run)
        spent = -sum(course.plant.values(course.schedule, run).values())
        ran = any(course.delivered[q] for q in run)
        if ran and spent - earned >= LEAST_LOSS:
            working = text(
                "It was paid {earned} €. Fuel, CO₂, upkeep and any start cost {spent} €.",
                earned=local_number(earned, 2), spent=local_number(spent, 2),
            )  # fmt: skip
            yield Entry(
                time=mtu_start(day, 15, run.start + 1),
                tone="mistake",
                kind="losing_run",
                words=text(
                    "{entity} ran at a loss, {hours} CET", entity=name, hours=_hours(day, run)
                ),
                rule="4.1.3.1(1)(b)",
                cost=from_money(cents(spent - earned)),
                better=text(
                    "Ask at least the variable cost, and offer a run as a block whose price "
                    "includes the start. Nominated output can be bought back when that is cheaper."
                ),
                working=[working],
            )


def _hours(day: date, places: range) -> str:
    return period_label(day, 15, places.start + 1, places.stop)
