"""The choices that the verifier cannot judge, and the corners of the rules."""

import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.verifier import verify
from emporion_shared.refusals import BadInput
from tests.exchange.auction.samples import block, book, by_mtu, curve, link


def cleared(*orders, **more):
    entered = book_from_json(book(*orders, **more))
    result = clear(entered)
    assert verify(entered, result) == []
    assert result.gap == 0
    return result


def flows(result):
    found = {(each.source, each.sink): list(each.quantities.values()) for each in result.flows}
    return {border: quantities for border, quantities in found.items() if any(quantities)}


def ratios(result):
    return {key: each.ratio / 1e9 for key, each in result.blocks.items()}


def mesh(*zones, capacity=100):
    borders = [link(a, b, capacity) for a in zones for b in zones if a != b]
    return {"zones": list(zones), "capacities": borders}


def test_an_empty_book_has_an_empty_result():
    result = cleared(**mesh("GR", "BG"))
    assert (result.welfare, result.prices, result.curves) == (0, {"GR": {}, "BG": {}}, {})


def test_a_one_sided_zone_takes_the_middle_of_its_range():
    assert cleared(curve("s", "sell", [10, 100])).prices == {"GR": {1: -200_000}}


@pytest.mark.parametrize(("sign", "price"), [(1, 13), (-1, -13)])
def test_prices_round_half_away_from_zero(sign, price):
    seller, buyer = ("sell", "buy")[::sign]
    result = cleared(curve("a", seller, [8, 0, sign * 0.1]), curve("b", buyer, [1, sign * 50]))
    assert result.prices["GR"][1] == price


def test_a_block_lifts_open_prices_by_least_squares():
    """The middles are 50, and 10 p1 + 20 p2 must reach 1,800."""
    curves = [curve(f"d{t}", "buy", [10 * t, 100], [5, 0], mtu=t) for t in (1, 2)]
    assert cleared(*curves, block("b", 60, [10, 20])).prices["GR"] == {1: 56_000, 2: 62_000}


def test_power_takes_the_short_way_through_a_mesh():
    orders = curve("s", "sell", [500, 10], zone="BG"), curve("d", "buy", [130, 90])
    assert flows(cleared(*orders, **mesh("GR", "BG", "IT"))) == {
        ("BG", "GR"): [100_000],
        ("BG", "IT"): [30_000],
        ("IT", "GR"): [30_000],
    }


def test_a_tie_goes_to_the_home_zone_and_then_to_the_earlier():
    result = cleared(
        curve("early", "sell", [50, 40], zone="IT"),
        curve("late", "sell", [50, 40], zone="BG"),
        curve("home", "sell", [50, 40]),
        curve("d", "buy", [120, 90]),
        **mesh("GR", "BG", "IT"),
    )
    assert result.curves == {"home": 50_000, "early": 50_000, "late": 20_000, "d": 120_000}


def test_surplus_at_the_floor_is_shared_as_far_as_the_borders_allow():
    result = cleared(
        *(curve(zone, "sell", [100, -500], zone=zone) for zone in ("GR", "BG", "IT")),
        curve("d", "buy", [90, 50]),
        zones=["GR", "BG", "IT"],
        capacities=[link("BG", "GR", 100), link("IT", "GR", 10)],
    )
    assert result.curves == {"GR": 40_000, "BG": 40_000, "IT": 10_000, "d": 90_000}


def test_an_hourly_curve_without_priority_is_cut_before_shorter_ones_with_it():
    result = cleared(
        curve("hourly", "sell", [50, -500], span=2),
        *(curve(f"s{t}", "sell", [50, -500], mtu=t, priority="res_fit") for t in (1, 2)),
        *(curve(f"d{t}", "buy", [60, 10], mtu=t) for t in (1, 2)),
        mtu_minutes=30,
    )
    assert [result.curves[key] for key in ("hourly", "s1", "s2")] == [10_000, 50_000, 50_000]


@pytest.mark.parametrize("zone", ["GR", "BG"])
def test_an_hourly_seller_is_judged_on_the_price_that_is_cut_to_the_cap(zone):
    """It would add welfare, but the mean of 50 and 4,000 does not pay it."""
    result = cleared(
        curve("s1", "sell", [20, 50]),
        curve("s2", "sell", [5, 50], mtu=2),
        curve("buyer", "buy", [10, 3000], span=2),
        curve("seller", "sell", [10, 2500], span=2, zone=zone),
        mtu_minutes=30,
        **mesh("GR", "BG", capacity=[100, 100]),
    )
    assert result.prices["GR"] == {1: 50_000, 2: 4_000_000}
    assert (result.curves["buyer"], result.curves["seller"]) == (5000, 0)


def test_the_earlier_of_identical_blocks_is_filled_first():
    twins = (block(key, 30, 40, min_ratio=0.25) for key in ("first", "second", "third"))
    result = cleared(*twins, curve("d", "buy", [44, 90]))
    assert ratios(result) == {"first": 0.85, "second": 0.25, "third": 0}


@pytest.mark.parametrize("sizes", [(30, 40), (40, 30)])
def test_the_earlier_of_two_blocks_at_the_price_wins(sizes):
    result = cleared(
        block("early", 50, sizes[0]),
        block("late", 50, sizes[1]),
        curve("s", "sell", [100, 50]),
        curve("d", "buy", [50, 90]),
    )
    assert ratios(result) == {"early": 1, "late": 0}


def test_a_block_at_the_price_trades_if_that_adds_volume():
    result = cleared(
        curve("s", "sell", [100, 50]), curve("d", "buy", [50, 90]), block("b", 50, 30, "buy")
    )
    assert ratios(result) == {"b": 1}


def test_a_position_limit_separates_prices():
    result = cleared(
        curve("cheap", "sell", [500, 10], zone="BG"),
        curve("dear", "sell", [500, 80]),
        curve("d", "buy", [90, 200]),
        position_limits=[{"zone": "GR", "max_import": by_mtu(30)}],
        **mesh("GR", "BG"),
    )
    assert result.net_positions == {"GR": {1: -30_000}, "BG": {1: 30_000}}
    assert result.prices == {"GR": {1: 80_000}, "BG": {1: 10_000}}


def test_a_ramp_starts_a_flow_early_against_the_price():
    result = cleared(
        *(curve(f"bg{t}", "sell", [500, 40], zone="BG", mtu=t) for t in (1, 2)),
        *(curve(f"gr{t}", "sell", [500, price], mtu=t) for t, price in ((1, 35), (2, 90))),
        *(curve(f"d{t}", "buy", [200, 300], mtu=t) for t in (1, 2)),
        ramp_limits=[link("BG", "GR", [None, 30])],
        **mesh("GR", "BG", capacity=[100, 100]),
    )
    assert flows(result) == {("BG", "GR"): [70_000, 100_000]}


FORCED_FLOW = {"ramp_limits": [link("BG", "GR", 10, initial=50)], **mesh("GR", "BG")}


def test_a_forced_flow_can_need_a_block():
    orders = {**block("b", 20, 45), "zone": "BG"}, curve("d", "buy", [100, 90])
    assert ratios(cleared(*orders, **FORCED_FLOW)) == {"b": 1}


@pytest.mark.parametrize("blocks", [[], [{**block("loses", 95, 45), "zone": "BG"}]])
def test_constraints_that_nothing_lawful_can_meet_are_bad_input(blocks):
    with pytest.raises(BadInput, match="allocation constraints"):
        cleared(
            *blocks,
            curve("d", "buy", [100, 90]),
            curve("b", "buy", [9, 10], zone="BG"),
            **FORCED_FLOW,
        )
