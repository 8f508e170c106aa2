"""Who sits where in a class, and what the instructor has switched on."""

from dataclasses import dataclass, field
from datetime import datetime

from emporion_exchange.core import class_facts as facts
from emporion_exchange.core.facts import Stamp


@dataclass(slots=True)
class Trainee:
    user: str
    name: str
    company: str
    since: datetime  # in this company
    ready_for: datetime | None = None  # a gate


@dataclass(slots=True)
class Classroom:
    settings: facts.ClassSet
    trainees: dict[str, Trainee] = field(default_factory=dict)  # by user
    stopped_before: set[datetime] = field(default_factory=set)
    branch: int = 1

    @property
    def companies(self) -> frozenset[str]:
        """Those that people play."""
        return frozenset(each.company for each in self.trainees.values())

    def apply(self, fact: facts.ClassFact, stamp: Stamp) -> None:
        match fact:
            case facts.ClassSet():
                self.settings = fact
            case facts.Seated() if fact.company:
                trainee = Trainee(fact.user, fact.name, fact.company, stamp.market_time)
                self.trainees[fact.user] = trainee
            case facts.Seated():
                del self.trainees[fact.user]
            case facts.Readied():
                self.trainees[fact.user].ready_for = fact.gate
            case facts.StoppedBefore():
                self.stopped_before.add(fact.gate)
            case facts.Branched():
                self.branch = fact.branch
            case facts.MomentSaved():
                pass  # it is looked up in the journal
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")
