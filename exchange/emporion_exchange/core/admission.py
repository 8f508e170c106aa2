"""The checks that an order passes at once: time, ownership, codes, form and price."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from emporion_exchange.core.facts import Placement
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_shared.auction_rules import Gates
from emporion_shared.clauses import CONTINUOUS, cited_in, clause_in
from emporion_shared.codes import check_acer_code, check_eic
from emporion_shared.continuous_orders import Offer
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.delivery import check_day, moment_text
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import OrderEntry
from emporion_shared.messages.terms import any_terms_of
from emporion_shared.order_checks import check_gate_is_open, check_terms, gate_not_open
from emporion_shared.orders import Curve, Terms
from emporion_shared.priorities import CATEGORY_NAMES
from emporion_shared.refusals import Conflict, Forbidden, Refusal
from emporion_shared.registry import Entity


def placement_of(state: State, participant: str, entry: OrderEntry) -> Placement:
    """Read an entry exactly. Nothing here depends on the time, so a repeat reads the same."""
    with _citing(entry.market):
        entity = own_entity(state, participant, entry.entity)
        _check_stated_codes(state, entity, entry)
        day = check_day(entry.day)
        return Placement(entry.client_id, entry.market, day, entity.id, any_terms_of(entry))


def admit(state: State, participant: str, placement: Placement, now: datetime) -> None:
    with _citing(placement.market):
        terms, entity = placement.terms, own_entity(state, participant, placement.entity)
        if isinstance(terms, Offer):
            for fault in _continuous_rules(state, placement.day).faults(terms, now):
                raise fault
        else:
            auction = open_auction(state, placement.market, placement.day, now)
            check_terms(terms, auction.rules)
            check_priority(terms, entity, auction.gates, now)
        check_own_limits(state, participant, terms)
        if entity.zone not in state.days[placement.day].profile.zones:
            words = text("The zone {zone} is not traded on that day", zone=entity.zone)
            raise Refusal("zone_not_traded", words, "4.1.3.3(1)(d)", field="entity")


def check_own_limits(state: State, participant: str, terms: Terms | Offer) -> None:
    if limits := state.own_limits.get(participant):
        for fault in limits.faults(terms):
            raise fault


def open_auction(state: State, market: str, day: date, now: datetime) -> Auction:
    """4.2.4(1): orders come, change and go only between the gate's opening and its closure."""
    if day in state.days:
        auction = state.days[day].auction(market)
        if auction.phase is Phase.CANCELLED:
            words = text("{market} for {day} was cancelled", market=market, day=day)
            raise Conflict("auction_cancelled", words, "5.14(2)")
        check_gate_is_open(auction.rules, auction.gates, now)
        return auction
    if day >= state.next_day and market in state.profile.auctions:
        raise gate_not_open(market, day, state.profile.auctions[market].gates.opens.on(day))
    raise _not_open(market, day)


def _continuous_rules(state: State, day: date) -> ContinuousRules:
    if day in state.days and (rules := state.days[day].continuous.rules):
        return rules
    if day >= state.next_day and state.profile.continuous:
        raise gate_not_open(CONTINUOUS, day, state.profile.continuous.opens.on(day))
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
    if entity is None or entity.participant != participant:
        # One answer for both cases, which tells nothing of other participants' entities.
        words = text("{entity} is not one of your entities", entity=quoted(id_or_eic))
        raise Forbidden("not_your_entity", words, "4.1.4(2)", field="entity")
    return entity


def check_priority(terms: Terms, entity: Entity, gates: Gates, now: datetime) -> None:
    if not isinstance(terms, Curve) or terms.priority is None:
        return
    if terms.priority != entity.priority:
        words = text(
            "{entity} may not enter priority orders for {category}",
            entity=entity.name, category=CATEGORY_NAMES[terms.priority],
        )  # fmt: skip
        raise Forbidden("priority_not_yours", words, "4.1.3.2", field="priority")
    if now > gates.priority_due:
        words = text("Priority orders were due by {time}", time=moment_text(gates.priority_due))
        raise Conflict("priority_too_late", words, "4.1.3.2(3)", field="priority")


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
