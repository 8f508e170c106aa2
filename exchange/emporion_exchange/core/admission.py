"""The checks that an order passes at once: time, ownership, codes, form and price."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime

from emporion_exchange.core.bans import admission_for, check_not_barred, check_not_suspended
from emporion_exchange.core.facts import Placement
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import part_of_batch
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD, cited_in, clause_in
from emporion_shared.codes import check_acer_code, check_eic
from emporion_shared.continuous_orders import Offer
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.delivery import check_day
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import OrderEntry
from emporion_shared.messages.terms import any_terms_of
from emporion_shared.order_checks import check_gate_is_open, check_terms, gate_not_open
from emporion_shared.orders import Curve, Side, Terms
from emporion_shared.participation import tradable_sides
from emporion_shared.refusals import Conflict, Forbidden, Refusal
from emporion_shared.registry import Entity, EntityKind, Standing
from emporion_shared.registry_words import ADMISSIONS, STANDINGS
from emporion_shared.units import price_text


def placement_of(state: State, participant: str, entry: OrderEntry) -> Placement:
    """Read an entry exactly. Nothing here depends on the time, so a repeat reads the same."""
    with _citing(entry.market):
        entity = own_entity(state, participant, entry.entity)
        _check_stated_codes(state, entity, entry)
        day = check_day(entry.day)
        return Placement(entry.client_id, entry.market, day, entity.id, any_terms_of(entry))


def placements_of(
    state: State, participant: str, entries: Sequence[OrderEntry], part: str
) -> tuple[Placement, ...]:
    placements = []
    for index, entry in enumerate(entries):
        with part_of_batch(f"{part}.{index}"):
            placements.append(placement_of(state, participant, entry))
    return tuple(placements)


def admit(state: State, participant: str, placement: Placement, now: datetime) -> None:
    with _citing(placement.market):
        check_not_suspended(state)  # first, since a gate that has passed meanwhile will be moved
        terms = placement.terms
        if isinstance(terms, Offer):
            for fault in _continuous_rules(state, placement.day).faults(terms, now):
                raise fault
        else:
            auction = open_auction(state, placement.market, placement.day, now)
            check_terms(terms, auction.rules)
        check_permitted(state, participant, placement)


def check_permitted(state: State, participant: str, placement: Placement) -> None:
    """Whatever the time: may this participant enter such an order for this entity?"""
    terms, market = placement.terms, placement.market
    with _citing(market):
        entity, profile = (
            own_entity(state, participant, placement.entity),
            state.profile_on(placement.day),
        )
        check_admitted(state, participant, market)
        check_not_barred(state, participant, placement.day, market, terms)
        if state.financial_limit(participant) is None:
            words = text("The clearing house has set no financial limit for your company")
            raise Forbidden("no_financial_limit", words, "4.2.4(2)")
        if entity.zone not in profile.zones:
            words = text("The zone {zone} is not traded on that day", zone=entity.zone)
            raise Refusal("zone_not_traded", words, "4.1.3.3(1)(d)", field="entity")
        check_participation(state, entity, terms)
        if profile.cost_floor and market != DAY_AHEAD:
            _check_cost_floor(entity, terms)
        if limits := state.own_limits.get(participant):
            for fault in limits.faults(terms):
                raise fault


def check_admitted(state: State, participant: str, market: str) -> None:
    own = state.participants[participant]
    if not own.active:
        words = text(
            "{name} is not an active participant; its status is: {status}",
            name=own.name, status=STANDINGS[own.status],
        )  # fmt: skip
        raise Forbidden("not_active", words, "3.4.3(9)")
    member = state.participants.get(own.clearing_member or "")
    if member and member.status is Standing.TERMINATED:
        words = text("The clearing member of {name} is terminated; it needs another", name=own.name)
        raise Forbidden("no_clearing_member", words, "3.7.2.1(1)(c)")
    if (needed := admission_for(market)) not in own.markets:
        words = text(
            "{name} is not admitted to this market: {market}",
            name=own.name,
            market=ADMISSIONS[needed],
        )
        raise Forbidden("not_admitted", words, "3.6.1(1)")


def check_participation(state: State, entity: Entity, terms: Terms | Offer) -> None:
    if isinstance(terms, Curve) and terms.priority is not None:
        words = text(
            "Only the system operator, the RES operator and the last-resort aggregator enter "
            "priority orders, each in its own table"
        )
        raise Forbidden("priority_not_yours", words, "4.1.3.2", field="priority")
    sides = tradable_sides(entity, state.participants[entity.participant])
    if entity.kind is EntityKind.INTERCONNECTION and terms.side not in sides:
        selling = terms.side is Side.SELL
        words = (
            text("Your company's capacities do not let it import")
            if selling
            else text("Your company's capacities do not let it export")
        )
        raise Forbidden(
            "side_not_allowed", words, f"4.1.4(2)({'i' if selling else 'j'})", field="side"
        )
    if not sides:
        words = text("{entity} takes priority orders only", entity=entity.name)
        raise Forbidden("priority_only", words, "4.1.4(2)", field="entity")


def _check_cost_floor(entity: Entity, terms: Terms | Offer) -> None:
    """An iceberg's later slices are only dearer."""
    lowest = terms.segments[0].first if isinstance(terms, Curve) else terms.price
    cost = entity.min_variable_cost
    if terms.side is Side.SELL and cost is not None and lowest < cost:
        words = text(
            "The price {price} €/MWh is below the least variable cost of {entity}, {cost} €/MWh",
            price=price_text(lowest), entity=entity.name, cost=price_text(cost),
        )  # fmt: skip
        raise Refusal("below_cost", words, field="price")


def open_auction(state: State, market: str, day: date, now: datetime) -> Auction:
    """4.2.4(1): orders come, change and go only between the gate's opening and its closure."""
    if day in state.days:
        auction = state.days[day].auction(market)
        if auction.phase is Phase.CANCELLED:
            words = text("{market} for {day} was cancelled", market=market, day=day)
            raise Conflict("auction_cancelled", words, "5.14(2)")
        if now >= auction.gates.closes:
            state.days[day].holds.refuse_if_held(day, market)
        check_gate_is_open(auction.rules, auction.gates, now)
        return auction
    if day >= state.next_day and (coming := state.profile_on(day).auctions.get(market)):
        raise gate_not_open(market, day, coming.gates.opens.on(day))
    raise _not_open(market, day)


def _continuous_rules(state: State, day: date) -> ContinuousRules:
    if day in state.days and (rules := state.days[day].continuous.rules):
        return rules
    if day >= state.next_day and (coming := state.profile_on(day).continuous):
        raise gate_not_open(CONTINUOUS, day, coming.opens.on(day))
    if day in state.days:
        words = text("This market has no continuous trading")
        raise Conflict("no_continuous_trading", words, "5.1", field="market")
    raise _not_open(CONTINUOUS, day)


def _not_open(market: str, day: date) -> Refusal:
    words = text("{market} is not open for {day}", market=quoted(market), day=day)
    return Conflict("gate_closed", words, clause_in(market, "4.2.5(1)"))


@contextmanager
def _citing(market: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        cited_in(market, refusal)
        raise


def own_entity(state: State, participant: str, id_or_eic: str) -> Entity:
    entity = state.entities.get(id_or_eic) or state.entities_by_eic.get(id_or_eic)
    if entity is None or entity.participant != participant or not entity.in_service:
        # One answer for both cases, which tells nothing of other participants' entities.
        words = text("{entity} is not one of your entities", entity=quoted(id_or_eic))
        raise Forbidden("not_your_entity", words, "4.1.4(2)", field="entity")
    return entity


def _check_stated_codes(state: State, entity: Entity, entry: OrderEntry) -> None:
    participant = state.participants[entity.participant]
    for field, registered, check_form, clause in (
        ("participant_eic", participant.eic, check_eic, "4.1.3.3(1)(a)"),
        ("acer_code", participant.acer_code, check_acer_code, "4.1.3.3(1)(b)"),
        ("zone_eic", state.profile.zones.get(entity.zone), check_eic, "4.1.3.3(1)(d)"),
        ("voltage_level", entity.voltage_level, str, "4.1.3.3(2)"),
    ):
        stated = getattr(entry, field)
        if stated is not None and check_form(stated) != registered:
            words = text(
                "The {field} {stated} is not the one registered for {entity}",
                field=field, stated=quoted(stated), entity=entity.name,
            )  # fmt: skip
            raise Refusal("code_mismatch", words, clause, field=field)
