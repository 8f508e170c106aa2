"""The operator's board of days and auctions, and a fallback's incident report."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from emporion_exchange.core import audiences
from emporion_exchange.core.day import Day
from emporion_exchange.core.forward import Position
from emporion_exchange.core.held_gates import auction_at
from emporion_exchange.core.records import Auction
from emporion_exchange.core.reopening import why_no_second_auction
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.console import ACTIONS, MEASURES, gate_text
from emporion_shared.language import Text, joined, text
from emporion_shared.messages import console
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Curve, Side
from emporion_shared.participation import PRIORITY_SENDERS, priority_category
from emporion_shared.refusals import NotFound
from emporion_shared.registry import Participant
from emporion_shared.registry_words import ROLES
from emporion_shared.tables import inputs as tables
from emporion_shared.units import money_text, price_text

Progress = Mapping[tuple[date, str], Text]  # of the solvers that are running

MOST_NAMED = 8
_FOR_A_DAY = {name for name, action in ACTIONS.items() if action.columns[0].name == "day"}
_FOR_ALL_DAYS = {
    "suspend-all", "resume-all", "suspend-product", "broadcast", "cancel-order", "cut-off",
    "emergency-entry", *MEASURES,
}  # fmt: skip


def board_view(state: State, progress: Progress) -> console.Board:
    lines = [
        console.BoardLine(
            day=day.date,
            market=market,
            orders=len(auction.book),
            state=list(_state(day, auction, progress.get((day.date, market)))),
            missing=list(_missing(state, day, auction)) if market == DAY_AHEAD else [],
            alarming=bool(
                auction.failure
                or auction.rejected
                or _held(day, auction)
                or (market == DAY_AHEAD and day.conduct.in_fallback)
            ),
            actions=list(_actions(day, auction)),
        )
        for day in state.days.values()
        for market, auction in day.auctions.items()
    ]
    return console.Board(suspended=state.oversight.suspended, lines=lines)


def _held(day: Day, auction: Auction) -> list[str]:
    return [gate for gate in day.holds.gates if auction_at(day, gate) is auction]


def _state(day: Day, auction: Auction, progress: Text | None) -> Iterator[Text]:
    if held := _held(day, auction):
        yield text("Held after an outage: {gates}", gates=joined([*map(gate_text, held)]))
    if auction.rules.market == DAY_AHEAD:
        if day.conduct.in_fallback:
            yield text("In fallback")
        if day.conduct.decoupled:
            yield text("Decoupled from {zones}", zones=", ".join(day.conduct.decoupled))
    if auction.second:
        yield text("Second auction")
    if auction.failure:
        yield text("The solver failed")
    elif auction.awaits_solver:
        yield progress or text("Waiting for the solver")
    elif auction.result:
        yield text("Solved, within {gap} € of the best", gap=money_text(auction.result.gap))
    if auction.breaches and not auction.finished:
        yield text("Prices at a threshold: {count}", count=len(auction.breaches))
    for role, confirmed in auction.judgements.items():
        yield (
            text("{role} confirmed", role=ROLES[role])
            if confirmed
            else text("{role} rejected", role=ROLES[role])
        )


def _missing(state: State, day: Day, auction: Auction) -> Iterator[Text]:
    if auction.phase.reached(Phase.CLOSED):
        return
    sent = {key.table for key in day.inputs.given}
    entities = [each for each in state.entities.values() if each.in_service]
    if len(day.profile.zones) > 1 and tables.BORDERS.name not in sent:
        yield tables.BORDERS.title
    borders = {entity.border for entity in entities} - {None, *day.profile.zones}
    if borders and tables.DAILY_RIGHTS.name not in sent:
        yield tables.DAILY_RIGHTS.title
    categories = (
        priority_category(each, state.participants[each.participant]) for each in entities
    )
    terms = (order.placed.terms for order in auction.book.values() if not order.placed.made_from)
    entered = {PRIORITY_SENDERS.get(t.priority or "") for t in terms if isinstance(t, Curve)}
    if roles := sorted({PRIORITY_SENDERS[each] for each in categories if each} - entered):
        yield text("Priority orders ({whose})", whose=joined([ROLES[role] for role in roles]))
    active = [each for each in state.participants.values() if each.active and each.markets]
    if unlimited := [each for each in active if state.financial_limit(each.id) is None]:
        yield text("Financial limits ({whose})", whose=_names(unlimited))
    if day.forward_phase in ("nomination", "extra_time"):
        positions = (Position(state, day, each.id) for each in active)
        if short := [
            position.participant
            for position in positions
            if position.exists and any(any(position.left(side).values()) for side in Side)
        ]:
            yield text("Nominations ({whose})", whose=_names(short))


def _names(participants: list[Participant]) -> Text:
    names = joined([each.name for each in participants[:MOST_NAMED]])
    more = len(participants) - MOST_NAMED
    return text("{names} and {count} more", names=names, count=more) if more > 0 else names


def _actions(day: Day, auction: Auction) -> Iterator[str]:
    market, conduct = auction.rules.market, day.conduct
    day_ahead = market == DAY_AHEAD
    closed, live = auction.phase.reached(Phase.CLOSED), not auction.finished
    falling_back = day_ahead and live and conduct.in_fallback
    first_held = day.holds.first
    offered = {
        "confirm": auction.phase is Phase.PRELIMINARY,
        "reject": auction.phase is Phase.PRELIMINARY and not auction.rejected,
        "rerun": live and bool(auction.failure or auction.rejected),
        "delay": live and not closed and (market == first_held or market not in day.holds.gates),
        "delay-results": live and closed,
        "extend-forward": day_ahead and day.forward_phase != "closed",
        "let-close": first_held in _held(day, auction),
        "cancel-auction": live and not day_ahead,
        "declare-fallback": day_ahead and live and not conduct.in_fallback,
        "reopen": falling_back and closed,
        "second-auction": falling_back and closed and not why_no_second_auction(day),
        "decouple": falling_back and len(conduct.decoupled) < len(day.profile.zones) - 1,
        "shadow-auction": falling_back
        and not closed
        and len(conduct.shadow_auctions) < len(conduct.decoupled),
        "restore": day_ahead and conduct.in_fallback,
        "incident-report": day_ahead and conduct.declared is not None,
    }
    return (name for name, possible in offered.items() if possible)


def incident_view(day: Day, later: Iterable[Day]) -> console.IncidentReport:
    conduct = day.conduct
    if conduct.declared is None:
        raise NotFound("no_incident", text("There was no fallback on that day"), "4.6(8)")
    auction, declared, restored = day.auctions[DAY_AHEAD], conduct.declared, conduct.restored
    began, ended = declared[1].market_time, restored[1].market_time if restored else day.ends
    events = [
        *(
            (stamp.market_time, stamp.actor, act.words)
            for each in (day, *later)
            for act, stamp in each.conduct.acts
            if act.action in _FOR_ALL_DAYS or (each is day and act.action in _FOR_A_DAY)
        ),
        *(
            (notice.time, "", notice.sent.note.text)
            for notice in day.notices[audiences.EVERYONE]
            if notice.sent.note.code.startswith(("auction_", "capacities_", "second_auction"))
        ),
    ]
    return console.IncidentReport(
        day=day.date,
        declared=began,
        reason=declared[0].reason,
        restored=ended if restored else None,
        findings=restored[0].findings if restored else "",
        events=[
            console.Happening(time=time, user=user, words=words)
            for time, user, words in sorted(events, key=lambda event: event[0])
            if began <= time <= ended
        ],
        outcome=[joined(list(_state(day, auction, None))), *_prices(auction)],
    )


def _prices(auction: Auction) -> Iterator[Text]:
    for zone, prices in auction.result.prices.items() if auction.result else ():
        if traded := [price for mtu, price in prices.items() if (zone, mtu) in auction.traded]:
            yield text(
                "{zone}: final prices from {low} to {high} €/MWh",
                zone=zone, low=price_text(min(traded)), high=price_text(max(traded)),
            )  # fmt: skip
