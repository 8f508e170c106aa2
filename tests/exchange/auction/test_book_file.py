import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emporion_exchange.auction import book_file
from emporion_exchange.auction.book import Link, PositionLimit, RampLimit
from emporion_exchange.auction.book_file import book_from_json, book_to_json, read_book
from emporion_shared.orders import Segment
from emporion_shared.refusals import BadInput
from tests.exchange.auction.samples import block, book, curve, link

FULL = book(
    curve("wind", "sell", [100.001, -500], priority="res_fit"),
    curve("hour", "buy", [50, 80.1, 60], [0.001, 0.07], mtu=5, span=4, zone="BG"),
    block("base", 55, [80, 80.5], min_ratio=0.123456789),
    block("peak", 65, [None, 20], parent="base", exclusive_group="g"),
    mtu_minutes=15,
    zones=["GR", "BG"],
    capacities=[link("BG", "GR", [300, 0])],
    position_limits=[{"zone": "GR", "max_import": {"1": 200}}],
    ramp_limits=[link("BG", "GR", [50, 60], initial=-10)],
)


def refusal(data):
    with pytest.raises(BadInput) as caught:
        book_from_json(data)
    return str(caught.value)


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        (tmp_path / "book.json").write_bytes(content.encode(encoding))
        return read_book(tmp_path / "book.json")

    return read


def test_a_book_is_read_exactly():
    found = book_from_json(FULL)
    assert found.curves[0].terms.segments == (Segment(100_001, -500_000, -500_000),)
    assert found.curves[1].terms.segments == (Segment(50_000, 80_100, 60_000), Segment(1, 70, 70))
    assert found.blocks[0].terms.min_ratio == 123_456_789
    assert found.blocks[1].terms.quantities == {2: 20_000}
    assert found.capacities == (Link("BG", "GR", {1: 300_000, 2: 0}),)
    assert found.position_limits == (PositionLimit("GR", {}, {1: 200_000}),)
    assert found.ramp_limits == (RampLimit("BG", "GR", {1: 50_000, 2: 60_000}, -10_000),)


def test_a_written_book_reads_back_the_same(read):
    original = book_from_json(FULL)
    assert read(json.dumps(book_to_json(original))) == original


@given(st.integers(1, 10**9), st.integers(-50_000, 400_000))
def test_every_quantity_and_price_survives_binary_floats(kilowatts, cents):
    found = book_from_json(book(curve("c", "sell", [kilowatts / 1000, cents / 100])))
    assert found.curves[0].terms.segments == (Segment(kilowatts, cents * 10, cents * 10),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_files_from_windows_are_read(read, encoding):
    content = json.dumps(FULL, indent=1).replace("\n", "\r\n")
    assert read(content, encoding) == book_from_json(FULL)


def test_other_spellings_mean_the_same():
    plain = book(curve("c", "sell", [10, 40.5]), block("b", 30, 5))
    loose = book(
        curve("c", "sell", ["10.000", " 4.05e1", None], mtu="1", span=None, priority=None),
        block("b", "30", "5", min_ratio=None, parent="", exclusive_group=None, span=None),
        capacities=None,
        mtu_minutes=60.0,
    )
    assert book_from_json(loose) == book_from_json(plain)


@pytest.mark.parametrize(
    "key", ["comment", "participant", "entity", "name", "note", "portfolio", "type", "plant"]
)
def test_unrelated_fields_are_let_be(key):
    orders = curve("c", "sell", [10, 40]), block("b", 30, 5)
    noted = book(*({**order, key: "x"} for order in orders), **{key: "x"})
    assert book_from_json(noted) == book_from_json(book(*orders))


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (curve("x", "sell", [True, 40]), "segment 1: expected a number such as 12.5, found true"),
        (curve("x", "sell", [1, 2], [1, "4,5"]), "segment 2: expected a number"),
        (curve("x", "sell", [float("nan"), 40]), "nan is not a usable number"),
        (curve("x", "sell", ["1e999999999", 40]), "not a usable number"),
        (curve("x", "sell", ["1e-999999999", 40]), "more than three decimals"),
        (curve("x", "sell", [0.1 + 0.2, 40]), "more than three decimals"),
        (curve("x", "sell", [10]), "a segment is [quantity, price]"),
        (curve("x", "sell"), "at least one segment"),
        (curve("x", "offer", [1, 2]), "side: expected “buy” or “sell”"),
        (curve("x", "sell", [1, 2], zone="FR"), "“FR” is not one of the book's zones: “GR”"),
        (curve("x", "sell", [1, 2], mtu=1.5), "mtu: expected a whole number"),
        (curve("x", "sell", [1, 2], entered=None), "entered: expected a number"),
        (curve("x", "sell", [1, 2], span=4), "neither one MTU nor one hour"),
        (curve("x", "sell", [1, -500], priorty="chp"), "“priorty” is unknown; write “priority”"),
        (curve("x", "sell", [1, 2], parent="b"), "a curve takes no “parent”"),
        (block("x", 30, 5, minRatio=0.5), "write “min_ratio”"),
        (block("x", 30, 5, group="g"), "write “exclusive_group”"),
        (block("x", 30, 5, parent_id="b"), "write “parent”"),
        (block("x", 30, 5, priority="chp"), "a block takes no “priority”"),
        (block("x", 30, 5, min_ratio=50), "between 0 and 1"),
        (block("x", 30, [5, -1]), "quantities, MTU 2: The quantity -1 MW must be above 0"),
        (block("x", 30, 5) | {"quantities": {"1": 5, "01": 6}}, "MTU 1 is given twice"),
        (block("x", 30, 5) | {"quantities": {"H1": 5}}, "“H1” is not an MTU's number"),
        (block("x", 30, 5) | {"quantities": [5]}, "expected an object, found a list"),
        ({"id": "x", "side": "sell", "Price": 5}, "“price” is missing; is “Price” a misspelling"),
    ],
)
def test_a_wrong_order_is_named_with_its_cause(order, words):
    message = refusal(book(order))
    assert "“x”" in message
    assert words in message


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2, "zones": 0}, "a newer Emporion may read it"),
        ({"market": "IDA4"}, "market: “IDA4” is not one of DAM, LIDA1"),
        ({"delivery_day": "10/06/2026"}, "delivery_day: “10/06/2026” is not a day"),
        ({"mtu_minutes": 20}, "60, 30 or 15"),
        ({"min_price": 4000}, "min_price: must be below max_price"),
        ({"max_price": 1e9}, "max_price: a price limit must lie within"),
        ({"zones": []}, "at least one zone"),
        ({"zones": ["GR", "BG", "GR"]}, "“GR” is listed twice"),
        ({"curves": [7]}, "curve number 1: expected an object"),
        ({"curves": [{"id": 7}]}, "curve number 1, id: expected text"),
        ({"capacities": None, "capacity": []}, "write “capacities”"),
        ({"capacities": [link("GR", "GR", 1)]}, "are both “GR”"),
        ({"capacities": [link("GR", "IT", 1)]}, "capacities, item 1, to: “IT” is not one of"),
        ({"capacities": [link("GR", "BG", -1)]}, "to “BG”, quantities, MTU 1: -1 MW is not"),
        ({"capacities": [link("GR", "BG", [1] * 97)]}, "there is no MTU 97"),
        ({"capacities": [link("GR", "BG", 1)] * 2}, "MTU 1 is given twice"),
        ({"position_limits": [{"zone": "GR"}]}, "needs “max_export”, “max_import” or both"),
        ({"position_limits": [{"zone": "GR", "max_export": {}}] * 2}, "“GR” is listed twice"),
        ({"ramp_limits": [link("GR", "BG", 1), link("BG", "GR", 1)]}, "is listed twice"),
        ({"ramp_limits": [link("GR", "BG", 1, inital=0)]}, "write “initial”"),
    ],
)
def test_a_wrong_part_is_named_with_its_cause(change, words):
    assert words in refusal(FULL | change)


def test_a_curve_and_a_block_cannot_share_an_id():
    assert "“x”: another order" in refusal(book(curve("x", "sell", [1, 2]), block("x", 3, 4)))


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("80.1", "80.10000000000000000001", "“hour”, segment 1: The price"),
        ("80.1", "NaN", "“hour”, segment 1: nan is not a usable number"),
        ("80.1", "1e99999999999999999999", "“hour”, segment 1"),
        ("80.1", "9" * 5000, "“hour”, segment 1"),
        ("80.1", "[" * 100_000, "nested too deeply"),
        ("80.1", "80.1,,", "line 1, column"),
        ('"price": 55', '"price": 55, "price": 5', "“base”: the key “price” is given twice"),
        ('"2": 80.5', '"1": 80.5', "“base”, quantities: the key “1” is given twice"),
    ],
    ids=lambda value: value[:24],
)
def test_faults_that_only_a_file_can_hold(read, before, after, words):
    with pytest.raises(BadInput, match=r"book\.json") as caught:
        read(json.dumps(FULL).replace(before, after))
    assert words in str(caught.value)


def test_too_many_orders_are_refused_before_any_is_read():
    assert "the limit is 20,000" in refusal(FULL | {"blocks": [0] * (book_file.MOST_BLOCKS + 1)})


@pytest.mark.parametrize("market", ["CRIDA1", "IDA2"])
@pytest.mark.parametrize("terms", [{"parent": "a"}, {"exclusive_group": "g"}])
def test_intraday_auctions_take_only_plain_blocks(market, terms):
    assert len(book_from_json(book(block("a", 1, 1), market=market)).blocks) == 1
    message = refusal(book(block("a", 1, 1), block("b", 1, 1, **terms), market=market))
    assert "“b”" in message
    assert f"{market} takes no" in message


@pytest.mark.parametrize(
    ("day", "minutes", "noon"),
    [
        ("2026-06-10", 60, 13),
        ("2026-03-29", 60, 12),
        ("2026-10-25", 60, 14),
        ("2026-10-25", 15, 53),
    ],
)
def test_a_third_auction_starts_at_noon(day, minutes, noon):
    terms = {"market": "IDA3", "delivery_day": day, "mtu_minutes": minutes, "zones": ["GR", "BG"]}
    whole_day = [link("GR", "BG", [1] * noon)]
    found = book_from_json(book(curve("c", "buy", [1, 1], mtu=noon), capacities=whole_day, **terms))
    assert found.capacities[0].quantities == {noon: 1000}
    assert "no MTU" in refusal(book(curve("c", "buy", [1, 1], mtu=noon - 1), **terms))


def places_in(value):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield value, key
        if isinstance(child, dict | list):
            yield from places_in(child)


def test_any_value_in_any_place_is_read_or_refused():
    data, refused = json.loads(json.dumps(FULL)), 0
    for container, key in list(places_in(data)):
        original = container[key]
        for odd in (None, True, -1, 0, 1e300, 10**40, "", "x", "\ud800", [], [[]], {}, {"1": {}}):
            container[key] = odd
            try:
                book_from_json(data)
            except BadInput:
                refused += 1
        container[key] = original
    assert refused > 800
