"""What an auction order counts for against the financial limit (2.7, 4.2.2.3)."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

from emporion_exchange.core.facts import Nominated, OrderPlaced
from emporion_exchange.core.inputs import Key
from emporion_exchange.core.state import State
from emporion_shared.delivery import clock_quarters, quarters
from emporion_shared.orders import Side
from emporion_shared.tables.inputs import HOLIDAY, REFERENCE_VALUES, WORKING
from emporion_shared.units import Money, Price, Quantity, divide_rounded
from emporion_shared.valuation import offer_valuation, valuation

SATURDAY = 5


def valued(state: State, placed: OrderPlaced) -> OrderPlaced:
    """With its valuation as of now."""
    terms, minutes = placed.terms, state.days[placed.day].auctions[placed.market].rules.mtu_minutes
    if placed.priority:
        value = _priority_valuation(
            state, placed.day, placed.zone, terms.side, terms.quantities, minutes
        )
    else:
        value = valuation(terms, minutes)
    return placed if value == placed.valuation else replace(placed, valuation=value)


def valued_nomination(state: State, made: Nominated) -> Nominated:
    zone, minutes = (
        state.entities[made.entity].zone,
        state.days[made.day].profile.day_ahead.mtu_minutes,
    )
    value = _priority_valuation(state, made.day, zone, made.side, made.quantities, minutes)
    return replace(made, valuation=value)


def _priority_valuation(
    state: State, day: date, zone: str, side: Side, quantities: dict[int, Quantity], minutes: int
) -> Money:
    return sum(
        offer_valuation(
            side, _reference_value(state, day, zone, side, quarters(mtu, minutes)), q, minutes
        )
        for mtu, q in quantities.items()
    )


def _reference_value(state: State, day: date, zone: str, side: Side, during: range) -> Price:
    """4.2.2.3(2): the clearing house's latest, and the profile's until it has sent any."""
    profile = state.days[day].profile
    if not state.reference_values:
        return profile.reference_value
    day_type = HOLIDAY if is_holiday(day, profile.holidays) else WORKING
    sent = state.reference_values.get(Key(REFERENCE_VALUES.name, (zone, day_type), side))
    values = (sent[clock_quarters(day)[quarter - 1]] if sent else None for quarter in during)
    total = sum(profile.reference_value if value is None else value for value in values)
    return divide_rounded(total, len(during))


@lru_cache(maxsize=64)
def is_holiday(day: date, country: str) -> bool:
    import holidays  # it is slow to load, and few markets need it

    try:
        return day.weekday() >= SATURDAY or day in holidays.country_holidays(country)
    except NotImplementedError:  # a country that it does not know has weekends only
        return False
