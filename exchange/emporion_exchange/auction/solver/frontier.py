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


class Branch(NamedTuple):
    """All selections that agree with the states. If doubtful, a lawful one is unlikely."""

    bound: float
    states: States
    doubtful: bool = False


class Frontier:
    def __init__(self, blocks: int) -> None:
        self._heaps: tuple[list[tuple[float, int, bytes]], ...] = ([], [])
        self._numbers = count()
        self._most = MOST_BYTES // (BYTES_PER_BRANCH + blocks)
        self._abandoned = -np.inf

    @property
    def bound(self) -> float:
        return max([self._abandoned, *(-heap[0][0] for heap in self._heaps if heap)])

    def add(self, branch: Branch) -> None:
        heap = self._heaps[branch.doubtful]
        heapq.heappush(heap, (-branch.bound, next(self._numbers), branch.states.tobytes()))
        if len(heap) > self._most // 2:
            # Out of room: the worse half is given up, and its bound stays in the gap.
            heap.sort()
            self.abandon(-heap[len(heap) // 2][0])
            del heap[len(heap) // 2 :]

    def abandon(self, bound: float) -> None:
        self._abandoned = max(self._abandoned, bound)

    def take(self, cutoff: float, *, hopeful: bool) -> Branch | None:
        """The branch with the highest bound above the cutoff; if hopeful, a doubtful one last."""
        live = [heap for heap in self._heaps if heap and -heap[0][0] > cutoff]
        if not live:
            return None
        heap = live[0] if hopeful else min(live, key=lambda heap: heap[0])
        key, _, states = heapq.heappop(heap)
        return Branch(-key, np.frombuffer(states, np.int8), heap is self._heaps[True])
