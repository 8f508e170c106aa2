"""The solver's process, and stand-ins for it that crash, hang or lie."""

import asyncio
import sys

import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.verifier import verify
from emporion_exchange.runtime.solving import solve

BOOK = book_from_json(
    {
        "format": 1,
        "market": "DAM",
        "delivery_day": "2026-06-10",
        "mtu_minutes": 60,
        "min_price": -500,
        "max_price": 4000,
        "zones": ["GR"],
        "curves": [
            {
                "id": "s",
                "entered": 1,
                "zone": "GR",
                "side": "sell",
                "mtu": 1,
                "segments": [[200, 80]],
            },
            {
                "id": "d",
                "entered": 2,
                "zone": "GR",
                "side": "buy",
                "mtu": 1,
                "segments": [[100, 200]],
            },
        ],
        "blocks": [
            {
                "id": "b",
                "entered": 3,
                "zone": "GR",
                "side": "sell",
                "price": 30,
                "quantities": {"1": 50},
            },
            {
                "id": "c",
                "entered": 4,
                "zone": "GR",
                "side": "buy",
                "price": 10,
                "quantities": {"2": 5},
            },
        ],
    }
)

STAND_IN = """
import dataclasses, os, time
from emporion_exchange.runtime import solver_process
real = solver_process.clear

def clear(book, **options):
    if not book.blocks:
        return real(book)
    {with_blocks}

solver_process.clear = clear
solver_process.main()
"""


def solved_by(script, seconds=60):
    return asyncio.run(solve(BOOK, seconds, set(), (sys.executable, "-c", script)))


def test_the_solver_process_gives_a_result():
    solution = asyncio.run(solve(BOOK, 60, set()))
    assert (solution.trouble, solution.result.welfare) == (None, 1_450_000)


@pytest.mark.parametrize(
    ("misbehaviour", "cause"),
    [
        ("os._exit(9)", "exit code 9"),
        ("return dataclasses.replace(real(book), curves={'s': 1, 'd': 2})", "verifier blocked"),
    ],
)
def test_without_a_lawful_result_the_curves_are_cleared_alone(misbehaviour, cause):
    solution = solved_by(STAND_IN.format(with_blocks=misbehaviour))

    assert cause in str(solution.trouble)
    assert verify(BOOK, solution.result) == []
    assert solution.result.blocks["b"].ratio == 0
    assert solution.result.welfare == 1_200_000
    assert solution.result.gap >= 250_000  # what the block would really have added


def test_a_solver_that_hangs_is_killed_and_its_last_result_stands():
    solution = solved_by(STAND_IN.format(with_blocks="real(book, **options); time.sleep(99)"), 8)
    assert "stopped after" in str(solution.trouble)
    assert "last lawful result" in str(solution.trouble)
    assert verify(BOOK, solution.result) == []


def test_a_solver_that_never_answers_gives_no_result_and_a_cause():
    solution = solved_by("import time; time.sleep(99)", 0.4)
    assert solution.result is None
    assert "failed too" in str(solution.trouble)
