"""The tables that feed the market: capacities, rights, limits, positions and nominations."""

from contextlib import nullcontext
from datetime import date, datetime

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.orders import noting_refusals
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.writer import Decide
from emporion_exchange.views.tables import table_view
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import check_day
from emporion_shared.language import text
from emporion_shared.messages.tables import TableContent, TableEntry, TableReceipt
from emporion_shared.refusals import NotFound, Refusal
from emporion_shared.tables.periods import ORDINARY_DAY

routes = APIRouter(tags=["tables"])


@routes.get("/tables/{name}")
async def read_table(
    name: str,
    exchange: TheExchange,
    caller: TheCaller,
    day: date | None = None,
    market: str = DAY_AHEAD,
) -> TableContent:
    """What the caller may see of it. `market` is for priority orders."""
    keeper = keeper_of(name, exchange.state, caller, exchange.writer.clock.now())
    if not keeper.TABLE.daily:
        return table_view(keeper, exchange.state.planned(ORDINARY_DAY), market)
    if day is None:
        raise Refusal(
            "bad_field", text("This table is read a day at a time; give the day"), field="day"
        )
    return table_view(keeper, any_day(exchange, day), market)


@routes.post("/tables/{name}")
async def send_table(
    name: str, entry: TableEntry, exchange: TheExchange, caller: TheCaller
) -> TableReceipt:
    """All or nothing, and safe to repeat. A refusal's `faults` lists every wrong row."""
    async with nullcontext() if entry.check else noting_refusals(exchange, caller):
        return TableReceipt(changed=await exchange.writer.run(taking(name, entry, caller), caller))


def taking(name: str, entry: TableEntry, caller: Caller) -> Decide[int]:
    def decide(state: State, now: datetime) -> Decision[int]:
        decision = keeper_of(name, state, caller, now).take(entry.rows)
        return Decision([], decision.answer) if entry.check else decision

    return decide


def any_day(exchange: Exchange, day: date) -> Day:
    return exchange.day(day) or exchange.state.planned(check_day(day))


def listed_day(exchange: Exchange, day: date) -> Day:
    if (found := exchange.day(day)) is None:
        raise NotFound("unknown_day", text("That day is not listed"), field="day")
    return found
