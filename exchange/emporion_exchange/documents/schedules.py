"""The home zone's market schedules (4.4.1, 5.12.2), as a `Schedule_MarketDocument` 5.2."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.state import State
from emporion_exchange.documents import entsoe
from emporion_exchange.documents.markup import document, leaf, section
from emporion_exchange.views.schedules import schedules_view
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start
from emporion_shared.language import text
from emporion_shared.messages.positions import Schedules
from emporion_shared.orders import Side
from emporion_shared.participation import usual_sides
from emporion_shared.refusals import Conflict, Forbidden
from emporion_shared.registry import Capacity, EntityKind, Role

FINALISED_SCHEDULE = "A09"
DAY_AHEAD_PROCESS, INTRADAY_TOTAL = "A01", "A18"
BY_AREA, BY_RESOURCE = "A01", "A06"
ENERGY_FLOW = "A66"

_ZERO = Decimal("0.000")
_BY_SIDE = {Side.SELL: "A01", Side.BUY: "A04"}  # production, consumption
_BY_KIND: dict[str, str] = {
    EntityKind.TRADING_PORTFOLIO: "A02",  # internal trade
    EntityKind.INTERCONNECTION: "A03",  # external trade with explicit capacity
    EntityKind.LOSSES: "A15",
}


@dataclass(frozen=True, slots=True)
class _Series:
    """Its quantities are never negative: the direction is into the zone, or out of it."""

    name: str
    business: str
    inward: bool
    quantities: Sequence[Decimal]  # by quarter-hour
    beyond: str | None = None  # the area across a border
    entity: str | None = None  # EIC codes, like the participant
    participant: str | None = None


def schedule_document(
    state: State, day: Day, caller: Caller, after: str | None, now: datetime
) -> bytes:
    """As of the final results of the auction `after`, or else as of now."""
    if caller.role not in (Role.SYSTEM_OPERATOR, Role.OPERATOR):
        words = text("Only the system operator and the exchange's operator may have this")
        raise Forbidden("system_operator_only", words, "4.4.1(1)")
    if not any(auction.after for auction in day.auctions.values()) and not day.trade_count:
        raise Conflict("no_results_yet", text("That day has no schedules yet"), "4.4.1")
    view, home = schedules_view(state, day, caller, after), day.profile.home
    series = [*_of_entities(state, day, view), *_of_borders(day, view)]
    area, minutes = day.profile.zones[home], _resolution(day, after, series)
    start, end = day_start(day.date), day_start(day.date + timedelta(days=1))
    return document(
        "Schedule_MarketDocument",
        f"{entsoe.URN}:451-2:scheduledocument:5:2",
        leaf("mRID", f"{home}-{day.date:%Y%m%d}-{after or f'{now:%Y%m%dT%H%M%SZ}'}"),
        leaf("revisionNumber", 1),
        leaf("type", FINALISED_SCHEDULE),
        leaf("process.processType", DAY_AHEAD_PROCESS if after == DAY_AHEAD else INTRADAY_TOTAL),
        leaf("process.classificationType", "A01"),  # in detail
        *entsoe.party("sender", day.profile.identity.eic, entsoe.MARKET_OPERATOR),
        *entsoe.party("receiver", _receiver(state, caller) or area, entsoe.SYSTEM_OPERATOR),
        entsoe.created(day.auctions[after].gates.final if after else now),
        entsoe.interval("schedule_Time_Period.timeInterval", start, end),
        entsoe.coded("domain", area),
        *(_written(each, area, start, minutes) for each in series),
    )


def _resolution(day: Day, after: str | None, series: Sequence[_Series]) -> int:
    """The day's shortest period; but the day-ahead MTU after that market, if nothing is finer."""
    minutes = day.profile.day_ahead.mtu_minutes
    size = minutes // 15
    if after == DAY_AHEAD and all(
        each.quantities[::size] == each.quantities[n::size] for each in series for n in range(size)
    ):
        return minutes
    lengths = [auction.rules.mtu_minutes for auction in day.auctions.values()]
    return min([*lengths, *(day.continuous.rules.contract_minutes if day.continuous.rules else ())])


def _receiver(state: State, caller: Caller) -> str | None:
    if caller.role is Role.SYSTEM_OPERATOR and caller.participant:
        return state.participants[caller.participant].eic
    active = (each for each in state.participants.values() if each.active)
    return next((each.eic for each in active if Capacity.SYSTEM_OPERATOR in each.capacities), None)


def _of_entities(state: State, day: Day, view: Schedules) -> Iterator[_Series]:
    """An idle entity has zeros, so that each document replaces all of the one before."""
    areas = entsoe.area_codes(day.profile)
    for schedule in view.entities:
        entity = state.entities[schedule.entity]
        for side in Side if entity.zone == day.profile.home else ():
            quantities = [max(_ZERO, side.sign * each) for each in schedule.quantities]
            if side in usual_sides(entity.kind) or any(quantities):
                yield _Series(
                    entity.id, _BY_KIND.get(entity.kind, _BY_SIDE[side]), side is Side.SELL,
                    quantities, areas.get(entity.border or ""), entity.eic,
                    state.participants[schedule.participant].eic,
                )  # fmt: skip


def _of_borders(day: Day, view: Schedules) -> Iterator[_Series]:
    areas = entsoe.area_codes(day.profile)
    for border in view.borders:
        if border.zone == day.profile.home:
            name, beyond = f"{border.zone}/{border.neighbour}", areas.get(border.neighbour)
            yield _Series(name, ENERGY_FLOW, True, border.imports, beyond)
            yield _Series(name, ENERGY_FLOW, False, border.exports, beyond)


def _written(series: _Series, area: str, start: datetime, minutes: int) -> str:
    way = "in" if series.inward else "out"
    return section(
        "TimeSeries",
        leaf("mRID", f"{series.name}:{way}"),
        leaf("version", 1),
        leaf("businessType", series.business),
        leaf("product", entsoe.ACTIVE_POWER),
        leaf("objectAggregation", BY_RESOURCE if series.entity else BY_AREA),
        entsoe.coded("in_Domain", area if series.inward else series.beyond),
        entsoe.coded("out_Domain", series.beyond if series.inward else area),
        entsoe.coded("marketEvaluationPoint", series.entity),
        entsoe.coded(f"{way}_MarketParticipant", series.participant),
        leaf("measurement_Unit.name", entsoe.MEGAWATTS),
        leaf("curveType", entsoe.EVERY_POINT),
        entsoe.period(start, minutes, "quantity", series.quantities[:: minutes // 15]),
    )
