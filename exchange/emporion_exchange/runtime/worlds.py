"""The practice world that a state is set in."""

from datetime import date
from functools import lru_cache

from emporion_exchange.core.facts import PracticeBegun
from emporion_exchange.core.state import State
from emporion_exchange.practice.real_forecast import expected_prices
from emporion_exchange.practice.real_world import RealWorld
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.practice.world import World


def world_in(state: State, day: date | None = None) -> World:
    """With robots in every company that no person plays, and the events that have happened.

    A class plays its own day alone, so on any other `day` robots play everyone.
    """
    assert state.practice
    world = world_of(state.practice, tuple(state.profile.zones))
    if room := state.classroom:
        world = _played_by(world, room.companies if day in (None, state.first_day) else frozenset())
    return world.after(tuple(each.event for each in state.events)) if state.events else world


@lru_cache(maxsize=2)
def world_of(practice: PracticeBegun, zones: tuple[str, ...]) -> World:
    scenario, seed = parse_scenario(practice.scenario), practice.seed
    if real := practice.real_day:
        forecast = expected_prices(real.curves, real.mtu_minutes, seed)
        world: World = RealWorld(scenario, seed, zones, forecast)
    else:
        world = World(scenario, seed, zones)
    return world.played_by(frozenset()) if practice.simulated else world


@lru_cache(maxsize=2)
def _played_by(world: World, people: frozenset[str]) -> World:
    return world.played_by(people)


def playable_in(state: State) -> list[str]:
    """The scenario's own seats come first, and then the home zone's other companies."""
    companies = [each for each in world_in(state).playable if state.participants[each.id].active]
    return [each.id for each in sorted(companies, key=lambda c: (not c.seat, bool(c.zone)))]
