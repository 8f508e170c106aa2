"""Practice worlds and their auction books, for tests and benchmarks."""

import re
from functools import lru_cache, partial
from itertools import count

from emporion_exchange.auction.book import Book, Entry, Link
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.practice.world import World
from emporion_shared.orders import Bid, Block, Curve
from emporion_shared.profiles import parse_profile
from emporion_shared.settings_files import read_source
from tests.exchange.practice.morning import Morning

NORMAL = read_source("scenario", "normal")
SEATS = {
    "supplier": "ALKYON",
    "producer": "KERAVNOS",
    "renewables": "MELTEMI",
    "importer": "PORTHMOS",
}


def profile_named(name):
    return parse_profile(read_source("profile", name))


class Practice(World):
    """`morning(day)` is shared by its callers, who must leave it as it is."""

    def __init__(self, source, seed, profile_source):
        super().__init__(parse_scenario(source), seed, tuple(parse_profile(profile_source).zones))
        self.new_morning = partial(Morning, self, profile_source)
        self.morning = lru_cache(maxsize=4)(self.new_morning)


def world_of(profile="rulebook", seed=1, source=NORMAL, **day_ahead):
    """`day_ahead` has keys of the profile's first auction, with their new values as TOML."""
    profile_source = read_source("profile", profile)
    for key, value in day_ahead.items():
        profile_source = re.sub(f"(?m)^{key} = .*", f"{key} = {value}", profile_source, count=1)
    return Practice(source, seed, profile_source)


def rules_of(day, profile="rulebook"):
    return profile_named(profile).schedule(day)[0][0]


def edited(old, new, source=NORMAL):
    assert old in source
    return source.replace(old, new, 1)


def starting_bids(world, rules):
    morning = world.morning(rules.day)
    return [bid for seat in SEATS.values() for bid in morning.briefing(seat).starting_bid]


def day_ahead_bids(morning):
    """The priority orders, and then the robots' own."""
    first = [Bid(placed.entity, placed.terms) for placed in morning.priority_orders()]
    return first + [bid for bids in morning.robot_bids().values() for bid in bids]


def book_of(world, rules, more_bids=()):
    """With `more_bids` last. Robots' block names are unique across companies."""
    morning = world.morning(rules.day)
    zones = {entity.id: entity.zone for entity in morning.state.entities.values()}
    bids = [*day_ahead_bids(morning), *more_bids]
    entries = [
        Entry(getattr(bid.terms, "name", f"c{number}"), number, zones[bid.entity], bid.terms)
        for number, bid in zip(count(1), bids)
    ]
    return Book(
        rules,
        tuple(dict.fromkeys(zones.values())),
        tuple(
            Link(*ends, dict.fromkeys(rules.mtus, capacity))
            for ends, capacity in morning.borders().items()
        ),
        tuple(entry for entry in entries if isinstance(entry.terms, Curve)),
        tuple(entry for entry in entries if isinstance(entry.terms, Block)),
    )
