"""The parts of the search that are still open, and the bound that they leave."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

States = NDArray[np.int8]  # one for each block
REJECTED, FREE, ACCEPTED = -1, 0, 1

MOST_BYTES = 200_000_000
BYTES_PER_BRANCH = 250
MOST_DETOURS = 15


class Branch(NamedTuple):
    """All selections that agree with the states.

    `detours` counts how often the way to it left the most promising part.
    """

    bound: float
    states: States
    detours: int = 0


class Frontier:
    """One heap, ordered by bound, for each number of detours."""

    def __init__(self, blocks: int) -> None:
        self._heaps: list[list[tuple[float, int, bytes]]] = [[] for _ in range(MOST_DETOURS + 1)]
        self._numbers = count()
        self._most = MOST_BYTES // (BYTES_PER_BRANCH + blocks)
        self._abandoned = -np.inf

    @property
    def bound(self) -> float:
        return max([self._abandoned, *(-heap[0][0] for heap in self._heaps if heap)])

    def add(self, branch: Branch) -> None:
        entry = -branch.bound, next(self._numbers), branch.states.tobytes()
        heapq.heappush(self._heaps[min(branch.detours, MOST_DETOURS)], entry)
        if sum(map(len, self._heaps)) > self._most:
            # Out of room: the worse half of a heap is given up, and its bound stays in the gap.
            heap = max(self._heaps, key=len)
            heap.sort()
            self.abandon(-heap[len(heap) // 2][0])
            del heap[len(heap) // 2 :]

    def abandon(self, bound: float) -> None:
        self._abandoned = max(self._abandoned, bound)

    def take(self, cutoff: float, odds_per_detour: float) -> Branch | None:
        """The branch with the most to gain over the cutoff, discounted for its detours."""
        promise = {
            detours: (-heap[0][0] - cutoff) * odds_per_detour**detours
            for detours, heap in enumerate(self._heaps)
            if heap and -heap[0][0] > cutoff
        }
        if not promise:
            return None
        detours = max(promise, key=promise.__getitem__)
        key, _, states = heapq.heappop(self._heaps[detours])
        return Branch(-key, np.frombuffer(states, np.int8), detours)
