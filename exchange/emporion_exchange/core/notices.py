"""Refusals are kept as notices to the participant, with their justification (4.2.5(2))."""

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.state import State
from emporion_shared.language import text
from emporion_shared.refusals import Refusal


def note_refusal(
    state: State, caller: Caller, refusal: Refusal, also: str | None = None
) -> Decision[None]:
    """`also` is a participant on whose behalf the caller was acting."""
    if not state.days:
        return Decision([], None)
    words = text("Refused for {user}: {cause}", user=caller.user, cause=refusal.text)
    note = Note(refusal.code, words, refusal.rule)
    told = [caller.audience, *([audiences.of_participant(also)] if also else [])]
    return Decision([facts.NoticeSent(max(state.days), to, "refusal", note) for to in told], None)
