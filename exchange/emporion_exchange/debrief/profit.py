"""A company's profit on a day, by kind of income and by the market that added it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from emporion_exchange.debrief.dealings import Dealings
from emporion_exchange.debrief.plants import HOURS, TRACE, Plant, Series
from emporion_shared.units import Money


@dataclass(frozen=True, slots=True)
class Prices:
    """Of one zone, by quarter-hour."""

    day_ahead: Series
    short: Series  # paid for what is missing
    long: Series  # received for what is left over


@dataclass(frozen=True, slots=True)
class Seat:
    """What is the same for a person and for the robot."""

    plants: Sequence[Plant]
    markets: Sequence[str]  # in their order
    expected: Series  # the day-ahead prices that everyone expected


@dataclass(frozen=True, slots=True)
class Gap:
    quarters: range  # counted from 0
    energy: float  # MWh delivered beyond the schedule
    amount: float  # at the imbalance price
    cost: float  # against the day-ahead price


@dataclass(frozen=True, slots=True)
class Course:
    plant: Plant
    schedule: list[float]
    delivered: list[float]
    gaps: list[Gap]


@dataclass(frozen=True, slots=True)
class Reckoning:
    """Both breakdowns add up to the total, to the cent."""

    by_kind: dict[str, Money]
    by_market: dict[str, Money]
    courses: list[Course]

    @property
    def total(self) -> Money:
        return sum(self.by_kind.values())

    @property
    def imbalance_cost(self) -> Money:
        return cents(sum(gap.cost for course in self.courses for gap in course.gaps))


def cents(euros: float) -> Money:
    return round(euros * 100)


def reckon(seat: Seat, dealings: Dealings, prices: Prices) -> Reckoning:
    """A market's part is its cash, and what delivering the change in the schedule would earn."""
    schedules = {plant.id: [0.0] * len(seat.expected) for plant in seat.plants}
    forward = cents(_forward_result(dealings, seat.expected, prices.day_ahead))
    by_kind, by_market, worth = {"forward": forward}, {"forward": forward}, 0
    for market in seat.markets:
        trades = [trade for trade in dealings.trades if trade.market == market]
        for trade in trades:
            for quarter in trade.quarters:
                schedules[trade.entity][quarter - 1] += trade.sold / 1000
        before = worth
        if trades:
            worth = sum(_values(seat.plants, schedules).values())
        by_kind[market] = sum(trade.amount for trade in trades)
        by_market[market] = by_kind[market] + worth - before

    courses = [_course(plant, schedules[plant.id], prices) for plant in seat.plants]
    values = _values(seat.plants, {each.plant.id: each.delivered for each in courses})
    settled = cents(sum(gap.amount for course in courses for gap in course.gaps))
    bills = {
        "fees": sum(dealings.trading_fees.values()) + dealings.billed.get("fees", 0),
        "charges": dealings.billed.get("charges", 0),
    }
    return Reckoning(
        by_kind | {"imbalance": settled} | values | bills,
        by_market | {"imbalance": settled + sum(values.values()) - worth} | bills,
        courses,
    )


def _values(plants: Sequence[Plant], power: dict[str, list[float]]) -> dict[str, Money]:
    totals: defaultdict[str, float] = defaultdict(float)
    for plant in plants:
        for kind, value in plant.values(power[plant.id]).items():
            totals[kind] += value
    return {kind: cents(value) for kind, value in totals.items()}


def _forward_result(dealings: Dealings, expected: Series, day_ahead: Series) -> float:
    """Nominated energy is paid at the day-ahead price, so the contract adds the difference."""
    held = zip(dealings.forward, expected, day_ahead, strict=True)
    return sum(sold / 1000 * HOURS * (struck - price) for sold, struck, price in held)


def _course(plant: Plant, schedule: list[float], prices: Prices) -> Course:
    delivered = plant.delivered(schedule, prices.long)
    beyond = [made - sold for made, sold in zip(delivered, schedule, strict=True)]
    return Course(plant, schedule, delivered, list(_gaps(beyond, prices)))


def _gaps(beyond: Series, prices: Prices) -> Iterator[Gap]:
    signs = [(power > TRACE) - (power < -TRACE) for power in beyond]
    for sign, run in groupby(range(len(beyond)), signs.__getitem__):
        if sign:
            places = list(run)
            settled_at = prices.long if sign > 0 else prices.short
            amount = HOURS * sum(beyond[q] * settled_at[q] for q in places)
            traded = HOURS * sum(beyond[q] * prices.day_ahead[q] for q in places)
            energy = HOURS * sum(beyond[q] for q in places)
            yield Gap(range(places[0], places[-1] + 1), energy, amount, traded - amount)
