"""A practice market's robots send their bids like any trader, through the same validation."""

import asyncio
import logging
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache

from emporion_exchange.core import facts, order_entry
from emporion_exchange.core.day import Auction
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Placement
from emporion_exchange.core.state import State
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.practice.world import World
from emporion_exchange.runtime.writer import Writer
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.orders import Bid
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role

LEAD = timedelta(minutes=30)  # before priority orders are due

log = logging.getLogger(__name__)


@lru_cache(maxsize=2)
def world_of(practice: facts.PracticeBegun, zones: tuple[str, ...]) -> World:
    return World(parse_scenario(practice.scenario), practice.seed, zones)


def turns(state: State) -> Iterator[tuple[datetime, Auction]]:
    """When the robots will bid in each auction that they have not bid in yet."""
    if state.practice and state.practice.robots:
        for day in state.days.values():
            for auction in day.auctions.values():
                if not auction.robots_acted:
                    yield max(auction.gates.opens, auction.gates.priority_due - LEAD), auction


async def take_turn(writer: Writer, rules: AuctionRules) -> None:
    state = writer.state
    assert state.practice
    world = world_of(state.practice, tuple(state.days[rules.day].profile.zones))
    bids = await asyncio.to_thread(world.robot_bids, rules)
    # They wait together, so the journal holds all of the turn or none of it.
    await asyncio.gather(
        *(_send(writer, rules, participant, own) for participant, own in bids.items()),
        writer.record(facts.RobotsActed(rules.day, rules.market)),
    )


async def _send(writer: Writer, rules: AuctionRules, participant: str, bids: list[Bid]) -> None:
    submission = order_entry.Submission(
        add=tuple(Placement(None, rules.market, rules.day, bid.entity, bid.terms) for bid in bids)
    )
    try:
        await writer.run(
            lambda state, now: order_entry.submit(state, participant, submission, now),
            Caller("robot", Role.TRADER, participant),
        )
    except Refusal as refusal:
        log.warning("The robot of %s was refused for %s: %s", participant, rules.day, refusal)
