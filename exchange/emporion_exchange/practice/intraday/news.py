"""How a forecast moves from the day-ahead one to what really happens.

Each half-hour brings news that is independent of all before it, so a trend is no guide to the next
change. News says most about the hours that are nearest, and nothing once delivery has begun.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from random import Random

FIRST_NEWS = -15.0  # this and all times here are hours from the delivery day's start
_STEP = 0.5
_STEPS = round((25 - FIRST_NEWS) / _STEP)
_FRONT = 2.5  # hours for a wave of error to turn by one radian
# By steps left until delivery. The whole error's standard deviation is then about 1.
_WEIGHTS = [0.6 / math.sqrt(steps + 4) for steps in range(_STEPS + 1)]


class News:
    def __init__(self, chance: Random) -> None:
        self._waves = [
            (0.7 * chance.gauss(0, 1), chance.gauss(0, 1), chance.uniform(0, math.tau))
            for _ in range(_STEPS)
        ]
        self._paths: dict[float, list[float]] = {}

    def path(self, delivery: float) -> list[float]:
        """The error known after each step."""
        if delivery not in self._paths:
            steps = int((delivery - FIRST_NEWS) / _STEP)
            changes = (
                _WEIGHTS[steps - step] * (level + swing * math.sin(delivery / _FRONT + phase))
                for step, (level, swing, phase) in enumerate(self._waves[:steps])
            )
            self._paths[delivery] = [0.0, *accumulate(changes)]
        return self._paths[delivery]


def known_at(path: Sequence[float], time: float) -> float:
    step, part = divmod(max(0.0, time - FIRST_NEWS) / _STEP, 1)
    if step >= len(path) - 1:
        return path[-1]
    return path[int(step)] * (1 - part) + path[int(step) + 1] * part
