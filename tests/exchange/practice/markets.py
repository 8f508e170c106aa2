"""Practice worlds and their auction books, for tests and benchmarks."""

from dataclasses import replace
from itertools import count

from emporion_exchange.auction.book import Book, Entry, Link
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.practice.world import World
from emporion_shared.orders import Block, Curve
from emporion_shared.profiles import parse_profile
from emporion_shared.settings_files import read_source

NORMAL = read_source("scenario", "normal")
SEATS = {
    "supplier": "ALKYON",
    "producer": "KERAVNOS",
    "renewables": "MELTEMI",
    "importer": "PORTHMOS",
}


def profile_named(name):
    return parse_profile(read_source("profile", name))


def world_of(profile="rulebook", seed=1, source=NORMAL):
    return World(parse_scenario(source), seed, tuple(profile_named(profile).zones))


def rules_of(day, profile="rulebook", **changes):
    return replace(profile_named(profile).schedule(day)[0][0], **changes)


def edited(old, new, source=NORMAL):
    assert old in source
    return source.replace(old, new, 1)


def starting_bids(world, rules):
    return [bid for seat in SEATS.values() for bid in world.briefing(seat, rules).starting_bid]


def book_of(world, rules, more_bids=()):
    """The robots' bids and then `more_bids`. Robots' block names are unique across companies."""
    registry = world.registry(robots=True)
    zones = {entity.id: entity.zone for entity in registry.entities}
    bids = [*(bid for bids in world.robot_bids(rules).values() for bid in bids), *more_bids]
    entries = [
        Entry(getattr(bid.terms, "name", f"c{number}"), number, zones[bid.entity], bid.terms)
        for number, bid in zip(count(1), bids)
    ]
    return Book(
        rules,
        tuple(dict.fromkeys(zones.values())),
        tuple(
            Link(border.source, border.sink, dict.fromkeys(rules.mtus, border.capacity))
            for border in registry.borders
        ),
        tuple(entry for entry in entries if isinstance(entry.terms, Curve)),
        tuple(entry for entry in entries if isinstance(entry.terms, Block)),
    )
