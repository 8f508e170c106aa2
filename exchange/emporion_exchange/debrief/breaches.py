"""Where a company fell foul of the rules: charges, refusals, lost orders and missed gates."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from emporion_exchange.core import audiences
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note, NoticeSent
from emporion_exchange.core.records import Order
from emporion_exchange.core.state import State
from emporion_exchange.debrief.advice import advice_on
from emporion_exchange.debrief.deeds import Record
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start
from emporion_shared.language import text
from emporion_shared.messages.debrief import Entry
from emporion_shared.messages.market import Phase
from emporion_shared.participation import tradable_sides
from emporion_shared.registry import EntityKind
from emporion_shared.units import from_money

LOST_ORDERS = "orders_rejected"
_MISSED_GATES = ("trade_unmatched", "nominations_short")


def breaches(
    state: State, day: Day, company: str, since: datetime, by_people: Iterable[Record]
) -> Iterator[Entry]:
    """Nobody missed a gate that had closed before they came."""
    yield from _charges(day, company)
    yield from _refusals(day, company, by_people)
    missed = (*_noticed(day, company), *_no_bid(state, day, company), *_requests(day, company))
    yield from (entry for entry in missed if entry.time >= since)


def refusal_in(fact: Fact, company: str) -> Note | None:
    if not isinstance(fact, NoticeSent) or fact.note.code == LOST_ORDERS:
        return None
    theirs = (fact.level, fact.audience) == ("refusal", audiences.of_participant(company))
    return fact.note if theirs else None


def _charges(day: Day, company: str) -> Iterator[Entry]:
    for charge in day.charges.get(company, ()):
        forward = charge.kind.endswith("_mismatch")
        gates = day.auctions[DAY_AHEAD].gates
        yield Entry(
            time=day.forward_gates.extra_time_closes if forward else gates.closes,
            tone="mistake",
            kind="charge",
            words=text("Charged because {cause}", cause=charge.summary),
            rule=charge.rule,
            cost=from_money(charge.amount),
            better=advice_on(charge.kind),
            working=list(charge.working),
        )


def _refusals(day: Day, company: str, by_people: Iterable[Record]) -> Iterator[Entry]:
    """A refusal names no day, so it goes with those that could be traded at its time."""
    listed, ends = day.auctions[DAY_AHEAD].gates.listed, day_start(day.date + timedelta(days=1))
    for fact, stamp in by_people:
        if (note := refusal_in(fact, company)) and listed <= stamp.market_time <= ends:
            yield Entry(
                time=stamp.market_time, tone="mistake", kind="refusal", words=note.text,
                user=stamp.actor, rule=note.rule, better=advice_on(note.code),
            )  # fmt: skip


def _noticed(day: Day, company: str) -> Iterator[Entry]:
    causes = {
        note.rule: note.code
        for order in day.holdings[company].orders
        if (note := order.note or (None if isinstance(order, Order) else order.placed.cut))
    }
    for notice in day.notices.get(audiences.of_participant(company), ()):
        note = notice.sent.note
        if note.code == LOST_ORDERS:
            kind, code = "lost_orders", causes.get(note.rule, "over_margin")
        elif note.code in _MISSED_GATES:
            kind, code = "missed_gate", note.code
        else:
            continue
        yield Entry(
            time=notice.time, tone="mistake", kind=kind, words=note.text, rule=note.rule,
            better=advice_on(code),
        )  # fmt: skip


def _no_bid(state: State, day: Day, company: str) -> Iterator[Entry]:
    auction, owner = day.auctions[DAY_AHEAD], state.participants[company]
    if auction.phase is Phase.CANCELLED or not auction.phase.reached(Phase.CLOSED):
        return
    book = (order.placed for order in auction.book.values())
    bid = {placed.entity for placed in book if not (placed.made_from or placed.priority)}
    idle = [
        entity
        for entity in state.entities_of(company)
        if tradable_sides(entity, owner) and entity.id not in bid
        if entity.kind is not EntityKind.TRADING_PORTFOLIO
        # Leaving one of several borders alone is a choice, and some carry no rights at all.
        if entity.kind is not EntityKind.INTERCONNECTION
        or bid.isdisjoint(each.id for each in state.entities_of(company))
    ]
    if idle:
        obliged = any(entity.kind is EntityKind.GENERATING_UNIT for entity in idle)
        yield Entry(
            time=auction.gates.closes,
            tone="mistake",
            kind="missed_gate",
            words=text(
                "The day-ahead gate closed with no bid for {entities}",
                entities=", ".join(entity.name for entity in idle),
            ),
            rule="4.1.4(1)" if obliged else "4.2.4(1)",
            better=text(
                "Send at least the starting bid from My company. Most energy trades day-ahead, and "
                "the later markets are thinner."
            ),
        )


def _requests(day: Day, company: str) -> Iterator[Entry]:
    for request in day.requests.values():
        if request.received.participant == company and request.status == "expired":
            yield Entry(
                time=request.steps[-1][2].market_time, tone="mistake", kind="missed_gate",
                words=text("Request {id} was not executed before its gate", id=request.received.id),
                user=request.received.trader, rule="2.3.2(4)", better=advice_on("request_expired"),
            )  # fmt: skip
