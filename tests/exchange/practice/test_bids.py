"""Robots and starting bids must pass the validation that people pass."""

import os
import subprocess
import sys
from collections import Counter, defaultdict
from datetime import date

import pytest

from emporion_shared.order_checks import check_terms
from emporion_shared.orders import Block, Curve, Side
from emporion_shared.participation import usual_sides
from emporion_shared.valuation import valuation
from tests.exchange.practice.markets import (
    NORMAL,
    SEATS,
    edited,
    profile_named,
    rules_of,
    world_of,
)

JUNE, SHORT_DAY, LONG_DAY = date(2026, 6, 10), date(2026, 3, 29), date(2026, 10, 25)
HOT_DAY = date(2026, 7, 15)
REFERENCE_VALUE = profile_named("rulebook").reference_value


def total_valuation(bids, rules):
    return sum(valuation(bid.terms, rules.mtu_minutes, REFERENCE_VALUE) for bid in bids)


def assert_valid(bids, participant, registry, rules):
    entities = {e.id: e for e in registry.entities if e.participant == participant.id}
    blocks, offered, groups = {}, Counter(), defaultdict(Counter)
    for bid in bids:
        terms, entity = bid.terms, entities[bid.entity]
        check_terms(terms, rules)
        assert terms.side in usual_sides(entity.kind)
        sizes = Counter({(entity.id, terms.side, m): q for m, q in terms.quantities.items()})
        if isinstance(terms, Curve):
            assert terms.priority in (None, entity.priority)
            assert all(first % 10 == last % 10 == 0 for _, first, last in terms.segments)
        else:
            assert terms.name not in blocks
            assert terms.parent is None or blocks[terms.parent] == (entity, terms.side)
            blocks[terms.name] = (entity, terms.side)
        if group := getattr(terms, "exclusive_group", None):
            groups[group] |= sizes
        else:
            offered.update(sizes)
    for (entity_id, _, _), size in sum(groups.values(), offered).items():
        assert size <= (entities[entity_id].capacity or size)
    assert 3 * total_valuation(bids, rules) <= participant.financial_limit


def assert_all_valid(world, rules):
    registry, robots = world.registry(robots=True), world.robot_bids(rules)
    assert not robots.keys() & SEATS.values()
    for party in registry.participants:
        assert_valid(robots.get(party.id, []), party, registry, rules)
        assert_valid(world.briefing(party.id, rules).starting_bid, party, registry, rules)


@pytest.mark.parametrize("month", range(1, 13))
def test_bids_are_valid_all_year(month):
    assert_all_valid(world_of(seed=month), rules_of(date(2026, month, 15)))


@pytest.mark.parametrize(
    ("profile", "day", "changes"),
    [
        ("rulebook", SHORT_DAY, {}),
        ("rulebook", date(2028, 12, 31), {}),
        ("decoupled", HOT_DAY, {}),
        ("today", LONG_DAY, {}),
        ("today", SHORT_DAY, {"mtu_minutes": 30, "first_mtu": 23}),
        ("rulebook", JUNE, {"mtu_minutes": 30, "order_types": ("curve",)}),
        ("rulebook", JUNE, {"order_types": ("curve", "block")}),
        ("rulebook", JUNE, {"order_types": ("block",)}),
        ("rulebook", JUNE, {"min_price": 0, "max_price": 90_000, "max_segments": 1}),
        ("rulebook", JUNE, {"min_price": -9_999_000, "max_price": 9_999_000, "max_segments": 2}),
    ],
)
def test_bids_honour_the_rules(profile, day, changes):
    assert_all_valid(world_of(profile), rules_of(day, profile, **changes))


@pytest.mark.parametrize("factor", ["0.1", "3"])
def test_bids_are_valid_in_extreme_weather(factor):
    source = NORMAL
    for key in ("demand", "sun", "wind", "water"):
        source = edited(f"{key} = 1.0", f"{key} = {factor}", source)
    assert_all_valid(world_of(source=source), rules_of(HOT_DAY))


def test_a_seat_can_send_its_starting_bid_without_robots():
    world, rules = world_of(), rules_of(HOT_DAY)
    for company in SEATS.values():
        assert total_valuation(world.briefing(company, rules).starting_bid, rules) < 5_000_000_00


def robot_terms(profile, day):
    bids = world_of(profile).robot_bids(rules_of(day, profile))
    return [bid.terms for own in bids.values() for bid in own]


def test_robots_use_every_kind_of_order():
    terms = robot_terms("today", JUNE)
    curves = [curve for curve in terms if isinstance(curve, Curve)]
    blocks = [block for block in terms if isinstance(block, Block)]
    assert {curve.span for curve in curves} == {1, 4}
    assert {first == last for curve in curves for _, first, last in curve.segments} == {True, False}
    assert {c.priority for c in curves} == {None, "res_fit", "chp", "mandatory_hydro", "losses"}
    assert any(block.parent for block in blocks)
    assert any(block.exclusive_group for block in blocks)
    assert len({block.min_ratio for block in blocks}) > 1


@pytest.mark.parametrize(("profile", "most"), [("rulebook", 2000), ("today", 6000)])
def test_a_moderate_book_covers_the_longest_day(profile, most):
    terms = robot_terms(profile, LONG_DAY)
    assert len(terms) <= most
    for side in Side:
        covered = {mtu for order in terms if order.side is side for mtu in order.quantities}
        assert covered == set(rules_of(LONG_DAY, profile).mtus)


def test_the_seed_and_the_day_alone_decide_the_bids():
    used, rules = world_of(seed=7), rules_of(JUNE)
    used.robot_bids(rules_of(HOT_DAY))
    assert used.robot_bids(rules) == world_of(seed=7).robot_bids(rules)
    assert used.robot_bids(rules) != world_of(seed=8).robot_bids(rules)


def test_bids_do_not_depend_on_hash_order(pytestconfig):
    program = (
        "import datetime; from tests.exchange.practice.markets import *;"
        "world = world_of(); rules = rules_of(datetime.date(2026, 6, 10));"
        "print(ascii((world.registry(True), world.robot_bids(rules))))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program],
            cwd=pytestconfig.rootpath,
            env={**os.environ, "PYTHONHASHSEED": hash_seed},
        )
        for hash_seed in "12"
    )
    assert first == second
