"""The staff's queue: claiming, approving, returning and executing, in order of receipt."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from functools import partial

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.on_behalf.closures import closure_of
from emporion_exchange.core.on_behalf.execution import carried_out
from emporion_exchange.core.on_behalf.receiving import trader_named
from emporion_exchange.core.request_facts import (
    EnteredOnBehalf,
    RequestExecuted,
    RequestHandled,
    RequestReceived,
)
from emporion_exchange.core.requests import Request
from emporion_exchange.core.state import State
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.refusals import Conflict, Forbidden, NotFound, Refusal
from emporion_shared.registry import Role
from emporion_shared.units import money_text

AMONG_STAFF = "out_of_turn", "request_claimed", "second_approver"  # no concern of the participant

_ENDINGS = {
    "executed": text("The request has been executed"),
    "returned": text("The request has been returned"),
    "withdrawn": text("The trader has withdrawn the request"),
}


def own_request(request: Request | None, caller: Caller) -> Request:
    if request is None or (
        caller.role is not Role.ON_BEHALF and request.received.participant != caller.participant
    ):
        raise NotFound("unknown_request", text("There is no such request"))
    return request


def take_step(
    state: State, caller: Caller, request_id: str, step: str, reason: str, now: datetime
) -> Decision[None]:
    """Each is safe to repeat."""
    if step == "withdraw":
        caller.as_trader()
    else:
        caller.as_staff()
    day = state.day_in(request_id)
    request = own_request(day.requests.get(request_id) if day else None, caller)
    done = {"execute": "executed", "return": "returned", "withdraw": "withdrawn"}.get(step)
    if request.status == done:
        return Decision([], None)
    if request.status == "expired":
        raise Conflict("gate_closed", text("The request expired at its gate"), "2.3.2(6)")
    if not request.open:
        raise Conflict("request_closed", _ENDINGS[request.status], "2.3.2(3)")
    handler = _Handler(state, caller, request, reason.strip(), now)
    steps = {
        "claim": handler.claim, "release": handler.release, "approve": handler.approve,
        "return": handler.send_back, "withdraw": handler.withdraw, "execute": handler.execute,
    }  # fmt: skip
    return Decision(steps[step](), None, request.received.participant)


def needs_approval(state: State, request: Request) -> bool:
    return state.profile_on(request.received.day).on_behalf.second_approver


def trader_of(state: State, received: RequestReceived) -> Caller:
    """Who asked must still be able to."""
    if state.practice and received.trader == facts.ROBOT:
        return Caller(facts.ROBOT, Role.TRADER, received.participant)
    trader = trader_named(state, received.trader)
    if trader.participant != received.participant:
        raise Forbidden("traders_only", text("The trader has left that participant"), "2.3.2(3)")
    return trader


def _came_before(one: RequestReceived, other: RequestReceived) -> bool:
    if one.received == other.received and one.day == other.day:
        return (len(one.id), one.id) < (len(other.id), other.id)
    return one.received < other.received


class _Handler:
    def __init__(
        self, state: State, caller: Caller, request: Request, reason: str, now: datetime
    ) -> None:
        self._state, self._user, self._now = state, caller.user, now
        self._request, self._reason = request, reason
        self._received = request.received
        self._closes = closure_of(state, request.received)
        self._handled = partial(
            RequestHandled, request.received.day, request.received.id, closes=self._closes
        )

    def claim(self) -> list[Fact]:
        """2.3.2(6): passing an earlier request needs a reason, and so does taking a colleague's."""
        if (holder := self._request.claimed_by) == self._user:
            return []
        if holder and not self._reason:
            words = text(
                "{user} has claimed this request; give a reason to take it over", user=holder
            )
            raise Conflict("request_claimed", words, "2.3.2(6)", field="reason")
        self._keep_turn(lambda earlier: earlier.claimed_by is None)
        return [self._handled("claimed", self._reason)]

    def _keep_turn(self, goes_first: Callable[[Request], bool]) -> None:
        """Of two that came together for one day, the one that was logged first goes first."""
        own = self._received
        ahead = [
            each.received
            for day in self._state.days.values()
            for each in day.open_requests.values()
            if goes_first(each) and _came_before(each.received, own)
        ]
        if ahead and not self._reason:
            first = min(ahead, key=lambda each: each.received)
            words = text(
                "The request for {name}, received at {time}, comes first; give a reason to pass it",
                name=self._state.participants[first.participant].name,
                time=moment_text(first.received),
            )  # fmt: skip
            raise Conflict("out_of_turn", words, "2.3.2(6)", field="reason")

    def release(self) -> list[Fact]:
        return [self._handled("released")] if self._request.claimed_by == self._user else []

    def approve(self) -> list[Fact]:
        if self._request.claimed_by in (None, self._user):
            words = text("A request is approved by a colleague of the one who has claimed it")
            raise Forbidden("second_approver", words, "2.3.2(7)")
        return [] if self._request.approved_by == self._user else [self._handled("approved")]

    def send_back(self) -> list[Fact]:
        if not self._reason:
            raise Refusal("reason_needed", text("Tell the trader why"), "2.3.2(6)", field="reason")
        words = text(
            "{user} returned your request to trade on behalf: {reason}",
            user=self._user,
            reason=self._reason,
        )
        return [
            self._handled("returned", self._reason),
            self._notice("request_returned", words, "refusal"),
        ]

    def withdraw(self) -> list[Fact]:
        name = self._state.participants[self._received.participant].name
        note = Note(
            "request_withdrawn", text("{name} has withdrawn a request", name=name), "2.3.2(3)"
        )
        staff = audiences.of_role(Role.ON_BEHALF)
        return [
            self._handled("withdrawn"),
            facts.NoticeSent(self._received.day, staff, "warning", note),
        ]

    def execute(self) -> list[Fact]:
        state, received, claimed = self._state, self._received, self.claim()
        # Colleagues work side by side, but not on one participant's requests.
        claims = [reason for step, reason, _ in self._request.steps if step == "claimed"]
        if claimed or not claims[-1]:
            self._keep_turn(
                lambda earlier: (
                    earlier.claimed_by in (None, self._user)
                    or earlier.received.participant == received.participant
                )
            )
        if needs_approval(state, self._request) and self._request.approved_by in (None, self._user):
            words = text("Claim it, and have a colleague approve it first")
            raise Conflict("second_approver", words, "2.3.2(7)")
        outcome = carried_out(state, trader_of(state, received), received.wishes, self._now)
        rate = state.days[received.day].profile.on_behalf.commission
        count = outcome.orders + outcome.subjects
        commission = count * rate
        working = text(
            "{count} × {rate} €. Orders added, changed or cancelled: {orders}. Entities nominated "
            "and bilateral counterparties: {subjects}",
            count=count, rate=money_text(rate), orders=outcome.orders, subjects=outcome.subjects,
        )  # fmt: skip
        entered: defaultdict[date, list[str]] = defaultdict(list)
        for line in outcome.lines:
            if line.order_id and line.action != "cancel" and not line.repeat:
                entered[line.placement.day].append(line.order_id)
        words = text(
            "{user} executed your request to trade on behalf. Items: {count}, for a commission of "
            "{amount} €",
            user=self._user, count=count, amount=money_text(commission),
        )  # fmt: skip
        return [
            *claimed,
            *outcome.facts,
            *(EnteredOnBehalf(day, received.trader, tuple(ids)) for day, ids in entered.items()),
            RequestExecuted(
                received.day, received.id, tuple(outcome.lines), commission,
                "" if claimed else self._reason, self._closes, working,
            ),
            self._notice("request_executed", words, "info"),
        ]  # fmt: skip

    def _notice(self, code: str, words: Text, level: str) -> Fact:
        audience = audiences.of_participant(self._received.participant)
        return facts.NoticeSent(self._received.day, audience, level, Note(code, words, "2.3.2(3)"))
