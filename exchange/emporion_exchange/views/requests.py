"""Requests to trade on behalf, as staff and their participant see them."""

from dataclasses import replace
from datetime import datetime

from emporion_exchange.core.facts import Placement
from emporion_exchange.core.on_behalf.closures import closure_of
from emporion_exchange.core.on_behalf.execution import carried_out, money_after
from emporion_exchange.core.on_behalf.faults import faults_of
from emporion_exchange.core.on_behalf.handling import needs_approval, trader_of
from emporion_exchange.core.on_behalf.wishes import resolved
from emporion_exchange.core.request_facts import Line, Wishes
from emporion_exchange.core.requests import Request
from emporion_exchange.core.state import State
from emporion_exchange.views.market import limit_view, problem_view
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.language import Text, joined, text
from emporion_shared.messages import requests
from emporion_shared.messages.common import Problem
from emporion_shared.messages.orders import OrderContent
from emporion_shared.messages.terms import fields_of
from emporion_shared.participation import tradable_sides, usual_sides
from emporion_shared.refusals import Refusal
from emporion_shared.tables.inputs import INPUTS
from emporion_shared.units import from_money, unless_none


def known_entities(state: State, participant: str) -> list[KnownEntity]:
    owner = state.participants[participant]
    return [
        KnownEntity(
            each.id, each.name, each.eic, tradable_sides(each, owner), usual_sides(each.kind)
        )
        for each in state.entities_of(participant)
    ]


def entity_names(state: State, participant: str) -> dict[str, str]:
    """Retired ones too."""
    return {e.id: e.name for e in state.entities.values() if e.participant == participant}


def request_view(state: State, request: Request) -> requests.OnBehalfRequest:
    received, executed = request.received, request.executed
    steps = [("logged", "", request.stamp), *request.steps]
    return requests.OnBehalfRequest(
        id=received.id,
        client_id=received.client_id,
        status=request.status,
        participant=received.participant,
        participant_name=state.participants[received.participant].name,
        requested_by=received.trader,
        time=received.received,
        closes=request.last_gate or closure_of(state, received),
        summary=_summary(received.wishes),
        sender=received.sender,
        file_name=received.file.name if received.file else None,
        claimed_by=request.claimed_by,
        approved_by=request.approved_by,
        needs_approval=request.open and needs_approval(state, request),
        steps=[
            requests.RequestStep(step=step, user=stamp.actor, time=stamp.market_time, reason=reason)
            for step, reason, stamp in steps
        ],
        order_ids=[line.order_id or "" for line in executed.lines] if executed else [],
        commission=from_money(executed.commission) if executed else None,
    )


def detail_view(state: State, request: Request, now: datetime) -> requests.RequestDetail:
    received, problem, after = request.received, None, None
    wishes, participant = received.wishes, received.participant
    lines = [Line("add", each) for each in (*wishes.add, *wishes.replace)]
    lines += [Line("change", placement, target.id) for target, placement in wishes.change]
    if request.executed:
        lines = list(request.executed.lines)
    elif request.open:
        try:
            lines = resolved(state, participant, wishes)[1]
            outcome = carried_out(state, trader_of(state, received), wishes, now)
            lines = [replace(e, order_id=None) if e.action == "add" else e for e in outcome.lines]
            after = money_after(state, participant, outcome)
        except Refusal as refusal:
            problem = _problem(state, request, refusal, now)
    file = received.file
    return requests.RequestDetail(
        request=request_view(state, request),
        lines=[
            requests.RequestLine(
                action=line.action, order=_content(line.placement),
                before=unless_none(_content, line.before), order_id=line.order_id,
                status=line.status, warning=problem_view(line.warning),
            )
            for line in lines
        ],
        tables=wishes.tables,
        entity_names=entity_names(state, participant),
        problem=problem,
        limit=limit_view(state, participant) if request.open else None,
        used_after=unless_none(from_money, after),
        file_digest=file.digest if file else None,
        commission_working=request.executed.working if request.executed else None,
        notes=list(file.notes) if file else [],
    )  # fmt: skip


def _problem(state: State, request: Request, first: Refusal, now: datetime) -> Problem:
    try:
        trader = trader_of(state, request.received)
    except Refusal:
        return Problem.of(first)
    faults = faults_of(state, trader, request.received.wishes, now)
    return Problem.of(first).model_copy(update={"faults": list(map(Problem.of, faults)) or None})


def _summary(wishes: Wishes) -> Text:
    counts = (
        (text("Orders"), len(wishes.add) + len(wishes.replace)),
        (text("Changes"), len(wishes.change)),
        (text("Cancellations"), len(wishes.cancel) + len(wishes.remove)),
        *((INPUTS[name].title, len(rows)) for name, rows in wishes.tables.items()),
    )
    return joined(
        [text("{what}: {count}", what=what, count=count) for what, count in counts if count]
    )


def _content(placement: Placement) -> OrderContent:
    return OrderContent(
        client_id=placement.client_id,
        market=placement.market,
        day=placement.day,
        entity=placement.entity,
        **fields_of(placement.terms),
    )
