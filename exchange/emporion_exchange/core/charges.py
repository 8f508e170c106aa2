"""The non-compliance charges of 4.4.2 and 6.8, with their working. A warning is reckoned alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.background import is_away
from emporion_exchange.core.bans import ban_on
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Charged, Fact, Note, Trade
from emporion_exchange.core.forward import ByMtu, Position
from emporion_exchange.core.margins import available
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import quarters
from emporion_shared.language import Localised, Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.registry import Admission, Capacity, Entity, EntityKind, Participant
from emporion_shared.spans import mtus_text, spans, spans_text
from emporion_shared.units import (
    WHOLE_RATIO,
    Money,
    from_quantity,
    money_text,
    price_text,
    quantity_text,
    worth,
)

_CONSUMING = (EntityKind.LOAD_PORTFOLIO, EntityKind.PUMPING_UNIT)


def after_day_ahead(state: State, day: Day, trades: Iterable[Trade]) -> list[Fact]:
    """While the orders are still in the book, and `trades` are about to be made."""
    bought: dict[str, Counter[int]] = {participant: Counter() for participant in state.participants}
    for trade in trades:
        if trade.side is Side.BUY and day.orders[trade.order_id].placed.made_from != "nomination":
            bought[trade.participant][trade.mtu] += trade.quantity
    return [
        fact
        for participant in state.participants
        for fact in levied(_for_orders(state, day, participant, bought[participant]))
    ]


def looming(state: State, day: Day, participant: str) -> Iterator[tuple[Charged, datetime]]:
    """What would be charged if nothing changed and every bid were accepted, and until when."""
    auction, holdings = day.auctions[DAY_AHEAD], day.holdings[participant]
    if day.forward_phase in ("nomination", "extra_time"):
        for charge in for_mismatches(state, Position(state, day, participant)):
            yield charge, day.forward_gates.extra_time_closes
    if auction.phase in (Phase.OPEN, Phase.VALIDATING):
        bid = Counter[int]()
        for entity in state.entities_of(participant):
            for mtu in auction.rules.mtus:
                here = entity.id, Side.BUY, quarters(mtu, auction.rules.mtu_minutes).start
                bid[mtu] += holdings.exposure.day_ahead(*here) - holdings.exposure.nominated(*here)
        for charge in _for_orders(state, day, participant, bid):
            yield charge, auction.gates.closes


def levied(charges: Iterable[Charged]) -> Iterator[Fact]:
    for charge in charges:
        yield charge
        if charge.kind == "must_offer":
            yield facts.OfferMissed(charge.participant, charge.day)
        words = text(
            "You are charged {amount} € for {day}: {cause}",
            amount=money_text(charge.amount), day=charge.day, cause=charge.summary,
        )  # fmt: skip
        audience = audiences.of_participant(charge.participant)
        yield facts.NoticeSent(charge.day, audience, "warning", Note("charged", words, charge.rule))


def _for_orders(
    state: State, day: Day, participant: str, bought: Counter[int]
) -> Iterator[Charged]:
    yield from _must_offer(state, day, participant)
    own = state.participants[participant]
    threshold = day.profile.charges.large_supplier_percent * WHOLE_RATIO / 100
    if Capacity.SUPPLIER in own.capacities and own.retail_share > threshold:
        yield from _forward_share(Position(state, day, participant), bought)


def obliged_units(state: State, day: Day) -> tuple[Entity, ...]:
    """4.1.4(1). A change after the closure brings no charge, and lifts none unless it reopens."""
    if day.obliged and day.auctions[DAY_AHEAD].phase.reached(Phase.CLOSED):
        return day.obliged.units
    able = tuple(
        unit
        for owner in state.participants.values()
        if _can_offer(state, day, owner)
        for unit in state.entities_of(owner.id)
        if unit.kind is EntityKind.GENERATING_UNIT and unit.zone == day.profile.home
    )
    if day.obliged is None:
        return able
    still = {unit.id for unit in able}
    return tuple(unit for unit in day.obliged.units if unit.id in still)


def _can_offer(state: State, day: Day, owner: Participant) -> bool:
    """In a practice market without robots, a company with no user is simply not there."""
    unplayed = state.practice is not None and not state.practice.robots
    if unplayed and all(user.participant != owner.id for user in state.users.values()):
        return False
    if is_away(state, owner.id):
        return False
    admitted = owner.active and Admission.DAY_AHEAD in owner.markets
    return admitted and not ban_on(state, owner.id, day.date, DAY_AHEAD)


def _must_offer(state: State, day: Day, participant: str) -> Iterator[Charged]:
    """4.4.2.1(1): UNCEO × (1 + A) × NEO^x × the registered capacity of the short units."""
    units = [
        (unit, gaps)
        for unit in obliged_units(state, day)
        if unit.participant == participant
        if any((gaps := _unoffered(day, unit)).values())
    ]
    if not units:
        return
    rates, missed = day.profile.charges, state.missed_offers.get(participant, ())
    count = 1 + sum(earlier.year == day.date.year and earlier < day.date for earlier in missed)
    capacity = sum(unit.capacity or 0 for unit, _ in units)
    factor = (1 + rates.must_offer_increase) * Decimal(count) ** rates.must_offer_exponent
    amount = _cents(rates.must_offer_per_mw * factor * from_quantity(capacity))
    working = [
        text(
            "{unit}, registered at {capacity} MW, leaves available capacity unoffered: {gaps}",
            unit=unit.name, capacity=quantity_text(unit.capacity or 0), gaps=spans_text(gaps),
        )
        for unit, gaps in units
    ]  # fmt: skip
    working += [
        text("This is day {count} with such a gap in {year}", count=count, year=day.date.year),
        text(
            "{rate} €/MW × (1 + {increase}) × {count}^{exponent} × {capacity} MW = {amount} €",
            rate=money_text(rates.must_offer_per_mw), increase=rates.must_offer_increase,
            count=count, exponent=rates.must_offer_exponent, capacity=quantity_text(capacity),
            amount=money_text(amount),
        ),
    ]  # fmt: skip
    first, gaps = units[0]
    yield Charged(
        day.date, participant, "must_offer", "4.4.2.1", amount,
        text("not all available capacity is offered"), tuple(working), first.id, _first_mtu(gaps),
    )  # fmt: skip


def _unoffered(day: Day, unit: Entity) -> ByMtu:
    """4.2.5(6), (7): sells of every kind, less buys, against the capacity available at closure.

    A reopened book cannot raise the duty. An outage lowers it, since it cuts the orders too.
    """
    auction, exposure = day.auctions[DAY_AHEAD], day.holdings[unit.participant].exposure
    closures, gaps = list(filter(None, (auction.first_inputs, auction.inputs or day.inputs))), {}
    for mtu in auction.rules.mtus:
        during = quarters(mtu, auction.rules.mtu_minutes)
        offered = sum(side.sign * exposure.day_ahead(unit.id, side, during.start) for side in Side)
        due = min(available(inputs, unit, q) or 0 for inputs in closures for q in during)
        gaps[mtu] = max(0, due - offered)
    return gaps


def _forward_share(position: Position, bought: Counter[int]) -> Iterator[Charged]:
    """4.4.2.2(2): max(PON − A% × (PON + Y), 0) × the highest price, in each MTU."""
    profile, nominated = position.day.profile, position.all_nominated(Side.BUY)
    percent, cap = profile.charges.forward_percent, profile.day_ahead.max_price
    over = {
        mtu: (quantity, bought[mtu])
        for mtu, quantity in nominated.items()
        if 100 * quantity > percent * (quantity + bought[mtu])
    }
    total, working = 0, []
    for mtus, (quantity, other) in spans(over):
        excess = quantity - percent * (quantity + other) / 100
        amount = len(mtus) * _cents(excess * cap * position.minutes / 600_000)
        total += amount
        working.append(
            text(
                "{mtus}: ({nominated} − {percent}% × ({nominated} + {other})) MW × {hours} h × "
                "{cap} €/MWh = {amount} €",
                mtus=mtus_text(mtus), nominated=quantity_text(quantity), percent=percent,
                other=quantity_text(other), hours=_hours(mtus, position), cap=price_text(cap),
                amount=money_text(amount),
            )
        )  # fmt: skip
    if total > 0:
        summary = text("over {percent}% of the purchases are nominated", percent=percent)
        heading = text("Nominated offtake, less its allowed share of all day-ahead purchases:")
        loads = position.entities(Side.BUY)
        yield Charged(
            position.day.date, position.participant.id, "forward_share", "4.4.2.2", total, summary,
            (heading, *working), loads[0].id, min(over),
        )  # fmt: skip


def for_mismatches(state: State, position: Position) -> Iterator[Charged]:
    """6.8(1)(i), (ii): what is not nominated, as far as it could have been."""
    if not position.exists:
        return
    consumes = any(e.kind in _CONSUMING for e in state.entities_of(position.participant.id))
    penalty = position.day.profile.charges.nomination_penalty
    for side, kind, rule, summary in (
        (Side.SELL, "delivery_mismatch", "6.8(1)(i)", text("a delivery is not nominated")),
        (Side.BUY, "offtake_mismatch", "6.8(1)(ii)", text("an offtake is not nominated")),
    ):
        unused = None if side is Side.BUY and consumes else _unused(position, side)
        short = {
            mtu: (left, None if unused is None else unused[mtu])
            for mtu, left in position.left(side).items()
            if left > 0
        }
        total, working = 0, []
        for mtus, (left, room) in spans(short):
            quantity = left if room is None else min(left, room)
            amount = len(mtus) * worth(penalty, quantity, position.minutes)
            total += amount
            working.append(
                text(
                    "{mtus}: {basis}. {quantity} MW × {hours} h × {price} €/MWh = {amount} €",
                    mtus=mtus_text(mtus), basis=_basis(left, room),
                    quantity=quantity_text(quantity), hours=_hours(mtus, position),
                    price=price_text(penalty), amount=money_text(amount),
                )
            )  # fmt: skip
        if total:
            yield Charged(
                position.day.date, position.participant.id, kind, rule, total, summary,
                tuple(working), mtu=min(short),
            )  # fmt: skip


def _unused(position: Position, side: Side) -> Counter[int]:
    """Capacity and import rights for a delivery; for an offtake, export rights alone."""
    unused = Counter[int]()
    for entity in position.entities(side):
        if side is Side.SELL or entity.kind is EntityKind.INTERCONNECTION:
            nominated = position.nominated(entity, side)
            for mtu, most in (position.most(entity, side) or {}).items():
                unused[mtu] += max(0, most - nominated[mtu])
    return unused


def _basis(left: int, room: int | None) -> Text:
    if room is None:
        return text("{left} MW is not nominated", left=quantity_text(left))
    return text(
        "the lesser of {left} MW not nominated and {room} MW of unused capacity and rights",
        left=quantity_text(left), room=quantity_text(room),
    )  # fmt: skip


def _first_mtu(quantities: ByMtu) -> int:
    return min(mtu for mtu, quantity in quantities.items() if quantity)


def _hours(mtus: range, position: Position) -> str:
    return Localised(f"{len(mtus) * position.minutes / 60:g}")


def _cents(amount: Decimal) -> Money:
    return int(amount.to_integral_value(ROUND_HALF_UP))
