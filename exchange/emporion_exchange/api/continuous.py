"""Continuous trading's rules for each day, and snapshots of its market data."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.core.day import Day
from emporion_exchange.views.continuous import (
    book_view,
    border_view,
    continuous_view,
    contracts_with_data,
    print_view,
)
from emporion_shared.language import quoted, text
from emporion_shared.messages.common import Page
from emporion_shared.messages.continuous import Book, Border, Continuous, Print
from emporion_shared.refusals import NotFound

routes = APIRouter(tags=["continuous trading"])


async def _day(day: date, exchange: TheExchange, _: TheCaller) -> Day:
    found = exchange.day(day)
    if found is None or found.continuous.rules is None:
        raise NotFound("unknown_day", text("There is no continuous trading for {day}", day=day))
    return found


TheDay = Annotated[Day, Depends(_day)]


async def _zone(zone: str, day: TheDay) -> str:
    if zone not in day.profile.zones:
        raise NotFound("unknown_zone", text("There is no zone {zone}", zone=quoted(zone)))
    return zone


TheZone = Annotated[str, Depends(_zone)]


@routes.get("/continuous")
async def list_continuous(
    exchange: TheExchange, _: TheCaller, day: DayFilter = None
) -> Page[Continuous]:
    return Page(items=[continuous_view(d) for d in exchange.days(day) if d.continuous.rules])


@routes.get("/continuous/{day}/books")
async def list_books(at: TheDay, zone: TheZone) -> Page[Book]:
    """Every contract that has orders or trades, as seen from the zone."""
    return Page(items=[book_view(at, zone, code) for code in contracts_with_data(at, zone)])


@routes.get("/continuous/{day}/tape")
async def list_tape(at: TheDay, zone: TheZone, cursor: Cursor = None) -> Page[Print]:
    return page_of([at], lambda day: day.continuous.tapes[zone], print_view, cursor)


@routes.get("/continuous/{day}/borders")
async def list_borders(at: TheDay) -> Page[Border]:
    return Page(items=[border_view(at, border) for border in at.continuous.borders])
