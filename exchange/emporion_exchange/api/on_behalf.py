"""Requests to trade on behalf (2.3.2)."""

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.orders import noting_refusals, placements_of
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.core import on_behalf
from emporion_exchange.core.day import Day
from emporion_exchange.core.ids import day_in
from emporion_exchange.core.records import Request
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.views.orders import request_view
from emporion_shared.messages.common import Page
from emporion_shared.messages.orders import OnBehalfEntry, OnBehalfRequest
from emporion_shared.registry import Role

routes = APIRouter(tags=["trading on behalf"])


@routes.post("/on-behalf")
async def request_on_behalf(
    entry: OnBehalfEntry, exchange: TheExchange, caller: TheCaller
) -> OnBehalfRequest:
    participant = caller.as_trader()
    async with noting_refusals(exchange, caller):
        placements = placements_of(exchange.state, participant, entry.orders, "orders")
        request_id = await exchange.writer.run(
            lambda state, now: on_behalf.receive(
                state, participant, entry.client_id, placements, now
            ),
            caller,
            entry.client_id,
        )
    return _view(exchange, request_id)


@routes.post("/on-behalf/{id}/execute")
async def execute_request(id: str, exchange: TheExchange, caller: TheCaller) -> OnBehalfRequest:
    """Enters the request's orders, all or nothing. A second call changes nothing."""
    caller.as_staff()
    day = exchange.state.day_in(id)
    request = day.requests.get(id) if day else None
    async with noting_refusals(exchange, caller, request.received.participant if request else None):
        await exchange.writer.run(
            lambda state, now: on_behalf.execute(state, caller, id, now), caller
        )
    return _view(exchange, id)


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

    now = exchange.writer.clock.now()
    return page_of(
        exchange.days(day),
        requests_of,
        lambda _, request: request_view(exchange.state, request, now),
        cursor,
    )


def _view(exchange: Exchange, request_id: str) -> OnBehalfRequest:
    day = exchange.day(day_in(request_id))
    assert day
    return request_view(exchange.state, day.requests[request_id], exchange.writer.clock.now())
