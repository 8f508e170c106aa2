from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.result import Trial
from emporion_exchange.auction.solver import clear, try_rejected
from tests.exchange.auction.samples import block, book, curve

CURVES = curve("s", "sell", [40, 10], [200, 80]), curve("d", "buy", [100, 200])


def trial(key, *blocks):
    entered = book_from_json(book(*CURVES, *blocks))
    result = clear(entered)
    assert result.blocks[key].ratio == 0
    return try_rejected(entered, result, [key])[key]


def test_a_paradoxically_rejected_block_would_have_lowered_the_price():
    assert trial("b", block("b", 30, 70)) == Trial({1: 10_000}, False, 280_000)


def test_an_accepted_block_would_then_lose():
    found = trial("small", block("big", 22, 55), block("small", 15, 20))
    assert (found.prices, found.others_would_lose) == ({1: 10_000}, True)


def test_a_block_that_cannot_fit_has_no_prices():
    assert trial("b", block("b", 30, 150, min_ratio=0.9)) == Trial()


def test_a_child_brings_its_parent():
    family = block("parent", 150, 50), block("child", 70, 20, parent="parent")
    assert trial("child", *family).prices == {1: 10_000}


def test_a_block_displaces_its_rival_and_the_rivals_child():
    blocks = (
        block("rival", 20, 40, exclusive_group="g"),
        block("child", 20, 10, parent="rival"),
        block("b", 70, 30, exclusive_group="g"),
    )
    assert trial("b", *blocks) == Trial({1: 80_000}, False, -270_000)


def test_the_later_of_identical_blocks_can_be_tried_alone():
    assert trial("late", block("early", 30, 70), block("late", 30, 70)).prices == {1: 10_000}


def test_the_family_of_an_accepted_parent_would_then_lose():
    family = block("parent", 30, 55), block("child", 5, 20, parent="parent")
    found = trial("child", *family)
    assert (found.prices, found.others_would_lose) == ({1: 10_000}, True)
