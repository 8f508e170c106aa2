"""The same day with robots in every seat: what it is given, and when it is no fair measure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from emporion_exchange.core.console_facts import Acted
from emporion_exchange.core.day import Day
from emporion_exchange.core.event_facts import EventSprung
from emporion_exchange.core.facts import PracticeBegun, SeriesSet, Stamp
from emporion_exchange.core.inputs import Key
from emporion_exchange.core.state import State
from emporion_exchange.debrief.dealings import Dealings
from emporion_exchange.debrief.deeds import Record
from emporion_exchange.debrief.seats import DayAhead
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start, mtu_count
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.profiles import Profile
from emporion_shared.tables.inputs import BILATERAL_TRADES, NET_POSITIONS, SHADOW_BIDS

_FORWARD = NET_POSITIONS, BILATERAL_TRADES
_NOT_FED = {table.name for table in (*_FORWARD, SHADOW_BIDS)}
# These change what a trader could do, and leave the day's markets as they were.
_INTERVENTIONS = {
    "suspend-all", "suspend-product", "cancel-order", "cancel-trade", "restriction", "prohibition",
    "suspension", "trader_suspension", "termination", "reopen", "delay",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Script:
    """Equal scripts give equal days."""

    practice: PracticeBegun
    profile: str
    day: date
    forward: tuple[SeriesSet, ...]
    sprung: tuple[EventSprung, ...]
    fed: tuple[tuple[SeriesSet, Stamp], ...]  # by people in the system operator's role


@dataclass(frozen=True, slots=True)
class Markets:
    """What must be alike on both days."""

    profile: Profile
    cancelled: frozenset[str]
    decoupled: frozenset[str]

    @classmethod
    def of(cls, day: Day) -> "Markets":
        cancelled = (key for key, each in day.auctions.items() if each.phase is Phase.CANCELLED)
        return cls(day.profile, frozenset(cancelled), frozenset(day.conduct.decoupled))


@dataclass(frozen=True, slots=True)
class Baseline:
    markets: Markets
    day_ahead: DayAhead
    dealings: dict[str, Dealings]


def script_of(state: State, day: Day, by_people: Sequence[Record]) -> Script:
    assert state.practice
    events = {stamp for fact, stamp in by_people if isinstance(fact, EventSprung)}
    fed = tuple(
        (fact, Stamp(stamp.market_time))
        for fact, stamp in by_people
        if isinstance(fact, SeriesSet) and fact.day == day.date and stamp not in events
        if fact.key.table not in _NOT_FED and not fact.carried
    )
    sprung = tuple(
        each
        for each in state.events
        if not each.scripted and each.event.day in (day.date, None) and each.event.time < day.ends
    )
    forward = tuple(_forward(day))
    return Script(state.practice, state.profile_source, day.date, forward, sprung, fed)


def _forward(day: Day) -> Iterator[SeriesSet]:
    """A side that nobody registered is set blank, and so no robot registers it."""
    given = {key: values for table in _FORWARD for key, values in day.inputs.of(table)}
    blank = (None,) * mtu_count(day.date, 15)
    for key, _ in day.inputs.of(BILATERAL_TRADES):
        given.setdefault(Key(key.table, key.subject[::-1], Side(key.column).opposite.value), blank)
    return (SeriesSet(day.date, key, values) for key, values in given.items())


def why_none(state: State) -> Text | None:
    if state.real_day:
        return text("There is no robot to compare with: on a real day no robot bids for a plant.")
    if state.practice and not state.practice.robots:
        return text("There is no robot to compare with: this market runs without robots.")
    return None


def why_unlike(day: Day, baseline: Baseline) -> Text | None:
    if Markets.of(day) == baseline.markets:
        return None
    return text(
        "There is no robot to compare with: the operator cancelled an auction, decoupled a zone or "
        "changed the rules, so the robots' day is another one."
    )


def why_unfair(
    state: State, day: Day, company: str, own: Dealings, baseline: Baseline
) -> Text | None:
    if company not in baseline.dealings:
        return text("There is no robot to compare with: this company is not in the scenario.")
    if own.forward != baseline.dealings[company].forward:
        return text("There is no robot to compare with: it had other forward positions.")
    auction, starts = day.auctions[DAY_AHEAD], state.practice and state.practice.starts
    bidders = {order.placed.participant for order in auction.book.values()}
    if starts and starts >= auction.gates.closes and company not in bidders:
        return text("There is no robot to compare with: you came after the day-ahead gate.")
    return None


def reservation(day: Day, by_people: Sequence[Record]) -> Text | None:
    """An act that names no day is kept with the latest, so its time decides."""
    listed, ends = day.auctions[DAY_AHEAD].gates.listed, day_start(day.date + timedelta(days=1))
    meanwhile = (fact for fact, stamp in by_people if listed <= stamp.market_time < ends)
    acts = (fact.action for fact in meanwhile if isinstance(fact, Acted))
    if _INTERVENTIONS.isdisjoint(acts):
        return None
    return text("The operator intervened in the market, and the robots' day does not repeat that.")
