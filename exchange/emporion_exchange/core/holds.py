"""The gates of one day that an outage has held, and the refusal of what is sent to them."""

from dataclasses import dataclass, field
from datetime import date, datetime

from emporion_exchange.core.outage_facts import GateLetClose, GatesHeld
from emporion_shared.console import FORWARD_GATES
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.refusals import Conflict


@dataclass(slots=True)
class Holds:
    gates: dict[str, datetime] = field(default_factory=dict)  # in their order; until when
    excused: set[str] = field(default_factory=set)

    @property
    def first(self) -> str | None:
        """The others follow from it, so it is decided first."""
        return next(iter(self.gates), None)

    def keep_from_closing(self, market: str) -> bool:
        """The orders that nominations make must be in the book before it closes."""
        return market in self.gates or self.first in FORWARD_GATES

    def apply(self, fact: GatesHeld | GateLetClose) -> None:
        if isinstance(fact, GatesHeld):
            self.gates = dict.fromkeys(fact.gates, fact.until)
            return
        self.end(fact.gate)
        if fact.excused:
            self.excused.add(fact.gate)

    def end(self, gate: str) -> None:
        self.gates.pop(gate, None)

    def refuse_if_held(self, day: date, *gates: str) -> None:
        """For what comes after its gate's time."""
        for gate in self.gates.keys() & gates:
            words = text(
                "This gate for {day} is held after an outage, and takes nothing for now. By {time} "
                "it is extended or closed, and everyone is told",
                day=day, time=moment_text(self.gates[gate]),
            )  # fmt: skip
            raise Conflict("gate_held", words, "2.3.1(1)")
