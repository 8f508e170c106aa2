"""XML documents for other people's tools: prices, schedules, capacities and REMIT reports."""

import asyncio
from contextlib import nullcontext
from datetime import date
from typing import Any

from fastapi import APIRouter, Request, Response

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.orders import noting_refusals
from emporion_exchange.api.tables import any_day, taking
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.tables.grid import Borders
from emporion_exchange.core.tables.keeper import check_sender
from emporion_exchange.documents import price_queries
from emporion_exchange.documents.capacities import capacity_rows, with_lines
from emporion_exchange.documents.prices import ZonePrices, publication
from emporion_exchange.documents.remit import remit_report
from emporion_exchange.documents.schedules import schedule_document
from emporion_exchange.runtime.exchange import Exchange
from emporion_shared.messages.documents import XML, DocumentRows
from emporion_shared.messages.tables import TableEntry, TableReceipt
from emporion_shared.refusals import Refusal, WrongRows

routes = APIRouter(tags=["documents"])
desk_routes = APIRouter()

_XML_CONTENT: dict[str, Any] = {"content": {XML: {"schema": {"type": "string"}}}}
_GIVES_XML: dict[str, Any] = {"response_class": Response, "responses": {200: _XML_CONTENT}}
_PRICE_PARAMETERS = [
    {"name": name, "in": "query", "description": words, "schema": {"type": "string"}}
    for name, words in price_queries.PARAMETERS.items()
]


@routes.get(
    "/documents/prices",
    response_class=Response,
    responses={200: _XML_CONTENT, 400: _XML_CONTENT},
    openapi_extra={"parameters": _PRICE_PARAMETERS},
)
async def query_prices(request: Request, exchange: TheExchange) -> Response:
    """A44 prices, with no login, asked for as at ENTSO-E's Transparency Platform."""
    profile = exchange.state.profile

    def acknowledged(words: str, status: int) -> Response:
        now = exchange.writer.clock.now()
        return _xml(price_queries.acknowledgement(profile.identity.eic, now, words), status)

    try:
        query = price_queries.parse_query(request.query_params, profile.zones.values())
    except Refusal as refusal:
        return acknowledged(str(refusal), 400)
    found: list[ZonePrices] = []
    for day in query.days(exchange.state.first_day, exchange.state.next_day):
        found += filter(query.wants, exchange.price_archive.prices_on(exchange.state, day))
        if len(found) >= query.offset + price_queries.PAGE_SIZE:
            break
        await asyncio.sleep(0)  # trading goes on while a long archive is read
    if not (page := query.page(found)):
        return acknowledged(price_queries.NO_DATA, 200)
    return _xml(await asyncio.to_thread(publication, page, profile.identity.eic))


@routes.get("/documents/schedules/{day}", **_GIVES_XML)
async def get_schedule_document(
    day: date, exchange: TheExchange, caller: TheCaller, after: str | None = None
) -> Response:
    """For the system operator: as of the auction `after`, or else as of now."""
    found, now = any_day(exchange, day), exchange.writer.clock.now()
    return _xml(schedule_document(exchange.state, found, caller, after, now))


@routes.get("/documents/remit/{day}", **_GIVES_XML)
async def get_remit_report(day: date, exchange: TheExchange, caller: TheCaller) -> Response:
    """REMIT Table 1, for the caller's participant."""
    participant, found = caller.as_participant(), any_day(exchange, day)
    return _xml(await asyncio.to_thread(remit_report, exchange.state, found, participant))


@routes.post("/documents/capacities", openapi_extra={"requestBody": _XML_CONTENT})
async def send_capacity_document(
    request: Request, exchange: TheExchange, caller: TheCaller, check: bool = False
) -> TableReceipt:
    """Into the table `border-capacities`, all or nothing. With `check`, nothing is stored."""
    async with nullcontext() if check else noting_refusals(exchange, caller):
        read = await _read_capacities(request, exchange, caller)
        entry = TableEntry(rows=read.rows, check=check)
        try:
            changed = await exchange.writer.run(taking(Borders.TABLE.name, entry, caller), caller)
        except WrongRows as wrong:
            raise with_lines(wrong, read) from None
    return TableReceipt(changed=changed)


@desk_routes.post("/documents/capacities/rows")
async def read_capacity_document(
    request: Request, exchange: TheExchange, caller: TheCaller
) -> DocumentRows:
    return await _read_capacities(request, exchange, caller)


async def _read_capacities(request: Request, exchange: Exchange, caller: Caller) -> DocumentRows:
    check_sender(caller, Borders.TABLE, Borders.RULE)
    return await asyncio.to_thread(capacity_rows, await request.body(), exchange.state.profile)


def _xml(content: bytes, status: int = 200) -> Response:
    """entsoe-py wants this very content type, without a charset."""
    return Response(content, status, media_type=XML)
