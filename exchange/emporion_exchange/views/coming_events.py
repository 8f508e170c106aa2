"""What a scenario still has in store, for the instructor alone."""

from collections.abc import Iterator, Sequence

from emporion_exchange.core.state import State
from emporion_exchange.practice import script
from emporion_shared.console import ACTIONS
from emporion_shared.language import Text, joined, text
from emporion_shared.messages.classroom import Moment


def coming_events(state: State, events: Sequence[script.Scripted]) -> Iterator[Moment]:
    day = state.days.get(state.first_day)
    for number, event in enumerate(events, 1):
        if day and (name := f"event {number}") not in day.robot_turns:
            yield Moment(id=name, time=event.at.on(day.date), what=_words(state, event))


def _words(state: State, event: script.Scripted) -> Text:
    if isinstance(event, script.CouplingFailure):
        return joined([text("The coupling fails"), *event.zones])
    title = ACTIONS[event.ACTION].title if isinstance(event, script.Sprung) else text("Lost line")
    key = getattr(event, "unit", None) or getattr(event, "participant", "")
    hit = state.entities.get(key) or state.participants.get(key)
    return joined([title, *filter(None, [hit.name if hit else getattr(event, "border", None)])])
