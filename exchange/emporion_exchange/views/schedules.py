"""Each entity's market schedule and each border's exchanges, after any market (4.4.1, 5.12.2)."""

from collections import defaultdict
from collections.abc import Iterator

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.records import AnyOrder, Order, Reckoning, quarters_of
from emporion_exchange.core.state import State
from emporion_exchange.views.positions import megawatts
from emporion_shared.delivery import mtu_count
from emporion_shared.language import text
from emporion_shared.messages.positions import BorderSchedule, EntitySchedule, Schedules
from emporion_shared.orders import Side
from emporion_shared.refusals import Conflict
from emporion_shared.registry import Role
from emporion_shared.units import Quantity

Totals = defaultdict[tuple[str, ...], list[Quantity]]  # by quarter-hour


def schedules_view(state: State, day: Day, caller: Caller, after: str | None) -> Schedules:
    reckoning = day.reckoning() if after is None else day.auction(after).after
    if reckoning is None:
        raise Conflict("no_results_yet", text("That auction has no final results"), "4.4.1")
    totals = _totals(state, day, reckoning)
    sees_all = caller.role in (Role.OPERATOR, Role.SYSTEM_OPERATOR)
    inherited = {each.succeeds for each in state.entities_of(caller.participant)}  # 3.7.2.1(2)(a)
    owners = {entity.id: entity.participant for entity in state.entities.values()} | {
        order.placed.entity: participant  # an entity may have changed hands since
        for participant, holdings in day.holdings.items()
        for order in holdings.orders
    }
    entities = [
        EntitySchedule(
            entity=entity.id, name=entity.name, participant=owners[entity.id], kind=entity.kind,
            zone=entity.zone, quantities=megawatts(totals["sold", entity.id]),
            nominated=megawatts(totals["nominated", entity.id]),
            unnominated_rights=megawatts(totals["rights", entity.id]),
        )
        for entity in state.entities.values()
        if (entity.in_service or ("sold", entity.id) in totals) and entity.zone in day.profile.zones
        if sees_all or owners[entity.id] == caller.participant or entity.id in inherited
    ]  # fmt: skip
    borders = list(_borders(state, day, reckoning, totals))
    return Schedules(day=day.date, after=after, entities=entities, borders=borders)


def _totals(state: State, day: Day, reckoning: Reckoning) -> Totals:
    totals: Totals = defaultdict(lambda: [0] * mtu_count(day.date, 15))
    for participant, count in reckoning.trades.items():
        for trade, _ in day.holdings[participant].trades[:count]:
            order = day.order(trade.order_id)
            assert order
            entity = state.entities[order.placed.entity]
            for quarter in quarters_of(trade):
                totals["sold", entity.id][quarter - 1] += trade.side.sign * trade.quantity
                if isinstance(order, Order) and order.placed.made_from:
                    part = "rights" if order.placed.made_from == "rights" else "nominated"
                    totals[part, entity.id][quarter - 1] += trade.side.sign * trade.quantity
                if entity.border and not among_flows(day, order):
                    totals[trade.side, entity.zone, entity.border][quarter - 1] += trade.quantity
    return totals


def among_flows(day: Day, order: AnyOrder) -> bool:
    """What a shadow auction's rights carried is in its border's net flow already."""
    shadowed = any(
        order.placed.entity in run.entities for run in day.conduct.shadow_auctions.values()
    )
    return shadowed and isinstance(order, Order) and not order.placed.made_from


def _borders(
    state: State, day: Day, reckoning: Reckoning, totals: Totals
) -> Iterator[BorderSchedule]:
    """What rights carried, and on a coupled border the markets' net flow too."""
    zones = list(day.profile.zones)
    borders = {
        (e.zone, e.border): 0 for e in state.entities.values() if e.border and e.zone in zones
    }
    flows = {}
    for (source, sink), flow in reckoning.flows.items():
        outward = zones.index(source) < zones.index(sink)
        flows[(source, sink) if outward else (sink, source)] = [f if outward else -f for f in flow]
    for zone, neighbour in flows | borders:
        imports, exports = (list(totals[side, zone, neighbour]) for side in (Side.SELL, Side.BUY))
        for index, quantity in enumerate(flows.get((zone, neighbour), ())):
            (exports if quantity > 0 else imports)[index] += abs(quantity)
        yield BorderSchedule(
            zone=zone, neighbour=neighbour, imports=megawatts(imports), exports=megawatts(exports)
        )
