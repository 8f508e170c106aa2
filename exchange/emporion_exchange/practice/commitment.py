"""In which hours a thermal unit plans to run, given its expected margin in each."""

from collections.abc import Sequence
from itertools import accumulate, groupby

SHORTEST_RUN = 4  # hours


def best_run(margins: Sequence[float], length: int) -> range:
    length = min(length, len(margins))
    earned = [0.0, *accumulate(margins)]
    start = max(range(len(margins) - length + 1), key=lambda s: earned[s + length] - earned[s])
    return range(start, start + length)


def paying_runs(margins: Sequence[float], start_cost: float) -> list[range]:
    """The runs that earn most together. A unit rides through a dip that costs less than a start.

    Tomorrow evening is the best guide to this one, so a unit that would pay in the day's last
    hour is taken to be running already when the day begins.
    """
    stopped: tuple[float, tuple[bool, ...]] = (0.0, ())
    running: tuple[float, tuple[bool, ...]] = (0.0 if margins[-1] > 0 else -start_cost, ())
    for margin in margins:
        idle = max(stopped, running)
        busy = max(running, (stopped[0] - start_cost, stopped[1]))
        stopped, running = (idle[0], (*idle[1], False)), (busy[0] + margin, (*busy[1], True))
    plan = max(stopped, running)[1]
    stretches = [list(hours) for on, hours in groupby(range(len(plan)), plan.__getitem__) if on]
    return [range(hours[0], hours[-1] + 1) for hours in stretches]
