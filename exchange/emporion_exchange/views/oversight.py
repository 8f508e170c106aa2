"""The console's lists: trades, measures, rules, the calendar, visits and alerts."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from emporion_exchange.core import visits
from emporion_exchange.core.console.settings import changeable, value_at, values_on
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.measure_terms import scope_of
from emporion_exchange.core.oversight import Measure
from emporion_exchange.core.state import State
from emporion_exchange.core.surveillance import alerts_of
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.delivery import day_start
from emporion_shared.language import joined
from emporion_shared.messages import console
from emporion_shared.registry import Admission, Role
from emporion_shared.units import from_money, from_price, from_quantity

CALENDAR_DAYS = 430  # it is announced two months before a year, for all of that year (2.4.4)
VISITS_SHOWN = 1000


def deal_views(state: State, day: Day) -> Iterator[console.Deal]:
    for key, deal in day.continuous.deals.items():
        yield console.Deal(
            id=key, day=day.date, time=deal.time, contract=deal.buy.contract or "",
            price=from_price(deal.buy.price), quantity=from_quantity(deal.buy.quantity),
            buyer=state.participants[deal.buy.participant].name,
            seller=state.participants[deal.sell.participant].name, cancelled=deal.cancelled,
        )  # fmt: skip


def measure_views(state: State, caller: Caller) -> Iterator[console.Measure]:
    for measure in state.oversight.measures.values():
        taken = measure.taken
        own = caller.role is Role.OPERATOR or taken.participant in (None, caller.participant)
        yield console.Measure(
            id=taken.id,
            kind=taken.kind,
            time=measure.time,
            participant=state.participants[taken.participant].name if taken.participant else None,
            scope=joined([*([taken.user] if taken.user and own else []), *scope_of(taken)]),
            reason=taken.reason if own else None,
            state=_state_of(measure),
            binds_you=measure.in_force
            and taken.participant is not None
            and taken.participant == caller.participant
            and taken.user in (None, caller.user),
            closed_markets=[] if taken.types else list(Admission if taken.user else taken.markets),
        )


def _state_of(measure: Measure) -> str:
    if measure.ended:
        return "over" if measure.ended.ran_out else "lifted"
    return "in_force" if measure.lasts else "given"


def rules_view(state: State, today: date) -> console.Rules:
    values = values_on(state, state.next_day)
    return console.Rules(
        first_free_day=state.next_day,
        settings=[
            console.Setting(key=key, title=title, value=value_at(values, key))
            for key, title in changeable(state.profile)
        ],
        changes=[
            console.ScheduledChange(
                id=each.id,
                first_day=each.first_day,
                last_day=each.last_day,
                what=each.what,
                reason=each.reason,
            )
            for each in state.oversight.changes.values()
        ],
        calendar=[_calendar_day(state, today + timedelta(days=n)) for n in range(CALENDAR_DAYS)],
    )


def _calendar_day(state: State, day: date) -> console.CalendarDay:
    profile = state.profile_on(day)
    gates = {rules.market: each for rules, each in profile.schedule(day)}
    if day in state.days:
        gates = {market: auction.gates for market, auction in state.days[day].auctions.items()}
    sessions = {market: (each.opens, each.closes) for market, each in gates.items()}
    if trading := profile.continuous:
        last = day_start(day + timedelta(days=1)) - timedelta(
            minutes=trading.closes_minutes_before + min(trading.contract_minutes)
        )
        sessions[CONTINUOUS] = trading.opens.on(day), last
    notes = [
        each.reason
        for each in state.oversight.changes.values()
        if each.last_day and each.first_day <= day <= each.last_day
    ]
    return console.CalendarDay(day=day, sessions=sessions, notes=notes)


def visit_views(state: State, caller: Caller, now: datetime) -> list[console.Visit]:
    own = [
        each
        for each in state.oversight.visits
        if caller.role is Role.OPERATOR or each.began.participant == caller.participant
    ]
    return [
        console.Visit(
            access_point=each.began.access_point,
            user=each.began.user,
            participant=state.participants[each.began.participant].name,
            began=each.time,
            ended=each.ended.ended if each.ended else None,
            hours=(counted := each.ended or visits.so_far(state, each, now)).hours,
            commission=from_money(counted.commission),
        )
        for each in own[-VISITS_SHOWN:]
    ]


def alert_views(state: State, day: Day) -> Iterator[console.Alert]:
    for alert in alerts_of(state, day):
        review = day.conduct.reviews.get(alert.id)
        yield console.Alert(
            id=alert.id, day=day.date, kind=alert.kind, words=alert.words,
            participant=state.participants[alert.participant].name,
            verdict=review.verdict if review else None, note=review.note if review else "",
        )  # fmt: skip
