"""A participant's forward position, margins and charges."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from emporion_exchange.core import charges
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Charged
from emporion_exchange.core.forward import Bilateral, Position
from emporion_exchange.core.margins import Margins
from emporion_exchange.core.state import State
from emporion_shared.delivery import mtu_count
from emporion_shared.messages import positions
from emporion_shared.orders import Side
from emporion_shared.participation import tradable_sides
from emporion_shared.registry import Role
from emporion_shared.units import Quantity, from_money, from_quantity


def megawatts(quantities: Iterable[Quantity]) -> list[Decimal]:
    return list(map(from_quantity, quantities))


def forward_view(state: State, day: Day, participant: str) -> positions.Forward:
    position = Position(state, day, participant)
    return positions.Forward(
        day=day.date,
        phase=day.forward_phase,
        minutes=position.minutes,
        exchange=megawatts(position.exchange.values()),
        bilateral=megawatts(position.bilateral.values()),
        to_deliver=megawatts(position.owed(Side.SELL).values()),
        to_take=megawatts(position.owed(Side.BUY).values()),
        left_to_deliver=megawatts(position.left(Side.SELL).values()),
        left_to_take=megawatts(position.left(Side.BUY).values()),
        trades=[_trade_view(state, trade) for trade in position.trades],
        allocations=[
            positions.Allocation(
                entity=entity.id,
                side=side,
                nominated=megawatts(position.nominated(entity, side).values()),
                most=megawatts(most.values()) if (most := position.most(entity, side)) else None,
            )
            for side in (Side.SELL, Side.BUY)
            for entity in position.entities(side)
        ],
    )


def _trade_view(state: State, trade: Bilateral) -> positions.BilateralTrade:
    status = "matched" if trade.counts else "differs"
    if not any(trade.mine.values()) or not any(trade.theirs.values()):
        status = "awaits_them" if any(trade.mine.values()) else "awaits_you"
    return positions.BilateralTrade(
        counterparty=trade.counterparty,
        name=state.participants[trade.counterparty].name,
        side=trade.side,
        status=status,
        mine=megawatts(trade.mine.values()),
        theirs=megawatts(trade.theirs.values()),
    )


def margin_views(
    state: State, day: Day, participant: str, market: str
) -> Iterator[positions.Margin]:
    """A side that nothing bounds is left out."""
    margins = Margins(state, day.inputs, day.holdings[participant].exposure)
    every = range(1, mtu_count(day.date, 15) + 1)
    for entity in state.entities_of(participant):
        for side in tradable_sides(entity, state.participants[participant]):
            if found := list(filter(None, (margins.of(entity, side, q, market) for q in every))):
                yield positions.Margin(
                    entity=entity.id,
                    side=side,
                    margin=megawatts(each.most for each in found),
                    used=megawatts(each.used for each in found),
                )


def charge_views(state: State, day: Day, caller: Caller) -> Iterator[positions.Charge]:
    """4.4.2.1(3), 6.8(3): the clearing house learns of all. A warning is private."""
    sees_all = caller.role in (Role.OPERATOR, Role.CLEARING_HOUSE)
    for participant, levied in list(day.charges.items()):
        if sees_all or participant == caller.participant:
            yield from (_charge_view(state, charge, None) for charge in levied)
    if caller.participant and day.date in state.days:
        for charge, until in charges.looming(state, day, caller.participant):
            yield _charge_view(state, charge, until)


def _charge_view(state: State, charge: Charged, until: datetime | None) -> positions.Charge:
    return positions.Charge(
        day=charge.day,
        participant=charge.participant,
        participant_name=state.participants[charge.participant].name,
        kind=charge.kind,
        rule=charge.rule,
        amount=from_money(charge.amount),
        summary=charge.summary,
        working=list(charge.working),
        avoidable_until=until,
        entity=charge.entity,
        mtu=charge.mtu,
    )
