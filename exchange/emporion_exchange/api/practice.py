"""The clock, and what only a practice market offers: moving it, briefings, and what-if."""

from datetime import UTC, date, datetime, timedelta

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.auctions import TheAuction
from emporion_exchange.api.continuous import TheDay
from emporion_exchange.core import facts
from emporion_exchange.core.admission import placements_of
from emporion_exchange.core.auctions import book_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.what_if import replaced_orders
from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.runtime.conductor import LEAST_SOLVER_SECONDS
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.sight import DaySight
from emporion_exchange.runtime.worlds import world_in
from emporion_exchange.views.company import company_view
from emporion_exchange.views.results import outcome_views, result_view
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.delivery import DayTime, moment_text
from emporion_shared.language import text
from emporion_shared.messages.company import Company
from emporion_shared.messages.market import Clock, ClockChange, Phase
from emporion_shared.messages.results import WhatIf, WhatIfEntry
from emporion_shared.refusals import Conflict, Forbidden, Refusal

LONGEST_JUMP = timedelta(days=40)

routes = APIRouter(tags=["clock and practice"])


@routes.get("/clock")
async def read_clock(exchange: TheExchange, _: TheCaller) -> Clock:
    return exchange.clock_view()


@routes.post("/clock")
async def change_clock(change: ClockChange, exchange: TheExchange, caller: TheCaller) -> Clock:
    """From the operator of a practice market. Answers once all that fell due is done."""
    caller.as_operator()
    practice, clock = exchange.practice(), exchange.writer.clock
    assert isinstance(clock, PracticeClock)
    moment = None if change.to is None else _destination(change.to, practice.practice_day, clock)
    if change.speed is not None:
        await exchange.writer.record(facts.ClockSet(change.speed), caller=caller)
    if moment is not None:
        await exchange.conductor.jump(moment, caller)
    return exchange.clock_view()


@routes.get("/auctions/{day}/{market}/company")
async def get_company(at: TheAuction, exchange: TheExchange, caller: TheCaller) -> Company:
    """The caller's invented company: its assets, forecasts, contracts and a starting bid."""
    return _company(exchange, caller, at.day, at.auction.rules)


@routes.get("/continuous/{day}/company")
async def get_latest_company(at: TheDay, exchange: TheExchange, caller: TheCaller) -> Company:
    """The same, with the latest forecasts, by the day's shortest contracts."""
    rules = at.continuous.rules
    assert rules
    minutes = min(rules.contract_minutes)
    periods = AuctionRules(CONTINUOUS, at.date, minutes, rules.min_price, rules.max_price)
    return _company(exchange, caller, at, periods)


@routes.post("/auctions/{day}/{market}/what-if")
async def what_if(
    entry: WhatIfEntry, at: TheAuction, exchange: TheExchange, caller: TheCaller
) -> WhatIf:
    """Clear a finished auction again with other orders of the caller's. Nothing is stored."""
    exchange.practice()
    participant = caller.as_trader()
    if not exchange.state.hindsight:
        raise Forbidden("before_debrief", text("In a class, what-if opens at the debrief"))
    at.result(Phase.FINAL)
    placements = placements_of(exchange.state, participant, entry.orders, "orders")
    orders = replaced_orders(exchange.state, at.day, at.auction, participant, placements)
    own = [placed for placed in orders if placed.participant == participant]
    book = book_of(at.day, at.auction, orders)
    async with exchange.what_if_turn:
        solution = await exchange.solver(book, LEAST_SOLVER_SECONDS, {placed.id for placed in own})
    if solution.result is None or solution.trouble:
        raise Conflict("solver_failed", text("The solver could not clear this book"))
    return WhatIf(
        result=result_view(at.auction, orders, solution.result),
        outcomes=outcome_views(book, solution.result, solution.trials, own),
    )


def _company(exchange: Exchange, caller: Caller, day: Day, rules: AuctionRules) -> Company:
    exchange.practice()
    world = world_in(exchange.state)
    sight = DaySight(exchange.state, day, exchange.writer.clock.now())
    return company_view(world.briefing(caller.as_trader(), rules, sight), rules)


def _destination(typed: str, day: date, clock: PracticeClock) -> datetime:
    try:
        moment = datetime.fromisoformat(typed)
    except ValueError:
        moment = DayTime.parse(typed).on(day)
    if moment.tzinfo is None:
        raise Refusal("not_a_time", text("The time needs its offset, such as +02:00"), field="to")
    now = clock.now()
    # A running clock has moved on since its operator read it; a moment ago still means now.
    if moment < now - timedelta(seconds=clock.speed):
        words = text("The clock cannot go back; it is {time}", time=moment_text(now))
        raise Conflict("clock_cannot_go_back", words, field="to")
    if moment > now + LONGEST_JUMP:
        words = text("The clock can jump {days} days at a time", days=LONGEST_JUMP.days)
        raise Refusal("jump_too_long", words, field="to")
    return moment.astimezone(UTC)
