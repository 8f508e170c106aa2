"""The first facts of a new exchange, real or for practice."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from emporion_exchange.core import facts
from emporion_exchange.core.class_facts import ClassSet
from emporion_exchange.core.facts import Fact, Stamp
from emporion_exchange.core.state import State
from emporion_exchange.core.timeline import listing_time
from emporion_exchange.practice.scenario import parse_scenario, read_scenario
from emporion_exchange.real_days import only_day, read_real_day, real_market_facts
from emporion_exchange.registry_file import OPERATOR, read_registry
from emporion_exchange.runtime.worlds import world_of
from emporion_exchange.storage.folder import Folder
from emporion_shared.delivery import DayTime, day_of
from emporion_shared.profiles import parse_profile
from emporion_shared.refusals import BadInput
from emporion_shared.registry import Registry
from emporion_shared.settings_files import read_source

FURTHEST_START = 30  # days from the delivery day


@dataclass(frozen=True, slots=True)
class Charter:
    """All that a new exchange needs, read and checked before anything is written."""

    facts: list[Fact]
    users: list[str]
    begins: datetime
    at: datetime | None = None  # where a practice clock then goes

    @property
    def for_class(self) -> bool:
        return any(isinstance(fact, ClassSet) for fact in self.facts)


def practice_charter(
    scenario: str,
    profile: str | None,
    day: date | None,
    seed: int,
    at: DayTime | None,
    robots: bool,
    simulated: bool = False,
    for_class: bool = False,
    workbooks: Path | None = None,
) -> Charter:
    """With `workbooks`, the folder of a real day, that day decides the profile."""
    scenario_source = read_scenario(scenario)
    story = parse_scenario(scenario_source, scenario)
    if workbooks and profile:
        raise BadInput("--profile cannot go with --real-day: the day decides the profile")
    if workbooks and story.events:
        raise BadInput(f"{scenario}: its events belong to an invented day, and not to a real one")
    day = day or (only_day(workbooks) if workbooks else None)
    profile, day, at = profile or story.profile, day or story.day, at or story.at
    if abs(at.days) > FURTHEST_START:
        raise BadInput(f"--at: {at} is more than {FURTHEST_START} days from the delivery day")
    real_day, profile_source = (
        read_real_day(workbooks, day) if workbooks else (None, read_source("profile", profile))
    )
    zones = tuple(parse_profile(profile_source, profile).zones)
    begun = facts.PracticeBegun(
        scenario_source, seed, day, robots, at.on(day), simulated, real_day=real_day
    )
    world = world_of(begun, zones)
    world = world.played_by(frozenset()) if for_class else world
    registry = world.registry()
    limits = (facts.LimitSet(key, "clearing_house", v) for key, v in world.limits(robots).items())
    first = [*_first_facts(day, profile_source, registry), *limits, begun, facts.ClockSet(0)]
    first += real_market_facts() if real_day else []
    first += [ClassSet()] * for_class
    users = [user.name for user in registry.users]
    return Charter(first, users, min(at.on(day), listing_time(profile_source, day)), at.on(day))


def real_charter(profile: str, registry_files: Sequence[Path]) -> Charter:
    """It starts with the first day whose gate has not closed."""
    source = read_source("profile", profile)
    rules = parse_profile(source, profile)
    now = datetime.now(UTC)
    day = day_of(now)
    while any(gates.closes <= now for _, gates in rules.schedule(day)):
        day += timedelta(days=1)
    first, state = _first_facts(day, source, Registry(users=(OPERATOR,))), State()
    for fact in first:
        state.apply(fact, Stamp(now))
    imported = read_registry(state, registry_files)
    users = dict.fromkeys([OPERATOR.name, *(user.name for user in imported.answer.users)])
    return Charter([*first, *imported.facts], list(users), now)


def found(folder: Folder, charter: Charter) -> dict[str, str]:
    """Gives each user's password, which is not kept anywhere."""
    if folder.journal.last_number:
        raise BadInput(f"{folder.path} already holds an exchange")
    passwords = folder.credentials.issue_passwords(charter.users, "first")
    folder.journal.append(0, [(fact, Stamp(charter.begins)) for fact in charter.facts])
    return passwords


def _first_facts(first_day: date, profile_source: str, registry: Registry) -> list[Fact]:
    return [
        facts.ExchangeFounded(secrets.token_hex(8), first_day),
        facts.ProfileSet(profile_source),
        facts.Registered(registry),
    ]
