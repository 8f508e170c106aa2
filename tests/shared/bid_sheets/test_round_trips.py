import tempfile
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.reading import read_bids
from emporion_shared.bid_sheets.setting import KnownEntity, Setting
from emporion_shared.bid_sheets.writing import bid_sheets, block_template, curve_template
from emporion_shared.language import LANGUAGES, speaking
from emporion_shared.orders import Bid, Block, Curve, Segment, Side
from emporion_shared.sheets.cells import Sheet
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.writing import write_sheets

DAYS = [date(2026, 6, 10), date(2026, 3, 29), date(2026, 10, 25)]
NAMES = st.sampled_from(["U-1", "Μονάδα; 2", "=A1", "12", "1.250", 'a "b", c', "Total", "Price"])
PRICES = st.integers(-50_000, 400_000).map(lambda cents: cents * 10)
QUANTITIES = st.integers(1, 10**9) | st.just(1250)
SIDES = st.sampled_from(Side)


def rules_of(day, minutes):
    return AuctionRules("IDA1", day, minutes, -500_000, 4_000_000)


@st.composite
def auctions(draw):
    rules = rules_of(draw(st.sampled_from(DAYS)), draw(st.sampled_from([60, 30, 15])))
    curves, blocks = {}, []
    for _ in range(draw(st.integers(1, 4))):
        entity, side = draw(NAMES), draw(SIDES)
        span = draw(st.sampled_from([1, 60 // rules.mtu_minutes]))
        mtu = draw(st.sampled_from(rules.mtus[::span]))
        prices = sorted(draw(st.lists(PRICES, min_size=2, max_size=6)), reverse=side is Side.BUY)
        pairs = zip(prices[::2], prices[1::2], strict=False)
        segments = tuple(Segment(draw(QUANTITIES), *pair) for pair in pairs)
        curves[entity, side, mtu, span] = Bid(entity, Curve(side, mtu, segments, span))
    for name in draw(st.lists(NAMES, min_size=1, max_size=3, unique=True)):
        sizes = draw(
            st.dictionaries(st.sampled_from(rules.mtus), QUANTITIES, min_size=1, max_size=6)
        )
        parent = blocks[-1].terms.name if blocks and draw(st.booleans()) else None
        ratio, group = draw(st.integers(0, 10**9)), draw(st.none() | NAMES)
        blocks.append(
            Bid(draw(NAMES), Block(draw(SIDES), name, draw(PRICES), sizes, ratio, parent, group))
        )
    return rules, list(curves.values()), blocks


def through_a_file(sheets, suffix):
    with tempfile.TemporaryDirectory() as folder:
        write_sheets(path := Path(folder, "bids").with_suffix(suffix), sheets)
        return read_sheets(path)


@settings(max_examples=60)
@given(auctions(), st.sampled_from(list(LANGUAGES)))
def test_an_export_in_any_language_reads_back_the_same(auction, language):
    rules, curves, blocks = auction
    for bids, suffix in ((curves + blocks, ".xlsx"), (curves, ".csv"), (blocks, ".csv")):
        with speaking(language):
            sheets = through_a_file(bid_sheets(bids, rules), suffix)
        reading = read_bids(sheets, Setting(rules))
        assert (reading.faults, [each.bid for each in reading.bids]) == ([], bids)
        assert (reading.day, reading.market) == (rules.day, rules.market)


@pytest.mark.parametrize(("minutes", "span"), [(60, 1), (15, 1), (15, 4)])
def test_a_template_needs_only_its_numbers(minutes, span):
    rules, unit = rules_of(DAYS[2], minutes), KnownEntity("U", usual_sides=(Side.SELL,))
    curves, blocks = curve_template([unit], rules, span), block_template([unit], rules)
    curves[6] += [10, 50]
    blocks[3] = [*blocks[3][:2], "b", *blocks[3][3:], 5, 60]
    reading = read_bids(
        through_a_file({"Curves": curves, "Blocks": blocks}, ".xlsx"), Setting(rules)
    )
    assert (reading.faults, reading.warnings, reading.no_bids) == ([], [], [])
    assert [each.bid.terms for each in reading.bids] == [
        Curve(Side.SELL, 3 * span + 1, (Segment(10_000, 50_000, 50_000),), span),
        Block(Side.SELL, "b", 60_000, dict.fromkeys(rules.mtus, 5000)),
    ]


def sold_at(curve, price):
    """Net sales, at a price where no segment is flat."""
    sign, total = curve.side.sign, 0
    for quantity, first, last in curve.segments:
        share = (
            Fraction(price - first, last - first) if last != first else sign * (price - first) >= 0
        )
        total += quantity * min(1, max(0, share))
    return sign * total


@given(
    st.lists(st.integers(-500, 4000), min_size=2, max_size=6, unique=True).map(sorted),
    st.lists(st.integers(-20, 20), min_size=6, max_size=6).map(sorted),
)
def test_a_matrixs_curves_trade_its_volume_at_each_of_its_prices(prices, sales):
    rows = [["Hour", *(price + 0.5 for price in prices)], [1, *sales[: len(prices)]]]
    reading = read_bids([Sheet("", rows)], Setting(entity="U", positive=Side.SELL))
    assert reading.faults == []
    for price, volume in zip(prices, sales, strict=False):
        traded = sum(sold_at(each.bid.terms, price * 1000 + 500) for each in reading.bids)
        assert traded == volume * 1000
