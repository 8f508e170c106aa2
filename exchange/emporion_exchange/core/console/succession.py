"""A terminated participant's customers and RES pass to the last resort (3.7.2.1(2))."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.auction_entry import priority_order
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.day import Day
from emporion_exchange.core.submissions import Context
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import clock_quarters, day_of, quarters
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.participation import RES
from emporion_shared.registry import Capacity, Entity, EntityKind, Participant, Registry, Role
from emporion_shared.registry_words import CAPACITIES
from emporion_shared.units import Quantity, divide_rounded, quantity_text

_SUPPLIERS = {Capacity.SUPPLIER, Capacity.LAST_RESORT_SUPPLIER, Capacity.UNIVERSAL_SUPPLIER}
_DAYS_OF_HISTORY = {Side.BUY: 7, Side.SELL: 1}
_INFORMED = Role.SYSTEM_OPERATOR, Role.RES_OPERATOR


def hand_over(doing: Doing, leaver: Participant) -> None:
    """Each passes as a new entity with the old EIC code, since the old one keeps its trades."""
    state, ranks = doing.state, Counter[date]()
    own = state.entities_of(leaver.id)
    for capacity, kinds, side in (
        (Capacity.LAST_RESORT_SUPPLIER, _loads_that_pass(leaver, own), Side.BUY),
        (Capacity.LAST_RESORT_AGGREGATOR, RES, Side.SELL),
    ):
        if not (old := [entity for entity in own if entity.kind in kinds]):
            continue
        heirs = (p for p in state.participants.values() if p.active and capacity in p.capacities)
        if (heir := next((each for each in heirs if each is not leaver), None)) is None:
            words = text(
                "Nothing is transferred, since nobody active has this capacity: {capacity}",
                capacity=CAPACITIES[capacity],
            )
            doing.effects.append(words)
            continue
        new = [
            replace(each, id=_free_id(doing, each), participant=heir.id, succeeds=each.id)
            for each in old
        ]
        retired = [replace(each, in_service=False) for each in old]
        doing.facts.append(facts.Registered(Registry(entities=(*retired, *new))))
        context = Context(state, heir.id, doing.now, ranks)
        day = next(
            (
                d
                for d in state.days.values()
                if not d.auctions[DAY_AHEAD].phase.reached(Phase.CLOSED)
            ),
            None,
        )
        energy = sum(_enter(doing, context, day, each, side) for each in new) if day else 0
        words = text(
            "{entities} of {leaver} pass to {heir}. The exchange has entered priority orders for "
            "{energy} MWh in the next day-ahead auction; later days are for {heir} to bid",
            entities=", ".join(each.name for each in old), leaver=leaver.name, heir=heir.name,
            energy=quantity_text(energy),
        )  # fmt: skip
        told = dict.fromkeys(
            [audiences.of_participant(heir.id), *notices.audiences_of(state, *_INFORMED)]
        )
        doing.tell(words, "3.7.2.1(2)", *told)


def _loads_that_pass(leaver: Participant, own: list[Entity]) -> set[EntityKind]:
    """A supplier's customers, and RES units' auxiliary loads. Nobody's own consumption does."""
    kinds = {EntityKind.AUXILIARY_LOAD} if any(each.kind in RES for each in own) else set()
    if set(leaver.capacities) & _SUPPLIERS:
        kinds.add(EntityKind.LOAD_PORTFOLIO)
    return kinds


def _free_id(doing: Doing, entity: Entity) -> str:
    ids = (f"{entity.id[:26]}-LR{n if n > 1 else ''}" for n in count(1))
    taken = {
        each.id
        for f in doing.facts
        if isinstance(f, facts.Registered)
        for each in f.registry.entities
    }
    return next(each for each in ids if each not in doing.state.entities and each not in taken)


def _enter(doing: Doing, context: Context, day: Day, entity: Entity, side: Side) -> int:
    """Gives the energy, in kWh. An aggregator's orders are the heir's to replace."""
    auction, usual = day.auctions[DAY_AHEAD], _usual_day(doing, entity, side, day.date)
    minutes, total = auction.rules.mtu_minutes, 0
    for mtu in auction.rules.mtus:
        during = [usual[clock_quarters(day.date)[q - 1]] for q in quarters(mtu, minutes)]
        if (quantity := divide_rounded(sum(during), len(during))) > 0:
            category = "last_resort_supplier" if side is Side.BUY else "last_resort_res"
            placed = priority_order(context, auction, entity, category, side, mtu, quantity)
            doing.facts.append(replace(placed, made_from="transfer" if side is Side.BUY else None))
            total += quantity * minutes // 60
    return total


def _usual_day(doing: Doing, entity: Entity, side: Side, before: date) -> Counter[int]:
    """By the clock's quarter-hours: its mean day-ahead trades on the latest cleared days."""
    old = doing.state.entities[entity.succeeds or ""]
    latest = min(before - timedelta(days=1), day_of(doing.now) + timedelta(days=1))
    earlier = filter(None, (doing.days(latest - timedelta(days=back)) for back in range(9)))
    cleared = [each for each in earlier if each.auctions[DAY_AHEAD].after][: _DAYS_OF_HISTORY[side]]
    totals, counts = Counter[int](), Counter[int]()
    for each in cleared:
        exposure = each.holdings[old.participant].exposure
        for quarter, place in enumerate(clock_quarters(each.date), 1):
            net: Quantity = sum(
                s.sign * exposure.gross(old.id, s, quarter, intraday=False) for s in Side
            )
            totals[place] += side.sign * net
            counts[place] += 1
    return Counter({place: divide_rounded(total, counts[place]) for place, total in totals.items()})
