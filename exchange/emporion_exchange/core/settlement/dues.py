"""Fees that belong to no delivery day (3.12.1 to 3.12.3, 3.12.6).

Each goes on the statement of the calendar day on which it arose, or on the first one after it.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_exchange.core.ledger_facts import BANK, Transfer
from emporion_exchange.core.settlement.fees import debit
from emporion_exchange.core.state import State
from emporion_exchange.core.valuations import is_holiday
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import day_of
from emporion_shared.language import text
from emporion_shared.profiles import Profile
from emporion_shared.registry import Admission, Participant, Standing
from emporion_shared.settlement import INTRADAY, Kind, Stage
from emporion_shared.units import Money

RENEWAL_WORKING_DAYS = 5  # before the year begins (3.12.3(2))
DECEMBER = 12

_SEGMENTS = {
    DAY_AHEAD: ("day_ahead", text("Day-ahead market")),
    INTRADAY: ("intraday_auctions", text("Intra-day auctions")),
    CONTINUOUS: ("continuous", text("Continuous trading")),
}


class Due(NamedTuple):
    key: str
    arose: date
    fee: Transfer
    prepaid: bool = False  # a condition of the application or the activation

    def transfers(self) -> Iterator[Transfer]:
        yield self.fee
        if self.prepaid:
            yield replace(self.fee, kind=Kind.PREPAYMENT, contra=BANK, amount=-self.fee.amount)


def dues_of(state: State, day: Day) -> list[Due]:
    earlier = (each for each in state.days.values() if each.date < day.date)
    first = all(each.ledger.stage is not Stage.RUNNING for each in earlier)
    found = {
        due.key: due
        for due in (*_joining(state, day.profile), *_renewals(state, day), *_visits(state))
        if due.key not in state.accounts.billed
        if due.arose == day.date or (first and due.arose < day.date)
    }
    return list(found.values())


def _segments(participant: Participant, profile: Profile) -> Iterator[str]:
    if Admission.DAY_AHEAD in participant.markets:
        yield DAY_AHEAD
    if Admission.INTRADAY in participant.markets:
        yield from [INTRADAY] * (len(profile.auctions) > 1)
        yield from [CONTINUOUS] * bool(profile.continuous)


def _joining(state: State, profile: Profile) -> Iterator[Due]:
    applications = Counter[str]()
    for own, status, time in _applications_and_activations(state):
        arose = day_of(time)
        applications[own] += status is Standing.APPLIED
        turn = f"{own} {applications[own]}"
        if status is Standing.APPLIED:
            memo = text("Application of {day}", day=arose)
            fee = debit(state, own, Kind.APPLICATION_FEE, DAY_AHEAD, profile.fees.application, memo)
            yield Due(f"application {turn}", arose, fee, prepaid=True)
            continue
        for market in _segments(state.participants[own], profile):
            name, words = _SEGMENTS[market]
            amount: Money = getattr(profile.fees.registration, name)
            fee = debit(state, own, Kind.REGISTRATION_FEE, market, amount, words)
            yield Due(f"registration {turn} {market}", arose, fee, prepaid=True)
            yield _subscription(state, profile, own, market, arose.year, arose, prepaid=True)


def _applications_and_activations(state: State) -> Iterator[tuple[str, Standing, datetime]]:
    """A declined resignation makes a participant active again, and is no activation."""
    before: dict[str, Standing] = {}
    for change, stamp in state.history:
        own, status = change.participant, change.status
        joins = status is Standing.ACTIVE and before.get(own) is not Standing.RESIGNING
        if joins or status is Standing.APPLIED:
            yield own, status, stamp.market_time
        before[own] = status


def _renewals(state: State, day: Day) -> Iterator[Due]:
    """Billed the day before the deadline, so that it is paid on it."""
    if day.date.month != DECEMBER:
        return
    year = day.date.year + 1
    deadline = date(year, 1, 1)
    for _ in range(RENEWAL_WORKING_DAYS):
        deadline -= timedelta(days=1)
        while is_holiday(deadline, day.profile.holidays):
            deadline -= timedelta(days=1)
    billed = deadline - timedelta(days=1)
    for own in state.participants.values():
        for market in _segments(own, day.profile) if own.active else ():
            yield _subscription(state, day.profile, own.id, market, year, billed)


def _subscription(
    state: State, profile: Profile, own: str, market: str, year: int, arose: date,
    prepaid: bool = False,
) -> Due:  # fmt: skip
    name, words = _SEGMENTS[market]
    memo = text("{segment}, {year}", segment=words, year=year)
    amount = getattr(profile.fees.subscription, name)
    fee = debit(state, own, Kind.SUBSCRIPTION, market, amount, memo)
    return Due(f"subscription {own} {market} {year}", arose, fee, prepaid)


def _visits(state: State) -> Iterator[Due]:
    for number, visit in enumerate(state.oversight.visits):
        if visit.ended and (key := f"visit {number}") not in state.accounts.billed:
            began, amount = visit.began, visit.ended.commission
            memo = text(
                "{user} at {point} on {day}, hours begun: {hours}",
                user=began.user, point=began.access_point, day=day_of(visit.time),
                hours=visit.ended.hours,
            )  # fmt: skip
            fee = debit(state, began.participant, Kind.ACCESS_POINT, DAY_AHEAD, amount, memo)
            yield Due(key, day_of(visit.ended.ended), fee)
