"""Who may hold, trade and nominate what (4.1.3.2, 4.1.4(2), 5.2.3(2), 6.5, 6.6)."""

from collections.abc import Collection

from emporion_shared.orders import Side
from emporion_shared.registry import Capacity, Entity, EntityKind, Participant, Role, Technology

_RES_OWNERS = {Capacity.RES_PRODUCER, Capacity.AGGREGATOR}
_SUPPLIERS = {Capacity.SUPPLIER, Capacity.LAST_RESORT_SUPPLIER, Capacity.UNIVERSAL_SUPPLIER}

BORDER_TRADERS = {  # 4.1.4(2)(i), (j) and 5.2.3(2)(i), (j)
    Side.SELL: {Capacity.TRADER, Capacity.SUPPLIER, Capacity.SELF_SUPPLIER},
    Side.BUY: {Capacity.TRADER, Capacity.SUPPLIER, Capacity.PRODUCER, *_RES_OWNERS},
}
HOLDERS: dict[EntityKind, set[Capacity]] = {
    EntityKind.GENERATING_UNIT: {Capacity.PRODUCER},
    EntityKind.UNIT_UNDER_TEST: {Capacity.PRODUCER},
    EntityKind.PUMPING_UNIT: {Capacity.PRODUCER},
    EntityKind.DISPATCHABLE_RES: {*_RES_OWNERS, Capacity.LAST_RESORT_AGGREGATOR},
    EntityKind.RES_PORTFOLIO: {*_RES_OWNERS, Capacity.LAST_RESORT_AGGREGATOR},
    EntityKind.RES_UNDER_TEST: _RES_OWNERS,
    EntityKind.FEED_IN: {Capacity.RES_OPERATOR},
    EntityKind.ROOFTOP: {Capacity.RES_OPERATOR},
    EntityKind.CHP_UNIT: {Capacity.PRODUCER, Capacity.RES_PRODUCER},
    EntityKind.LOAD_PORTFOLIO: {*_SUPPLIERS, Capacity.SELF_SUPPLIER},
    EntityKind.AUXILIARY_LOAD: {Capacity.PRODUCER, *_RES_OWNERS},
    EntityKind.LOSSES: {Capacity.SYSTEM_OPERATOR},
    EntityKind.INTERCONNECTION: BORDER_TRADERS[Side.SELL] | BORDER_TRADERS[Side.BUY],
    EntityKind.TRADING_PORTFOLIO: {Capacity.TRADER},
}
# The capacity that a user's participant needs for the role.
ROLE_CAPACITIES = {
    Role.SYSTEM_OPERATOR: Capacity.SYSTEM_OPERATOR,
    Role.RES_OPERATOR: Capacity.RES_OPERATOR,
    Role.LAST_RESORT_AGGREGATOR: Capacity.LAST_RESORT_AGGREGATOR,
    Role.CLEARING_MEMBER: Capacity.CLEARING_MEMBER,
}
PARTICIPANT_ROLES = {Role.TRADER, Role.READ_ONLY, *ROLE_CAPACITIES}

OFFTAKE = {
    EntityKind.PUMPING_UNIT, EntityKind.LOAD_PORTFOLIO, EntityKind.AUXILIARY_LOAD, EntityKind.LOSSES
}  # fmt: skip
TWO_SIDED = {EntityKind.INTERCONNECTION, EntityKind.TRADING_PORTFOLIO}
RES = {EntityKind.DISPATCHABLE_RES, EntityKind.RES_PORTFOLIO}
# The integrated scheduling process commits these, and awards them reserves (5.9.2).
DISPATCHED = {EntityKind.GENERATING_UNIT, EntityKind.DISPATCHABLE_RES, EntityKind.CHP_UNIT}
# The system operator says how much of these is available (4.2.3.1).
WITH_AVAILABILITY = {*DISPATCHED, EntityKind.PUMPING_UNIT, EntityKind.UNIT_UNDER_TEST}

_UNRATED = {EntityKind.LOAD_PORTFOLIO, EntityKind.LOSSES, EntityKind.INTERCONNECTION}
# The fields of an entity that only some kinds have.
ENTITY_DETAILS = {
    "capacity": set(EntityKind) - _UNRATED,
    "technology": set(EntityKind)
    - _UNRATED
    - {EntityKind.AUXILIARY_LOAD, EntityKind.TRADING_PORTFOLIO},
    "voltage_level": {EntityKind.LOAD_PORTFOLIO},
    "border": {EntityKind.INTERCONNECTION},
    "min_variable_cost": {EntityKind.GENERATING_UNIT, EntityKind.CHP_UNIT},
}

_PRIORITY_ONLY = {
    EntityKind.UNIT_UNDER_TEST: "commissioning",
    EntityKind.RES_UNDER_TEST: "commissioning",
    EntityKind.FEED_IN: "res_fit",
    EntityKind.ROOFTOP: "res_fit",
    EntityKind.LOSSES: "losses",
}
PRIORITY_SENDERS = {  # 4.1.3.2(3), (5), (7) and 5.4.3(3), (5), (7)
    "commissioning": Role.SYSTEM_OPERATOR,
    "mandatory_hydro": Role.SYSTEM_OPERATOR,
    "losses": Role.SYSTEM_OPERATOR,
    "last_resort_res": Role.LAST_RESORT_AGGREGATOR,
    "res_fit": Role.RES_OPERATOR,
    "chp": Role.RES_OPERATOR,
}


def usual_sides(kind: str) -> tuple[Side, ...]:
    """4.1.4(2): on its other side an entity can only correct a position."""
    if kind in TWO_SIDED:
        return Side.SELL, Side.BUY
    return (Side.BUY,) if kind in OFFTAKE else (Side.SELL,)


def priority_category(entity: Entity, owner: Participant) -> str | None:
    """That of the priority orders which one of the three senders enters for the entity."""
    if entity.kind is EntityKind.CHP_UNIT:
        return "chp"
    if entity.kind is EntityKind.GENERATING_UNIT and entity.technology is Technology.HYDRO:
        return "mandatory_hydro"
    if entity.kind in RES and Capacity.LAST_RESORT_AGGREGATOR in owner.capacities:
        return "last_resort_res"
    return _PRIORITY_ONLY.get(entity.kind)


def tradable_sides(entity: Entity, owner: Participant) -> tuple[Side, ...]:
    """The sides on which the owner's traders may enter orders."""
    if entity.kind in _PRIORITY_ONLY or (entity.kind in RES and not holds(owner, _RES_OWNERS)):
        return ()
    if entity.kind is EntityKind.INTERCONNECTION:
        return tuple(side for side, may in BORDER_TRADERS.items() if holds(owner, may))
    usual = usual_sides(entity.kind)[0]
    return usual, usual.opposite


def nominated_sides(entity: Entity, owner: Participant) -> tuple[Side, ...]:
    """6.5(2), 6.6(2): a sell is a delivery nomination, and a buy an offtake nomination."""
    if entity.kind is EntityKind.LOSSES:
        return (Side.BUY,)
    if entity.kind is EntityKind.TRADING_PORTFOLIO:
        return ()
    return tuple(s for s in tradable_sides(entity, owner) if s in usual_sides(entity.kind))


def imports_only_for_itself(participant: Participant) -> bool:
    """4.2.5(5)(c), unless another capacity lets it import freely."""
    return BORDER_TRADERS[Side.SELL] & {*participant.capacities} == {Capacity.SELF_SUPPLIER}


def holds(participant: Participant, any_of: Collection[Capacity]) -> bool:
    return any(capacity in any_of for capacity in participant.capacities)
