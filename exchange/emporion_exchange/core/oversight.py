"""What the operator has put in force: across days, and on one day."""

from dataclasses import dataclass, field
from datetime import date, datetime

from emporion_exchange.core import console_facts as facts
from emporion_exchange.core.facts import Stamp
from emporion_exchange.core.outage_facts import GuardSet


@dataclass(slots=True)
class Measure:
    taken: facts.MeasureTaken
    time: datetime
    ended: facts.MeasureLifted | None = None

    @property
    def lasts(self) -> bool:
        """A reprimand, a penalty or a termination is given once."""
        return bool(self.taken.markets or self.taken.user)

    @property
    def in_force(self) -> bool:
        return self.lasts and self.ended is None

    def holds_on(self, day: date) -> bool:
        """While one against a participant is in force, it covers every delivery day."""
        taken = self.taken
        within = (taken.first_day or day) <= day <= (taken.last_day or day)
        return self.in_force and (within or taken.participant is not None)


@dataclass(slots=True)
class Visit:
    began: facts.VisitBegan
    time: datetime
    ended: facts.VisitEnded | None = None


class Oversight:
    def __init__(self) -> None:
        self.suspended: str | None = None  # the reason
        self.measures: dict[str, Measure] = {}
        self.changes: dict[str, facts.ChangeScheduled] = {}
        self.change_count = 0
        self.access_points: dict[str, Visit | None] = {}  # with who is there
        self.visits: list[Visit] = []
        self.guarded: set[str] = set()  # users who have asked for deactivation on disconnect

    def changes_on(self, day: date) -> dict[str, str]:
        """Of two for one key, the later decision wins."""
        due = (c for c in self.changes.values() if c.first_day <= day <= (c.last_day or day))
        return {key: value for change in due for key, value in change.values.items()}

    def suspends(self, user: str) -> bool:
        return any(m.taken.user == user and m.in_force for m in self.measures.values())

    def apply(self, fact: facts.OversightFact, stamp: Stamp) -> None:
        match fact:
            case facts.TradingSuspended():
                self.suspended = fact.reason
            case facts.MeasureTaken():
                self.measures[fact.id] = Measure(fact, stamp.market_time)
            case facts.MeasureLifted():
                self.measures[fact.id].ended = fact
            case facts.ChangeScheduled():
                self.changes[fact.id] = fact
                self.change_count += 1
            case facts.ChangeWithdrawn():
                del self.changes[fact.id]
            case facts.AccessPointSet() if fact.exists:
                self.access_points[fact.name] = None
            case facts.AccessPointSet():
                del self.access_points[fact.name]
            case facts.VisitBegan():
                self.visits.append(visit := Visit(fact, stamp.market_time))
                self.access_points[fact.access_point] = visit
            case facts.VisitEnded():
                if present := self.access_points[fact.access_point]:
                    present.ended = fact
                self.access_points[fact.access_point] = None
            case GuardSet():
                (self.guarded.add if fact.on else self.guarded.discard)(fact.user)
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")


@dataclass(slots=True)
class Conduct:
    """One day's fallback (4.6), and what was done on it."""

    declared: tuple[facts.FallbackDeclared, Stamp] | None = None
    restored: tuple[facts.FallbackEnded, Stamp] | None = None
    decoupled: tuple[str, ...] = ()
    decouplings: int = 0
    shadow_auctions: dict[str, facts.ShadowAuctionRun] = field(default_factory=dict)
    acts: list[tuple[facts.Acted, Stamp]] = field(default_factory=list)
    reviews: dict[str, facts.AlertReviewed] = field(default_factory=dict)

    @property
    def in_fallback(self) -> bool:
        return self.declared is not None and self.restored is None

    def apply(self, fact: facts.ConductFact, stamp: Stamp) -> None:
        match fact:
            case facts.Acted():
                self.acts.append((fact, stamp))
            case facts.FallbackDeclared():  # a relapse belongs to the same incident
                self.declared, self.restored = self.declared or (fact, stamp), None
            case facts.FallbackEnded():
                self.restored = fact, stamp
            case facts.Decoupled():
                self.decoupled += fact.zones
                self.decouplings += 1
            case facts.ShadowAuctionRun():
                self.shadow_auctions[fact.zone] = fact
            case facts.AlertReviewed():
                self.reviews[fact.id] = fact
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")
