"""The public day-ahead forecast of one day's weather and demand."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from random import Random

from emporion_exchange.practice import seasons
from emporion_exchange.practice.scenario import Climate
from emporion_shared.delivery import CET, day_start
from emporion_shared.practice_events import Event

_WEEKDAY_DEMAND = (1.02, 1.03, 1.03, 1.03, 1.02, 0.96, 0.91)
_CALM, _GALE = 0.05, 0.48  # wind output as a share of capacity
_MOST_WIND = 0.95
_CLEAR_SKY = 0.82  # the most that a country's solar fleet gives


def draw(seed: int, *subject: object) -> float:
    """A number from -1 to 1, fixed by the seed and the subject whatever else was drawn."""
    return 2 * Random("/".join(map(str, (seed, *subject)))).random() - 1


@dataclass(frozen=True, slots=True)
class Conditions:
    load: float  # as a share of the year's mean
    sun: float  # this and the next three as shares of capacity
    sun_abroad: float
    wind: float
    availability: float
    water: float  # 1 in an ordinary month
    capacities: Mapping[str, float] = field(default_factory=dict)  # MW, as events have left them

    def within(self, unit: str, megawatts: float) -> float:
        return min(megawatts, self.capacities.get(unit, megawatts))

    def abroad(self) -> "Conditions":
        return replace(self, sun=self.sun_abroad)


class Weather:
    def __init__(
        self, climate: Climate, seed: int, day: date, events: Sequence[Event] = ()
    ) -> None:
        """`events` are those of that day that have happened."""
        self._events = events
        self._start = day_start(day)
        self._load, self._solar = seasons.load_shape(day), seasons.solar_shape(day)
        self._demand = (
            climate.demand * _WEEKDAY_DEMAND[day.weekday()] * (1 + 0.05 * draw(seed, day, "cold"))
        )
        # Clouds matter most in winter, when the season's own peak is low.
        cloudiness = min(0.45, 0.85 - max(self._solar))
        self._sun = climate.sun * (1 + cloudiness * draw(seed, day, "clouds"))
        self._sun_abroad = seasons.sun_abroad(day)
        self._wind_factor = climate.wind
        self._winds = [_wind(seed, day + timedelta(days=offset)) for offset in (-1, 0, 1)]
        self._gust_phase = math.pi * draw(seed, day, "gusts")
        self._availability = seasons.plant_availability(day)
        self._water = climate.water * seasons.water_supply(day)

    def at(self, hours: float) -> Conditions:
        """The conditions so many hours after the delivery day starts."""
        moment = self._start + timedelta(hours=hours)
        local = moment.astimezone(CET)
        sun = self._sun * seasons.at_hour(self._solar, moment.hour + moment.minute / 60)
        sun = min(sun, _CLEAR_SKY)
        conditions = Conditions(
            load=self._demand * seasons.at_hour(self._load, local.hour + local.minute / 60),
            sun=sun,
            sun_abroad=self._sun_abroad * sun,
            wind=min(self._wind_at(hours), _MOST_WIND),
            availability=self._availability,
            water=self._water,
        )
        for event in self._events:
            if int(hours * 4) + 1 in event.quarters:
                conditions = after(event, conditions)
        return conditions

    def _wind_at(self, hours: float) -> float:
        yesterday, today, tomorrow = self._winds
        other = yesterday if hours < 12 else tomorrow
        trend = today + (other - today) * abs(hours - 12) / 24
        return self._wind_factor * trend * (1 + 0.12 * math.sin(hours / 2.5 + self._gust_phase))


def after(event: Event, before: Conditions) -> Conditions:
    if event.kind != "forecast":
        size = event.size / 1000
        size = before.within(event.subject, size) if event.kind == "outage" else size
        return replace(before, capacities={**before.capacities, event.subject: size})
    factor = 1 + event.size / 100
    if event.subject == "load":
        return replace(before, load=before.load * factor)
    if event.subject == "wind":
        return replace(before, wind=min(_MOST_WIND, before.wind * factor))
    sun, abroad = (min(_CLEAR_SKY, each * factor) for each in (before.sun, before.sun_abroad))
    return replace(before, sun=sun, sun_abroad=abroad)


def _wind(seed: int, day: date) -> float:
    """The wind at noon. Light winds are more common than strong ones."""
    return _CALM + (_GALE - _CALM) * math.pow((draw(seed, day, "wind") + 1) / 2, 1.4)
