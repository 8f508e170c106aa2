"""What the robots do for a delivery day, and when. Each duty is done once."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_shared.auction_rules import Gates
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import DayTime
from emporion_shared.messages.market import Phase

LEAD = timedelta(minutes=15)  # before a deadline, so that a person in the same role can go first

_SCHEDULING_RUNS = DayTime.parse("D-1 16:45"), DayTime.parse("D-1 23:45")  # Table B-4


class Task(Enum):
    LISTING = auto()
    NOMINATIONS = auto()
    PRIORITY_ORDERS = auto()
    SHADOW_BIDS = auto()
    BIDS = auto()
    BIDS_ON_RIGHTS = auto()
    LAST_OFFERS = auto()
    COMMITMENT = auto()


class Duty(NamedTuple):
    due: datetime
    task: Task
    day: Day
    turn: str  # its name in the journal
    market: str = DAY_AHEAD
    zone: str = ""  # beyond the border whose rights were sold


def open_duties(day: Day, robots: bool) -> Iterator[Duty]:
    """Of two that are due together, the one given first goes first."""
    return (duty for duty in _duties(day, robots) if duty.turn not in day.robot_turns)


def _duties(day: Day, robots: bool) -> Iterator[Duty]:
    listed = min(auction.gates.listed for auction in day.auctions.values())
    yield Duty(listed, Task.LISTING, day, "listing")
    if not robots:
        return
    gates = day.forward_gates
    nominating = max(gates.registration_closes, gates.nominations_close - LEAD)
    yield Duty(nominating, Task.NOMINATIONS, day, "nominations")
    for market, auction in day.auctions.items():
        if not auction.phase.reached(Phase.CLOSED):
            yield from _in_auction(day, market, auction.gates)
    for number, time in enumerate(_SCHEDULING_RUNS, 1):
        if (turn := f"commitment {number}") not in day.robot_turns:
            yield Duty(time.on(day.date), Task.COMMITMENT, day, turn)


def _in_auction(day: Day, market: str, gates: Gates) -> Iterator[Duty]:
    early = max(gates.opens, gates.priority_due - LEAD)
    late = max(early, gates.closes - LEAD)
    yield Duty(early, Task.PRIORITY_ORDERS, day, f"priority orders for {market}", market)
    # From the validation gate on an order is judged once, and nominations are final.
    bidding = max(early, min(gates.validation, late))
    yield Duty(bidding, Task.BIDS, day, market, market)
    if market == DAY_AHEAD:
        yield Duty(early, Task.SHADOW_BIDS, day, "shadow bids")
        for zone in day.conduct.shadow_auctions:
            yield Duty(bidding, Task.BIDS_ON_RIGHTS, day, f"rights {zone}", zone=zone)
        yield Duty(late, Task.LAST_OFFERS, day, "last offers")
