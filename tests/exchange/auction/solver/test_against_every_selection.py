"""Random books: lawful, optimal, and the same however they are shuffled."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.solver import branching, clear
from emporion_exchange.auction.solver.branching import Brancher
from emporion_exchange.auction.verifier import verify
from tests.exchange.auction.solver.every_selection import (
    best_from_first_principles,
    best_without_search,
)
from tests.exchange.auction.solver.random_books import crowded_book, random_book, stretched

generators = st.integers(0, 2**32).map(random.Random)


def lawful_welfare(data):
    """In euros, before rounding."""
    book, progress = book_from_json(data), []
    result = clear(book, on_progress=progress.append)
    assert verify(book, result) == []
    assert result.gap == 0
    return progress[-1].welfare / 100


@settings(max_examples=80)
@given(generators)
def test_step_books_reach_the_optimum_of_an_independent_model(rng):
    data = random_book(rng, linear=False, hourly=False, constraints=False, most_blocks=5)
    assert lawful_welfare(data) == pytest.approx(best_from_first_principles(data), abs=0.02)


@settings(max_examples=80)
@given(generators)
def test_the_search_misses_no_selection(rng):
    data = random_book(rng, most_blocks=5)
    best = best_without_search(book_from_json(data))
    assert lawful_welfare(data) == pytest.approx(best, abs=0.02)


@settings(max_examples=200)
@given(generators)
def test_quantities_from_a_kilowatt_to_a_terawatt_clear_lawfully(rng):
    book = book_from_json(stretched(rng, random_book(rng)))
    assert verify(book, clear(book)) == []


@settings(max_examples=60)
@given(generators)
def test_shuffling_a_book_changes_nothing(rng):
    data = random_book(rng)
    shuffled = {
        key: rng.sample(value, len(value)) if isinstance(value, list) else value
        for key, value in data.items()
    }
    assert clear(book_from_json(shuffled)) == clear(book_from_json(data))


@settings(max_examples=15)
@given(generators)
def test_the_shortcuts_of_the_search_lose_nothing(rng):
    """On books too large to try every selection, but with many paradoxes."""
    data = crowded_book(rng, blocks=16)
    with pytest.MonkeyPatch.context() as plain:
        plain.setattr(Brancher, "without_hopeless", lambda _, point, states, cutoff: states)
        plain.setattr(branching, "_prices_may_be_cut", lambda _: True)
        best = clear(book_from_json(data), time_limit=3600).welfare
    assert clear(book_from_json(data), time_limit=3600).welfare == best
