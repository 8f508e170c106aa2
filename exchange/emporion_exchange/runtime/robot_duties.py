"""What the robots do for a delivery day, and when. Each duty is done once."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import DayTime
from emporion_shared.messages.market import Phase
from emporion_shared.practice_events import Event
from emporion_shared.tables.inputs import BILATERAL_TRADES

LEAD = timedelta(minutes=15)  # before a deadline, so that a person in the same role can go first

_SCHEDULING_RUNS = DayTime.parse("D-1 16:45"), DayTime.parse("D-1 23:45")  # Table B-4


class Task(Enum):
    LISTING = auto()
    ANSWERS = auto()
    LAST_ANSWERS = auto()
    NOMINATIONS = auto()
    PRIORITY_ORDERS = auto()
    SHADOW_BIDS = auto()
    BIDS = auto()
    NEW_BIDS = auto()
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


def open_duties(day: Day, robots: bool, events: Sequence[Event]) -> Iterator[Duty]:
    """Of two that are due together, the one given first goes first."""
    return (duty for duty in _duties(day, robots, events) if duty.turn not in day.robot_turns)


def _duties(day: Day, robots: bool, events: Sequence[Event]) -> Iterator[Duty]:
    listed = min(auction.gates.listed for auction in day.auctions.values())
    yield Duty(listed, Task.LISTING, day, "listing")
    if not robots:
        return
    gates = day.forward_gates
    if day.forward_phase == "registration":
        proposals = hash(
            tuple(size or 0 for _, sizes in day.inputs.of(BILATERAL_TRADES) for size in sizes)
        )
        yield Duty(listed, Task.ANSWERS, day, f"answers {proposals:x}")
        yield Duty(gates.registration_closes - LEAD, Task.LAST_ANSWERS, day, "last answers")
    nominating = max(gates.registration_closes, gates.nominations_close - LEAD)
    yield Duty(nominating, Task.NOMINATIONS, day, "nominations")
    for market, auction in day.auctions.items():
        if not auction.phase.reached(Phase.CLOSED):
            yield from _in_auction(day, market, auction, events)
    for number, time in enumerate(_SCHEDULING_RUNS, 1):
        if (turn := f"commitment {number}") not in day.robot_turns:
            yield Duty(time.on(day.date), Task.COMMITMENT, day, turn)


def _in_auction(day: Day, market: str, auction: Auction, events: Sequence[Event]) -> Iterator[Duty]:
    gates = auction.gates
    early = max(gates.opens, gates.priority_due - LEAD)
    late = max(early, gates.closes - LEAD)
    yield Duty(early, Task.PRIORITY_ORDERS, day, f"priority orders for {market}", market)
    # From the validation gate on an order is judged once, and nominations are final.
    bidding = max(early, min(gates.validation, late))
    yield Duty(bidding, Task.BIDS, day, market, market)
    news = [event for event in events if event.day == day.date and event.time >= bidding]
    decouplings = day.conduct.decouplings if market == DAY_AHEAD else 0
    if news or decouplings or auction.run > 1:
        turn = f"{market} run {auction.run}, {len(news)} events, {decouplings} decouplings"
        yield Duty(bidding, Task.NEW_BIDS, day, turn, market)
    if market == DAY_AHEAD:
        yield Duty(early, Task.SHADOW_BIDS, day, "shadow bids")
        for zone in day.conduct.shadow_auctions:
            yield Duty(bidding, Task.BIDS_ON_RIGHTS, day, f"rights {zone}", zone=zone)
        yield Duty(late, Task.LAST_OFFERS, day, "last offers")
