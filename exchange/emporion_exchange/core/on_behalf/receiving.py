"""Taking a request in, by the time that 2.3.2(4) and 6.9(3)(c) set."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.admission import admit
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.names import earlier_answer, fingerprint
from emporion_exchange.core.on_behalf.closures import closure_at
from emporion_exchange.core.on_behalf.execution import carried_out
from emporion_exchange.core.on_behalf.wishes import gates_of, resolved, wishes_of
from emporion_exchange.core.request_facts import Gate, KeptFile, RequestReceived
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import part_of_batch
from emporion_shared.delivery import day_of, moment_text
from emporion_shared.language import quoted, text
from emporion_shared.messages.requests import OnBehalfEntry
from emporion_shared.refusals import Conflict, Forbidden, Refusal
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import INPUTS


@dataclass(frozen=True, slots=True)
class Arrival:
    """How a request came, if not through the API."""

    received: datetime
    sender: str | None
    file: KeptFile


def trader_named(state: State, name: str | None, now: datetime) -> Caller:
    user = state.users.get(name or "")
    if not (user and user.enabled and user.role is Role.TRADER) or state.oversight.suspends(
        user.name, day_of(now)
    ):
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
    if received > now:
        raise Refusal("not_a_time", text("The time of receipt is in the future"), field="received")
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


def _checked_closure(state: State, gate: Gate, received: datetime, now: datetime) -> datetime:
    if gate.day not in state.days:
        raise Conflict("gate_closed", text("The day {day} is not open", day=gate.day), "2.3.2(4)")
    closes, rules = closure_at(state.days[gate.day], gate), state.days[gate.day].profile.on_behalf
    lead = rules.nomination_lead_minutes if gate.market in INPUTS else rules.lead_minutes
    if received > (due := closes - timedelta(minutes=lead)) or now >= closes:
        words = text(
            "Requests to trade on behalf were due by {time}, for the gate at {closes}",
            time=moment_text(due), closes=moment_text(closes),
        )  # fmt: skip
        raise Conflict(
            "request_too_late", words, "6.9(3)(c)" if gate.market in INPUTS else "2.3.2(4)"
        )
    return closes
