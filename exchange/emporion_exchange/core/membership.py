"""From application to resignation (3.3, 3.4.3, 3.8)."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.state import State
from emporion_shared.language import Text, joined, quoted, text
from emporion_shared.participation import ROLE_CAPACITIES
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.registry import GONE, Capacity, Participant, Role, Standing, User
from emporion_shared.registry_words import STANDINGS
from emporion_shared.tables.inputs import BILATERAL_TRADES, LONG_TERM_RIGHTS, NET_POSITIONS


class Move(NamedTuple):
    before: tuple[Standing, ...]
    after: Standing
    rule: str
    news: Text
    needs_reason: bool = False


MOVES = {
    "apply": Move(
        GONE, Standing.APPLIED, "3.8.2(5)",
        text("it has applied again"),
    ),
    "approve": Move(
        (Standing.APPLIED,), Standing.APPROVED, "3.4.3(8)", text("its application is approved")
    ),
    "refuse": Move(
        (Standing.APPLIED, Standing.APPROVED), Standing.REFUSED, "3.4.3(5)",
        text("its application is refused"), needs_reason=True,
    ),
    "activate": Move((Standing.APPROVED,), Standing.ACTIVE, "3.4.3(9)", text("it is now active")),
    "resign": Move(
        (Standing.ACTIVE,), Standing.RESIGNING, "3.8.2(1)", text("it has given notice to resign")
    ),
    "accept-resignation": Move(
        (Standing.RESIGNING,), Standing.RESIGNED, "3.8.2(3)", text("its resignation is accepted")
    ),
    "decline-resignation": Move(
        (Standing.RESIGNING,), Standing.ACTIVE, "3.8.2(3)",
        text("its resignation is not accepted"), needs_reason=True,
    ),
}  # fmt: skip
_INFORMED = Role.OPERATOR, Role.SYSTEM_OPERATOR, Role.RES_OPERATOR, Role.CLEARING_HOUSE


def decide(state: State, caller: Caller, name: str, action: str, reason: str) -> Decision[None]:
    """The operator decides. A participant's own trader may give notice."""
    if not (action == "resign" and caller.role is Role.TRADER and caller.participant == name):
        caller.as_operator()
    if name not in state.participants or action not in MOVES:
        words = text("There is no participant {name}, or no such step", name=quoted(name))
        raise NotFound("unknown_participant", words)
    participant, move, reason = state.participants[name], MOVES[action], reason.strip()
    if participant.status not in move.before:
        words = text(
            "That step does not follow from the status of {name}, which is: {status}",
            name=participant.name, status=STANDINGS[participant.status],
        )  # fmt: skip
        raise Conflict("wrong_status", words, move.rule)
    if move.needs_reason and not reason:
        raise Refusal("reason_needed", text("Give the reason"), move.rule, field="reason")
    if action == "activate":
        _refuse_all(unmet_conditions(participant, state.participants, state.users.values()))
    if action == "accept-resignation":
        _refuse_all(_open_matters(state, participant))
    return Decision(
        [facts.StandingChanged(name, move.after, reason), *told(state, name, move, reason)],
        None,
        name,
    )


def unmet_conditions(
    participant: Participant, participants: Mapping[str, Participant], users: Iterable[User]
) -> Iterator[Refusal]:
    """They hold from activation on (3.3(3)). One that only clears for others has none."""
    if participant.capacities == (Capacity.CLEARING_MEMBER,) and not participant.markets:
        return
    name = participant.name
    if not participant.markets:
        words = text("{name} is admitted to no market", name=name)
        yield Conflict("no_market", words, "3.4.1(1)", field="markets")
    member = participants.get(participant.clearing_member or "")
    general = member and member.active and Capacity.CLEARING_MEMBER in member.capacities
    if participant.clearing_member != participant.id and not general:
        words = text(
            "{name} needs a clearing member: itself, or an active general clearing member",
            name=name,
        )
        yield Conflict("no_clearing_member", words, "3.3(2)(a)", field="clearing_member")
    if not participant.balance_contract:
        words = text("{name} needs a balance responsibility contract", name=name)
        yield Conflict("no_balance_contract", words, "3.3(2)(b)", field="balance_contract")
    # 3.2(2): the operators and the last-resort aggregator act through users of their own role.
    able = {Role.TRADER, *ROLE_CAPACITIES} - {Role.CLEARING_MEMBER}
    if not any(u.participant == participant.id and u.enabled and u.role in able for u in users):
        words = text("{name} needs at least one certified trader", name=name)
        yield Conflict("no_trader", words, "3.4.2(3)")


def _open_matters(state: State, participant: Participant) -> Iterator[Refusal]:
    def matter(words: Text) -> Refusal:
        return Conflict("open_matters", words, "3.8.2(2)")

    own = participant.id
    if live := state.live_orders(own):
        yield matter(text("It has live orders: {count}", count=live))
    if days := [d.date for d in state.days.values() if d.holdings[own].trades or d.charges[own]]:
        yield matter(text("Its trades or charges up to {day} are not settled", day=max(days)))
    if any(own in (each.issued.member, *each.shares()) for each in state.accounts.unpaid.values()):
        yield matter(text("It has an invoice that is not paid"))
    subjects = {own, *(entity.id for entity in state.entities_of(own))}
    ahead = [day.inputs for day in state.days.values() if day.forward_phase != "closed"]
    if any(
        key.subject[0] in subjects and any(values)
        for inputs in (*ahead, *state.coming_inputs.values())
        for table in (NET_POSITIONS, BILATERAL_TRADES, LONG_TERM_RIGHTS)
        for key, values in inputs.of(table)
    ):
        yield matter(text("It has forward positions or long-term rights on coming days"))
    for other in state.participants.values():
        if other.active and other.id != own and other.clearing_member == own:
            yield matter(text("It clears for {name}", name=other.name))


def _refuse_all(refusals: Iterable[Refusal]) -> None:
    if found := list(refusals):
        raise Conflict(found[0].code, joined([each.text for each in found], ". "), found[0].rule)


def told(state: State, name: str, move: Move, reason: str) -> list[Fact]:
    """3.4.3(6) to (8), 3.8.2(3). The reason is for the participant alone."""
    words = text("{name}: {news}", name=state.participants[name].name, news=move.news)
    reasoned = text("{news}. Reason: {reason}", news=words, reason=reason) if reason else words
    own = audiences.of_participant(name)
    others = [each for each in notices.audiences_of(state, *_INFORMED) if each != own]
    return [
        *notices.to_all_of(state, [own], "warning", Note("membership", reasoned, move.rule)),
        *notices.to_all_of(state, others, "info", Note("membership", words, move.rule)),
    ]
