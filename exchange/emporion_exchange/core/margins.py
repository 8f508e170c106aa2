"""What an entity's live orders may add up to in a quarter-hour (4.2.3.2, 4.2.5(5), 5.8, 5.9)."""

from collections.abc import Iterator
from typing import NamedTuple

from emporion_exchange.core.exposure import Claim, Exposure
from emporion_exchange.core.inputs import Inputs
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import mtu_of
from emporion_shared.language import Text, text
from emporion_shared.orders import Side
from emporion_shared.participation import DISPATCHED, imports_only_for_itself, usual_sides
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, EntityKind
from emporion_shared.tables import inputs as tables
from emporion_shared.units import Quantity, quantity_text

SIDE_WORDS = {Side.BUY: text("Buy"), Side.SELL: text("Sell")}

_CAPACITY = text("its capacity, less what it has traded")
_AVAILABLE = text("its available capacity, less what it has traded")
_NOMINATED = text("on this side it can only correct what it has nominated")
_TRADED = text("on this side it can only correct what it has traded")
_DAILY_RIGHTS = text("its daily rights")
_INTRADAY_RIGHTS = text("its intra-day rights, less those used")
_OWN_LOAD = text("a self-supplying consumer imports only what its own load buys")
_HEADROOM = text("what its upward reserves and its technical maximum leave")
_FOOTROOM = text("what its downward reserves and its technical minimum leave")

# The clause day-ahead and intra-day. Units and dispatchable RES come under 5.9.1 instead.
_CAPACITY_CLAUSES = {
    EntityKind.RES_PORTFOLIO: ("4.2.5(5)(f)", "5.9.3(4)(d)"),
    EntityKind.RES_UNDER_TEST: ("4.2.5(5)(f)", "5.9.3(4)(d)"),
    EntityKind.FEED_IN: ("4.1.4(2)(n)", "5.9.3(4)(e)"),
    EntityKind.ROOFTOP: ("4.1.4(2)(n)", "5.9.3(4)(e)"),
    EntityKind.PUMPING_UNIT: ("4.2.5(5)(e)", "5.2.3(2)(g)"),
    EntityKind.AUXILIARY_LOAD: ("4.1.4(2)(b)", "5.2.3(2)(b)"),
    EntityKind.TRADING_PORTFOLIO: ("4.2.5(5)", "5.9.3(4)"),
}


class Margin(NamedTuple):
    most: Quantity
    used: Quantity
    rule: str
    basis: Text

    @property
    def room(self) -> Quantity:
        return self.most - self.used


def available(inputs: Inputs, entity: Entity, quarter: int) -> Quantity | None:
    """4.2.3.1(2): the system operator's latest word, or else the registered capacity."""
    said = inputs.value(tables.AVAILABILITY, entity.id, "available", quarter)
    return entity.capacity if said is None else min(said, entity.capacity or 0)


class Margins:
    """Of one participant's entities on one day."""

    def __init__(self, state: State, inputs: Inputs, exposure: Exposure) -> None:
        self._state, self._inputs, self._exposure = state, inputs, exposure

    def of(
        self, entity: Entity, side: Side, quarter: int, market: str, priority: bool = False
    ) -> Margin | None:
        """The tightest. With `priority`, orders that would give way to one are left out."""
        if entity.kind is EntityKind.INTERCONNECTION:
            if priority:  # it is made from long-term rights, which bound it
                return None
            margins = self._of_border(entity, side, quarter, market)
        else:
            count = self._exposure.priority if priority else self._exposure.live
            margins = self._of_asset(entity, side, quarter, market, count(entity.id, side, quarter))
        tightest = next(margins, None)
        for margin in margins:
            if tightest is None or margin.room < tightest.room:
                tightest = margin
        return tightest

    def breach(self, claim: Claim, ahead_of_others: bool) -> Refusal | None:
        """For a claim that the exposure already counts."""
        entity = self._state.entities[claim.entity]
        on_rights = claim.priority and entity.kind is EntityKind.INTERCONNECTION
        for quarter in claim.power:
            margin = self.of(
                entity, claim.side, quarter, claim.market, ahead_of_others or on_rights
            )
            if margin and margin.room < 0:
                return _refusal(entity, claim.side, mtu_of(quarter, claim.minutes), margin)
        return None

    def _of_asset(
        self, entity: Entity, side: Side, quarter: int, market: str, used: Quantity
    ) -> Iterator[Margin]:
        intraday, selling = market != DAY_AHEAD, side is Side.SELL
        traded = self._exposure.traded(entity.id, side, quarter)
        if side in usual_sides(entity.kind):
            if (capacity := available(self._inputs, entity, quarter)) is not None:
                clauses = _CAPACITY_CLAUSES.get(entity.kind)
                clauses = clauses or ("4.2.5(5)(d)", _availability_clause(market, side))
                basis = _CAPACITY if capacity == entity.capacity else _AVAILABLE
                yield Margin(capacity - traded, used, clauses[intraday], basis)
        elif not intraday:
            nominated = self._exposure.nominated(entity.id, side.opposite, quarter)
            yield Margin(nominated, used, "4.2.5(5)(g)" if selling else "4.2.5(5)(h)", _NOMINATED)
        elif entity.kind in DISPATCHED:
            yield Margin(-traded, used, _availability_clause(market, side), _TRADED)
        else:
            yield Margin(-traded, used, "5.9.3(4)(f)" if selling else "5.9.3(4)(g)", _TRADED)
        if intraday and entity.kind in DISPATCHED:
            yield self._technical(entity, side, quarter, traded, used)

    def _technical(
        self, entity: Entity, side: Side, quarter: int, traded: Quantity, used: Quantity
    ) -> Margin:
        """5.9.2(1): a unit keeps room for the reserves that it was awarded."""

        def awarded(column: str) -> Quantity:
            return self._inputs.value(tables.COMMITMENT, entity.id, column, quarter) or 0

        def limit(column: str) -> Quantity | None:
            return self._inputs.value(tables.TECHNICAL_LIMITS, entity.id, column, quarter)

        reserves = sum(map(awarded, tables.RESERVES[side]))
        controlled = awarded("afrr_up") or awarded("afrr_down")
        if side is Side.SELL:
            top = available(self._inputs, entity, quarter) or 0
            if controlled and (under_control := limit("agc_maximum")) is not None:
                top = min(top, under_control)
            return Margin(top - reserves - traded, used, "5.9.2(1)(a)", _HEADROOM)
        floor = limit("agc_minimum") if controlled else None
        floor = limit("minimum") if floor is None else floor
        kept = (floor or 0) if awarded("committed") else 0
        return Margin(-traded - reserves - kept, used, "5.9.2(1)(b)", _FOOTROOM)

    def _of_border(self, entity: Entity, side: Side, quarter: int, market: str) -> Iterator[Margin]:
        """Rights are for one direction and one market, so nothing is netted or carried over."""
        exposure, here = self._exposure, (entity.id, side, quarter)
        direction, letter = tables.DIRECTIONS[side], "a" if side is Side.SELL else "b"
        if market == DAY_AHEAD:
            rights = self._inputs.value(tables.DAILY_RIGHTS, entity.id, direction, quarter) or 0
            used = exposure.day_ahead(*here) - exposure.priority(*here)
            yield Margin(rights, used, f"4.2.5(5)({letter})", _DAILY_RIGHTS)
        else:
            rights = self._inputs.value(tables.INTRADAY_RIGHTS, entity.id, direction, quarter) or 0
            rights -= exposure.gross(*here, intraday=True)
            used = exposure.live(*here) - exposure.day_ahead(*here)
            yield Margin(rights, used, f"5.9.3(4)({letter})", _INTRADAY_RIGHTS)
        owner = self._state.participants[entity.participant]
        if side is Side.SELL and imports_only_for_itself(owner):
            yield self._own_load(owner.id, quarter, market)

    def _own_load(self, participant: str, quarter: int, market: str) -> Margin:
        exposure, own = self._exposure, self._state.entities_of(participant)
        loads = [(e.id, Side.BUY, quarter) for e in own if e.kind is EntityKind.LOAD_PORTFOLIO]
        imports = [(e.id, Side.SELL, quarter) for e in own if e.kind is EntityKind.INTERCONNECTION]
        used = sum(exposure.live(*each) for each in imports)
        if market == DAY_AHEAD:
            bid = sum(exposure.day_ahead(*each) for each in loads)
            return Margin(bid, used, "4.2.5(5)(c)", _OWN_LOAD)
        bought = sum(exposure.gross(*each, intraday=False) for each in loads)
        imported = sum(exposure.gross(*each, intraday=i) for each in imports for i in (False, True))
        return Margin(bought - imported, used, "5.9.3(4)(c)", _OWN_LOAD)


def _availability_clause(market: str, side: Side) -> str:
    letters = "ee" if market == CONTINUOUS else "ab" if market.startswith("LIDA") else "cd"
    return f"5.9.1(1)({letters[side is Side.BUY]})"


def _refusal(entity: Entity, side: Side, mtu: int, margin: Margin) -> Refusal:
    most = max(0, margin.most)
    words = text(
        "{side} {offered} MW in MTU {mtu}, all live orders counted, is {excess} MW over the "
        "margin of {margin} MW for {entity}: {basis}",
        side=SIDE_WORDS[side], offered=quantity_text(margin.used), mtu=mtu,
        excess=quantity_text(margin.used - most), margin=quantity_text(most),
        entity=entity.name, basis=margin.basis,
    )  # fmt: skip
    return Refusal("over_margin", words, margin.rule)
