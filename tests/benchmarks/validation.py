"""What an order's checks cost as a participant's book grows. See docs/benchmarks.md.

usage: python -m tests.benchmarks.validation [--profile]
"""

import cProfile
import gc
import sys
import tempfile
import time
from contextlib import closing
from datetime import date
from itertools import count
from pathlib import Path
from statistics import median

from emporion_exchange.core import order_entry
from emporion_exchange.core.admission import placement_of
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.submissions import Submission
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_shared.messages.orders import OrderEntry
from emporion_shared.registry import Role
from tests.exchange.model_market import ModelMarket

FEW, MANY, SAMPLES = 100, 10_000, 50
SIZE = "0.96"  # MW: 10,000 of them, over 24 hours, all but fill the unit's 400 MW
KINDS = {
    "pending curve": ("D-1 10:00", "DAM"),
    "valid curve": ("D-1 10:45", "DAM"),
    "valid block": ("D-1 10:45", "DAM"),
    "continuous": ("D-1 17:00", "CONTINUOUS"),
}
TRADER, GRID = Caller("gen", Role.TRADER, "GEN"), Caller("tso", Role.SYSTEM_OPERATOR, "TSO")


class Seller:
    """One unit's orders, spread over the day's hours. Each command is a commit of its own."""

    def __init__(self, folder, kind):
        self.market, self.kind, self.numbers = ModelMarket.founded(folder), kind, count()
        self.market.go(KINDS[kind][0])
        self.market.register(entities=[{"id": "UNIT", "capacity": "402"}])
        self.market.folder.journal._database.rows("PRAGMA synchronous = OFF")

    def close(self):
        self.market.close()

    def _placement(self):
        market, number = self.market, next(self.numbers)
        mtu, price = number % 24 + 1, 50 + number % 97
        if self.kind == "valid block":
            order = market.block_order("UNIT", "sell", f"b{number}", {mtu: SIZE}, price)
        else:
            order = market.order("UNIT", "sell", SIZE, price, KINDS[self.kind][1], mtu)
        return placement_of(market.exchange.state, "GEN", OrderEntry(**order))

    def _seconds(self, decide, caller):
        began = time.perf_counter()
        self.market.run(self.market.exchange.writer.run(decide, caller))
        return time.perf_counter() - began

    def enter(self, many=1):
        batch = Submission(add=tuple(self._placement() for _ in range(many)))
        return self._seconds(lambda s, now: order_entry.submit(s, "GEN", batch, now), TRADER)

    def fall_to(self, available):
        rows = [{"day": self.market.day, "entity": "UNIT", "available": str(available)}]
        return self._seconds(
            lambda s, now: keeper_of("available-capacity", s, GRID, now).take(rows), GRID
        )

    def counted(self):
        day = self.market.exchange.state.days[date.fromisoformat(self.market.day)]
        return sum(order.claim is not None for order in day.holdings["GEN"].orders)


def measure(scratch, kind):
    with (
        closing(Seller(scratch / f"{kind}, few", kind)) as few,
        closing(Seller(scratch / f"{kind}, many", kind)) as many,
    ):
        few.enter(FEW - SAMPLES)
        many.enter(MANY - SAMPLES)
        pairs = [(few.enter(), many.enter()) for _ in range(SAMPLES)]  # by turns, for equal noise
        early, late = map(median, zip(*pairs, strict=True))
        assert (few.counted(), many.counted()) == (FEW, MANY)
        falls = [f"{many.fall_to(mw):.2f} s ({many.counted():,} stay)" for mw in (401, 396, 200)]
        print(f"{kind:14}{early * 1e3:6.2f} ms{late * 1e3:6.2f} ms{late / early:7.2f}×  ", *falls)


def main():
    gc.freeze()  # as a server does
    gc.set_threshold(50_000, 20, 20)
    print(f"{'':14}{FEW:7}th{MANY:7}th   ratio   falls to 401, 396 and 200 MW")
    with tempfile.TemporaryDirectory() as scratch:
        for kind in KINDS:
            measure(Path(scratch), kind)


if __name__ == "__main__":
    if "--profile" in sys.argv:
        cProfile.run("main()", sort="tottime")
    else:
        main()
