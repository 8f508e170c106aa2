"""A delivery day of robots alone, jumped through on the whole exchange."""

import time
from contextlib import closing
from datetime import date
from statistics import fmean
from unittest.mock import patch

from emporion_exchange.core import audiences
from emporion_exchange.founding import practice_charter
from emporion_exchange.practice.world import World
from emporion_exchange.runtime import robot_filings, robots
from tests.exchange import market as harness


def robots_penalties(state):
    """In words, every order that was cut, rejected or deactivated, and every charge."""
    seats = {user.participant for user in state.users.values() if user.role == "trader"}
    found = []
    for day in state.days.values():
        for order in day.orders.values():
            if order.note and order.placed.participant not in seats:
                found.append(f"{order.placed.entity}: {order.note.text}")
        for company in state.participants.keys() - seats:
            found += [f"{company}: {charge.summary}" for charge in day.charges[company]]
            notes = (notice.sent for notice in day.notices[audiences.of_participant(company)])
            found += [
                f"{company}: {sent.note.text}"
                for sent in notes
                if sent.level != "info" and sent.note.code != "trade_unmatched"
            ]
    return found


def measure_intraday(folder, profile, day, seed, until="D 23:00", scenario="normal"):
    refusals, spent, moves = [], [], World.moves

    def charter(_scenario, profile, day, _seed, at, with_robots):
        return practice_charter(scenario, profile, day, seed, at, with_robots)

    def refused(words, *of):
        refusals.append(words % of)

    def timed(world, sight, since):
        started = time.thread_time()
        made = moves(world, sight, since)
        spent.append((time.thread_time() - started) * (sight.day == date.fromisoformat(day)))
        return made

    with (
        patch.object(harness, "practice_charter", charter),
        patch.object(World, "moves", timed),
        patch.object(robots.log, "warning", refused),
        patch.object(robot_filings.log, "warning", refused),
        closing(harness.Market(folder, profile=profile, day=day, robots=True)) as market,
    ):
        market.go(until)
        penalties = robots_penalties(market.exchange.state)
        traded = market.exchange.state.days[date.fromisoformat(day)]
    day_ahead, *intraday = (auction for auction in traded.auctions.values() if auction.result)
    changes = [
        abs(price - day_ahead.result.prices["GR"][mtu]) / 1000
        for auction in intraday
        for mtu, price in auction.result.prices["GR"].items()
        if ("GR", mtu) in auction.traded
    ]
    tapes = traded.continuous.tapes.items()
    return {
        "refusals": refusals,
        "cuts and charges": penalties,
        "auctions": len(intraday),
        "largest book": max(len(auction.book) for auction in intraday),
        "mean change": round(fmean(changes), 1),
        "largest change": round(max(changes), 1),
        "orders": len(traded.continuous.orders),
        "trades": sum(each.buy_zone == zone for zone, tape in tapes for each in tape),
        "seconds in moves": round(sum(spent), 2),
    }
