"""Net sales by quarter-hour, from the company's trades in all markets."""

from collections import defaultdict
from collections.abc import Container, Iterable
from datetime import date, timedelta
from decimal import Decimal

from emporion_shared.contracts import MOST_QUARTERS
from emporion_shared.delivery import day_start
from emporion_shared.messages.orders import Trade

QUARTER = timedelta(minutes=15)


def quarters_of(trade: Trade) -> range:
    first = (trade.start - day_start(trade.day)) // QUARTER + 1
    return range(first, first + trade.minutes // 15)


class Positions:
    def __init__(self) -> None:
        self._sold: defaultdict[date, dict[tuple[str, str], list[Decimal]]] = defaultdict(dict)

    def add(self, trades: Iterable[Trade]) -> None:
        for trade in trades:
            nothing = [Decimal()] * (MOST_QUARTERS + 1)
            sold = self._sold[trade.day].setdefault((trade.entity, trade.market), nothing)
            for quarter in quarters_of(trade):
                sold[quarter] += trade.side.sign * trade.quantity

    def sold(
        self, day: date, entities: Container[str], quarters: range, market: str | None = None
    ) -> Decimal:
        """In MW, as the mean of those quarter-hours. Purchases are negative."""
        total = sum(
            sum(sold[quarters.start : quarters.stop])
            for (entity, traded_in), sold in self._sold[day].items()
            if entity in entities and market in (None, traded_in)
        )
        return Decimal(total) / len(quarters)
