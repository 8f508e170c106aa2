"""Robots and starting bids must pass the validation that people pass."""

import os
import subprocess
import sys
from datetime import date

import pytest

from emporion_shared.orders import Block, Curve, Side
from emporion_shared.participation import PRIORITY_SENDERS
from tests.exchange.practice.markets import (
    NORMAL,
    SEATS,
    day_ahead_bids,
    edited,
    rules_of,
    world_of,
)

JUNE, SHORT_DAY, LONG_DAY = date(2026, 6, 10), date(2026, 3, 29), date(2026, 10, 25)
HOT_DAY = date(2026, 7, 15)


def assert_all_valid(world, day, robots=True, charged=()):
    morning = world.new_morning(day, robots)
    bids = morning.robot_bids() if robots else {}
    assert not bids.keys() & SEATS.values()
    bids |= {company: morning.briefing(company).starting_bid for company in SEATS.values()}
    for company, own in bids.items():
        if own:
            morning.submit(company, own)
        assert set(morning.looming_charges(company)) <= set(charged), company
        days_at_once = 3 if robots else 1
        assert days_at_once * morning.state.money_used(company) <= world.limits(robots)[company]
    assert {(order.status, order.note) for order in morning.day.orders.values()} == {
        ("valid", None)
    }


@pytest.mark.parametrize("month", [1, 4, 7, 11])
def test_bids_are_neither_refused_nor_charged_all_year(month):
    assert_all_valid(world_of(seed=month), date(2026, month, 15))


@pytest.mark.parametrize(
    ("profile", "day", "changes"),
    [
        ("rulebook", SHORT_DAY, {}),
        ("rulebook", date(2028, 12, 31), {}),
        ("decoupled", HOT_DAY, {}),
        ("today", LONG_DAY, {}),
        ("rulebook", SHORT_DAY, {"mtu_minutes": 30, "order_types": ["curve"]}),
        ("rulebook", JUNE, {"order_types": ["curve", "block"]}),
        ("rulebook", JUNE, {"min_price": 0, "max_price": 90, "max_segments": 1}),
        ("rulebook", JUNE, {"min_price": -4000, "max_price": 4000, "max_segments": 2}),
    ],
)
def test_bids_honour_the_rules(profile, day, changes):
    assert_all_valid(world_of(profile, **changes), day)


def test_with_blocks_alone_bids_are_valid_though_they_cannot_cover_the_capacity():
    assert_all_valid(world_of(order_types=["block"]), JUNE, charged=["must_offer", "forward_share"])


@pytest.mark.parametrize("factor", ["0.1", "3"])
def test_bids_are_valid_in_extreme_weather(factor):
    source = NORMAL
    for key in ("demand", "sun", "wind", "water"):
        source = edited(f"{key} = 1.0", f"{key} = {factor}", source)
    assert_all_valid(world_of(source=source), HOT_DAY)


def test_a_seat_can_send_its_starting_bid_without_robots():
    assert_all_valid(world_of(), HOT_DAY, robots=False)


def robot_terms(profile, day):
    return [bid.terms for bid in day_ahead_bids(world_of(profile).morning(day))]


def test_robots_use_every_kind_of_order():
    terms = robot_terms("today", JUNE)
    curves = [curve for curve in terms if isinstance(curve, Curve)]
    blocks = [block for block in terms if isinstance(block, Block)]
    assert {curve.span for curve in curves} == {1, 4}
    assert {first == last for curve in curves for _, first, last in curve.segments} == {True, False}
    assert {c.priority for c in curves} == {None, "forward", *PRIORITY_SENDERS}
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
    used = world_of(seed=7)
    used.morning(HOT_DAY).robot_bids()
    bids = used.morning(JUNE).robot_bids()
    assert bids == world_of(seed=7).morning(JUNE).robot_bids()
    assert bids != world_of(seed=8).morning(JUNE).robot_bids()


def test_bids_do_not_depend_on_hash_order(pytestconfig):
    program = (
        "import datetime; from tests.exchange.practice.markets import *;"
        "world = world_of(); morning = world.morning(datetime.date(2026, 6, 10));"
        "print(ascii((world.registry(), day_ahead_bids(morning))))"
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
