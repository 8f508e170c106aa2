"""Taking a request in, by the time that 2.3.2(4) and 6.9(3)(c) set."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.admission import admit
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.names import earlier_answer, fingerprint
from emporion_exchange.core.on_behalf.closures import closure_at
from emporion_exchange.core.on_behalf.execution import carried_out
from emporion_exchange.core.on_behalf.wishes import gates_of, resolved, wishes_of
from emporion_exchange.core.request_facts import Gate, KeptFile, RequestReceived, Wishes
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import part_of_batch
from emporion_shared.delivery import moment_text
from emporion_shared.language import quoted, text
from emporion_shared.messages.requests import OnBehalfEntry
from emporion_shared.refusals import Conflict, Forbidden, Refusal
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import NOMINATIONS

LONGEST_UNLOGGED = timedelta(hours=24)


@dataclass(frozen=True, slots=True)
class Arrival:
    """How a request came, if not through the API."""

    received: datetime
    sender: str | None
    file: KeptFile


def trader_named(state: State, name: str | None) -> Caller:
    user = state.users.get(name or "")
    certified = user is not None and user.enabled and user.role is Role.TRADER
    if user is None or not certified or state.oversight.suspends(user.name):
        words = text("{name} is not a certified trader who may trade", name=quoted(name or ""))
        raise Forbidden("traders_only", words, "2.3.2(3)", field="trader")
    return Caller(user.name, user.role, user.participant)


def receive(
    state: State,
    trader: Caller,
    entry: OnBehalfEntry,
    now: datetime,
    arrival: Arrival | None = None,
) -> Decision[str]:
    """A trader who is online hears at once of all that is wrong. A file that is merely over a
    limit is logged, for staff to return with that reason."""
    participant = trader.as_trader()
    wishes = wishes_of(state, participant, entry)
    digest = fingerprint("request", wishes)
    name = entry.client_id and f"{entry.client_id} (request)"  # an order in it may have the same
    if ids := earlier_answer(state, participant, name, digest):
        return Decision([], ids[0])
    received = arrival.received if arrival else now
    if not now - LONGEST_UNLOGGED <= received <= now:  # a slip would jump the queue
        words = text("The time of receipt must be within the last 24 hours")
        raise Refusal("not_a_time", words, "2.3.2(6)", field="received")
    received = received.astimezone(UTC)
    if arrival:
        _check_not_logged(state, participant, wishes, arrival)
    lines = resolved(state, participant, wishes)[1]
    if arrival is None:
        carried_out(state, trader, wishes, now)
    for part in ("add", "replace") if arrival else ():
        for index, placement in enumerate(getattr(wishes, part)):
            with part_of_batch(f"{'orders' if part == 'add' else part}.{index}"):
                admit(state, participant, placement, now)
    if not (gates := gates_of(lines, wishes)):
        raise Refusal("empty_request", text("The request would change nothing"), "2.3.2(4)")
    closes = min(_checked_closure(state, gate, received, now) for gate in gates)
    day = state.days[max(gate.day for gate in gates)]
    request_id = make_id(day.date, "R", len(day.requests) + 1)
    made: list[Fact] = [
        RequestReceived(
            day.date, request_id, participant, trader.user, entry.client_id, received, gates,
            closes,
            wishes, arrival.sender if arrival else None, arrival.file if arrival else None,
        )
    ]  # fmt: skip
    if name:
        made.append(facts.NameUsed(day.date, participant, name, digest, (request_id,)))
    return Decision(made, request_id, participant)


def _check_not_logged(state: State, participant: str, wishes: Wishes, arrival: Arrival) -> None:
    """Two colleagues may pick up one e-mail, and its continuous orders would trade twice."""
    for request in (each for day in state.days.values() for each in day.requests.values()):
        earlier = request.received
        same_mail = arrival.sender and request.executed and earlier.received == arrival.received
        if (request.open or same_mail) and (earlier.participant, earlier.wishes) == (
            participant, wishes,
        ):  # fmt: skip
            words = text(
                "The same request is logged already, as {id}, received at {time}",
                id=earlier.id, time=moment_text(earlier.received),
            )  # fmt: skip
            raise Conflict("request_repeated", words, "2.3.2(6)")


def _checked_closure(state: State, gate: Gate, received: datetime, now: datetime) -> datetime:
    if gate.day not in state.days:
        raise Conflict("gate_closed", text("The day {day} is not open", day=gate.day), "2.3.2(4)")
    closes, rules = closure_at(state.days[gate.day], gate), state.days[gate.day].profile.on_behalf
    nominates = gate.market == NOMINATIONS.name
    lead = rules.nomination_lead_minutes if nominates else rules.lead_minutes
    if received > (due := closes - timedelta(minutes=lead)) or now >= closes:
        words = text(
            "Requests to trade on behalf were due by {time}, for the gate at {closes}",
            time=moment_text(due), closes=moment_text(closes),
        )  # fmt: skip
        raise Conflict("request_too_late", words, "6.9(3)(c)" if nominates else "2.3.2(4)")
    return closes
