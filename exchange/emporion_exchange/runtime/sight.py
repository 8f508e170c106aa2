"""A delivery day as the robots may see it."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import partial

from emporion_exchange.continuous.depth import Level
from emporion_exchange.continuous.effects import OrderState
from emporion_exchange.core.day import Day
from emporion_exchange.core.exposure import Exposure
from emporion_exchange.core.forward import ByMtu, Position
from emporion_exchange.core.margins import Margins, available
from emporion_exchange.core.records import Order
from emporion_exchange.core.state import State
from emporion_exchange.practice.bounds import Bounds
from emporion_exchange.practice.sight import BilateralTrade, Forward
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_of, quarters
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Side
from emporion_shared.participation import usual_sides
from emporion_shared.registry import EntityKind
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Table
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

    def offered(self, entity: str, side: Side, quarter: int) -> Quantity:
        return self._exposure(entity).live(entity, side, quarter)

    def available(self, entity: str, quarter: int) -> Quantity:
        return available(self._day.inputs, self._state.entities[entity], quarter) or 0

    def minimum(self, entity: str, quarter: int) -> Quantity:
        return self._said(tables.TECHNICAL_LIMITS, entity, "minimum", quarter)

    def bounds(self, entity: str) -> Bounds:
        registered = self._state.entities[entity]
        if registered.kind is EntityKind.INTERCONNECTION:
            return Bounds(self._rights(tables.DAILY_RIGHTS, entity))
        side = usual_sides(registered.kind)[0]
        taken = self._with_priority(entity, side)
        if registered.capacity is None:
            return Bounds(taken=taken)
        return Bounds({side: self._tightest(partial(self.available, entity))}, taken)

    def intraday_rights(self, entity: str) -> dict[Side, ByMtu]:
        return self._rights(tables.INTRADAY_RIGHTS, entity)

    def forward(self, participant: str) -> Forward:
        position, names = Position(self._state, self._day, participant), self._state.participants
        return Forward(
            position.minutes,
            position.exchange,
            tuple(
                BilateralTrade(
                    names[each.counterparty].name,
                    each.side,
                    each.theirs,
                    each.counts,
                    each.counterparty,
                )
                for each in position.trades
                if any(each.theirs.values())
            ),
            {side: position.owed(side) for side in Side},
            {
                (entity.id, side): position.most(entity, side)
                for side in Side
                for entity in position.entities(side)
                if position.exists or entity.kind is EntityKind.INTERCONNECTION
            },
        )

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

    def _said(self, table: Table, entity: str, column: str, quarter: int) -> Quantity:
        return self._day.inputs.value(table, entity, column, quarter) or 0

    def _rights(self, table: Table, entity: str) -> dict[Side, ByMtu]:
        return {
            side: self._tightest(partial(self._said, table, entity, column))
            for side, column in tables.DIRECTIONS.items()
        }

    def _tightest(self, in_quarter: Callable[[int], Quantity]) -> ByMtu:
        minutes = self._day.profile.day_ahead.mtu_minutes
        return {m: min(map(in_quarter, quarters(m, minutes))) for m in self._day.day_ahead_mtus}

    def _with_priority(self, entity: str, side: Side) -> ByMtu:
        """Not from the exposure, which forgets them once the auction has cleared."""
        holdings = self._day.holdings[self._state.entities[entity].participant]
        nomination = holdings.nominations.get((entity, side))
        taken = Counter(nomination.fact.quantities if nomination else {})
        for order in holdings.orders:
            if isinstance(order, Order) and order.status not in (Status.CANCELLED, Status.REJECTED):
                placed = order.placed
                entered = placed.priority and placed.made_from is None
                if entered and (placed.entity, placed.market) == (entity, DAY_AHEAD):
                    taken.update(placed.terms.quantities)
        return taken

    def _exposure(self, entity: str) -> Exposure:
        return self._day.holdings[self._state.entities[entity].participant].exposure
