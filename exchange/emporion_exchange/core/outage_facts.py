"""The facts of an outage: the gates that it holds, and what must be known when it is over."""

from dataclasses import dataclass
from datetime import datetime

from emporion_exchange.core.console_facts import OversightFact
from emporion_exchange.core.facts import DayFact


@dataclass(frozen=True)
class GatesHeld(DayFact, stored_as="gates_held"):
    """Each is a nomination gate's name, or a market. A hold ends when its gate is moved."""

    gates: tuple[str, ...]
    until: datetime  # when the exchange decides, if the operator has not


@dataclass(frozen=True)
class GateLetClose(DayFact, stored_as="gate_let_close"):
    """As it stood when the exchange went down."""

    gate: str
    excused: bool = False  # from the charges for what was not nominated or offered by then


@dataclass(frozen=True)
class StillRunning(DayFact, stored_as="still_running"):
    """Only its time counts."""


@dataclass(frozen=True)
class GuardSet(OversightFact, stored_as="guard_set"):
    """Whether the user's continuous orders are to be deactivated when the connection is lost."""

    user: str
    on: bool
