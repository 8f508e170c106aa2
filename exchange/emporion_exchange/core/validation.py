"""What waits for the validation gate (4.2.5(3), (5)): margins and the financial limit."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.exposure import Claim, Exposure
from emporion_exchange.core.facts import Fact, Note, OrderPlaced
from emporion_exchange.core.records import Auction, Holdings
from emporion_exchange.core.state import State
from emporion_shared.clauses import cited_in
from emporion_shared.language import quoted, text
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Block, Side
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, EntityKind, usual_sides
from emporion_shared.units import Money, Quantity, money_text, quantity_text

_MARGIN_CLAUSES = {
    (EntityKind.INTERCONNECTION, Side.SELL): "4.2.5(5)(a)",
    (EntityKind.INTERCONNECTION, Side.BUY): "4.2.5(5)(b)",
    (EntityKind.GENERATING_UNIT, Side.SELL): "4.2.5(5)(d)",
    (EntityKind.PUMPING_UNIT, Side.BUY): "4.2.5(5)(e)",
    (EntityKind.RES_PORTFOLIO, Side.SELL): "4.2.5(5)(f)",
}
_CORRECTION_CLAUSES = {Side.SELL: "4.2.5(5)(g)", Side.BUY: "4.2.5(5)(h)"}
SIDE_WORDS = {Side.BUY: text("Buy"), Side.SELL: text("Sell")}


class Rehearsal:
    """One participant's exposure, with changes tried on it that the state has not seen."""

    def __init__(self, state: State, participant: str) -> None:
        self._state = state
        self._participant = state.participants[participant]
        self._exposures: dict[date, Exposure] = {
            day.date: Exposure(day.holdings[participant].exposure) for day in state.days.values()
        }

    @property
    def money(self) -> Money:
        return sum(exposure.money for exposure in self._exposures.values())

    def add(self, claim: Claim) -> None:
        self._exposures[claim.day].add(claim)

    def remove(self, claim: Claim) -> None:
        self._exposures[claim.day].remove(claim)

    def try_adding(self, claim: Claim, tolerated: Money = 0) -> Refusal | None:
        """Add the order if it fits, or say why it does not.

        A participant whose trades took it past its limit may still stay at `tolerated`.
        """
        before = self.money
        self.add(claim)
        entity, exposure = self._state.entities[claim.entity], self._exposures[claim.day]
        refusal = _over_margin(exposure, entity, claim) or self._over_limit(before, tolerated)
        if refusal:
            self.remove(claim)
        return refusal and cited_in(claim.market, refusal)

    def check_corrections_of(self, withdrawn: Claim) -> None:
        """A priority order cannot go while orders that correct it stay."""
        entity, other_side = self._state.entities[withdrawn.entity], withdrawn.side.opposite
        if withdrawn.priority and other_side not in usual_sides(entity.kind):
            corrections = replace(withdrawn, side=other_side)
            if refusal := _over_margin(self._exposures[withdrawn.day], entity, corrections):
                raise cited_in(withdrawn.market, refusal)

    def _over_limit(self, before: Money, tolerated: Money) -> Refusal | None:
        limit, after = self._participant.financial_limit, self.money
        if after <= max(limit, before, tolerated):
            return None
        words = text(
            "The order is valued at {value} €, and only {room} € of the financial limit of "
            "{limit} € is left",
            value=money_text(after - before),
            room=money_text(max(0, limit - before)),
            limit=money_text(limit),
        )
        return Refusal("over_financial_limit", words, "4.2.5(3)")


def over_capacity(
    state: State, day: Day, auction: Auction, orders: list[OrderPlaced]
) -> Iterator[tuple[int, Refusal]]:
    """Which of one participant's orders would not have fitted beside its trades before closure."""
    then = Holdings()
    for trade, time in day.holdings[orders[0].participant].trades if orders else ():
        if time <= auction.gates.closes and (order := day.order(trade.order_id)):
            then.add_trade(order.placed.entity, trade, time)
    for index, placed in enumerate(orders):
        then.exposure.add(claim := day.claim_of(placed))
        if refusal := _over_margin(then.exposure, state.entities[placed.entity], claim):
            yield index, cited_in(placed.market, refusal)


def _over_margin(exposure: Exposure, entity: Entity, claim: Claim) -> Refusal | None:
    for quarter in claim.power:
        most = margin(exposure, entity, claim.side, quarter, claim.market)
        offered = exposure.live(entity.id, claim.side, quarter)
        if most is not None and offered > most:
            mtu = (quarter - 1) * 15 // claim.minutes + 1
            return _margin_refusal(entity, claim.side, mtu, offered, most)
    return None


def margin(
    exposure: Exposure, entity: Entity, side: Side, quarter: int, market: str
) -> Quantity | None:
    """4.2.3.2: the capacity that trades have left, or on the other side what can be corrected.

    A priority order can be corrected only in its own auction, where both stand or fall together.
    """
    traded = exposure.traded(entity.id, side, quarter)
    if side not in usual_sides(entity.kind):
        return exposure.priority(market, entity.id, side.opposite, quarter) - traded
    return None if entity.capacity is None else entity.capacity - traded


def _margin_refusal(
    entity: Entity, side: Side, mtu: int, offered: Quantity, margin: Quantity
) -> Refusal:
    values = {
        "side": SIDE_WORDS[side],
        "offered": quantity_text(offered),
        "mtu": mtu,
        "excess": quantity_text(offered - margin),
        "entity": entity.name,
        "margin": quantity_text(margin),
    }
    if side in usual_sides(entity.kind):
        words = text(
            "{side} {offered} MW in MTU {mtu}, all live orders counted, is {excess} MW over the "
            "margin of {margin} MW for {entity}",
            **values,
        )
        return Refusal("over_margin", words, _MARGIN_CLAUSES.get((entity.kind, side), "4.2.5(5)"))
    words = text(
        "{side} {offered} MW in MTU {mtu} is {excess} MW more than the position of {margin} MW "
        "that {entity} has to correct",
        **values,
    )
    return Refusal("over_margin", words, _CORRECTION_CLAUSES[side])


def validate_pending(state: State, day: Day, auction: Auction) -> list[Fact]:
    """At the gate, pending orders are validated in their order of entry."""
    waiting: dict[str, list[OrderPlaced]] = {}
    for order in sorted(auction.book.values(), key=lambda order: order.placed.rank):
        if order.status is Status.PENDING:
            waiting.setdefault(order.placed.participant, []).append(order.placed)
    made: list[Fact] = []
    for participant, orders in waiting.items():
        rejected = _rejections(Rehearsal(state, participant), day, orders)
        valid = tuple(placed.id for placed in orders if placed.id not in rejected)
        made.append(facts.OrdersValidated(day.date, valid))
        made += [facts.OrderRejected(day.date, key, cause) for key, cause in rejected.items()]
        if rejected:
            note = _rejection_notice(state, day, rejected)
            audience = audiences.of_participant(participant)
            made.append(facts.NoticeSent(day.date, audience, "refusal", note))
    return made


def _rejections(rehearsal: Rehearsal, day: Day, orders: list[OrderPlaced]) -> dict[str, Note]:
    for placed in orders:
        if held := day.orders[placed.id].claim:
            rehearsal.remove(held)
    children: dict[str, list[OrderPlaced]] = {}
    for placed in orders:
        if isinstance(placed.terms, Block) and placed.terms.parent is not None:
            children.setdefault(placed.terms.parent, []).append(placed)
    rejected: dict[str, Note] = {}
    counted: set[str] = set()
    for placed in orders:
        if placed.id in rejected:
            continue
        if not (refusal := rehearsal.try_adding(day.claim_of(placed))):
            counted.add(placed.id)
            continue
        falling = [(placed, Note.of(refusal))]
        while falling:
            fallen, cause = falling.pop()
            rejected[fallen.id] = cause
            if fallen.id in counted:
                rehearsal.remove(day.claim_of(fallen))
            if isinstance(fallen.terms, Block):
                orphans = children.pop(fallen.terms.name, [])
                note = _orphan_note(fallen.terms.name)
                falling += [(child, note) for child in orphans if child.id not in rejected]
    return rejected


def _orphan_note(parent: str) -> Note:
    words = text("Its parent block {name} was rejected", name=quoted(parent))
    return Note("parent_rejected", words, "4.1.3.1(1)(c)")


def _rejection_notice(state: State, day: Day, rejected: dict[str, Note]) -> Note:
    order_id, cause = next(iter(rejected.items()))
    first = day.orders[order_id].placed
    words = text(
        "{market} {day}: orders rejected at the validation gate: {count}. The first is for "
        "{entity} in MTU {mtu}: {cause}",
        market=first.market, day=day.date, count=len(rejected), cause=cause.text,
        entity=state.entities[first.entity].name, mtu=min(first.terms.quantities),
    )  # fmt: skip
    return Note("orders_rejected", words, cause.rule)
