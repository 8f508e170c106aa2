import pytest

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.reasons import explain, paradoxically_rejected
from emporion_exchange.auction.result import Trial
from emporion_exchange.auction.result_file import result_from_json
from emporion_exchange.auction.verifier import verify
from tests.exchange.auction.samples import block, book, curve, result


def lawful_pair(market, prices, **accepted):
    pair = book_from_json(market), result_from_json(result(market, prices, **accepted))
    assert verify(*pair) == []
    return pair


def reason_for(pair, key, trial=None, names=None):
    return explain(*pair, {key: trial} if trial else {}, [key], names)[key]


CURVES = lawful_pair(
    book(
        curve("cheap", "sell", [10, 20], [10, 30]),
        curve("dear", "sell", [10, 55.5]),
        curve("stairs", "sell", [10, 40], [10, 70]),
        curve("slope", "sell", [100, 40, 60]),
        curve("first", "sell", [60, 50]),
        curve("second", "sell", [5, 10], [60, 50]),
        curve("keen", "buy", [185, 200]),
        curve("shy", "buy", [10, 45]),
    ),
    50, cheap=20, stairs=10, slope=50, first=60, second=45, keen=185,
)  # fmt: skip


@pytest.mark.parametrize(
    ("key", "code", "rule", "words"),
    [
        ("cheap", "in_the_money", "4.3.3(2)(a)", "All 20 MW accepted at a price of 50.00 €/MWh."),
        ("keen", "in_the_money", "4.3.3(3)(a)", "It bid at least 200.00 €/MWh."),
        ("dear", "out_of_the_money", "4.3.3(2)(d)", "55.50 €/MWh or more, 5.50 above the price"),
        ("shy", "out_of_the_money", "4.3.3(3)(d)", "45.00 €/MWh or less, 5.00 below the price"),
        ("stairs", "partly_in_the_money", "4.3.3(2)(d)", "The rest asked 70.00 €/MWh or more"),
        ("slope", "marginal", "4.3.3(2)(b)", "50 of 100 MW accepted"),
        ("first", "marginal", "4.3.3(2)(c)", "served in full"),
        (
            "second",
            "cut_at_tie",
            "RAE 869/2020",
            "got 40 of 60 MW. At one price, the order entered",
        ),
    ],
)
def test_a_curve_is_told_where_the_price_fell(key, code, rule, words):
    reason = reason_for(CURVES, key)
    assert (reason.code, reason.rule) == (code, rule)
    assert words in str(reason.text)


def test_a_step_that_alone_sets_the_price_lost_no_tie():
    market = book(curve("s", "sell", [100, 50]), curve("d", "buy", [30, 90]))
    reason = reason_for(lawful_pair(market, 50, s=30, d=30), "s")
    assert reason.code == "marginal"
    assert "got 30 of 100 MW. No more could be traded" in str(reason.text)


def test_curtailment_names_the_category_and_its_place():
    market = book(
        curve("plain", "sell", [10, -500]),
        curve("wind", "sell", [10, -500], priority="res_fit"),
        curve("d", "buy", [4, 90]),
    )
    pair = lawful_pair(market, -500, wind=4, d=4)
    assert reason_for(pair, "wind").code == "curtailed"
    assert "feed-in tariff RES, is number 5 of 8" in str(reason_for(pair, "wind").text)
    assert "orders without priority are cut before" in str(reason_for(pair, "plain").text)


def test_an_hourly_curve_is_told_which_mtu_held_it_back():
    sellers = (curve(f"s{t}", "sell", [20 if t == 3 else 99, 40], mtu=t) for t in (1, 2, 3, 4))
    market = book(curve("hour", "buy", [30, 2000], span=4), *sellers, mtu_minutes=15)
    pair = lawful_pair(market, [40, 40, 4000, 40], hour=20, s1=20, s2=20, s3=20, s4=20)
    reason = reason_for(pair, "hour")
    assert reason.code == "held_back"
    assert "20 of 30 MW accepted at the hour's mean price of 1,030.00" in str(reason.text)
    assert "MTU 3 reached the price limit" in str(reason.text)


BLOCKS = lawful_pair(
    book(
        curve("s", "sell", [1000, 50]),
        curve("d", "buy", [500, 90]),
        block("winner", 40, 10),
        block("twin", 40, 10),
        block("loser", 45, 10, "buy"),
        block("even", 50, 10),
        block("idle", 50, 11),
        block("part", 50, 10, min_ratio=0.2),
        block("carried", 60, 10),
        block("carrier", 30, 10, parent="carried"),
        block("heavy", 80, 10),
        block("orphan", 45, 10, parent="heavy"),
        block("unlucky", 51, 10),
        block("strong", 20, 10, parent="unlucky"),
        block("half", 50, 12, min_ratio=0.5),
        block("capped", 50, 10, parent="half", min_ratio=0.5),
        block("chosen", 41, 10, exclusive_group="g"),
        block("displaced", 42, 10, exclusive_group="g"),
        block("more", 43, 10, exclusive_group="h", min_ratio=0.3),
        block("less", 44, 10, exclusive_group="h", min_ratio=0.3),
        block("paradox", 30, 600),
    ),
    50, d=500, s=426.5, winner=1, even=1, part=0.25, carried=1, carrier=1, half=0.5, capped=0.5,
    chosen=1, more=0.7, less=0.3,
)  # fmt: skip


@pytest.mark.parametrize(
    ("key", "code", "words"),
    [
        (
            "winner",
            "in_the_money",
            "asked 40.00 €/MWh, and its MTUs averaged 50.00. That is 100.00",
        ),
        ("twin", "identical_block_earlier", "the earliest goes first"),
        ("loser", "out_of_the_money", "It bid 45.00 €/MWh"),
        ("even", "marginal", "breaks even"),
        ("idle", "marginal", "Rejected."),
        ("part", "partly_accepted", "Accepted at 25%."),
        ("carried", "carried_by_child", "loses 100.00 €, but it is carried by “carrier”: the fam"),
        ("heavy", "out_of_the_money", "lose 300.00 € at these prices, and its children would not"),
        ("unlucky", "out_of_the_money", "Its children would make that up at these prices"),
        ("orphan", "parent_rejected", "“heavy” was rejected"),
        ("displaced", "displaced_in_group", "taken by “chosen”"),
        ("less", "limited_by_group", "the rest went to “more”"),
        ("paradox", "paradoxically_rejected", "It is in the money, but paradoxically rejected."),
    ],
)
def test_a_block_is_told_what_decided_it(key, code, words):
    reason = reason_for(BLOCKS, key)
    assert reason.code == code
    assert words in str(reason.text)


def test_a_child_in_the_money_is_told_that_its_parent_limits_it():
    market = book(
        curve("s", "sell", [1000, 50]),
        curve("d", "buy", [500, 90]),
        block("parent", 60, 10, min_ratio=0.2),
        block("child", 40, 10, parent="parent", min_ratio=0.2),
    )
    pair = lawful_pair(market, 50, d=500, s=490, parent=0.5, child=0.5)
    assert reason_for(pair, "child").code == "limited_by_parent"
    assert reason_for(pair, "parent").code == "carried_by_child"


def test_only_blocks_that_nothing_else_accounts_for_are_paradoxically_rejected():
    assert paradoxically_rejected(*BLOCKS) == ["twin", "paradox"]


@pytest.mark.parametrize(
    ("trial", "words"),
    [
        (Trial({1: 10_000}), "moved that average to 10.00 €/MWh, where it would lose 12,000.00 €"),
        (Trial({}), "could not take its whole quantity"),
        (Trial({1: 35_000}, others_would_lose=True), "left an accepted block at a loss"),
        (Trial({1: 35_000}, welfare_change=-1), "added nothing to the market's welfare"),
        (Trial({1: 35_000}, welfare_change=250), "35.00 €/MWh, but the search found no better"),
    ],
)
def test_a_paradoxical_rejection_shows_what_accepting_would_have_done(trial, words):
    reason = reason_for(BLOCKS, "paradox", trial)
    assert words in str(reason.text)
    assert reason.trial_prices == trial.prices


def test_the_readers_own_blocks_go_by_name():
    reason = reason_for(BLOCKS, "orphan", names={"orphan": "Peak", "heavy": "Base load"})
    assert "“Base load” was rejected" in str(reason.text)


def test_no_reason_refers_to_a_block_that_is_not_the_readers():
    keys = [entry.id for entry in BLOCKS[0].blocks]
    for key in keys:
        assert "“" not in str(reason_for(BLOCKS, key, names={key: "mine"}).text)
    assert reason_for(BLOCKS, "twin", names={"twin": "mine"}).code == "paradoxically_rejected"


def test_only_the_orders_asked_for_are_explained():
    assert list(explain(*CURVES, {}, ["shy", "cancelled"])) == ["shy"]
