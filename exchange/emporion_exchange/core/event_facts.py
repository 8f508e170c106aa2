"""The fact of an event in a practice market. It is stored, as those of `facts.py` are."""

from dataclasses import dataclass

from emporion_exchange.core.facts import Fact
from emporion_shared.practice_events import Event


@dataclass(frozen=True)
class EventSprung(Fact, stored_as="event_sprung"):
    """What it does to capacities and limits is in the facts beside it."""

    event: Event
    cells: dict[str, str]  # of its action, to spring it again in another market
    scripted: bool  # by the scenario, and not by a person

    @property
    def action(self) -> str:
        return f"spring-{self.event.kind}"
