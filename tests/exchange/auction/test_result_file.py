import json

import pytest

from emporion_exchange.auction.book import Link
from emporion_exchange.auction.result import BlockResult, Result
from emporion_exchange.auction.result_file import (
    TooFine,
    read_result,
    result_from_json,
    result_to_json,
)
from emporion_shared.refusals import BadInput

RESULT = Result(
    welfare=875_583_062_955,
    gap=1,
    prices={"GR": {1: 48_501}, "BG": {1: -1}},
    net_positions={"GR": {1: -120_000}, "BG": {1: 120_000}},
    flows=(Link("BG", "GR", {1: 120_000}),),
    curves={"c1": 111_667},
    blocks={"b1": BlockResult(333_333_333, {1: 26_667})},
)
DATA = {
    "format": 1,
    "welfare": 8755830629.55,
    "gap": 0.01,
    "prices": {"GR": {"1": 48.501}, "BG": {"1": -0.001}},
    "net_positions": {"GR": {"1": -120}, "BG": {"1": 120}},
    "flows": [{"from": "BG", "to": "GR", "quantities": {"1": 120}}],
    "curves": {"c1": 111.667},
    "blocks": {"b1": {"ratio": 0.333333333, "quantities": {"1": 26.667}}},
}


def test_a_result_is_written_and_read_exactly(tmp_path):
    assert result_to_json(RESULT) == DATA
    (tmp_path / "result.json").write_text(json.dumps(DATA), "utf-16")
    assert read_result(tmp_path / "result.json") == RESULT


def test_another_solvers_floating_point_noise_is_ignored():
    noisy = {
        "welfare": 8755830629.5512,
        "curves": {"c1": 111.66700000000002},
        "blocks": {"b1": {"ratio": 1 / 3, "quantities": {"1": "26.667"}}},
        "solver": "another",
    }
    assert result_from_json(DATA | noisy) == RESULT


def test_every_over_fine_number_is_listed():
    with pytest.raises(TooFine) as caught:
        result_from_json(DATA | {"prices": {"GR": {"1": 48.5004}}, "curves": {"c1": 1e-5}})
    assert caught.value.faults == [
        "Price in “GR”, MTU 1: 48.5004 has more than three decimals (4.3.4(3))",
        "Curve “c1”: 0.00001 has more than three decimals (4.3.4(3))",
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "a newer Emporion"),
        ({"welfare": float("inf")}, "welfare: inf is not a usable number"),
        ({"curves": []}, "curves: expected an object"),
        ({"curves": {"c1": None}}, "curves, “c1”: expected a number"),
        ({"prices": {"GR": {"1": True}}}, "prices, “GR”, MTU 1: expected a number"),
        ({"blocks": {"b1": {"ratio": 1}}}, "blocks, “b1”: “quantities” is missing"),
        ({"flows": [{"from": "BG"}]}, "flows, item 1: “to” is missing"),
    ],
)
def test_an_unreadable_result_is_refused_with_its_place(change, words):
    with pytest.raises(BadInput) as caught:
        result_from_json(DATA | change)
    assert words in str(caught.value)
    assert not isinstance(caught.value, TooFine)
