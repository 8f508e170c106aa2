"""Notices to participants: refusals with their justification (4.2.5(2), 5.9.3(5)), and cuts."""

from collections.abc import Sequence

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.state import State
from emporion_shared.delivery import mtu_of
from emporion_shared.language import Text, text
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role


def note_refusal(
    state: State, caller: Caller, refusal: Refusal, also: str | None = None
) -> Decision[None]:
    """`also` is a participant on whose behalf the caller was acting."""
    words = text("Refused for {user}: {cause}", user=caller.user, cause=refusal.text)
    told = [caller.audience, *([audiences.of_participant(also)] if also else [])]
    return Decision(
        to_all_of(state, told, "refusal", Note(refusal.code, words, refusal.rule)), None
    )


def note_unkept_refusals(state: State, caller: Caller) -> Decision[None]:
    words = text(
        "{user} is refused so often that not every refusal is listed here. Each is still "
        "answered with its reason",
        user=caller.user,
    )
    note = Note("refusals_not_kept", words, None)
    return Decision(to_all_of(state, [caller.audience], "refusal", note), None)


def to_all_of(state: State, told: Sequence[str], level: str, note: Note) -> list[Fact]:
    """For a notice that is about no day. It is kept with the latest."""
    if not state.days:
        return []
    return [facts.NoticeSent(max(state.days), to, level, note) for to in dict.fromkeys(told)]


def audiences_of(state: State, *roles: Role) -> list[str]:
    users = (user for user in state.users.values() if user.role in roles)
    return list(dict.fromkeys(audiences.of_user(user.role, user.participant) for user in users))


def of_cuts(
    state: State, participant: str, hit: Sequence[tuple[Claim, Note]], occasion: Text
) -> list[Fact]:
    if not hit:
        return []
    words = text(
        "Orders rejected, cut or deactivated {occasion}: {count}. {first}",
        occasion=occasion, count=len(hit), first=_first(state, *hit[0]),
    )  # fmt: skip
    return _told(participant, hit, "refusal", Note("orders_rejected", words, hit[0][1].rule))


def of_warnings(state: State, participant: str, hit: Sequence[tuple[Claim, Note]]) -> list[Fact]:
    if not hit:
        return []
    words = text(
        "Pending orders that would now fail validation: {count}. {first}",
        count=len(hit), first=_first(state, *hit[0]),
    )  # fmt: skip
    return _told(participant, hit, "warning", Note("orders_would_fail", words, hit[0][1].rule))


def _first(state: State, claim: Claim, cause: Note) -> Text:
    return text(
        "The first is for {entity} in {market} {day}, MTU {mtu}: {cause}",
        entity=state.entities[claim.entity].name, market=claim.market, day=claim.day,
        mtu=mtu_of(min(claim.power), claim.minutes), cause=cause.text,
    )  # fmt: skip


def _told(
    participant: str, hit: Sequence[tuple[Claim, Note]], level: str, note: Note
) -> list[Fact]:
    return [facts.NoticeSent(hit[0][0].day, audiences.of_participant(participant), level, note)]
