"""Collects the robots' orders of one turn in continuous trading, within their margins."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from emporion_exchange.continuous.effects import OrderState
from emporion_exchange.practice.assets import Asset
from emporion_exchange.practice.intraday.forecasts import PRICE_LIMIT
from emporion_exchange.practice.intraday.view import View
from emporion_exchange.practice.order_writer import quantity
from emporion_exchange.practice.sight import Move
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.units import Quantity

_GATE = 1.0  # hours before delivery (5.2.2.3(2))
_CLOSE_WATCH = 60  # seconds; after a longer turn the clock is jumping, and robots cut corners


class Robot(NamedTuple):
    """One asset of a company that nobody plays."""

    participant: str
    zone: str
    asset: Asset


class Turn:
    def __init__(self, view: View, since: datetime) -> None:
        self.view, self.sight = view, view.sight
        self.seconds = max(0.0, (view.sight.now - since).total_seconds())
        self.hurried = self.seconds > _CLOSE_WATCH
        self.chance = view.forecasts.chance("turn", view.sight.now.timestamp())
        self.contracts = list(view.sight.contracts())
        self._cancelled: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._added: defaultdict[str, list[tuple[str, Offer]]] = defaultdict(list)
        self._claimed: defaultdict[tuple[str, Side, int], Quantity] = defaultdict(int)
        self._resting: dict[str, dict[tuple[str, str, Side], list[OrderState]]] = {}

    def resting(self, robot: Robot, contract: Contract, side: Side) -> list[OrderState]:
        if (orders := self._resting.get(robot.participant)) is None:
            orders = self._resting[robot.participant] = {}
            for order in self.sight.open_orders(robot.participant):
                orders.setdefault((order.entity, order.contract, order.side), []).append(order)
        return orders.get((robot.asset.id, contract.code, side), [])

    def cancel(self, order: OrderState) -> None:
        self._cancelled[order.participant][order.id] = None

    def add(
        self,
        robot: Robot,
        side: Side,
        contract: Contract,
        euros: float,
        megawatts: float,
        *,
        at_once: bool = False,
        minutes: int | None = None,
        peak: float | None = None,
        peak_delta: float = 0,
    ) -> bool:
        """Whether it fitted. A single period is cut to the margin; a block fits whole or not."""
        entity, quarters = robot.asset.id, contract.quarters
        wanted = round(megawatts * 1000) if contract.is_block else quantity(megawatts)
        size = wanted
        # What this turn cancels is not added back: an earlier move may fill it first.
        for quarter in quarters:
            if (room := self.sight.room(entity, side, quarter)) is not None:
                size = min(size, room - self._claimed[entity, side, quarter])
        if size <= 0 or (contract.is_block and size < wanted):
            return False
        for quarter in quarters:
            self._claimed[entity, side, quarter] += size
        execution = Execution.IOC if at_once else Execution.NON
        expires = minutes is not None and minutes / 60 < self.view.hours_until(quarters) - _GATE
        shown = quantity(peak) if peak and quantity(peak) < size else None
        offer = Offer(
            side,
            contract.code,
            max(-PRICE_LIMIT, min(PRICE_LIMIT, round(euros * 100) * 10)),
            size,
            Execution.AON if contract.is_block else execution,
            peak=shown,
            peak_delta=round(peak_delta * 100) * 10 if shown else 0,
            valid_until=self.sight.now + timedelta(minutes=minutes or 0) if expires else None,
        )
        self._added[robot.participant].append((entity, offer))
        return True

    def moves(self) -> list[Move]:
        """One for each company, in the order in which they first added."""
        return [
            Move(participant, tuple(self._cancelled[participant]), tuple(self._added[participant]))
            for participant in dict.fromkeys((*self._added, *self._cancelled))
        ]
