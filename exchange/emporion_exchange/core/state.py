"""All that the exchange holds in memory: the registry, and the days that have not ended."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.accounts import Accounts
from emporion_exchange.core.class_facts import ClassFact, ClassSet
from emporion_exchange.core.classroom import Classroom
from emporion_exchange.core.console_facts import OversightFact
from emporion_exchange.core.day import Day
from emporion_exchange.core.event_facts import EventSprung
from emporion_exchange.core.facts import DayFact, Fact, Stamp
from emporion_exchange.core.ids import day_in
from emporion_exchange.core.inputs import Inputs, Key, Values
from emporion_exchange.core.ledger_facts import AccountFact
from emporion_exchange.core.oversight import Oversight
from emporion_exchange.core.records import AnyOrder
from emporion_shared.own_limits import OwnLimits
from emporion_shared.profiles import Profile, changed_profile, parse_profile
from emporion_shared.registry import Entity, Participant, Registry, User
from emporion_shared.units import Money


class State:
    def __init__(self) -> None:
        self.id = ""
        self.profile_source = ""
        self.participants: dict[str, Participant] = {}
        self.participant_numbers: dict[str, int] = {}
        self.entities: dict[str, Entity] = {}
        self.entities_by_eic: dict[str, Entity] = {}
        self.users: dict[str, User] = {}
        self.history: list[tuple[facts.StandingChanged, Stamp]] = []
        self.limits: dict[str, dict[str, Money]] = {}  # by participant, and by who set it
        self.reference_values: dict[Key, Values] = {}
        self.missed_offers: dict[str, list[date]] = {}
        self.coming_inputs: dict[date, Inputs] = {}  # of days that are not listed yet
        self._entities_of: dict[str, list[Entity]] = {}
        self.own_limits: dict[str, OwnLimits] = {}
        self.oversight = Oversight()
        self.accounts = Accounts()
        self.days: dict[date, Day] = {}
        self.first_day = self.next_day = date.max  # the next to be listed
        self.practice: facts.PracticeBegun | None = None
        self.classroom: Classroom | None = None
        self.events: tuple[EventSprung, ...] = ()  # of a practice market, so far
        self.speed = 1.0
        self.latest: datetime | None = None  # the market time of the last fact

    @property
    def profile(self) -> Profile:
        return parse_profile(self.profile_source)

    @property
    def hindsight(self) -> bool:
        """Whether players may learn what they could not have known: in a class, at the debrief."""
        return self.classroom.settings.debriefing if self.classroom else self.practice is not None

    @property
    def real_day(self) -> facts.RealDay | None:
        return self.practice.real_day if self.practice else None

    def profile_on(self, day: date) -> Profile:
        return (
            self.days[day].profile
            if day in self.days
            else changed_profile(self.profile_source, self.oversight.changes_on(day))
        )

    def listing(self, day: date) -> facts.DayListed:
        profile = self.profile_on(day)
        return facts.DayListed(
            day,
            self.profile_source,
            profile.settlement.payments_out.on(day),
            profile.nominations.on(day),
            self.oversight.changes_on(day),
        )

    def planned(self, day: date) -> Day:
        """The day; or, if it is not listed yet, a sketch of it with what has been sent ahead."""
        return self.days.get(day) or Day(self.listing(day), self.coming_inputs.get(day) or Inputs())

    def entities_of(self, participant: str | None) -> list[Entity]:
        """Those in service."""
        return self._entities_of.get(participant or "", [])

    def financial_limit(self, participant: str) -> Money | None:
        limits = self.limits.get(participant, {})
        return min(limits.values()) if "clearing_house" in limits else None

    def live_orders(self, participant: str) -> int:
        return sum(day.holdings[participant].live_orders for day in self.days.values())

    def order(self, order_id: str) -> AnyOrder | None:
        day = self.day_in(order_id)
        return day.order(order_id) if day else None

    def day_in(self, identifier: str) -> Day | None:
        day = day_in(identifier)
        return self.days.get(day) if day else None

    def name_used(self, participant: str, client_id: str) -> facts.NameUsed | None:
        for day in self.days.values():
            if used := day.holdings[participant].names.get(client_id):
                return used
        return None

    def money_used(self, participant: str) -> Money:
        open_days = sum(day.holdings[participant].exposure.money for day in self.days.values())
        return open_days + self.accounts.owed[participant]

    def apply(self, fact: Fact, stamp: Stamp) -> None:
        self.latest = stamp.market_time
        match fact:
            case facts.DayListed():
                self.days[fact.day] = Day(fact, self.coming_inputs.pop(fact.day, Inputs()))
                self.next_day = fact.day + timedelta(days=1)
            case facts.SeriesSet() if fact.day not in self.days:
                self.coming_inputs.setdefault(fact.day, Inputs()).set(fact.key, fact.values, False)
            case DayFact():
                self.days[fact.day].apply(fact, stamp)
            case facts.DayEnded():
                self.days.pop(fact.ended, None)
                self.coming_inputs.pop(fact.ended, None)  # if a start passed over its listing
                self.next_day = max(self.next_day, fact.ended + timedelta(days=1))
            case OversightFact():
                self.oversight.apply(fact, stamp)
            case AccountFact():
                self.accounts.apply(fact, stamp)
            case ClassFact():
                self.classroom = self.classroom or Classroom(ClassSet())
                self.classroom.apply(fact, stamp)
            case EventSprung():
                self.events += (fact,)
            case facts.ClockSet():
                self.speed = fact.speed
            case facts.Registered():
                self._register(fact.registry)
            case facts.StandingChanged():
                changed = replace(self.participants[fact.participant], status=fact.status)
                self.participants[fact.participant] = changed
                self.history.append((fact, stamp))
            case facts.LimitSet() if fact.limit is None:
                self.limits.get(fact.participant, {}).pop(fact.by, None)
            case facts.LimitSet() if fact.limit is not None:
                self.limits.setdefault(fact.participant, {})[fact.by] = fact.limit
            case facts.ReferenceValuesSet():
                self.reference_values[fact.key] = fact.values
            case facts.OfferMissed():
                self.missed_offers.setdefault(fact.participant, []).append(fact.missed)
            case facts.OwnLimitsSet():
                self.own_limits[fact.participant] = fact.limits
            case facts.ProfileSet():
                self.profile_source = fact.source
            case facts.PracticeBegun():
                self.practice = fact
            case facts.ExchangeFounded():
                self.id = fact.id
                self.first_day = self.next_day = fact.first_day
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")

    def _register(self, registry: Registry) -> None:
        self.participants |= {participant.id: participant for participant in registry.participants}
        self.participant_numbers = {key: n for n, key in enumerate(self.participants, 1)}
        self.entities |= {entity.id: entity for entity in registry.entities}
        self.entities_by_eic = {e.eic: e for e in self.entities.values() if e.in_service}
        self.users |= {user.name: user for user in registry.users}
        self._entities_of = {}
        for entity in self.entities.values():
            if entity.in_service:
                self._entities_of.setdefault(entity.participant, []).append(entity)
