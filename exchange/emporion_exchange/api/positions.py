"""Forward positions, margins, charges and market schedules."""

from datetime import date

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.paging import DayFilter
from emporion_exchange.api.tables import any_day
from emporion_exchange.views.positions import charge_views, forward_view, margin_views
from emporion_exchange.views.schedules import schedules_view
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.messages.common import Page
from emporion_shared.messages.positions import Charge, Forward, Margin, Schedules

routes = APIRouter(tags=["positions"])


@routes.get("/forward/{day}")
async def get_forward(day: date, exchange: TheExchange, caller: TheCaller) -> Forward:
    """The caller's net delivery position, and what is left to nominate."""
    return forward_view(exchange.state, any_day(exchange, day), caller.as_participant())


@routes.get("/margins/{day}")
async def list_margins(
    day: date, exchange: TheExchange, caller: TheCaller, market: str = DAY_AHEAD
) -> Page[Margin]:
    participant, found = caller.as_participant(), any_day(exchange, day)
    if market not in (DAY_AHEAD, CONTINUOUS):
        found.auction(market)
    return Page(items=list(margin_views(exchange.state, found, participant, market)))


@routes.get("/charges")
async def list_charges(
    exchange: TheExchange, caller: TheCaller, day: DayFilter = None
) -> Page[Charge]:
    """Those that were levied, and those that can still be avoided."""
    days = exchange.days(day)
    return Page(
        items=[view for each in days for view in charge_views(exchange.state, each, caller)]
    )


@routes.get("/schedules/{day}")
async def get_schedules(
    day: date, exchange: TheExchange, caller: TheCaller, after: str | None = None
) -> Schedules:
    """As of the final results of the auction `after`, or else as of now."""
    return schedules_view(exchange.state, any_day(exchange, day), caller, after)
