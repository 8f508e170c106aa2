"""A practice market's robots send orders and tables like anyone, through the same validation."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial

from emporion_exchange.core import facts, order_entry
from emporion_exchange.core.bans import ban_on
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import ROBOT, Placement, Target
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Submission
from emporion_exchange.practice.feeding.deals import SeatsInTime
from emporion_exchange.practice.feeding.filing import Filing
from emporion_exchange.practice.sight import Move
from emporion_exchange.practice.world import World
from emporion_exchange.runtime.robot_duties import Duty, Task, open_duties
from emporion_exchange.runtime.robot_filings import file, sender_of
from emporion_exchange.runtime.robot_script import Script, lost_connections
from emporion_exchange.runtime.sight import DaySight
from emporion_exchange.runtime.worlds import world_in
from emporion_exchange.runtime.writer import Writer
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.continuous_orders import Offer
from emporion_shared.delivery import day_of
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Bid
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role

QUICKEST_PACE, SLOWEST_PACE = timedelta(seconds=5), timedelta(minutes=15)

_BIDDING = Task.BIDS, Task.NEW_BIDS, Task.BIDS_ON_RIGHTS, Task.LAST_OFFERS
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)

log = logging.getLogger(__name__)


class Robots:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._script = Script(writer)
        self._traded_at = writer.clock.now()

    def next_turn(self, jumping: bool) -> datetime | None:
        """In continuous trading they take about one turn a second at most, whatever the speed."""
        turns = [duty.due for duty in self._duties()]
        turns += [cue.due] if (cue := self._script.next_cue()) else []
        pace = max(QUICKEST_PACE, timedelta(seconds=int(self._writer.clock.speed)))
        pace = SLOWEST_PACE if jumping else min(pace, SLOWEST_PACE)
        for day in self._trading_days():
            assert day.continuous.rules
            beat = _EPOCH + ((self._traded_at - _EPOCH) // pace + 1) * pace
            turns.append(max(beat, day.continuous.rules.opens))
        return min(turns, default=None)

    async def take_turn(self) -> None:
        now = self._writer.clock.now()
        duty = min(self._duties(), key=lambda duty: duty.due, default=None)
        cue = self._script.next_cue()
        if cue and cue.due <= now and not (duty and duty.task is Task.LISTING):
            await cue.act(cue.turn)
        elif duty and duty.due <= now:
            await self._do(duty)
        else:
            since, self._traded_at = self._traded_at, now
            await asyncio.gather(*(self._trade(day, since) for day in self._trading_days()))

    async def step_in(self, companies: frozenset[str]) -> None:
        state, now = self._writer.state, self._writer.clock.now()
        if companies and (day := state.days.get(state.first_day)):
            for market, auction in day.auctions.items():
                if market in day.robot_turns and not auction.phase.reached(Phase.CLOSED):
                    duty = Duty(now, Task.BIDS, day, market, market)
                    bids = await self._bids_for(duty, auction.rules)
                    for company in sorted(companies & bids.keys()):
                        await self._bid(company, auction.rules, bids[company])

    def _duties(self) -> Iterator[Duty]:
        state = self._writer.state
        if state.practice:
            events = [each.event for each in state.events]
            for day in state.days.values():
                duties = open_duties(day, state.practice.robots, events)
                barred = _BIDDING if state.oversight.suspended else ()
                yield from (duty for duty in duties if duty.task not in barred)

    def _trading_days(self) -> list[Day]:
        state = self._writer.state
        return [
            day
            for day in (state.days.values() if state.practice and state.practice.robots else ())
            if not state.oversight.suspended
            if day.continuous.opened and day_of(self._traded_at) <= day.date
        ]

    def _look_at(self, when: date) -> tuple[World, DaySight]:
        state = self._writer.state
        return world_in(state, when), DaySight(state, state.days[when], self._writer.clock.now())

    async def _do(self, duty: Duty) -> None:
        day, rules = duty.day.date, duty.day.auctions[duty.market].rules
        state = self._writer.state
        cut_off = lost_connections(state, duty.day) if duty.market == DAY_AHEAD else set()
        if duty.task is Task.NEW_BIDS:
            await self._withdraw(duty, cut_off)
        bids = await self._bids_for(duty, rules)
        filings = [filing for filing in self._filings_for(duty, rules) if filing.subjects]
        # They wait together, so the journal holds all of the turn or none of it.
        await asyncio.gather(
            *(self._file(filing, day) for filing in filings),
            *(self._bid(owner, rules, own) for owner, own in bids.items() if owner not in cut_off),
            self._writer.record(facts.RobotsActed(day, duty.turn)),
        )

    async def _withdraw(self, duty: Duty, cut_off: set[str]) -> None:
        """First, so that the new bids see the whole margin. Bids on shadow rights stand."""
        entities = world_in(self._writer.state, duty.day.date).robots_entities
        standing: defaultdict[str, list[Target]] = defaultdict(list)
        for order in duty.day.auctions[duty.market].book.values():
            placed = order.placed
            if (
                placed.entity in entities
                and not placed.priority
                and placed.participant not in cut_off
            ):
                standing[placed.participant].append(Target(placed.id))
        await asyncio.gather(
            *(self._send(owner, partial(_cancelling, own)) for owner, own in standing.items())
        )

    async def _bids_for(self, duty: Duty, rules: AuctionRules) -> dict[str, list[Bid]]:
        world, sight = self._look_at(rules.day)
        if duty.task is Task.LAST_OFFERS:
            return world.last_offers(rules, sight)
        if duty.task is Task.BIDS_ON_RIGHTS:
            return world.bids_on_rights(duty.zone, rules, sight)
        if duty.task not in (Task.BIDS, Task.NEW_BIDS):
            return {}
        if rules.market == DAY_AHEAD:
            news = duty.day.auctions[DAY_AHEAD].second, duty.day.conduct.decoupled
            return await asyncio.to_thread(world.robot_bids, rules, world.bounds(sight), *news)
        return world.intraday_bids(rules, sight)

    def _filings_for(self, duty: Duty, rules: AuctionRules) -> list[Filing]:
        world, sight = self._look_at(rules.day)
        practice = self._writer.state.practice
        assert practice
        match duty.task:
            case Task.LISTING if practice.robots:
                return world.listing(rules.day, _seats_in_time(self._writer.state, duty.day))
            case Task.LISTING:
                return world.listing_without_robots(rules.day)
            case Task.ANSWERS | Task.LAST_ANSWERS:
                return world.bilateral_answers(sight, seats_too=duty.task is Task.LAST_ANSWERS)
            case Task.NOMINATIONS:
                return world.nominations(sight)
            case Task.PRIORITY_ORDERS:
                return world.priority_orders(rules, sight)
            case Task.SHADOW_BIDS:
                return world.shadow_bids(rules)
            case Task.COMMITMENT:
                return [world.commitment(sight)]
        return []

    async def _trade(self, day: Day, since: datetime) -> None:
        world, sight = self._look_at(day.date)
        moves = world.moves(sight, since) if sight.contracts() else []
        refusals = await asyncio.gather(
            *(self._send(m.participant, partial(_move, day.date, m)) for m in moves)
        )
        for move, refusal in zip(moves, refusals, strict=True):
            if refusal:
                _report(move.participant, refusal)

    async def _file(self, filing: Filing, day: date) -> None:
        sender = sender_of(self._writer.state, filing)
        try:
            await self._writer.run(partial(file, filing, day), sender)
        except Refusal as refusal:
            log.warning("The robot's table %s was refused: %s", filing.table.name, refusal)

    async def _bid(self, participant: str, rules: AuctionRules, bids: list[Bid]) -> None:
        """If a person has lowered its limit, it enters as many as still fit."""
        if refusal := await self._send(participant, partial(_bids, rules, bids)):
            _report(participant, refusal)
            await asyncio.gather(
                *(self._send(participant, partial(_bids, rules, [b])) for b in bids)
            )

    async def _send(
        self, participant: str, submission: Callable[[State], Submission]
    ) -> Refusal | None:
        def decide(state: State, now: datetime) -> Decision[tuple[str, ...]]:
            wanted = submission(state)
            add = tuple(each for each in wanted.add if _is_allowed(state, participant, each))
            if not (add or wanted.cancel):
                return Decision([], ())
            return order_entry.submit(state, participant, replace(wanted, add=add), now)

        try:
            await self._writer.run(decide, Caller(ROBOT, Role.TRADER, participant))
        except Refusal as refusal:
            return refusal
        return None


def _is_allowed(state: State, participant: str, order: Placement) -> bool:
    """A turn is all or nothing, so one order that the operator has barred would stop the rest."""
    terms, rules = order.terms, state.days[order.day].continuous.rules
    if isinstance(terms, Offer) and rules and not rules.min_price <= terms.price <= rules.max_price:
        return False
    barred = ban_on(state, participant, order.day, order.market, terms)
    return state.participants[participant].active and not barred


def _report(participant: str, refusal: Refusal) -> None:
    log.warning("The robot of %s was refused: %s", participant, refusal)


def _seats_in_time(state: State, day: Day) -> SeatsInTime:
    """Nobody is charged for a gate that had closed before they came, or that a class skips."""
    practice, skipped = state.practice, state.classroom and day.date != state.first_day
    if practice is None or practice.starts is None or skipped:
        return SeatsInTime(to_register=False, to_nominate=False)
    gates = day.forward_gates
    return SeatsInTime(
        practice.starts < gates.registration_closes, practice.starts < gates.nominations_close
    )


def _bids(rules: AuctionRules, bids: list[Bid], _state: State) -> Submission:
    return Submission(
        add=tuple(Placement(None, rules.market, rules.day, bid.entity, bid.terms) for bid in bids)
    )


def _cancelling(orders: list[Target], _state: State) -> Submission:
    return Submission(cancel=tuple(orders))


def _move(day: date, move: Move, state: State) -> Submission:
    """An earlier move of the same turn may have filled an order that this one cancels."""
    still_open = state.days[day].continuous.open_orders[move.participant]
    return Submission(
        add=tuple(Placement(None, CONTINUOUS, day, entity, offer) for entity, offer in move.add),
        cancel=tuple(Target(order_id) for order_id in move.cancel if order_id in still_open),
    )
