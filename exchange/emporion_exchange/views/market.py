"""Accounts, auctions, limits and messages."""

from dataclasses import asdict

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Note
from emporion_exchange.core.held_gates import auction_at
from emporion_exchange.core.records import Auction, Notice
from emporion_exchange.core.state import State
from emporion_shared import registry
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.console import FORWARD_GATES
from emporion_shared.messages import market
from emporion_shared.messages.common import Problem, message_of
from emporion_shared.messages.market import Phase
from emporion_shared.own_limits import OwnLimits
from emporion_shared.participation import tradable_sides
from emporion_shared.units import from_money, from_order_price, from_quantity, unless_none


def problem_view(note: Note | None) -> Problem | None:
    return Problem.saying(note.code, note.text, note.rule) if note else None


def account_view(state: State, caller: Caller) -> market.Account:
    if caller.participant is None:
        return market.Account(user=caller.user, role=caller.role, exchange=state.id)
    return market.Account(
        user=caller.user,
        role=caller.role,
        exchange=state.id,
        participant=market.Participant(**asdict(state.participants[caller.participant])),
        entities=entity_views(state, caller.participant),
        limit=limit_view(state, caller.participant),
        access_point=caller.access_point,
        idle_minutes=state.profile.access_points.idle_minutes if caller.access_point else None,
        own_limits=_own_limits_view(state.own_limits.get(caller.participant, OwnLimits())),
    )


def _own_limits_view(limits: OwnLimits) -> market.OwnLimits:
    return market.OwnLimits(
        max_quantity=unless_none(from_quantity, limits.max_quantity),
        max_buy_price=unless_none(from_order_price, limits.max_buy_price),
        min_sell_price=unless_none(from_order_price, limits.min_sell_price),
    )


def entity_views(state: State, participant: str | None) -> list[market.Entity]:
    return [_entity_view(state, entity) for entity in state.entities_of(participant)]


def _entity_view(state: State, entity: registry.Entity) -> market.Entity:
    capacity = unless_none(from_quantity, entity.capacity)
    sides = tradable_sides(entity, state.participants[entity.participant])
    return market.Entity(**asdict(entity) | {"capacity": capacity, "sides": sides})


def limit_view(state: State, participant: str) -> market.Limit:
    return market.Limit(
        limit=from_money(state.financial_limit(participant) or 0),
        used=from_money(state.money_used(participant)),
        **{by: from_money(limit) for by, limit in state.limits.get(participant, {}).items()},
    )


def curves_available(state: State, auction: Auction) -> bool:
    """Table B-3 publishes the curves at 14:00; a learner sees them with the final results."""
    return auction.phase.reached(Phase.FINAL if state.practice else Phase.PUBLISHED)


def auction_view(state: State, day: Day, auction: Auction) -> market.Auction:
    rules = auction.rules
    return market.Auction(
        day=day.date,
        market=rules.market,
        phase=auction.phase,
        gates=asdict(auction.gates)
        | (asdict(day.forward_gates) | day.settlement_gates if rules.market == DAY_AHEAD else {}),
        zones=list(day.profile.zones),
        mtu_minutes=rules.mtu_minutes,
        first_mtu=rules.mtus[0],
        last_mtu=rules.mtus[-1],
        min_price=from_order_price(rules.min_price),
        max_price=from_order_price(rules.max_price),
        order_types=list(rules.order_types),
        max_segments=rules.max_segments,
        curves_available=curves_available(state, auction),
        failure=problem_view(auction.failure),
        run=auction.run,
        second_auction=auction.second,
        fallback=rules.market == DAY_AHEAD and day.conduct.in_fallback,
        decoupled=list(day.conduct.decoupled) if rules.market == DAY_AHEAD else [],
        held={
            gate if gate in FORWARD_GATES else "closes": until
            for gate, until in day.holds.gates.items()
            if auction_at(day, gate) is auction
        },
        confirmations={role.value: yes for role, yes in auction.judgements.items()},
    )


def message_view(notice: Notice) -> market.Message:
    note = notice.sent.note
    return market.Message(
        id=notice.id,
        time=notice.time,
        level=notice.sent.level,
        code=note.code,
        message=message_of(note.text),
        rule=note.rule,
        text=note.text,
    )
