"""Books with known answers, through the reader, the solver, the verifier and the reasons."""

import json
from pathlib import Path

import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.reasons import explain, paradoxically_rejected
from emporion_exchange.auction.result_file import result_to_json
from emporion_exchange.auction.solver import clear, try_rejected
from emporion_exchange.auction.verifier import verify
from emporion_shared.refusals import BadInput

CASES = Path(__file__).parents[2] / "cases"


def cases(*kinds):
    files = (CASES / f"auctions-{kind}.jsonl" for kind in kinds)
    found = [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]
    return pytest.mark.parametrize("case", found, ids=[case["name"] for case in found])


@cases("refused")
def test_a_wrong_book_is_refused_by_the_orders_id(case):
    with pytest.raises(BadInput, match=case["expected"]["refusal_names"]):
        book_from_json(case["book"])


@cases("worked", "random")
def test_a_book_clears_to_its_known_answer(case):
    book, expected = book_from_json(case["book"]), case["expected"]
    result = clear(book)
    assert verify(book, result) == []

    data = result_to_json(result)
    assert data["welfare"] == pytest.approx(expected["welfare"], abs=0.05 * len(book.curves) + 0.5)
    for zone, prices in expected.get("prices", {}).items():
        assert {t: data["prices"][zone][t] for t in prices} == pytest.approx(prices, abs=0.0011)
    for key, quantity in expected.get("curves", {}).items():
        assert data["curves"][key] == quantity
    for key, ratio in expected.get("ratios", {}).items():
        assert data["blocks"][key]["ratio"] == pytest.approx(ratio, abs=1e-6)

    orders = [*result.curves, *result.blocks]
    trials = try_rejected(book, result, paradoxically_rejected(book, result))
    assert list(explain(book, result, trials, orders)) == orders
