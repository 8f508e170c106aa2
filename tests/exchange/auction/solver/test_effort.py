"""Progress, stopping early, and failures of the numerical work."""

import random
from datetime import date
from itertools import count, pairwise
from unittest.mock import Mock

import highspy
import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.solver import (
    SolverError,
    clear,
    dispatch,
    effort,
    frontier,
    quadratic,
)
from emporion_exchange.auction.verifier import verify
from tests.exchange.auction.solver.random_books import crowded_book
from tests.exchange.practice.markets import book_of, rules_of, world_of


@pytest.fixture(scope="module")
def book():
    return book_from_json(crowded_book(random.Random(1), blocks=30))


@pytest.fixture(scope="module")
def optimum(book):
    result = clear(book, time_limit=3600)
    assert result.gap == 0
    return result


def assert_honest(book, result, optimum):
    assert verify(book, result) == []
    assert result.welfare <= optimum.welfare <= result.welfare + result.gap


def test_progress_only_improves_and_each_moment_is_lawful(book, optimum):
    progress = []
    clear(book, on_progress=progress.append)
    assert progress[0].welfare < progress[-1].welfare
    for earlier, later in pairwise(progress):
        assert later.welfare >= earlier.welfare
        assert later.gap <= earlier.gap
    for moment in progress[:: len(progress) // 5 + 1]:
        assert_honest(book, moment.result(), optimum)


@pytest.mark.parametrize("polls", [0, 5, 20])
def test_stopping_gives_the_best_so_far(book, optimum, polls):
    asked = count()
    result = clear(book, should_stop=lambda: next(asked) >= polls)
    assert result.gap > 0
    assert_honest(book, result, optimum)


def test_a_time_limit_that_has_passed_still_gives_a_result(book, optimum):
    assert_honest(book, clear(book, time_limit=0), optimum)


def test_a_time_limit_searches_past_the_default_effort(book, optimum, monkeypatch):
    monkeypatch.setattr(effort, "FULL_WORK", 10)
    brief = clear(book)
    assert brief.gap > 0
    assert brief == clear(book)
    assert clear(book, time_limit=3600) == optimum


def test_branches_given_up_for_room_stay_in_the_gap(book, optimum, monkeypatch):
    monkeypatch.setattr(frontier, "MOST_BYTES", 6000)
    result = clear(book, time_limit=3600)
    assert result.gap > 0
    assert_honest(book, result, optimum)


def break_highs(monkeypatch):
    failed = highspy.HighsModelStatus.kSolveError
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: failed)


def test_a_failing_highs_is_reported_plainly(book, monkeypatch):
    break_highs(monkeypatch)
    with pytest.raises(SolverError, match="HiGHS gave up"):
        clear(book)


def test_branches_on_which_highs_fails_stay_in_the_gap(book, optimum, monkeypatch):
    polls = count()

    def fail_for_a_while():
        poll = next(polls)
        if poll == 15:
            break_highs(monkeypatch)
        if poll == 25:
            monkeypatch.undo()
        return False

    result = clear(book, should_stop=fail_for_a_while)
    assert result.gap > 0
    assert_honest(book, result, optimum)


def test_newton_starts_from_refined_tangents(monkeypatch):
    """From coarse ones it needs many times the steps where hourly curves join the MTUs."""
    book = book_of(world_of("today", 6), rules_of(date(2026, 1, 19), "today"))
    steps = Mock(wraps=quadratic._newton_direction)
    monkeypatch.setattr(quadratic, "_newton_direction", steps)
    assert verify(book, clear(book)) == []
    refined = steps.call_count
    steps.reset_mock()
    monkeypatch.setattr(dispatch, "MOST_REFINEMENTS", 0)
    clear(book)
    assert steps.call_count > 2 * refined
