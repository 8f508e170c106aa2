"""Auctions, their results, and the outcomes of the caller's orders."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.auction.result import Result
from emporion_exchange.core import auctions, interventions
from emporion_exchange.core.auctions import book_of, orders_in
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction as StoredAuction
from emporion_exchange.views.crossing import crossing_view
from emporion_exchange.views.market import auction_view, curves_available
from emporion_exchange.views.results import outcome_views, result_view
from emporion_shared.clauses import clause_in
from emporion_shared.delivery import moment_text
from emporion_shared.language import quoted, text
from emporion_shared.messages.common import Page
from emporion_shared.messages.market import Auction, Delay, Intervention, Phase
from emporion_shared.messages.results import AuctionResult, CrossingCurves, Outcome
from emporion_shared.refusals import Conflict, NotFound

routes = APIRouter(tags=["auctions"])


@dataclass(frozen=True, slots=True)
class Addressed:
    """The auction that a path names."""

    day: Day
    auction: StoredAuction

    def result(self, phase: Phase) -> Result:
        gates = self.auction.gates
        if self.auction.phase is Phase.CANCELLED:
            raise Conflict("auction_cancelled", text("This auction was cancelled"), "5.14(2)")
        if self.auction.result is None or not self.auction.phase.reached(phase):
            due = gates.final if phase is Phase.FINAL else gates.preliminary
            words = text(
                "These results are not out yet; they are due at {time}", time=moment_text(due)
            )
            raise Conflict(
                "no_results_yet", words, clause_in(self.auction.rules.market, "4.3.4(11)")
            )
        return self.auction.result


async def _address(day: date, market: str, exchange: TheExchange, _: TheCaller) -> Addressed:
    found = exchange.day(day)
    if found is None:
        raise NotFound("unknown_day", text("No auction is listed for {day}", day=day))
    return Addressed(found, found.auction(market))


TheAuction = Annotated[Addressed, Depends(_address)]


@routes.get("/auctions")
async def list_auctions(
    exchange: TheExchange, _: TheCaller, day: DayFilter = None, cursor: Cursor = None
) -> Page[Auction]:
    return page_of(
        exchange.days(day),
        lambda day: list(day.auctions.values()),
        lambda day, auction: auction_view(exchange.state, day, auction),
        cursor,
    )


@routes.get("/auctions/{day}/{market}/result")
async def get_result(at: TheAuction) -> AuctionResult:
    return result_view(at.auction, orders_in(at.auction), at.result(Phase.PRELIMINARY))


@routes.get("/auctions/{day}/{market}/curves")
async def get_curves(at: TheAuction, exchange: TheExchange, zone: str, mtu: int) -> CrossingCurves:
    if not curves_available(exchange.state, at.auction):
        due = moment_text(at.auction.gates.curves_published)
        words = text("The aggregated curves are published by {time}", time=due)
        raise Conflict("no_curves_yet", words, "4.7")
    result, rules = at.result(Phase.FINAL), at.auction.rules
    if zone not in result.prices or mtu not in rules.mtus:
        words = text("This auction has no zone {zone} or no MTU {mtu}", zone=quoted(zone), mtu=mtu)
        raise NotFound("unknown_zone_or_mtu", words)
    return crossing_view(rules, orders_in(at.auction), result, zone, mtu)


@routes.get("/auctions/{day}/{market}/outcomes")
async def list_outcomes(at: TheAuction, caller: TheCaller) -> Page[Outcome]:
    """What became of each of the caller's orders, and why."""
    result, orders = at.result(Phase.FINAL), orders_in(at.auction)
    own = [placed for placed in orders if placed.participant == caller.participant]
    book = book_of(at.day, at.auction, orders)
    return Page(items=outcome_views(book, result, at.auction.trials, own))


@routes.post("/auctions/{day}/{market}/run", status_code=204)
async def run_again(day: date, market: str, exchange: TheExchange, caller: TheCaller) -> None:
    """The operator runs an auction again after its solver has failed."""
    await exchange.writer.run(
        lambda state, _: auctions.run_again(state, caller, day, market), caller
    )


@routes.post("/auctions/{day}/{market}/delay", status_code=204)
async def delay_auction(
    day: date, market: str, delay: Delay, exchange: TheExchange, caller: TheCaller
) -> None:
    """The operator moves the closure, if it is still to come, and the results."""
    await exchange.writer.run(
        lambda state, now: interventions.delay(
            state, caller, day, market, delay.minutes, delay.reason, now
        ),
        caller,
    )


@routes.post("/auctions/{day}/{market}/cancel", status_code=204)
async def cancel_auction(
    day: date, market: str, why: Intervention, exchange: TheExchange, caller: TheCaller
) -> None:
    """The operator cancels an intra-day auction, whose capacity then passes to the next market."""
    await exchange.writer.run(
        lambda state, _: interventions.cancel(state, caller, day, market, why.reason), caller
    )
