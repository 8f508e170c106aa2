"""The facts of a class in a practice market. They are stored, as those of `facts.py` are."""

from dataclasses import dataclass
from datetime import datetime

from emporion_exchange.core.facts import Fact


@dataclass(frozen=True)
class ClassFact(Fact):
    pass


@dataclass(frozen=True)
class ClassSet(ClassFact, stored_as="class_set"):
    """The first one makes the market a class."""

    admitting: bool = True
    stops_before_gates: bool = True
    debriefing: bool = False


@dataclass(frozen=True)
class Seated(ClassFact, stored_as="seated"):
    user: str
    name: str
    company: str | None  # None takes the trainee out of the class


@dataclass(frozen=True)
class Readied(ClassFact, stored_as="readied"):
    user: str
    gate: datetime | None  # None takes it back


@dataclass(frozen=True)
class StoppedBefore(ClassFact, stored_as="stopped_before"):
    gate: datetime


@dataclass(frozen=True)
class MomentSaved(ClassFact, stored_as="moment_saved"):
    name: str  # empty for the start of the class


@dataclass(frozen=True)
class Branched(ClassFact, stored_as="branched"):
    """The facts before it are a copy of those of another folder."""

    branch: int
