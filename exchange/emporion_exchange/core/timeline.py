"""Annex B: what the exchange does by itself, and when. Several delivery days run at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache, partial

from emporion_exchange.core import audiences, capacities, charges, class_gates, facts, forward_gates
from emporion_exchange.core.auctions import make_trades
from emporion_exchange.core.background import background_orders
from emporion_exchange.core.continuous_entry import trades_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.held_gates import when_nobody_decides
from emporion_exchange.core.measure_terms import running_out, runs_out_at
from emporion_exchange.core.on_behalf.closures import expires_at, expiry
from emporion_exchange.core.publication_gates import next_gate
from emporion_exchange.core.records import Auction
from emporion_exchange.core.removals import auction_cancellation
from emporion_exchange.core.reopening import second_auction, second_auction_is_due
from emporion_exchange.core.revalidation import validate_pending
from emporion_exchange.core.settlement import statements
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.delivery import mtu_count, quarters
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.profiles import parse_profile
from emporion_shared.settlement import Stage

NEVER, UNKNOWN = datetime(9000, 1, 1, tzinfo=UTC), datetime(1000, 1, 1, tzinfo=UTC)
_NEXT = {
    Phase.LISTED: ("opens", Phase.OPEN),
    Phase.OPEN: ("validation", Phase.VALIDATING),
    Phase.VALIDATING: ("closes", Phase.CLOSED),
    Phase.CLOSED: ("preliminary", Phase.PRELIMINARY),
    Phase.PRELIMINARY: ("final", Phase.FINAL),
    Phase.FINAL: ("curves_published", Phase.PUBLISHED),
}
_ANNOUNCEMENTS: dict[Phase, tuple[Text, str]] = {
    Phase.OPEN: (text("the gate is open"), "4.1.2(2)"),
    Phase.VALIDATING: (text("orders are now validated as they arrive"), "4.1.2(2)"),
    Phase.CLOSED: (text("the gate has closed"), "4.2.4(1)"),
    Phase.PRELIMINARY: (text("preliminary results are out"), "4.3.4(5)"),
    Phase.FINAL: (text("the results are final"), "4.3.4(9)"),
}


@dataclass(frozen=True, slots=True)
class Step:
    due: datetime
    take: Callable[[datetime], list[Fact]]  # gets the time, which is later after an outage


def next_step(state: State) -> Step:
    return min(_steps(state), key=lambda step: step.due)


def nothing_due_before(state: State, applied: Fact, until_now: datetime) -> datetime:
    """Orders bring no step forward but their own expiry, which saves looking for the next one."""
    kind = type(applied)
    if kind is facts.OrderPlaced or kind is facts.NameUsed or kind is facts.OfferPlaced:
        return until_now
    if type(applied) is facts.BooksChanged and applied.effects.paused is None:
        return min(until_now, state.days[applied.day].continuous.next_expiry() or NEVER)
    return UNKNOWN


@lru_cache(maxsize=8)
def listing_time(profile_source: str, day: date) -> datetime:
    return min(gates.listed for _, gates in parse_profile(profile_source).schedule(day))


def _steps(state: State) -> Iterator[Step]:
    for day in state.days.values():
        yield from _forward_steps(state, day)
        yield from _auction_steps(state, day)
        yield from _continuous_steps(day)
        if held := day.holds.first:
            yield Step(day.holds.gates[held], partial(when_nobody_decides, day))
        if coming := statements.next_stage(day):
            yield Step(coming[0], partial(statements.reach, state, day, coming[1]))
        for name, time in next_gate(day):
            yield Step(time, partial(_pass, day, name))
        for request in day.open_requests.values():
            if due := expires_at(state, request.received):
                yield Step(due, partial(expiry, state, request.received))
    if gate := class_gates.next_stop(state):
        yield Step(gate.stop, partial(class_gates.stop, state, gate))
    for measure in state.oversight.measures.values():
        if due := runs_out_at(measure):
            yield Step(due, partial(running_out, state, measure.taken))
    oldest = next(iter(state.days.values()), None)  # days end in order
    if oldest and oldest.ledger.stage is Stage.CLOSED and not state.real_day:
        yield Step(oldest.ends, lambda _: [facts.DayEnded(oldest.date)])
    one_day = state.real_day or (state.practice and state.practice.simulated)
    over = one_day and state.next_day > state.first_day
    listing = NEVER if over else listing_time(state.profile_source, state.next_day)
    yield Step(listing, lambda _: _list_day(state))


def _auction_steps(state: State, day: Day) -> Iterator[Step]:
    capacity_known = True  # only once all earlier auctions are over
    for auction in day.auctions.values():
        if capacities.are_awaited(day, auction):
            yield Step(auction.gates.capacities_due, partial(_check_capacities, day, auction))
        if auction.phase in _NEXT:
            gate, phase = _NEXT[auction.phase]
            held = day.holds.keep_from_closing(auction.rules.market)
            waits = {
                Phase.CLOSED: held or not capacity_known or state.oversight.suspended is not None,
                Phase.PRELIMINARY: auction.result is None,
                Phase.FINAL: auction.rejected,
            }
            if second_auction_is_due(day, auction):
                yield Step(auction.gates.solved_by, partial(second_auction, state, day, auction))
            elif not waits.get(phase):
                yield Step(
                    getattr(auction.gates, gate), partial(_reach, state, day, auction, phase)
                )
        if not auction.finished:
            capacity_known = False
            yield Step(_given_up_at(auction), partial(_give_up, auction))


def _continuous_steps(day: Day) -> Iterator[Step]:
    market = day.continuous
    if market.rules is None:
        return
    if not market.opened:
        yield Step(market.rules.opens, lambda _: _open_books(day))
    elif _paused_from(day) != min(market.engine.paused, default=None):
        yield Step(market.rules.opens, partial(_settle_books, day))  # at once
    elif due := market.next_expiry():
        yield Step(due, partial(_settle_books, day))


def _forward_steps(state: State, day: Day) -> Iterator[Step]:
    for gate, take in forward_gates.GATES.items():
        if gate not in day.deadlines:
            if gate not in day.holds.gates:
                yield Step(getattr(day.forward_gates, gate), partial(take, state, day))
            return


def _list_day(state: State) -> list[Fact]:
    day, profile = state.next_day, state.profile_on(state.next_day)
    made: list[Fact] = [state.listing(day)]
    if profile.continuous:
        made.append(facts.ContinuousListed(day, profile.continuous.rules(day)))
    made += [facts.AuctionListed(day, rules, gates) for rules, gates in profile.schedule(day)]
    return [*made, *background_orders(state, day), *capacities.on_listing(state, day)]


def _reach(state: State, day: Day, auction: Auction, phase: Phase, _now: datetime) -> list[Fact]:
    market, gates = auction.rules.market, auction.gates
    made: list[Fact] = [facts.PhaseReached(day.date, market, phase)]
    overtaken = phase is Phase.PRELIMINARY and gates.preliminary == gates.final
    if phase in _ANNOUNCEMENTS and not overtaken:
        news, clause = _ANNOUNCEMENTS[phase]
        words = text("{market} {day}: {news}", market=market, day=day.date, news=news)
        made.append(_notice(day, Note(f"auction_{phase}", words, clause_in(market, clause))))
    if phase is Phase.VALIDATING:
        made += validate_pending(state, day, auction)
    if phase is Phase.CLOSED:
        made.append(capacities.at_closure(day, auction))
        if market == DAY_AHEAD:
            made.append(facts.UnitsObliged(day.date, charges.obliged_units(state, day)))
    if phase is Phase.FINAL and auction.result is not None:
        made.append(traded := make_trades(day, auction, auction.result))
        if market == DAY_AHEAD and market not in day.holds.excused:
            made += charges.after_day_ahead(state, day, traded.trades)
    return made


def _pass(day: Day, deadline: str, _now: datetime) -> list[Fact]:
    return [facts.DeadlinePassed(day.date, deadline)]


def _check_capacities(day: Day, auction: Auction, _now: datetime) -> list[Fact]:
    return capacities.when_due(day, auction)


def _given_up_at(auction: Auction) -> datetime:
    """Nothing trades after its delivery has begun, and an intra-day auction is not waited for."""
    if auction.failure and auction.rules.market != DAY_AHEAD:
        return auction.gates.final
    return auction.rules.delivery_starts


def _give_up(auction: Auction, _now: datetime) -> list[Fact]:
    return auction_cancellation(auction, text("it had no result in time"))


def _open_books(day: Day) -> list[Fact]:
    words = text("Continuous trading for {day} is open", day=day.date)
    note = Note("continuous_open", words, "5.2.2.3(3)")
    return [facts.ContinuousOpened(day.date), _notice(day, note)]


def _paused_from(day: Day) -> int | None:
    """5.2.2.3(4): while an auction clears, trading ceases from its first MTU on."""
    clearing = [
        auction.rules
        for auction in day.auctions.values()
        if auction.phase is Phase.CLOSED or auction.phase is Phase.PRELIMINARY
    ]
    return min((quarters(r.first_mtu, r.mtu_minutes).start for r in clearing), default=None)


def _settle_books(day: Day, now: datetime) -> list[Fact]:
    """Orders expire before a pause lifts, so that none trades past its time."""
    engine, first = day.continuous.engine, _paused_from(day)
    paused = frozenset(range(first, mtu_count(day.date, 15) + 1) if first else ())
    expired = day.continuous.expired_by(now)
    news: list[Fact] = []
    if paused != engine.paused:
        if paused:
            words = text(
                "Continuous trading for {day} pauses while an auction clears", day=day.date
            )
        else:
            words = text("Continuous trading for {day} has reopened", day=day.date)
        code = "continuous_paused" if paused else "continuous_reopened"
        news.append(_notice(day, Note(code, words, "5.2.2.3(4)")))
    with engine.trial() as trial:
        for order_id in expired:
            engine.cancel(order_id)
        if news:
            engine.set_paused(paused)
        effects = trial.effects()
    changed = facts.BooksChanged(day.date, effects, trades_of(day, effects), expired=tuple(expired))
    return [changed, *news]


def _notice(day: Day, note: Note) -> Fact:
    return facts.NoticeSent(day.date, audiences.EVERYONE, "info", note)
