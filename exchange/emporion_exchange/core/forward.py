"""A participant's forward position on a day, and how much of it is nominated (6.4, 6.7(1))."""

from collections.abc import Iterator
from dataclasses import dataclass

from emporion_exchange.core.day import Day
from emporion_exchange.core.inputs import Key, Values
from emporion_exchange.core.margins import available
from emporion_exchange.core.state import State
from emporion_shared.delivery import quarters
from emporion_shared.orders import Side
from emporion_shared.participation import nominated_sides
from emporion_shared.registry import Entity, EntityKind
from emporion_shared.tables.inputs import (
    BILATERAL_TRADES,
    DIRECTIONS,
    LONG_TERM_RIGHTS,
    NET_POSITIONS,
)
from emporion_shared.units import Quantity

ByMtu = dict[int, Quantity]


@dataclass(frozen=True, slots=True)
class Bilateral:
    """All that one participant sells to another on the day, or buys, as each registered it."""

    counterparty: str
    side: Side
    mine: ByMtu
    theirs: ByMtu

    @property
    def counts(self) -> bool:
        return self.mine == self.theirs


class Position:
    """Quantities are by day-ahead MTU. A sell stands for delivery, and a buy for offtake."""

    def __init__(self, state: State, day: Day, participant: str) -> None:
        self.day, self.participant = day, state.participants[participant]
        self.minutes = day.profile.day_ahead.mtu_minutes
        self.mtus = day.day_ahead_mtus
        self._entities = state.entities_of(participant)
        self.exchange = self._by_mtu(Key(NET_POSITIONS.name, (participant,), "position"))
        self.trades = list(self._bilateral_trades())
        self.bilateral = {
            mtu: sum(t.side.sign * t.mine[mtu] for t in self.trades if t.counts)
            for mtu in self.mtus
        }

    def owed(self, side: Side) -> ByMtu:
        """6.4(5), (6): the exchange's and the bilateral position do not net."""
        both = self.exchange, self.bilateral
        return {mtu: sum(max(0, side.sign * each[mtu]) for each in both) for mtu in self.mtus}

    def entities(self, side: Side) -> list[Entity]:
        return [e for e in self._entities if side in nominated_sides(e, self.participant)]

    def nominated(self, entity: Entity, side: Side) -> ByMtu:
        """No more than the long-term rights, which may have fallen since."""
        made = self.day.holdings[self.participant.id].nominations.get((entity.id, side))
        quantities = {mtu: made.fact.quantities.get(mtu, 0) if made else 0 for mtu in self.mtus}
        if made and entity.kind is EntityKind.INTERCONNECTION:
            rights = self.most(entity, side) or {}
            return {mtu: min(quantity, rights[mtu]) for mtu, quantity in quantities.items()}
        return quantities

    def all_nominated(self, side: Side) -> ByMtu:
        each = [self.nominated(entity, side) for entity in self.entities(side)]
        return {mtu: sum(quantities[mtu] for quantities in each) for mtu in self.mtus}

    def left(self, side: Side) -> ByMtu:
        nominated = self.all_nominated(side)
        return {mtu: owed - nominated[mtu] for mtu, owed in self.owed(side).items()}

    def most(self, entity: Entity, side: Side) -> ByMtu | None:
        """6.7(2), the last three checks. None if nothing bounds the entity."""
        inputs = self.day.inputs
        if entity.kind is not EntityKind.INTERCONNECTION and entity.capacity is None:
            return None

        def during(quarter: int) -> Quantity:
            if entity.kind is EntityKind.INTERCONNECTION:
                return inputs.value(LONG_TERM_RIGHTS, entity.id, DIRECTIONS[side], quarter) or 0
            return available(inputs, entity, quarter) or 0

        return {mtu: min(map(during, quarters(mtu, self.minutes))) for mtu in self.mtus}

    @property
    def exists(self) -> bool:
        return any(self.exchange.values()) or any(self.bilateral.values())

    def _bilateral_trades(self) -> Iterator[Bilateral]:
        me = self.participant.id
        pairs = (key.subject for key, _ in self.day.inputs.of(BILATERAL_TRADES))
        for other in sorted({pair[pair[0] == me] for pair in pairs if me in pair}):
            for side in Side:
                mine = self._by_mtu(Key(BILATERAL_TRADES.name, (me, other), side))
                theirs = self._by_mtu(Key(BILATERAL_TRADES.name, (other, me), side.opposite))
                if any(mine.values()) or any(theirs.values()):
                    yield Bilateral(other, side, mine, theirs)

    def _by_mtu(self, key: Key) -> ByMtu:
        values: Values = self.day.inputs.standing.get(key, ())
        size = self.minutes // 15
        return {mtu: (values[(mtu - 1) * size] or 0) if values else 0 for mtu in self.mtus}
