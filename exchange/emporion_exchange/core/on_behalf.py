"""Trading on behalf (2.3.2): a trader asks, and the exchange's staff enter the orders unchanged."""

from datetime import datetime, timedelta

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Note, Placement
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.names import earlier_answer, fingerprint
from emporion_exchange.core.order_entry import submit
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Submission
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.refusals import Conflict, NotFound


def receive(
    state: State,
    participant: str,
    client_id: str | None,
    placements: tuple[Placement, ...],
    now: datetime,
) -> Decision[str]:
    digest = fingerprint("request", placements)
    name = client_id and f"{client_id} (request)"  # it may share its client id with an order in it
    if ids := earlier_answer(state, participant, name, digest):
        return Decision([], ids[0])
    submit(state, participant, Submission(add=placements), now)  # what is wrong is refused now
    day = state.days[max(placement.day for placement in placements)]
    closes = min(_closure(state, placement) for placement in placements)
    due = closes - timedelta(minutes=day.profile.on_behalf_lead_minutes)
    if now > due:
        words = text("Requests to trade on behalf were due by {time}", time=moment_text(due))
        raise Conflict("request_too_late", words, "2.3.2(4)")
    request_id = make_id(day.date, "R", len(day.requests) + 1)
    made: list[Fact] = [
        facts.RequestReceived(day.date, request_id, participant, client_id, closes, placements)
    ]
    if name:
        made.append(facts.NameUsed(day.date, participant, name, digest, (request_id,)))
    return Decision(made, request_id)


def execute(state: State, caller: Caller, request_id: str, now: datetime) -> Decision[str]:
    """All or nothing, and once: a second click changes nothing."""
    caller.as_staff()
    day = state.day_in(request_id)
    if day is None or request_id not in day.requests:
        raise NotFound("unknown_request", text("There is no such request"))
    request = day.requests[request_id]
    if request.order_ids is not None:
        return Decision([], request_id)
    participant = request.received.participant
    entered = submit(state, participant, Submission(add=request.received.placements), now)
    words = text(
        "{user} executed your request to trade on behalf. Orders entered: {count}",
        user=caller.user, count=len(entered.answer),
    )  # fmt: skip
    note = Note("request_executed", words, "2.3.2(3)")
    made = [
        *entered.facts,
        facts.RequestExecuted(day.date, request_id, entered.answer),
        facts.NoticeSent(day.date, audiences.of_participant(participant), "info", note),
    ]
    return Decision(made, request_id, participant)


def closure_of(state: State, received: facts.RequestReceived) -> datetime:
    """The first gate that the request must meet, which the operator may have moved since."""
    if any(placement.day not in state.days for placement in received.placements):
        return received.closes
    return min(_closure(state, placement) for placement in received.placements)


def _closure(state: State, placement: Placement) -> datetime:
    day = state.days[placement.day]
    if isinstance(placement.terms, Offer) and day.continuous.rules:
        return day.continuous.rules.closes(Contract.parse(placement.terms.contract))
    return day.auction(placement.market).gates.closes
