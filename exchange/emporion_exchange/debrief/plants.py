"""What an entity really delivers against a schedule, and what that earns or costs its owner.

Series are by quarter-hour, in MW and €/MWh. A sale is positive, and so is an income.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

HOURS = 0.25  # in a quarter-hour
TRACE = 0.0005  # MW; less than the market's finest quantity

Series = Sequence[float]


@dataclass(frozen=True, slots=True)
class Plant:
    """It follows its schedule between `lowest` and `highest`. A load has no choice: both agree."""

    id: str
    lowest: Series
    highest: Series
    rates: dict[str, Series] = field(default_factory=dict)  # by kind, for each MWh sold
    free: float = 0  # the MW to which the rates do not apply
    minimum: float = 0
    start_cost: float = 0
    weather: bool = False  # it makes `highest`, unless spilling loses money
    unit: bool = False  # `highest` is its available capacity

    def delivered(self, schedule: Series, long_prices: Series) -> list[float]:
        made = []
        for q, (wanted, low, high) in enumerate(
            zip(schedule, self.lowest, self.highest, strict=True)
        ):
            power, minimum = max(low, min(high, wanted)), min(self.minimum, high)
            if self.weather and long_prices[q] + sum(r[q] for r in self.rates.values()) >= 0:
                power = high
            elif 0 < power < minimum:
                power = minimum if 2 * power >= minimum else 0
            made.append(power)
        return made

    def values(self, power: Series, during: range | None = None) -> dict[str, float]:
        """By kind, in euros."""
        during = range(len(power)) if during is None else during
        rated = [max(0, power[q] - self.free) if self.free else power[q] for q in during]
        values = {
            kind: HOURS * sum(rate[q] * each for q, each in zip(during, rated, strict=True))
            for kind, rate in self.rates.items()
        }
        if self.start_cost:
            # A unit that runs at midnight is taken to be running already.
            runs = runs_of(power, self.minimum / 2)
            starts = sum(run.start > 0 and run.start in during for run in runs)
            values["starts"] = -self.start_cost * starts
        return values


def runs_of(power: Series, least: float = 0) -> Iterator[range]:
    """Of places in the series, counted from 0, in which it is above zero and at least `least`."""
    for running, run in groupby(range(len(power)), lambda q: power[q] >= max(least, TRACE)):
        if running:
            places = list(run)
            yield range(places[0], places[-1] + 1)
