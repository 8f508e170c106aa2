"""What is published about a delivery day, and when (4.7, 5.15, Annex B)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from emporion_exchange.core import console_facts, facts
from emporion_exchange.core.capacities import are_awaited
from emporion_exchange.core.day import Day
from emporion_exchange.core.publication_gates import (
    DAY_PUBLISHED,
    day_published_at,
    priority_published,
)
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Item, day_period
from emporion_exchange.publications.tables import before_auction, continuous, lists, results
from emporion_exchange.publications.tables.curves import aggregated_curves
from emporion_exchange.publications.tables.schedules import (
    WHOLE_DAY,
    final_schedules,
    schedules_after,
)
from emporion_exchange.publications.tables.summary import summary
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.messages.market import Phase

SUMMARY, SUSPENDED = "Summary", "Suspended"

Causes = tuple[type[facts.Fact], ...]

MEASURES: Causes = console_facts.MeasureTaken, console_facts.MeasureLifted
REGISTRY: Causes = facts.Registered, facts.StandingChanged
# Only after one of these can anything be due or changed.
OCCASIONS: Causes = (
    facts.PhaseReached, facts.DeadlinePassed, facts.ContinuousOpened, facts.SeriesSet,
    facts.CapacitiesLeft, console_facts.Decoupled,
)  # fmt: skip
_BORDERS: Causes = facts.SeriesSet, facts.CapacitiesLeft, console_facts.Decoupled


@dataclass(frozen=True, slots=True)
class Due:
    item: Item
    time: datetime  # by the timeline
    build: Callable[[], Content]
    revised_by: Causes = ()  # what may change it now
    settled: bool = False  # what it is made of no longer changes, so it may be built at leisure


def due_on(state: State, day: Day, over: bool = False) -> Iterator[Due]:
    """All that is public by now, the summary last. A day that is `over` holds nothing back."""
    period = day_period(day.date)
    for auction in day.auctions.values():
        yield from _before(state, day, auction)
        yield from _after(state, day, auction, over)
    rules = day.continuous.rules
    ended = over or DAY_PUBLISHED in day.deadlines
    if rules and day.continuous.opened and len(day.profile.zones) > 1:
        build = partial(before_auction.offered_capacities, state, day)
        causes = () if ended else (facts.SeriesSet,)
        yield Due(Item(period, CONTINUOUS, "Capacities"), rules.opens, build, causes)
    if ended:
        for market, kind, table in (
            (CONTINUOUS, "Orders", continuous.order_statistics),
            (CONTINUOUS, "Trades", continuous.trade_statistics),
            (WHOLE_DAY, "Schedules", final_schedules),
            (WHOLE_DAY, SUMMARY, summary),
        ):
            if rules or market != CONTINUOUS:
                item = Item(period, market, kind)
                yield Due(item, day_published_at(day), partial(table, state, day), settled=True)


def _before(state: State, day: Day, auction: Auction) -> Iterator[Due]:
    if auction.phase in (Phase.LISTED, Phase.CANCELLED):
        return
    due, gates, market = partial(_due, state, day, auction), auction.gates, auction.rules.market
    closed = auction.phase.reached(Phase.CLOSED)
    yield due(SUSPENDED, gates.opens, lists.suspended, () if closed else MEASURES)
    if market == DAY_AHEAD and day.forward_phase == "closed":
        time = day.forward_gates.extra_time_closes
        yield due("NDPS", time, before_auction.net_delivery_positions)
        yield due("POSNOMs", time, before_auction.nominations)
        yield due("Positions", time, before_auction.positions)
    if closed or priority_published(market) in day.deadlines:
        causes: Causes = () if auction.finished else (facts.PhaseReached,)
        yield due("PriorityOrders", gates.priority_due, before_auction.priority_orders, causes)
    if len(day.profile.zones) > 1 and not are_awaited(day, auction):
        causes = () if auction.finished else _BORDERS
        yield due("Capacities", gates.capacities_due, before_auction.capacities, causes)


def _after(state: State, day: Day, auction: Auction, over: bool) -> Iterator[Due]:
    due, gates = partial(_due, state, day, auction), auction.gates
    if auction.phase.reached(Phase.PRELIMINARY):
        causes = (facts.PhaseReached,)  # after a result that was voided
        yield due("PrelimResults", gates.preliminary, results.preliminary_results, causes)
    if not auction.phase.reached(Phase.FINAL):
        return
    yield due("Prices", gates.final, results.prices, settled=True)
    yield due("Results", gates.final, results.results, settled=True)
    if auction.rules.market != DAY_AHEAD:
        yield due("Schedules", gates.final, schedules_after, settled=True)
    if over or auction.phase is Phase.PUBLISHED:
        yield due("AggrCurves", gates.curves_published, aggregated_curves, settled=True)
        yield due("BLKORDRs", gates.curves_published, results.block_orders, settled=True)


def _due(
    state: State,
    day: Day,
    auction: Auction,
    kind: str,
    time: datetime,
    table: Callable[[State, Day, Auction], Content],
    revised_by: Causes = (),
    settled: bool = False,
) -> Due:
    item = Item(day_period(day.date), auction.rules.market, kind)
    return Due(item, time, partial(table, state, day, auction), revised_by, settled)
