"""An ordinary Greek day at any time of the year, from ENTSO-E's hourly means for 2025."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import date

_MEAN_LOAD = 5630
_SOLAR_CAPACITY = 9800

# MW in each hour of the CET/CEST clock.
# fmt: off
_WINTER_LOAD = (4581, 4476, 4348, 4287, 4396, 4799, 5417, 5932, 6385, 6598, 6676, 6675,
                6574, 6335, 6289, 6237, 6436, 6896, 6962, 6871, 6505, 5998, 5552, 4958)
_MILD_LOAD = (4137, 4008, 3914, 3880, 3972, 4237, 4655, 5096, 5453, 5621, 5689, 5775,
              5727, 5508, 5275, 5099, 5049, 5141, 5376, 5818, 5742, 5289, 4855, 4409)
_SUMMER_LOAD = (6560, 6260, 6047, 5896, 5859, 5930, 6380, 7064, 7723, 8190, 8551, 8894,
                9148, 9161, 8999, 8816, 8668, 8531, 8339, 8175, 8170, 7868, 7494, 7000)

# MW in each hour of UTC, because the sun ignores the change of clocks.
_WINTER_SOLAR = (0, 0, 0, 0, 0, 3, 514, 1771, 2870, 3554, 3810, 3677,
                 3152, 2204, 896, 95, 0, 0, 0, 0, 0, 0, 0, 0)
_SPRING_SOLAR = (0, 0, 0, 5, 249, 1178, 2471, 3606, 4406, 4848, 4940, 4759,
                 4296, 3547, 2507, 1243, 269, 0, 0, 0, 0, 0, 0, 0)
_SUMMER_SOLAR = (0, 0, 0, 82, 568, 1991, 3685, 5125, 6139, 6711, 6880, 6716,
                 6201, 5289, 3984, 2374, 845, 136, 0, 0, 0, 0, 0, 0)
# fmt: on

# Keyed by the day of the year. Autumn borrows spring's load, and lies between the solar shapes.
_LOAD = {15: _WINTER_LOAD, 105: _MILD_LOAD, 135: _MILD_LOAD, 196: _SUMMER_LOAD, 288: _MILD_LOAD}
_SOLAR = {15: _WINTER_SOLAR, 105: _SPRING_SOLAR, 196: _SUMMER_SOLAR, 350: _WINTER_SOLAR}
# Plants are overhauled in the mild months, and reservoirs are fullest in the winter rains.
_AVAILABLE = {
    31: [0.97],
    90: [0.65],
    120: [0.65],
    175: [0.97],
    245: [0.97],
    290: [0.8],
    345: [0.97],
}
_WATER = {15: [1.05], 105: [0.9], 196: [0.9], 288: [0.9]}
# The neighbours lie to the north, where winter is darker.
_SUN_ABROAD = {15: [0.4], 90: [1.0], 260: [1.0], 335: [0.4]}


def load_shape(day: date) -> list[float]:
    """Load as a share of the year's mean, by hour of the CET/CEST clock."""
    return [load / _MEAN_LOAD for load in _between(_LOAD, day)]


def solar_shape(day: date) -> list[float]:
    """Output as a share of capacity, by hour of UTC."""
    return [output / _SOLAR_CAPACITY for output in _between(_SOLAR, day)]


def plant_availability(day: date) -> float:
    return _between(_AVAILABLE, day)[0]


def water_supply(day: date) -> float:
    return _between(_WATER, day)[0]


def sun_abroad(day: date) -> float:
    return _between(_SUN_ABROAD, day)[0]


def at_hour(shape: Sequence[float], hour: float) -> float:
    """Read between a day's hourly means, each of which stands at the middle of its hour."""
    before, part = divmod(hour - 0.5, 1)
    return shape[int(before) % 24] * (1 - part) + shape[int(before + 1) % 24] * part


def _between(anchors: Mapping[int, Sequence[float]], day: date) -> list[float]:
    days, today = list(anchors), day.timetuple().tm_yday
    following = bisect_right(days, today)
    before, after = days[following - 1], days[following % len(days)]
    part = (today - before) % 366 / ((after - before) % 366)
    return [a + (b - a) * part for a, b in zip(anchors[before], anchors[after], strict=True)]
