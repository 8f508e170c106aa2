"""The last data stands, and the borders' capacities reach the markets (4.2.2.4, 5.7.5)."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from emporion_exchange.auction.book import Link, PositionLimit, RampLimit
from emporion_exchange.continuous.effects import BorderQuantity, Effects
from emporion_exchange.core import audiences, facts
from emporion_exchange.core.continuous_entry import trades_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note, SeriesSet
from emporion_exchange.core.inputs import Key, Values, overlaid, tightest
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.delivery import clock_quarters, mtu_count, quarters
from emporion_shared.language import text
from emporion_shared.tables.inputs import AVAILABILITY, BORDERS, POSITION_LIMITS, TECHNICAL_LIMITS

ONE_DAY = timedelta(days=1)

# The grid's limits have a daily shape. A unit goes on as its day ended: an outage does not recur.
_BY_SHAPE = BORDERS.name, POSITION_LIMITS.name
_BY_END = AVAILABILITY.name, TECHNICAL_LIMITS.name


def on_listing(state: State, day: date) -> list[Fact]:
    before = state.days.get(day - ONE_DAY)
    carried = {
        key: _carried_to(day, key, values)
        for key, values in (before.inputs.standing.items() if before else ())
        if key.table in (*_BY_SHAPE, *_BY_END) and any(value is not None for value in values)
    }
    given = state.coming_inputs[day].given if day in state.coming_inputs else {}
    offered = tuple(
        BorderQuantity(*border, quarter, quantity)
        for border, quantities in _borders(
            {key: overlaid(given.get(key), carried.get(key)) for key in carried | given}
        )
        for quarter, quantity in quantities.items()
    )
    made: list[Fact] = [
        SeriesSet(day, key, values, carried=True) for key, values in carried.items()
    ]
    return [*made, facts.BooksChanged(day, Effects(0, offered=offered))] if offered else made


def with_consequences(state: State, sent: list[SeriesSet]) -> list[Fact]:
    """Later days that have no data of their own follow, and new capacity may match orders."""
    made: list[Fact] = list(sent)
    new = {(fact.day, fact.key): fact.values for fact in sent}
    lasting = {f.key: f.participant for f in sent if f.key.table in (*_BY_SHAPE, *_BY_END)}
    before: dict[Key, Values] = {}
    for day in state.days.values():
        inputs, standing = day.inputs, {}
        for key, participant in lasting.items():
            carried = inputs.carried.get(key)
            if key in before and (moved := _carried_to(day.date, key, before[key])) != carried:
                made.append(SeriesSet(day.date, key, carried := moved, participant, carried=True))
            values = overlaid(new.get((day.date, key), inputs.given.get(key)), carried)
            if values != inputs.standing.get(key, ()):
                standing[key] = values
        made += _offer(day, standing)
        before = standing
    return made


def _carried_to(day: date, key: Key, values: Values) -> Values:
    if key.table in _BY_END:
        return values[-1:] * mtu_count(day, 15)
    by_clock = dict(zip(clock_quarters(day - ONE_DAY), values, strict=True))
    # The hour that March skips is taken from the one before it.
    return tuple(by_clock.get(place, by_clock.get(place - 4)) for place in clock_quarters(day))


def _borders(series: Mapping[Key, Values]) -> Iterator[tuple[tuple[str, str], dict[int, int]]]:
    for (table, subject, column), values in series.items():
        if (table, column) == (BORDERS.name, "capacity"):
            yield (subject[0], subject[1]), {n: value or 0 for n, value in enumerate(values, 1)}


def _offer(day: Day, changed: Mapping[Key, Values]) -> list[Fact]:
    """Matching waits for all the borders, so that no trade uses half an update."""
    if not (borders := list(_borders(changed))):
        return []
    engine = day.continuous.engine
    with engine.trial() as trial:
        engine.set_capacities(dict(borders))
        effects = trial.effects()
    made: list[Fact] = [facts.BooksChanged(day.date, effects, trades_of(day, effects))]
    if _deadline(DAY_AHEAD) in day.deadlines:
        words = text("The border capacities for {day} have changed", day=day.date)
        note = Note("capacities_changed", words, "4.2.2.4")
        made.append(facts.NoticeSent(day.date, audiences.EVERYONE, "info", note))
    return made


def are_awaited(day: Day, auction: Auction) -> bool:
    coupled = len(day.profile.zones) > 1
    return coupled and not auction.finished and _deadline(auction.rules.market) not in day.deadlines


def when_due(day: Day, auction: Auction) -> list[Fact]:
    """4.2.2.4(2), 5.7.5(2): participants are told at once of capacities that have not come."""
    market, inputs = auction.rules.market, day.inputs
    known = [key for key, _ in inputs.of(BORDERS) if key.column == "capacity"]
    missing = [" → ".join(k.subject) for k in known if None in inputs.given.get(k, (None,))]
    made: list[Fact] = [facts.DeadlinePassed(day.date, _deadline(market))]
    if missing:
        cause = text("The last ones received stand for {borders}", borders=", ".join(missing))
    elif not known:
        cause = text("Until they come, the borders carry nothing")
    else:
        return made
    words = text(
        "{market} {day}: the border capacities are late. {cause}",
        market=market, day=day.date, cause=cause,
    )  # fmt: skip
    note = Note("capacities_late", words, clause_in(market, "4.2.2.4(2)"))
    return [*made, facts.NoticeSent(day.date, audiences.EVERYONE, "warning", note)]


def at_closure(day: Day, auction: Auction) -> facts.CapacitiesLeft:
    """What is offered less the net flow of earlier trades, in an MTU's tightest quarter."""
    engine, rules = day.continuous.engine, auction.rules
    periods = {mtu: quarters(mtu, rules.mtu_minutes) for mtu in rules.mtus}
    links = tuple(
        Link(
            *ends, {mtu: min(engine.available(*ends, q) for q in qs) for mtu, qs in periods.items()}
        )
        for ends in day.continuous.borders
        if rules.market != DAY_AHEAD or set(ends).isdisjoint(day.conduct.decoupled)
    )
    if rules.market != DAY_AHEAD:
        return facts.CapacitiesLeft(day.date, rules.market, links)

    def limits(*keys: Key) -> dict[int, int]:
        found: dict[int, int] = {}
        for key in keys:
            for mtu, during in periods.items():
                if (limit := tightest(day.inputs.standing.get(key, ()), during)) is not None:
                    found[mtu] = min(limit, found.get(mtu, limit))
        return found

    positions = (
        PositionLimit(
            zone, *(limits(Key(POSITION_LIMITS.name, (zone,), c)) for c in ("export", "import"))
        )
        for zone in day.profile.zones
    )
    ramps = (
        RampLimit(a, b, limits(*(Key(BORDERS.name, ends, "ramp") for ends in ((a, b), (b, a)))))
        for a, b in sorted(
            {(min(ends), max(ends)) for ends in ((link.source, link.sink) for link in links)}
        )
    )
    return facts.CapacitiesLeft(
        day.date, rules.market, links,
        tuple(limit for limit in positions if limit.max_export or limit.max_import),
        tuple(ramp for ramp in ramps if ramp.quantities),
    )  # fmt: skip


def _deadline(market: str) -> str:
    return f"capacities for {market}"
