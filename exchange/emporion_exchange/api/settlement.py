"""A day's statements; and, for the desk, the trades and the ledger behind them."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.tables import listed_day
from emporion_exchange.views import settlement as views
from emporion_shared.language import text
from emporion_shared.messages.settlement import Ledger, Matters, Settlement, StatementTrades
from emporion_shared.refusals import Forbidden

routes = APIRouter(tags=["settlement"])
internal = APIRouter(prefix="/settlement")


@routes.get("/settlement/{day}")
async def get_settlement(day: date, exchange: TheExchange, caller: TheCaller) -> Settlement:
    """The caller's statement, objections and invoice; a clearing member gets its clients' too."""
    now = exchange.writer.clock.now()
    return views.settlement_view(exchange.state, listed_day(exchange, day), caller, now)


@internal.get("/open")
async def get_open_matters(exchange: TheExchange, caller: TheCaller) -> Matters:
    return views.open_matters(exchange.state, caller, exchange.writer.clock.now())


@internal.get("/{day}/trades")
async def get_trades(
    day: date,
    participant: Annotated[str, Query(max_length=128)],
    exchange: TheExchange,
    caller: TheCaller,
) -> StatementTrades:
    return views.trades_view(exchange.state, listed_day(exchange, day), caller, participant)


@internal.get("/{day}/ledger")
async def get_ledger(day: date, exchange: TheExchange, caller: TheCaller) -> Ledger:
    if not caller.may_see_account():
        words = text("Only the clearing house, the operator and the regulator see the ledger")
        raise Forbidden("house_only", words)
    return views.ledger_view(exchange.state, listed_day(exchange, day))
