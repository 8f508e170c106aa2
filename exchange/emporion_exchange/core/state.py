"""All that the exchange holds in memory: the registry, and the days that have not ended."""

from datetime import date, datetime, timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import DayFact, Fact, Stamp
from emporion_exchange.core.ids import day_in
from emporion_exchange.core.records import AnyOrder
from emporion_shared.own_limits import OwnLimits
from emporion_shared.profiles import Profile, parse_profile
from emporion_shared.registry import Border, Entity, Participant, Registry, User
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
        self.borders: dict[tuple[str, str], Border] = {}
        self.own_limits: dict[str, OwnLimits] = {}
        self.days: dict[date, Day] = {}
        self.first_day = self.next_day = date.max  # the next to be listed
        self.practice: facts.PracticeBegun | None = None
        self.speed = 1.0
        self.latest: datetime | None = None  # the market time of the last fact

    @property
    def profile(self) -> Profile:
        return parse_profile(self.profile_source)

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
        return sum(day.holdings[participant].exposure.money for day in self.days.values())

    def apply(self, fact: Fact, stamp: Stamp) -> None:
        self.latest = stamp.market_time
        match fact:
            case facts.DayListed():
                self.days[fact.day] = Day(fact)
                self.next_day = fact.day + timedelta(days=1)
            case DayFact():
                self.days[fact.day].apply(fact, stamp)
            case facts.DayEnded():
                self.days.pop(fact.ended, None)
                self.next_day = max(self.next_day, fact.ended + timedelta(days=1))
            case facts.ClockSet():
                self.speed = fact.speed
            case facts.Registered():
                self._register(fact.registry)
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
        self.entities_by_eic = {entity.eic: entity for entity in self.entities.values()}
        self.users |= {user.name: user for user in registry.users}
        self.borders |= {(border.source, border.sink): border for border in registry.borders}
