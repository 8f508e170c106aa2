"""A day's forward trades: baseload on the derivatives market, and peak hours bilaterally."""

import math
from collections import Counter
from datetime import date
from itertools import cycle
from typing import NamedTuple

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Load, Rights, Thermal
from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.weather import Conditions
from emporion_shared.delivery import clock_quarters, mtu_count
from emporion_shared.orders import Side
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import BILATERAL_TRADES, NET_POSITIONS

_PEAK = range(8, 20)  # hours of the clock
# On the exchange and bilaterally, as shares of the lowest load, of the first unit's available
# capacity, and of the first import rights.
_SEAT_SHARES = {"supplier": (0.1, 0.05), "producer": (0.15, 0.05), "importer": (0.3, 0.1)}
_RIGHTS_TO_POSITION = 1.2
_ROBOT_BUYERS, _ROBOT_SELLERS = 3, 2
_ROBOTS_OWN_SHARE = 0.03  # of a buyer's lowest load; more would move the prices
MOST_BOUGHT = 0.15  # of the lowest load, which keeps clear of 4.4.2.2
MOST_SOLD = 0.5  # of the available capacity


class SeatsInTime(NamedTuple):
    """Whether the gates of this day were still ahead when the market started."""

    to_register: bool
    to_nominate: bool


class _Deal(NamedTuple):
    seller: Company
    buyer: Company
    megawatts: int
    bilateral: bool


class Deals:
    """A robot is on at least one side of each."""

    def __init__(self, market: Market, day: date, hours: list[Conditions], seats: SeatsInTime):
        self._market, self._day, self._hours = market, day, hours
        self._deals: list[_Deal] = []
        self.long_term_rights: dict[str, int] = {}  # MW of imports, by asset
        robots = [c for c in market.companies if c.seat is None and c.zone is None]
        buyers = sorted(filter(self._lowest_load, robots), key=self._lowest_load, reverse=True)
        sellers = sorted(filter(self._available, robots), key=self._least_cost)
        self._robots = {Side.BUY: buyers[:_ROBOT_BUYERS], Side.SELL: sellers[:_ROBOT_SELLERS]}
        self._room = {c.id: self._lowest_load(c) * MOST_BOUGHT for c in buyers}
        self._room |= {c.id: self._available(c) * MOST_SOLD for c in sellers if c not in buyers}
        self._deal_among_robots()
        for company in market.companies if seats.to_nominate else ():
            if company.seat in _SEAT_SHARES:
                self._deal_with_seat(company, seats.to_register)

    def filings(self) -> list[Filing]:
        """A seat's own side of a bilateral trade is left for its player to register."""
        positions = Counter[str]()
        sides: dict[str, Subjects] = {}
        clock = [place // 4 for place in clock_quarters(self._day)[::4]]
        for seller, buyer, megawatts, bilateral in self._deals:
            peak = [megawatts * 1000 if hour in _PEAK else None for hour in clock]
            for own, other, side in ((seller, buyer, Side.SELL), (buyer, seller, Side.BUY)):
                if not bilateral:
                    positions[own.id] += side.sign * megawatts * 1000
                elif own.seat is None:
                    sides.setdefault(own.id, {})[other.id,] = {side.value: peak}
        hours = mtu_count(self._day, 60)
        net: Subjects = {(key,): {"position": [size] * hours} for key, size in positions.items()}
        return [
            Filing(NET_POSITIONS, Role.COUNTERPARTY, net),
            *(Filing(BILATERAL_TRADES, Role.TRADER, s, participant=p) for p, s in sides.items()),
        ]

    def _deal_among_robots(self) -> None:
        pairs = zip(self._robots[Side.BUY], cycle(self._robots[Side.SELL]))
        for number, (buyer, seller) in enumerate(pairs):
            if buyer is not seller:
                self._deal(seller, buyer, self._lowest_load(buyer) * _ROBOTS_OWN_SHARE, number == 1)

    def _deal_with_seat(self, seat: Company, bilaterally_too: bool) -> None:
        first = seat.assets[0] if seat.assets else None
        match first:
            case Load():
                side, size = Side.BUY, self._lowest_load(seat)
            case Thermal():
                side, size = Side.SELL, economics.available(first, self._hours[0])
            case Rights():
                side, size = Side.SELL, self._market.usable_rights(first)[0]
            case _:
                return
        shares, dealt = _SEAT_SHARES[seat.seat or ""], 0
        for bilateral in (False, True) if bilaterally_too else (False,):
            if robots := self._robots[side.opposite]:
                robot = max(robots, key=lambda company: self._room[company.id])
                seller, buyer = (seat, robot) if side is Side.SELL else (robot, seat)
                dealt += self._deal(seller, buyer, size * shares[bilateral], bilateral)
        if dealt and isinstance(first, Rights):
            self.long_term_rights[first.id] = math.ceil(dealt * _RIGHTS_TO_POSITION)

    def _deal(self, seller: Company, buyer: Company, wanted: float, bilateral: bool) -> int:
        robots = [company.id for company in (seller, buyer) if company.seat is None]
        megawatts = int(min(wanted, *(self._room[robot] for robot in robots)))
        for robot in robots:
            self._room[robot] -= megawatts
        if megawatts:
            self._deals.append(_Deal(seller, buyer, megawatts, bilateral))
        return megawatts

    def _lowest_load(self, company: Company) -> float:
        return lowest_load(company, self._hours)

    def _available(self, company: Company) -> float:
        units = [asset for asset in company.assets if isinstance(asset, Thermal)]
        return sum(economics.available(unit, self._hours[0]) for unit in units)

    def _least_cost(self, company: Company) -> float:
        units = [asset for asset in company.assets if isinstance(asset, Thermal)]
        return min(economics.variable_cost(unit, self._market.scenario.prices) for unit in units)


def lowest_load(company: Company, hours: list[Conditions]) -> float:
    loads = [asset for asset in company.assets if isinstance(asset, Load)]
    quietest = min(hours, key=lambda conditions: conditions.load)
    return sum(economics.demand(load, quietest) for load in loads)
