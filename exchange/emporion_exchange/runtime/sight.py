"""A delivery day as the robots may see it."""

from collections.abc import Sequence
from datetime import date, datetime

from emporion_exchange.continuous.depth import Level
from emporion_exchange.continuous.effects import OrderState
from emporion_exchange.core.day import Day
from emporion_exchange.core.exposure import Exposure
from emporion_exchange.core.margins import Margins
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_of
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity


class DaySight:
    """It reads the live state, so it is used on the writer's thread, between awaits."""

    def __init__(self, state: State, day: Day, now: datetime) -> None:
        self._state, self._day, self._market = state, day, day.continuous
        self.day: date = day.date
        self.now = now
        self._contracts: list[Contract] | None = None

    def sold(self, entity: str, quarter: int) -> Quantity:
        return self._exposure(entity).traded(entity, Side.SELL, quarter)

    def room(self, entity: str, side: Side, quarter: int) -> Quantity | None:
        margins = Margins(self._state, self._day.inputs, self._exposure(entity))
        margin = margins.of(self._state.entities[entity], side, quarter, CONTINUOUS)
        return None if margin is None else max(0, margin.room)

    def auction_price(self, zone: str, quarter: int) -> Price | None:
        for auction in reversed(self._day.auctions.values()):
            mtu = mtu_of(quarter, auction.rules.mtu_minutes)
            if (
                auction.result
                and auction.phase.reached(Phase.FINAL)
                and (zone, mtu) in auction.traded
            ):
                return auction.result.prices[zone][mtu]
        return None

    def contracts(self) -> Sequence[Contract]:
        rules, paused = self._market.rules, self._market.engine.paused
        if self._contracts is None:
            self._contracts = [
                contract
                for contract in (rules.contracts() if rules and self._market.opened else ())
                if rules
                and self.now < rules.closes(contract)
                and paused.isdisjoint(contract.quarters)
            ]
        return self._contracts

    def depth(self, zone: str, contract: str, side: Side, most: int) -> list[Level]:
        return self._market.engine.depth(zone, contract, side, most)

    def last_price(self, zone: str, contract: str) -> Price | None:
        figures = self._market.figures[zone].get(contract)
        return figures.last if figures else None

    def open_orders(self, participant: str) -> Sequence[OrderState]:
        states = map(self._market.engine.order, self._market.open_orders[participant])
        return [state for state in states if state]

    def _exposure(self, entity: str) -> Exposure:
        return self._day.holdings[self._state.entities[entity].participant].exposure
