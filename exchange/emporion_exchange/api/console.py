"""The operator's console. These routes are internal."""

import asyncio
from datetime import date, datetime, timedelta
from typing import Annotated

from fastapi import APIRouter, Query

from emporion_exchange.api.access import TheCaller, TheExchange, TheOperator
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.api.tables import any_day
from emporion_exchange.core.console import actions
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.records import AnyOrder
from emporion_exchange.core.state import State
from emporion_exchange.views import board, oversight
from emporion_exchange.views.audit import audit_words
from emporion_exchange.views.orders import order_view
from emporion_shared.delivery import check_day, day_of, day_start
from emporion_shared.language import Text
from emporion_shared.messages import console
from emporion_shared.messages.common import Page
from emporion_shared.messages.tables import TableReceipt

AUDIT_LINES, FACTS_AT_A_TIME, FACTS_SEARCHED = 200, 200, 20_000
DAYS_LISTED_AHEAD = 4  # what belongs to no day is kept with the latest

routes = APIRouter(prefix="/console")


Words = Annotated[str, Query(max_length=200)]


@routes.post("/actions/{name}")
async def act(
    name: str, entry: console.ActionEntry, exchange: TheExchange, caller: TheCaller
) -> console.Effect:
    def decide(state: State, now: datetime) -> Decision[list[Text]]:
        decision = actions.act(state, caller, now, name, entry.cells, exchange.day)
        return Decision([], decision.answer) if entry.check else decision

    lines, secret = await exchange.writer.run(decide, caller), None
    if name == "add-access-point" and not entry.check:
        secret = exchange.credentials.issue_key(entry.cells["name"].strip())
    return console.Effect(lines=lines, secret=secret)


@routes.post("/emergency-entry")
async def enter_in_emergency(
    entry: console.EmergencyEntry, exchange: TheExchange, caller: TheOperator
) -> TableReceipt:
    def decide(state: State, now: datetime) -> Decision[int]:
        decision = actions.enter_in_emergency(
            state, caller, now, entry.table, entry.participant, entry.rows, entry.reason
        )
        return Decision([], decision.answer) if entry.check else decision

    return TableReceipt(changed=await exchange.writer.run(decide, caller))


@routes.get("/board")
async def read_board(exchange: TheExchange, _: TheOperator) -> console.Board:
    return board.board_view(exchange.state, exchange.conductor.progress())


@routes.get("/incidents/{day}")
async def read_incident(day: date, exchange: TheExchange, _: TheOperator) -> console.IncidentReport:
    found = any_day(exchange, day)
    later = (exchange.day(day + timedelta(days=n)) for n in range(1, DAYS_LISTED_AHEAD + 1))
    return board.incident_view(found, filter(None, later))


@routes.get("/orders")
async def list_orders(
    participant: Words,
    exchange: TheExchange,
    _: TheOperator,
    day: DayFilter = None,
    cursor: Cursor = None,
) -> Page[console.NamedOrder]:
    """One participant's live orders."""
    state = exchange.state

    def live(day: Day) -> list[AnyOrder]:
        own = day.holdings[participant].orders if participant in state.participants else []
        return [order for order in own if order.live]

    def view(day: Day, order: AnyOrder) -> console.NamedOrder:
        return console.NamedOrder(
            entity=state.entities[order.placed.entity].name, order=order_view(state, day, order)
        )

    return page_of(exchange.days(day), live, view, cursor)


@routes.get("/trades")
async def list_deals(day: date, exchange: TheExchange, _: TheOperator) -> Page[console.Deal]:
    return Page(items=list(oversight.deal_views(exchange.state, any_day(exchange, day))))


@routes.get("/alerts")
async def list_alerts(
    exchange: TheExchange, _: TheOperator, day: DayFilter = None
) -> Page[console.Alert]:
    return Page(
        items=[
            a for each in exchange.days(day) for a in oversight.alert_views(exchange.state, each)
        ]
    )


@routes.get("/measures")
async def list_measures(exchange: TheExchange, caller: TheCaller) -> Page[console.Measure]:
    return Page(items=list(oversight.measure_views(exchange.state, caller)))


@routes.get("/rules")
async def read_rules(exchange: TheExchange, _: TheCaller) -> console.Rules:
    return oversight.rules_view(exchange.state, day_of(exchange.writer.clock.now()))


@routes.get("/access")
async def read_access(exchange: TheExchange, caller: TheOperator) -> console.Access:
    state = exchange.state
    return console.Access(
        sessions=exchange.presence.views(),
        access_points=list(state.oversight.access_points),
        visits=oversight.visit_views(state, caller, exchange.writer.clock.now()),
    )


@routes.get("/audit")
async def search_audit(
    exchange: TheExchange,
    _: TheOperator,
    words: Words = "",
    user: Words = "",
    participant: Words = "",
    on: date | None = None,
    robots: bool = False,
    cursor: Annotated[int | None, Query(ge=0, le=2**62)] = None,
) -> Page[console.AuditLine]:
    """Newest first. A page may be short, or empty, and still have a next."""
    wanted, lines = words.casefold().split(), list[console.AuditLine]()
    span = (
        (day_start(check_day(on)), day_start(date.fromordinal(on.toordinal() + 1))) if on else None
    )
    names = {key: each.name for key, each in exchange.state.participants.items()}
    for _round in range(FACTS_SEARCHED // FACTS_AT_A_TIME):
        found = exchange.journal.caused(cursor, FACTS_AT_A_TIME, user, participant, span, robots)
        for cursor, wall_time, fact, stamp in found:
            said, name = audit_words(fact, stamp.actor), names.get(stamp.participant or "")
            haystack = f"{said} {stamp.actor} {name or ''} {stamp.origin or ''}".casefold()
            if said and all(word in haystack for word in wanted):
                lines.append(
                    console.AuditLine(
                        number=cursor, time=stamp.market_time, wall_time=wall_time,
                        user=stamp.actor,
                        participant=name, origin=stamp.origin, words=said,
                    )
                )  # fmt: skip
        if len(found) < FACTS_AT_A_TIME:
            return Page(items=lines)
        if len(lines) >= AUDIT_LINES:
            break
        await asyncio.sleep(0)  # orders go first
    return Page(items=lines, next=str(cursor))
