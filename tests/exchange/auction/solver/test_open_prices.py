"""The least-squares prices, checked by a linear programme instead of Newton's method."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.solver import prices
from emporion_exchange.auction.solver.effort import Effort
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.search import Search
from tests.exchange.auction.solver.random_books import random_book


@settings(max_examples=150)
@given(st.integers(0, 2**32).map(random.Random))
def test_no_lawful_prices_lie_toward_the_middles(rng):
    market = Market(book_from_json(random_book(rng)))
    search = Search(market, Effort(None, None), lambda *_: None)
    search.run()
    point, nodes = search.best.point, market.node_count
    lawful = prices.lawful_prices(market, point, search.best.pins)
    chosen = lawful.chosen(market, point)
    gradient = np.zeros(len(lawful.lower))
    gradient[:nodes] = chosen - prices._middles(market, point)
    downhill = lawful.conditions.solution(lawful.lower, lawful.upper, gradient)
    assert gradient[:nodes] @ (downhill[:nodes] - chosen) >= -0.01
