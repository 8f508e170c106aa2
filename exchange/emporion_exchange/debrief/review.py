"""One company's day, set against the robot's as both stood at the same moment."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from emporion_exchange.core.day import Day
from emporion_exchange.core.state import State
from emporion_exchange.debrief.baseline import Baseline, why_unfair
from emporion_exchange.debrief.dealings import Dealings
from emporion_exchange.debrief.profit import Course, Prices, Reckoning, cents, reckon
from emporion_exchange.debrief.seats import Setting, day_ahead_of
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start
from emporion_shared.language import Text
from emporion_shared.messages import debrief
from emporion_shared.messages.market import Phase
from emporion_shared.units import Money, from_money


@dataclass(frozen=True)
class Hindsight:
    """What all companies' reviews of a day share."""

    state: State
    day: Day
    now: datetime
    setting: Setting
    dealings: dict[str, Dealings]
    baseline: Baseline | None
    no_baseline: Text | None  # why not; with neither, the robots are still playing

    @cached_property
    def finals(self) -> dict[str, datetime]:
        """When each auction's trades were made."""
        return {
            market: min(auction.gates.final, self.now)
            for market, auction in self.day.auctions.items()
            if auction.phase.reached(Phase.FINAL)
        }

    @property
    def reckons(self) -> bool:
        return self.day.auctions[DAY_AHEAD].finished

    @property
    def delivered(self) -> datetime:
        return day_start(self.day.date + timedelta(days=1))

    @property
    def awaits_robot(self) -> bool:
        return self.reckons and not (self.baseline or self.no_baseline)


class Review:
    def __init__(self, hindsight: Hindsight, company: str) -> None:
        self._hindsight, setting, baseline = hindsight, hindsight.setting, hindsight.baseline
        state, day, zone = hindsight.state, hindsight.day, setting.zone_of(company)
        self.dealings, self._seat = hindsight.dealings[company], setting.seat(company)
        self._prices = setting.prices(zone, day_ahead_of(day))
        self._robots: tuple[Dealings, Prices] | None = None
        self.unfair = why_unfair(state, day, company, self.dealings, baseline) if baseline else None
        if baseline and not self.unfair:
            self._robots = baseline.dealings[company], setting.prices(zone, baseline.day_ahead)
        self.own, self.robot = self._at(hindsight.now)

    def view(self) -> debrief.Profit:
        own, robot = self.own, self.robot
        robots = {each.plant.id: each.schedule for each in robot.courses} if robot else {}
        return debrief.Profit(
            total=_line("total", own.total, robot.total if robot else None),
            imbalance_cost=_line(
                "imbalance", own.imbalance_cost, robot.imbalance_cost if robot else None
            ),
            by_market=_lines(own.by_market, robot.by_market if robot else None),
            by_kind=_lines(own.by_kind, robot.by_kind if robot else None),
            course=list(self._course()),
            entities=[self._entity(each, robots.get(each.plant.id)) for each in own.courses],
            day_ahead_prices=list(self._prices.day_ahead),
            short_prices=list(self._prices.short),
            long_prices=list(self._prices.long),
        )

    def _at(self, moment: datetime) -> tuple[Reckoning, Reckoning | None]:
        def until(dealings: Dealings, prices: Prices) -> Reckoning:
            return reckon(self._seat, dealings.until(moment, self._hindsight.finals), prices)

        return until(self.dealings, self._prices), self._robots and until(*self._robots)

    def _course(self) -> Iterator[debrief.Moment]:
        """After each auction, and on each hour."""
        finals = self._hindsight.finals.values()
        last = min(self._hindsight.now, self._hindsight.delivered)
        first, hour = min(finals, default=last), timedelta(hours=1)
        hours = (first.replace(minute=0) + n * hour for n in range(1, (last - first) // hour + 2))
        for moment in sorted({*finals, *(each for each in hours if each < last), last}):
            own, robot = self._at(moment)
            yield debrief.Moment(
                time=moment, own=own.total / 100, robot=robot.total / 100 if robot else None
            )

    def _entity(self, course: Course, robots: list[float] | None) -> debrief.EntityDay:
        gaps = [
            debrief.Gap(
                first=gap.quarters.start + 1, last=gap.quarters.stop, energy=gap.energy,
                price=gap.amount / gap.energy, amount=from_money(cents(gap.amount)),
                cost=from_money(cents(gap.cost)),
            )
            for gap in course.gaps
        ]  # fmt: skip
        fills = [
            debrief.Fill(
                time=trade.time, market=trade.market, first=trade.quarters[0],
                last=trade.quarters[-1], megawatts=trade.sold / 1000, price=trade.price / 1000,
            )
            for trade in self.dealings.trades
            if trade.entity == course.plant.id
        ]  # fmt: skip
        return debrief.EntityDay(
            id=course.plant.id, name=self._hindsight.state.entities[course.plant.id].name,
            schedule=course.schedule, actual=course.delivered, robot_schedule=robots, gaps=gaps,
            fills=fills,
        )  # fmt: skip


def _line(key: str, own: Money, robot: Money | None) -> debrief.Line:
    robots = None if robot is None else from_money(robot)
    return debrief.Line(key=key, own=from_money(own), robot=robots)


def _lines(own: dict[str, Money], robot: dict[str, Money] | None) -> list[debrief.Line]:
    return [_line(key, amount, robot[key] if robot else None) for key, amount in own.items()]
