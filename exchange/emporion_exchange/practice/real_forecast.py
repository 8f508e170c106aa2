"""What a forecaster might have expected of a real day: its shape, but never its prices."""

import math
from collections import defaultdict
from collections.abc import Sequence

from emporion_exchange.practice.weather import draw
from emporion_shared.orders import Curve, Side

_HALVINGS = 16
_DEMAND_ERROR = 300.0  # MW, at most
_LEVEL_ERROR = 0.1  # as a share of the price, for the whole day
_SHAPE_ERROR, _SHAPE_HOURS = 15.0, 4  # €/MWh at most, drawn anew every so many hours
_ROUNDED_TO = 5  # €/MWh

_Rise = tuple[float, float, float]  # from this price to that, net supply grows by so many MW


def expected_prices(curves: Sequence[Curve], mtu_minutes: int, seed: int) -> tuple[float, ...]:
    """By hour: where its curves cross under a misjudged demand, blurred over three hours."""
    by_hour: defaultdict[int, list[Curve]] = defaultdict(list)
    for curve in curves:
        by_hour[(curve.mtu - 1) * mtu_minutes // 60].append(curve)
    crossings = [
        _crossing(by_hour[hour], mtu_minutes, _DEMAND_ERROR * _drift(seed, "demand", hour))
        for hour in sorted(by_hour)
    ]
    padded = [crossings[0], *crossings, crossings[-1]]
    level = 1 + _LEVEL_ERROR * draw(seed, "real day", "level")
    guesses = (
        level * (padded[hour] + 2 * price + padded[hour + 2]) / 4
        + _SHAPE_ERROR * _drift(seed, "shape", hour)
        for hour, price in enumerate(crossings)
    )
    return tuple(_ROUNDED_TO * round(guess / _ROUNDED_TO) for guess in guesses)


def _drift(seed: int, subject: str, hour: int) -> float:
    """From -1 to 1, and alike in neighbouring hours."""
    share, knot = math.modf(hour / _SHAPE_HOURS)
    before, after = (draw(seed, "real day", subject, int(knot) + n) for n in (0, 1))
    return before + (after - before) * share


def _crossing(curves: list[Curve], mtu_minutes: int, extra_demand: float) -> float:
    demand = extra_demand
    rises: list[_Rise] = []
    for curve in curves:
        for quantity, first, last in curve.segments:
            megawatts = quantity / 1000 * curve.span * mtu_minutes / 60
            demand += megawatts if curve.side is Side.BUY else 0
            rises.append((min(first, last) / 1000, max(first, last) / 1000, megawatts))
    low, high = min(rise[0] for rise in rises), max(rise[1] for rise in rises)
    for _ in range(_HALVINGS):
        price = (low + high) / 2
        supply = sum(
            megawatts if price >= top else megawatts * (price - foot) / (top - foot)
            for foot, top, megawatts in rises
            if price > foot
        )
        low, high = (price, high) if supply < demand else (low, price)
    return (low + high) / 2
