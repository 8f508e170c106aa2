"""The parts of the search that are still open, and the bound that they leave."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

States = NDArray[np.int8]  # one for each block
REJECTED, FREE, ACCEPTED = -1, 0, 1

MOST_BYTES = 200_000_000
BYTES_PER_BRANCH = 1000
MOST_DETOURS = 15


class Branch(NamedTuple):
    """All selections that agree with the states."""

    bound: float
    states: States
    detours: int = 0  # how often the way to it left the most promising part
    loss: float = 0  # a guess at what its blocks lose, and so at how far it is from lawful


# A ranking weighs a branch and the welfare that it has to spare. The highest goes first.
Ranking = Callable[[Branch, float], float]


def by_bound(branch: Branch, _: float) -> float:
    return branch.bound


def by_detours(branch: Branch, spare: float) -> float:
    return math.log10(spare) - min(branch.detours, MOST_DETOURS)


def by_loss(branch: Branch, spare: float) -> float:
    return spare * (spare / (1 + branch.loss)) ** 2


class Frontier:
    """One heap for each ranking. A branch taken from one is dropped from the others later."""

    def __init__(self, blocks: int) -> None:
        self.cutoff = -math.inf  # only a gain above this is of interest
        self._open: dict[int, Branch] = {}
        self._heaps: dict[Ranking, list[tuple[float, int]]] = {
            ranking: [] for ranking in (by_bound, by_detours, by_loss)
        }
        self._numbers = count()
        self._most = MOST_BYTES // (BYTES_PER_BRANCH + blocks)
        self._abandoned = -math.inf

    @property
    def bound(self) -> float:
        number = self._first(by_bound)
        return max(self._abandoned, -math.inf if number is None else self._open[number].bound)

    def add(self, branch: Branch) -> None:
        if branch.bound <= self.cutoff:
            return
        number = next(self._numbers)
        self._open[number] = branch
        for ranking, heap in self._heaps.items():
            heapq.heappush(heap, (-ranking(branch, branch.bound - self.cutoff), number))
        if max(map(len, self._heaps.values())) > self._most:
            # Out of room: the worst are given up, and their bound stays in the gap.
            branches = sorted(self._open.values(), key=lambda each: -each.bound)
            for given_up in branches[self._most // 2 :][:1]:
                self.abandon(given_up)
            self._refill(branches[: self._most // 2])

    def abandon(self, branch: Branch) -> None:
        self._abandoned = max(self._abandoned, branch.bound)

    def raise_cutoff(self, cutoff: float) -> None:
        self.cutoff = cutoff
        self._refill(list(self._open.values()))

    def take(self, ranking: Ranking) -> Branch | None:
        number = self._first(ranking)
        return None if number is None else self._open.pop(number)

    def _first(self, ranking: Ranking) -> int | None:
        heap = self._heaps[ranking]
        while heap and heap[0][1] not in self._open:
            heapq.heappop(heap)
        return heap[0][1] if heap else None

    def _refill(self, branches: list[Branch]) -> None:
        self._open.clear()
        for heap in self._heaps.values():
            heap.clear()
        for branch in branches:
            self.add(branch)
