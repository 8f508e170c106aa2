"""One turn of continuous trading: which robots act, and how often."""

from collections.abc import Callable
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from emporion_exchange.practice.assets import (
    Hydro,
    Load,
    Pump,
    Renewable,
    Rights,
    Thermal,
    Trading,
)
from emporion_exchange.practice.intraday import makers, takers
from emporion_exchange.practice.intraday.turn import Robot, Turn
from emporion_exchange.practice.intraday.view import View
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import takes_priority_only
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.sight import Move
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side

Act = Callable[[Robot, Contract, Turn], bool]


class Pace(NamedTuple):
    seconds: float  # between two such acts, on average
    most: int  # in one turn, however long


_RENEWALS = Pace(3, 3)
_CORRECTIONS = Pace(22, 8)
_COVER = Pace(15, 12)  # by each unit that has had an outage
_BLOCK_TRADES = Pace(1800, 1)
_FLEXIBLE_QUOTES = Pace(40, 2)
_TRIES = 8  # to find a robot with something to do
_BOOKS_GLANCED_AT = 10  # for bargains, in a hurried turn


class Cast:
    """The robots of a market, by the part that they play."""

    def __init__(self, market: Market, companies: list[Company]) -> None:
        robots = [
            Robot(company.id, market.zone_of(company), asset)
            for company in companies
            for asset in company.assets
            if not takes_priority_only(asset)
        ]
        houses = [(r, r.asset.quotes) for r in robots if isinstance(r.asset, Trading)]
        self.makers = [robot for robot, quotes in houses if quotes]
        self.speculators = [r for r, quotes in houses if not quotes and r.zone == market.home]
        self.forecasters = [r for r in robots if isinstance(r.asset, Load | Renewable)]
        self.flexible = [r for r in robots if isinstance(r.asset, Thermal | Hydro | Pump | Rights)]
        self.hunters = [r for r in self.flexible if r.zone == market.home] + self.speculators


def moves(cast: Cast, view: View, since: datetime) -> list[Move]:
    turn = Turn(view, since)
    if not turn.contracts:
        return []
    periods, blocks = makers.quoted_periods(turn), makers.usual_blocks(turn)
    # Most trading is in whole hours, shortly before their gates close.
    interest = list(accumulate(c.minutes / max(1, view.hours_until(c.quarters)) for c in periods))

    def times(pace: Pace) -> range:
        return range(min(pace.most, int(turn.seconds / pace.seconds + turn.chance.random())))

    def some_period() -> Contract:
        return turn.chance.choices(periods, cum_weights=interest)[0]

    def let_one(robots: list[Robot], act: Act, pick: Callable[[], Contract] = some_period) -> None:
        for _ in range(_TRIES if robots else 0):
            if act(turn.chance.choice(robots), pick(), turn):
                return

    restless = {
        (turn.chance.choice(cast.makers).asset.id, some_period()): turn.chance.choice(tuple(Side))
        for _ in (times(_RENEWALS) if cast.makers else ())
    }
    for maker in cast.makers:
        for contract in periods + (blocks if maker.zone == view.market.home else []):
            makers.quote(maker, contract, turn, restless.get((maker.asset.id, contract)))
    _hunt(cast, blocks, turn)
    for _ in times(_CORRECTIONS):
        let_one(cast.forecasters, takers.close_gap)
    for unit, quarters in _stricken(cast, view):
        hours = [c for c in turn.contracts if c.minutes == 60 and c.quarters[-1] in quarters]
        for contract in turn.chance.sample(hours, min(len(hours), len(times(_COVER)))):
            takers.close_gap(unit, contract, turn)
    for _ in times(_BLOCK_TRADES) if blocks else ():
        let_one(cast.forecasters, takers.close_long_gap, lambda: turn.chance.choice(blocks))
    for _ in times(_FLEXIBLE_QUOTES):
        let_one(cast.flexible, takers.offer_flexibility)
    return turn.moves()


def _stricken(cast: Cast, view: View) -> list[tuple[Robot, range]]:
    """The units that have had an outage, each with its quarter-hours."""
    outages = (event for event in view.forecasts.events if event.kind == "outage")
    return [(r, e.quarters) for e in outages for r in cast.flexible if r.asset.id == e.subject]


def _hunt(cast: Cast, blocks: list[Contract], turn: Turn) -> None:
    books = turn.contracts + blocks
    if turn.hurried:
        books = turn.chance.sample(books, min(len(books), _BOOKS_GLANCED_AT))
    for contract in books:
        if hunters := cast.speculators if contract.is_block else cast.hunters:
            takers.take_bargain(hunters, contract, turn)
