"""The lists that name participants, as the rulebook requires."""

from collections.abc import Iterator

from emporion_exchange.core.bans import admission_for
from emporion_exchange.core.day import Day
from emporion_exchange.core.measure_terms import scope_of
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables.cells import STAMPED
from emporion_shared.console import MEASURES
from emporion_shared.delivery import day_of
from emporion_shared.language import joined, text
from emporion_shared.registry_words import ADMISSIONS, CAPACITIES
from emporion_shared.units import unless_none

LISTS = "LIST"


def participants(state: State) -> Content:
    """3.4.4(3)."""
    rows = (
        (
            each.name, each.eic, each.acer_code,
            joined([CAPACITIES[capacity] for capacity in each.capacities]),
            joined([ADMISSIONS[market] for market in each.markets]),
        )
        for each in sorted(state.participants.values(), key=lambda each: each.name.casefold())
        if each.active and each.markets
    )  # fmt: skip
    columns = f"PARTICIPANT EIC ACER_CODE CAPACITIES MARKETS {STAMPED}"
    return [sheet("EL-LIST_Participants", columns, rows)]


def measures(state: State) -> Content:
    """3.7.3.4(2), 2.5.2.2. The reason is public only for a product, and a trader's name never."""
    return [
        sheet(
            "EL-LIST_Measures",
            f"TAKEN_ON MEASURE PARTICIPANT SCOPE REASON STATUS {STAMPED}",
            _measure_rows(state),
        )
    ]


def _measure_rows(state: State) -> Iterator[Row]:
    for measure in state.oversight.measures.values():
        taken = measure.taken
        status = text("In force") if measure.lasts else text("Given")
        yield (
            day_period(day_of(measure.time)), MEASURES[taken.kind],
            state.participants[taken.participant].name if taken.participant else None,
            joined(scope_of(taken)), None if taken.participant else taken.reason,
            text("No longer in force") if measure.ended else status,
        )  # fmt: skip


def suspended(state: State, day: Day, auction: Auction) -> Content:
    """4.7(2)(b), 5.15(2)(b): those who may enter no order in this auction."""
    market = auction.rules.market
    rows = (
        (
            market, day_period(day.date), state.participants[taken.participant].name,
            state.participants[taken.participant].eic, MEASURES[taken.kind],
            day_period(day_of(measure.time)), unless_none(day_period, taken.last_day),
        )
        for measure in state.oversight.measures.values()
        if (taken := measure.taken).participant is not None and measure.time <= auction.gates.closes
        if measure.in_force and admission_for(market) in taken.markets and not taken.types
    )  # fmt: skip
    columns = f"TARGET DDAY PARTICIPANT EIC MEASURE TAKEN_ON LAST_DAY {STAMPED}"
    return [sheet(f"EL-{market}_Suspended", columns, rows)]
