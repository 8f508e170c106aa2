"""Every action of the console, by its name."""

from collections.abc import Callable, Sequence
from datetime import datetime

from emporion_exchange.core import audiences, notices, visits
from emporion_exchange.core.console import (
    cancellations,
    fallback,
    gates,
    measures,
    objections,
    payments,
    people,
    settings,
    shadow,
    springing,
    suspension,
)
from emporion_exchange.core.console.doing import Days, Doing
from emporion_exchange.core.console_facts import Acted
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_shared.console import ACTIONS
from emporion_shared.language import Text, joined, text
from emporion_shared.refusals import Forbidden, NotFound, Refusal
from emporion_shared.registry import Role
from emporion_shared.registry_words import ROLES
from emporion_shared.tables.inputs import EMERGENCY_TABLES, INPUTS
from emporion_shared.tables.table import Cells

_DOERS: dict[str, Callable[[Doing], None]] = {
    "delay": gates.delay,
    "delay-results": gates.delay,
    "extend-forward": gates.extend_forward,
    "let-close": gates.let_close,
    "cancel-auction": gates.cancel_auction,
    "confirm": gates.confirm,
    "reject": gates.reject,
    "rerun": gates.rerun,
    "declare-fallback": fallback.declare,
    "reopen": fallback.reopen,
    "second-auction": fallback.second_auction,
    "decouple": fallback.decouple,
    "shadow-auction": shadow.run,
    "restore": fallback.restore,
    "suspend-all": suspension.suspend,
    "resume-all": suspension.resume,
    "suspend-product": measures.bar,
    "schedule-setting": settings.schedule_setting,
    "change-calendar": settings.change_calendar,
    "withdraw-setting": settings.withdraw,
    "cancel-order": cancellations.cancel_order,
    "cancel-trade": cancellations.cancel_trade,
    "reprimand": measures.reprimand,
    "restriction": measures.bar,
    "prohibition": measures.bar,
    "penalty": measures.penalty,
    "suspension": measures.bar,
    "trader_suspension": measures.suspend_trader,
    "termination": measures.terminate,
    "lift": measures.lift,
    "broadcast": people.broadcast,
    "acknowledge": people.acknowledge,
    "cut-off": people.cut_off,
    "add-access-point": people.add_access_point,
    "remove-access-point": people.remove_access_point,
    "review-alert": people.review_alert,
    "object": objections.raise_objection,
    "uphold-objection": objections.decide_objection,
    "reject-objection": objections.decide_objection,
    "post-correction": objections.post_correction,
    "pay": payments.pay,
    "record-payment": payments.record_payment,
    "declare-default": payments.declare_default,
    "spring-outage": springing.outage,
    "spring-forecast": springing.forecast,
    "spring-capacity-cut": springing.capacity_cut,
    "spring-limit-cut": springing.limit_cut,
}


def act(
    state: State, caller: Caller, now: datetime, name: str, cells: Cells, days: Days
) -> Decision[list[Text]]:
    """The answer says what it does."""
    if name not in ACTIONS:
        raise NotFound("unknown_action", text("There is no such action"))
    if caller.role not in (roles := ACTIONS[name].roles):
        words = text("This is only for: {roles}", roles=joined([ROLES[role] for role in roles]))
        raise Forbidden("operator_only" if Role.OPERATOR in roles else "wrong_role", words)
    if ACTIONS[name].practice_only and not state.practice:
        raise Forbidden("practice_only", text("Only a practice market can do this"))
    doing = Doing(state, caller, now, ACTIONS[name], cells, days)
    _DOERS[name](doing)
    words = text(
        "{action}. {effects}", action=doing.action.title, effects=joined(doing.effects, ". ")
    )
    noted: Sequence[Fact] = (
        [Acted(doing.day.date, name, words)] if doing["day"] else visits.acted(state, name, words)
    )
    return Decision([*doing.facts, *noted], doing.effects, doing.concerned)


def enter_in_emergency(
    state: State, caller: Caller, now: datetime, name: str, participant: str | None,
    rows: Sequence[Cells], reason: str,
) -> Decision[int]:  # fmt: skip
    """6.9: the operator enters what came by e-mail or fax, as its sender would have."""
    caller.as_operator()
    if name not in EMERGENCY_TABLES:
        raise NotFound("unknown_table", text("That table is not taken in an emergency"), "6.9")
    table = INPUTS[name]
    role = table.senders[0]
    if participant not in (state.participants if role is Role.TRADER else [None]):
        words = text("Name a participant for its bilateral trades or nominations, and only then")
        raise Refusal("bad_field", words, "6.9(3)(c)", field="participant")
    keeper = keeper_of(name, state, Caller(caller.user, role, participant, caller.origin), now)
    keeper.emergency = True
    if not (taken := keeper.take(rows)).answer:
        return taken
    words = text(
        "In an emergency, {user} entered this on its sender's behalf: {table}. Reason: {reason}",
        user=caller.user, table=table.title, reason=reason,
    )  # fmt: skip
    told = (
        [audiences.of_participant(participant)]
        if participant
        else notices.audiences_of(state, role)
    )
    noted = notices.to_all_of(state, told, "warning", Note("emergency_entry", words, "6.9(3)"))
    return Decision(
        [*taken.facts, *noted, *visits.acted(state, "emergency-entry", words)],
        taken.answer,
        participant,
    )
