"""Requests to trade on behalf (2.3.2)."""

from contextlib import nullcontext
from typing import Literal

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.orders import noting_refusals
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.ids import day_in
from emporion_exchange.core.on_behalf import handling, receiving
from emporion_exchange.core.requests import Request
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.views.requests import detail_view, request_view
from emporion_shared.messages.common import Page
from emporion_shared.messages.requests import (
    Handling,
    OnBehalfEntry,
    OnBehalfRequest,
    RequestDetail,
)
from emporion_shared.registry import Role

routes = APIRouter(tags=["trading on behalf"])

Step = Literal["claim", "release", "approve", "return", "withdraw"]


@routes.post("/on-behalf")
async def request_on_behalf(
    entry: OnBehalfEntry, exchange: TheExchange, caller: TheCaller
) -> OnBehalfRequest:
    """It is checked as if it were carried out now."""
    caller.as_trader()
    async with noting_refusals(exchange, caller):
        request_id = await exchange.writer.run(
            lambda state, now: receiving.receive(state, caller, entry, now), caller, entry.client_id
        )
    return request_view(exchange.state, find_request(exchange, caller, request_id))


@routes.post("/on-behalf/{id}/execute")
async def execute_request(
    id: str, exchange: TheExchange, caller: TheCaller, why: Handling | None = None
) -> OnBehalfRequest:
    """All or nothing, and once. Out of the order of receipt it needs a reason."""
    return await _take(exchange, caller, id, "execute", why)


@routes.post("/on-behalf/{id}/{step}")
async def handle_request(
    id: str, step: Step, exchange: TheExchange, caller: TheCaller, why: Handling | None = None
) -> OnBehalfRequest:
    """A trader may withdraw. The other steps are the staff's."""
    return await _take(exchange, caller, id, step, why)


@routes.get("/on-behalf")
async def list_requests(
    exchange: TheExchange, caller: TheCaller, day: DayFilter = None, cursor: Cursor = None
) -> Page[OnBehalfRequest]:
    """Staff see every request, and a trader those of their own participant."""

    def requests_of(day: Day) -> list[Request]:
        return [
            request
            for request in day.requests.values()
            if caller.role is Role.ON_BEHALF or request.received.participant == caller.participant
        ]

    return page_of(
        exchange.days(day), requests_of, lambda _, each: request_view(exchange.state, each), cursor
    )


@routes.get("/on-behalf/{id}")
async def get_request(id: str, exchange: TheExchange, caller: TheCaller) -> RequestDetail:
    """What it would do now, under the participant's own limits; or what it did."""
    return detail_view(
        exchange.state, find_request(exchange, caller, id), exchange.writer.clock.now()
    )


def find_request(exchange: Exchange, caller: Caller, request_id: str) -> Request:
    day = exchange.day(day_in(request_id))
    return handling.own_request(day.requests.get(request_id) if day else None, caller)


async def _take(
    exchange: Exchange, caller: Caller, request_id: str, step: str, why: Handling | None
) -> OnBehalfRequest:
    if step != "withdraw":
        caller.as_staff()
    participant, reason = (
        find_request(exchange, caller, request_id).received.participant,
        why.reason if why else "",
    )
    told = noting_refusals(exchange, caller, participant, unless=handling.AMONG_STAFF)
    async with told if step == "execute" else nullcontext():
        await exchange.writer.run(
            lambda state, now: handling.take_step(state, caller, request_id, step, reason, now),
            caller,
        )
    return request_view(exchange.state, find_request(exchange, caller, request_id))
