"""What a sheet's bids add up to, for each entity and side."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from emporion_shared.orders import Bid, Block, Curve, Side
from emporion_shared.units import Price, Quantity


@dataclass(slots=True)
class Total:
    entity: str
    side: Side
    minutes: int
    curves: list[Curve] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    quantities: Counter[int] = field(default_factory=Counter)  # by MTU, if all were accepted

    @property
    def energy(self) -> Decimal:
        """In MWh."""
        return Decimal(self.quantities.total() * self.minutes) / 60_000

    @property
    def peak(self) -> Quantity:
        return max(self.quantities.values())

    @property
    def prices(self) -> tuple[Price, Price]:
        """The lowest and the highest."""
        prices = [block.price for block in self.blocks]
        for curve in self.curves:
            prices += curve.segments[0].first, curve.segments[-1].last
        return min(prices), max(prices)


def totals_of(bids: Iterable[Bid], minutes: int) -> list[Total]:
    totals: dict[tuple[str, Side], Total] = {}
    for bid in bids:
        key = bid.entity, bid.terms.side
        total = totals.get(key) or totals.setdefault(key, Total(*key, minutes))
        if isinstance(bid.terms, Curve):
            total.curves.append(bid.terms)
        else:
            total.blocks.append(bid.terms)
        total.quantities.update(bid.terms.quantities)
    return list(totals.values())
