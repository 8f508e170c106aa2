"""The bounds on prices, and the blocks that they rule out."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.solver.best_case import BestCase
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.price_bounds import PriceBounds
from emporion_exchange.auction.solver.relaxation import Relaxation
from tests.exchange.auction.samples import block, book, curve, link
from tests.exchange.auction.solver.random_books import random_book


def extremes(market, ratios):
    bounds, nodes = PriceBounds(market), np.arange(market.node_count)
    supply = market.blocks.supply.times(np.array(ratios, float))
    return [bounds.extreme(sign, supply, nodes, np.zeros(len(nodes))) for sign in (-1, 1)]


@settings(max_examples=100)
@given(st.integers(0, 2**32).map(random.Random))
def test_every_published_price_lies_within_its_bounds(rng):
    entered = book_from_json(random_book(rng, hourly=False, constraints=False))
    market, result = Market(entered), clear(entered)
    if market.node_count:
        ratios = [result.blocks[entry.id].ratio / 1e9 for entry in market.blocks.entries]
        lowest, highest = extremes(market, ratios)
        prices = np.array([result.prices[zone][mtu] for zone, mtu in market.nodes]) / 1000
        assert (lowest - 0.001 <= prices).all()
        assert (prices <= highest + 0.001).all()


@pytest.mark.parametrize(("capacity", "prices"), [(10, [10, 70]), (100, [40, 40])])
def test_the_bounds_meet_at_the_price(capacity, prices):
    data = book(
        curve("cheap", "sell", [100, 0, 100], zone="BG"),
        curve("dear", "sell", [100, 0, 100]),
        curve("d", "buy", [80, 500]),
        zones=["BG", "GR"],
        capacities=[link("BG", "GR", capacity)],
    )
    for bound in extremes(Market(book_from_json(data)), []):
        assert bound == pytest.approx(prices, abs=0.001)


def ruled_out(*blocks, accepted=()):
    """Without blocks the price is 100, and each MW of a sell block takes one euro off it."""
    curves = curve("s", "sell", [200, 0, 200]), curve("d", "buy", [100, 500])
    market = Market(book_from_json(book(*curves, *blocks)))
    ids = np.array([entry.id for entry in market.blocks.entries])
    forced = np.isin(ids, accepted)
    best_case = BestCase(Relaxation(market, market.ladders.own_price))
    out = best_case.ruled_out(forced, forced * market.blocks.min_ratio, np.ones(len(ids)))
    return set(ids[out].tolist())


def test_a_block_that_spoils_its_own_price_is_out():
    assert ruled_out(block("large", 80, 30), block("small", 80, 10)) == {"large"}


def test_a_partner_helps_only_if_it_can_earn_itself():
    assert ruled_out(block("b", 80, 30), block("partner", 95, 20, "buy")) == set()
    assert ruled_out(block("b", 80, 30), block("partner", 85, 20, "buy")) == {"b", "partner"}


def test_a_child_may_carry_its_parent():
    assert ruled_out(block("parent", 95, 10), block("child", 20, 10, parent="parent")) == set()


def test_an_accepted_rival_in_the_money_counts_in_full():
    blocks = block("rival", 10, 40, min_ratio=0.1), block("b", 70, 10)
    assert ruled_out(*blocks) == set()
    assert ruled_out(*blocks, accepted=["rival"]) == {"b"}
