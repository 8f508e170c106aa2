import pytest

from emporion_exchange.practice.commitment import best_run, paying_runs


@pytest.mark.parametrize(
    ("margins", "runs"),
    [
        ([-1, -1, -1], []),
        ([-1, 4, 4, -1], []),
        ([-1, 6, 6, -1], [range(1, 3)]),
        ([-1, 20, -4, -4, 20, -1], [range(1, 5)]),
        ([-1, 20, -6, -6, 20, -1], [range(1, 2), range(4, 5)]),
        ([2, -30, 20], [range(1), range(2, 3)]),
        ([2, -30, 20, -1], [range(2, 3)]),
    ],
    ids=[
        "never pays", "earns less than a start", "earns a start", "rides through a dip",
        "stops for a dip", "still running from last night", "stopped last night",
    ],
)  # fmt: skip
def test_a_unit_runs_when_that_pays_for_its_starts(margins, runs):
    assert paying_runs(margins, start_cost=10) == runs


def test_the_best_run_of_a_length():
    assert best_run([5, -9, 3, 4, 1], 2) == range(2, 4)
    assert best_run([5, -9], 6) == range(2)
