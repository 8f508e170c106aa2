"""A practice market's robots send their orders like any trader, through the same validation."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache, partial

from emporion_exchange.core import facts, order_entry
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Placement
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Submission, Target
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.practice.sight import Move
from emporion_exchange.practice.world import World
from emporion_exchange.runtime.sight import DaySight
from emporion_exchange.runtime.writer import Writer
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import day_of
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Bid
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role

LEAD = timedelta(minutes=15)  # before an auction's priority orders are due
QUICKEST_PACE, SLOWEST_PACE = timedelta(seconds=5), timedelta(minutes=15)

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)

log = logging.getLogger(__name__)


@lru_cache(maxsize=2)
def world_of(practice: facts.PracticeBegun, zones: tuple[str, ...]) -> World:
    return World(parse_scenario(practice.scenario), practice.seed, zones)


class Robots:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._traded_at = writer.clock.now()

    def next_turn(self, jumping: bool) -> datetime | None:
        """In continuous trading they take about one turn a second at most, whatever the speed."""
        state = self._writer.state
        if not (state.practice and state.practice.robots):
            return None
        turns = [due for due, _ in self._auction_turns()]
        pace = max(QUICKEST_PACE, timedelta(seconds=int(self._writer.clock.speed)))
        pace = SLOWEST_PACE if jumping else min(pace, SLOWEST_PACE)
        for day in self._trading_days():
            assert day.continuous.rules
            beat = _EPOCH + ((self._traded_at - _EPOCH) // pace + 1) * pace
            turns.append(max(beat, day.continuous.rules.opens))
        return min(turns, default=None)

    async def take_turn(self) -> None:
        now = self._writer.clock.now()
        if due := [auction.rules for time, auction in self._auction_turns() if time <= now]:
            await self._bid(due[0])
        else:
            since, self._traded_at = self._traded_at, now
            await asyncio.gather(*(self._trade(day, since) for day in self._trading_days()))

    def _auction_turns(self) -> Iterator[tuple[datetime, Auction]]:
        for day in self._writer.state.days.values():
            for auction in day.auctions.values():
                if auction.rules.market not in day.robot_turns and not auction.phase.reached(
                    Phase.CLOSED
                ):
                    yield max(auction.gates.opens, auction.gates.priority_due - LEAD), auction

    def _trading_days(self) -> list[Day]:
        return [
            day
            for day in self._writer.state.days.values()
            if day.continuous.opened and day_of(self._traded_at) <= day.date
        ]

    def _look_at(self, when: date) -> tuple[World, DaySight]:
        state = self._writer.state
        assert state.practice
        day = state.days[when]
        world = world_of(state.practice, tuple(day.profile.zones))
        return world, DaySight(state, day, self._writer.clock.now())

    async def _bid(self, rules: AuctionRules) -> None:
        world, sight = self._look_at(rules.day)
        if rules.market == DAY_AHEAD:
            bids = await asyncio.to_thread(world.robot_bids, rules)
        else:
            bids = world.intraday_bids(rules, sight)
        # They wait together, so the journal holds all of the turn or none of it.
        await asyncio.gather(
            *(self._send(owner, partial(_bids, rules, own)) for owner, own in bids.items()),
            self._writer.record(facts.RobotsActed(rules.day, rules.market)),
        )

    async def _trade(self, day: Day, since: datetime) -> None:
        world, sight = self._look_at(day.date)
        moves = world.moves(sight, since) if sight.contracts() else []
        await asyncio.gather(
            *(self._send(m.participant, partial(_move, day.date, m)) for m in moves)
        )

    async def _send(self, participant: str, submission: Callable[[State], Submission]) -> None:
        try:
            await self._writer.run(
                lambda state, now: order_entry.submit(state, participant, submission(state), now),
                Caller("robot", Role.TRADER, participant),
            )
        except Refusal as refusal:
            log.warning("The robot of %s was refused: %s", participant, refusal)


def _bids(rules: AuctionRules, bids: list[Bid], _state: State) -> Submission:
    return Submission(
        add=tuple(Placement(None, rules.market, rules.day, bid.entity, bid.terms) for bid in bids)
    )


def _move(day: date, move: Move, state: State) -> Submission:
    """An earlier move of the same turn may have filled an order that this one cancels."""
    still_open = state.days[day].continuous.open_orders[move.participant]
    return Submission(
        add=tuple(Placement(None, CONTINUOUS, day, entity, offer) for entity, offer in move.add),
        cancel=tuple(Target(order_id) for order_id in move.cancel if order_id in still_open),
    )
