"""Each test takes a lawful result, worked out on paper, and spoils it in one way."""

import subprocess
import sys

import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.result_file import result_from_json
from emporion_exchange.auction.verifier import verify
from tests.exchange.auction.samples import block, book, curve, link, result

TWO_ZONES = ["GR", "BG"]


def faults(for_book, data):
    return verify(book_from_json(for_book), result_from_json(data))


def lawful(for_book, *parts, **accepted):
    return faults(for_book, result(for_book, *parts, **accepted)) == []


def only_fault(for_book, *parts, **accepted):
    (found,) = faults(for_book, result(for_book, *parts, **accepted))
    return found


STEPS = book(curve("s", "sell", [100, 40], [100, 60]), curve("d", "buy", [150, 200]))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"curves": {"s": 150}}, "Curve “d”: missing from the result (4.3.4(2))"),
        ({"curves": {"s": 150, "d": 150, "x": 0}}, "Curve “x”: not in the book"),
        ({"blocks": {"x": {"ratio": 0, "quantities": {}}}}, "Block “x”: not in the book"),
        ({"prices": {"GR": {}}}, "Zone “GR”, MTU 1: the price is missing"),
        ({"prices": {"GR": {"1": 60}, "FR": {}}}, "Zone “FR”: not in the book"),
        ({"prices": {"GR": {"1": 60, "25": 0}}}, "MTU 25: the auction has no such MTU"),
        ({"prices": {"GR": {"1": 60, "2": 4000.001}}}, "outside the price limits"),
        ({"prices": {"GR": {"1": 60.001}}}, "150 MW accepted, but 60.001 €/MWh entitles it to 200"),
        ({"prices": {"GR": {"1": 59.999}}}, "entitles it to 100 MW (4.3.3(2))"),
        ({"curves": {"s": 150.001, "d": 150}}, "Zone “GR”, MTU 1: out of balance"),
        ({"curves": {"s": 149.999, "d": 149.999}}, "Curve “d” in “GR”, MTU 1: 149.999 MW"),
        ({"net_positions": {"GR": {"1": 1}}}, "the net position is 1 MW"),
        ({"welfare": 23000.61}, "the accepted quantities make it 23,000.00 €"),
        ({"gap": -0.01}, "Gap: -0.01 € is negative"),
    ],
)
def test_one_spoiled_number_gives_one_fault(change, words):
    right = result(STEPS, 60, s=150, d=150) | {"welfare": 23000}
    assert faults(STEPS, right) == []
    (found,) = faults(STEPS, right | change)
    assert words in found


def test_welfare_counts_linear_segments_spans_blocks_and_the_mtus_length():
    market = book(
        curve("s", "sell", [100, 0, 100], span=4),
        block("b", 90, [50] * 4, "buy"),
        mtu_minutes=15,
    )
    assert faults(market, result(market, [50] * 4, s=50, b=1) | {"welfare": 4500 - 1250}) == []


def test_linear_segments_may_be_rounded_either_way_but_no_further():
    sellers = (curve(key, "sell", [100, 0, 100]) for key in "abc")
    market = book(*sellers, curve("d", "buy", [100, 4000]))
    assert lawful(market, 33.333, a=33.333, b=33.333, c=33.334, d=100)
    assert "Curve “c”" in only_fault(market, 33.333, a=33.331, b=33.331, c=33.338, d=100)


def test_a_steep_segment_may_lie_anywhere_that_the_rounded_price_allows():
    market = book(curve("s", "sell", [1000, 40, 40.01]), curve("d", "buy", [549, 99]))
    assert lawful(market, 40.005, s=549, d=549)
    assert "Curve “s”" in only_fault(market, 40.007, s=549, d=549)


def test_the_last_entered_is_cut_first():
    market = book(*(curve(key, "sell", [60, 50]) for key in "ab"), curve("d", "buy", [100, 90]))
    assert lawful(market, 50, a=60, b=40, d=100)
    assert only_fault(market, 50, a=50, b=50, d=100) == (
        "Curve “b” in “GR”, MTU 1: served while curve “a”, which has the same price and was "
        "entered earlier, is cut (RAE 869/2020)"
    )


def test_orders_entered_at_one_time_may_share_freely():
    sellers = (curve(key, "sell", [60, 50], entered=1) for key in "ab")
    assert lawful(book(*sellers, curve("d", "buy", [100, 90])), 50, a=40, b=60, d=100)


def test_priority_goes_before_time():
    market = book(
        curve("plain", "sell", [10, -500]),
        curve("forward", "sell", [10, -500], priority="forward"),
        curve("chp", "sell", [10, -500], priority="chp"),
        curve("d", "buy", [15, 90]),
    )
    assert lawful(market, -500, chp=10, forward=5, d=15)
    assert "higher priority" in only_fault(market, -500, chp=5, forward=10, d=15)
    assert "Curve “plain”" in only_fault(market, -500, chp=10, plain=5, d=15)


def test_a_buyer_and_a_seller_at_the_price_must_trade():
    market = book(curve("s", "sell", [100, 50]), curve("d", "buy", [80, 50]))
    assert lawful(market, 50, s=80, d=80)
    assert "could trade with each other" in only_fault(market, 50, s=70, d=70)


def quarters(*hourly, last=100):
    supply = [100, 100, 100, last]
    sellers = (curve(f"s{t}", "sell", [q, 10 * t], mtu=t) for t, q in enumerate(supply, 1))
    return book(*hourly, *sellers, mtu_minutes=15)


def test_an_hourly_curve_is_judged_on_its_mean_price():
    served = {"hour": 30, "s1": 30, "s2": 30, "s3": 30, "s4": 30}
    assert lawful(quarters(curve("hour", "buy", [30, 26], span=4)), [10, 20, 30, 40], **served)
    too_low = quarters(curve("hour", "buy", [30, 24], span=4))
    assert "25.00 €/MWh entitles it to 0 MW" in only_fault(too_low, [10, 20, 30, 40], **served)


def test_hourly_curves_are_held_back_only_at_the_limit_and_in_merit_order():
    bids = curve("low", "buy", [30, 2000], span=4), curve("high", "buy", [30, 3000], span=4)
    market, sold = quarters(*bids, last=40), {f"s{t}": 40 for t in (1, 2, 3, 4)}
    assert lawful(market, [10, 20, 30, 4000], high=30, low=10, **sold)
    assert "Curve “low”" in only_fault(market, [10, 20, 30, 3999], high=30, low=10, **sold)
    assert "better price" in only_fault(market, [10, 20, 30, 4000], high=10, low=30, **sold)


def with_blocks(*blocks):
    """The price is 50 as long as the blocks sell less than 500 MW."""
    return book(curve("s", "sell", [1000, 50]), curve("d", "buy", [500, 90]), *blocks)


def block_faults(market, **ratios):
    sold = sum(b["quantities"]["1"] * ratios.get(b["id"], 0) for b in market["blocks"])
    return faults(market, result(market, 50, d=500, s=round(500 - sold, 3), **ratios))


@pytest.mark.parametrize(
    ("blocks", "right", "wrong", "words"),
    [
        ([block("a", 50.01, 10)], {}, {"a": 1}, "“a”: paradoxically accepted: it loses 0.10 €"),
        ([block("a", 50, 10)], {"a": 1}, {"a": 0.9}, "0.9 is neither 0 nor 1"),
        ([block("a", 50, 10, min_ratio=0.5)], {"a": 0.7}, {"a": 0.4}, "its minimum, 0.5"),
        ([block("a", 49, 10, min_ratio=0.5)], {"a": 1}, {"a": 0.7}, "these prices call for 1"),
        (
            [block("a", 60, 10), block("b", 40, 10, parent="a")],
            {"a": 1, "b": 1},
            {"b": 1},
            "exceeds the 0 of its parent “a” (4.3.3(6)(a))",
        ),
        (
            [block("a", 10, 10), block("b", 51, 10, parent="a")],
            {"a": 1},
            {"a": 1, "b": 1},
            "“b”: paradoxically accepted",
        ),
        (
            [block("a", 70, 10), block("b", 40, 10, parent="a"), block("c", 35, 10, parent="b")],
            {"a": 1, "b": 1, "c": 1},
            {"a": 1, "b": 1},
            "“a”: paradoxically accepted: with its accepted descendants it loses 100.00 €",
        ),
        (
            [block("a", 60, 10, min_ratio=0.2), block("b", 30, 10, parent="a", min_ratio=0.2)],
            {"a": 1, "b": 1},
            {"a": 1, "b": 0.8},
            "“b”: accepted at a ratio of 0.8, where these prices call for 1",
        ),
        (
            [block(key, 40, 10, exclusive_group="g") for key in "ab"],
            {"b": 1},
            {"a": 1, "b": 1},
            "Exclusive group “g”: the ratios of “a”, “b” total 2",
        ),
        (
            [block(key, 40, 10) for key in "ab"],
            {"a": 1},
            {"b": 1},
            "“b”: gets more than block “a”, which is identical and earlier (4.3.3(8))",
        ),
    ],
)
def test_one_spoiled_ratio_gives_one_fault(blocks, right, wrong, words):
    assert block_faults(with_blocks(*blocks), **right) == []
    (found,) = block_faults(with_blocks(*blocks), **wrong)
    assert words in found


def test_a_family_that_gains_together_must_rise_together():
    def family(child_price):
        child = block("b", child_price, 10, parent="a", min_ratio=0.2)
        return with_blocks(block("a", 60, 10, min_ratio=0.2), child)

    assert block_faults(family(40), a=0.5, b=0.5) == []
    assert len(block_faults(family(39), a=0.5, b=0.5)) == 2


def test_a_groups_shares_go_to_the_block_that_earns_most():
    members = (
        block(key, price, 10, exclusive_group="g", min_ratio=0.3)
        for key, price in (("a", 40), ("b", 45))
    )
    market = with_blocks(*members)
    assert block_faults(market, a=0.7, b=0.3) == []
    assert "call for 0.7" in block_faults(market, a=0.5, b=0.5)[0]


def test_a_blocks_quantities_follow_its_ratio():
    market = with_blocks(block("a", 40, 10))
    data = result(market, 50, d=500, s=491, a=1)
    data["blocks"]["a"]["quantities"] = {"1": 9}
    data["welfare"] += 40
    assert faults(market, data) == [
        "Block “a”, MTU 1: 9 MW accepted of 10 MW offered, at a ratio of 1 (4.3.3(4))"
    ]


def test_a_family_may_be_deeper_than_pythons_stack():
    line = (block(f"b{n}", 40, 0.1, parent=f"b{n - 1}" if n else None) for n in range(1200))
    assert block_faults(with_blocks(*line), **{f"b{n}": 1 for n in range(1200)}) == []


def coupled(capacity=100, mtus=1, **more):
    """In each MTU, GR buys 200 MW, from BG at 20 or at home at 80."""
    orders = [
        order
        for t in range(1, mtus + 1)
        for order in (
            curve(f"bg{t}", "sell", [500, 20], zone="BG", mtu=t),
            curve(f"gr{t}", "sell", [500, 80], mtu=t),
            curve(f"d{t}", "buy", [200, 300], mtu=t),
        )
    ]
    both_ways = [link("BG", "GR", [capacity] * mtus), link("GR", "BG", [capacity] * mtus)]
    return book(*orders, zones=TWO_ZONES, capacities=both_ways, **more)


def import_faults(market, *imports):
    accepted = {}
    for t, flow in enumerate(imports, 1):
        accepted |= {f"bg{t}": flow, f"gr{t}": 200 - flow, f"d{t}": 200}
    prices = {"GR": [80] * len(imports), "BG": [20] * len(imports)}
    flows = [link("BG", "GR", list(imports))]
    return faults(market, result(market, prices, flows, **accepted))


def test_prices_differ_only_across_a_full_border():
    assert import_faults(coupled(), 100) == []
    assert import_faults(coupled(), 90) == [
        "Flow from “BG” to “GR”, MTU 1: 10 MW of capacity lies unused from a price of "
        "20.00 €/MWh to one of 80.00 €/MWh (4.3.2(2))"
    ]
    (found,) = import_faults(coupled(), 100.001)
    assert "exceeds the capacity of 100 MW" in found


def test_power_does_not_flow_to_the_cheaper_zone():
    market = book(
        curve("s", "sell", [50, 80]),
        curve("d", "buy", [50, 20], zone="BG"),
        zones=TWO_ZONES,
        capacities=[link("GR", "BG", 10)],
    )
    prices = {"GR": 80, "BG": 20}
    assert lawful(market, prices)
    found = only_fault(market, prices, [link("GR", "BG", 10)], s=10, d=10)
    assert "10 MW flows from a price of 80.00 €/MWh to one of 20.00 €/MWh" in found


def test_flows_are_net_and_go_round_no_circle():
    zones = ["GR", "BG", "IT"]
    capacities = [link(a, b, 50) for a in zones for b in zones if a != b]
    market = book(curve("s", "sell", [1, 90]), zones=zones, capacities=capacities)
    prices = dict.fromkeys(zones, 40)
    circle = [link("GR", "BG", 5), link("BG", "IT", 5), link("IT", "GR", 5)]
    assert lawful(market, prices)
    assert "in a circle" in only_fault(market, prices, circle)
    assert "opposite way" in only_fault(market, prices, [link("GR", "BG", 5), link("BG", "GR", 5)])
    backward = result(market, prices, [link("GR", "BG", -5), link("BG", "GR", -5)])
    assert "-5 MW is negative" in faults(market, backward)[0]
    forced = market | {"ramp_limits": [link("GR", "BG", 10, initial=15)]}
    assert lawful(forced, prices, circle)


@pytest.mark.parametrize(
    "limit", [{"zone": "GR", "max_import": {"1": 60}}, {"zone": "BG", "max_export": {"1": 60}}]
)
def test_a_position_limit_separates_prices_only_where_it_binds(limit):
    market = coupled(position_limits=[limit])
    assert import_faults(market, 60) == []
    assert "do not account for it" in import_faults(market, 50)[0]
    assert "of 100 MW exceeds the limit of 60 MW" in import_faults(market, 100)[0]


def test_a_limit_that_binds_the_other_way_explains_nothing():
    market = coupled(position_limits=[{"zone": "GR", "max_export": {"1": 0}}])
    assert "do not account for it" in import_faults(market, 0)[0]


def test_a_ramp_limit_separates_prices_only_where_it_binds():
    market = coupled(mtus=3, ramp_limits=[link("BG", "GR", [40] * 3, initial=0)])
    assert import_faults(market, 40, 80, 100) == []
    assert "MTU 2" in import_faults(market, 40, 70, 100)[0]
    assert "a change of 60 MW exceeds the ramp limit" in import_faults(market, 40, 100, 100)[0]
    free_start = coupled(mtus=3, ramp_limits=[link("BG", "GR", [40] * 3)])
    assert import_faults(free_start, 100, 100, 100) == []
    assert import_faults(free_start, 40, 80, 100) != []


@pytest.mark.parametrize(("later_price", "pays"), [(80, True), (25, False)])
def test_a_flow_to_the_cheaper_zone_must_be_repaid_by_the_ramp_it_allows(later_price, pays):
    market = book(
        *(curve(f"s{t}", "sell", [500, 20], zone="BG", mtu=t) for t in (1, 2)),
        curve("d1", "buy", [500, 10]),
        curve("d2", "buy", [500, later_price], mtu=2),
        zones=TWO_ZONES,
        capacities=[link("BG", "GR", [100, 100])],
        ramp_limits=[link("BG", "GR", [None, 40])],
    )
    prices, flows = {"GR": [10, later_price], "BG": [20, 20]}, [link("BG", "GR", [60, 100])]
    assert lawful(market, prices, flows, s1=60, d1=60, s2=100, d2=100) == pays


def test_the_verifier_loads_neither_the_solver_nor_its_libraries():
    script = "import sys, emporion_exchange.auction.verifier; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "highspy", "emporion_exchange.auction.solver"} & set(loaded)
