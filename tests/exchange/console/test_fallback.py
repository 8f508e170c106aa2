"""The day-ahead market's fallback operation (4.5.2, 4.6)."""

from decimal import Decimal

import pytest

from emporion_exchange.core.console.shadow import Bid, allocate
from emporion_shared.messages.console import IncidentReport
from tests.exchange.market import CONSOLE, DAM, DAY
from tests.exchange.model_market import HOUR, entity_row


@pytest.fixture
def coupled(open_model):
    """Each neighbour could send 100 MW of cheap power toward a load of 300."""
    market = open_model()
    for zone in ("BG", "IT"):
        market.feed("border-capacities", from_zone=zone, to_zone="GR", capacity=100)
        market.enter(f"BOOK-{zone}", "sell", 500, 20)
    market.enter("LOAD", "buy", 300, 2000)
    return market


def imported(market):
    return {t["zone"]: Decimal(t["quantity"]) for t in market.trades("maker") if t["zone"] != "GR"}


def test_a_reopened_book_voids_the_result_and_the_report_tells_the_story(coupled):
    market = coupled
    market.make_market()
    assert market.refusal("operator", "GET", f"{CONSOLE}/incidents/{DAY}")[1] == "no_incident"
    for name in ("reopen", "second-auction", "shadow-auction", "restore"):
        assert market.not_done(name) == "not_in_fallback"
    market.act("declare-fallback", reason="Bad data", minutes=90)
    assert "Bad data" in market.told("house", "declare_fallback")[0]
    assert market.not_done("declare-fallback") == "in_fallback"
    assert market.not_done("reopen") == "gate_open"

    market.go("D-1 12:45")
    market.act("confirm")
    assert market.not_done("reopen", minutes=121) == "delay_too_long"
    market.act("reopen", minutes=15)
    market.restart()
    assert market.refusal("sup", "GET", f"{DAM}/result")[0] == 409
    market.enter("MILL", "buy", 7)
    market.go("D-1 13:10")
    market.act("confirm", by="tso")  # the operator's confirmation was of the void result
    market.go("D-1 13:15", -1)
    assert market.trades("self") == []
    market.go("D-1 13:15")
    assert market.fills("self") == [(7, 51)]
    market.act("restore", reason="The file was sent again")
    assert len(market.notices("sup", "restore")) == 1
    assert market.not_done("declare-fallback") == "auction_over"

    market.go("D+1 16:00")  # the day has left memory
    report = IncidentReport(**market.console(f"incidents/{DAY}"))
    assert (report.reason, report.findings) == ("Bad data", "The file was sent again")
    assert report.restored == market.moment("D-1 13:15")
    assert [str(event.words).split(".")[0] for event in report.events if event.user] == [
        "Declare fallback", "Confirm the results", "Reopen the book", "Confirm the results",
        "Restore",
    ]  # fmt: skip
    assert "GR: final prices from 51.00 to 51.00 €/MWh" in map(str, report.outcome)


def test_the_operators_second_auction_is_the_only_one(coupled):
    market = coupled
    market.go("D-1 12:10")
    market.act("declare-fallback")
    market.act("second-auction")
    market.restart()
    market.go("D-1 12:25")
    assert market.not_done("second-auction") == "no_second_auction"
    market.go("D-1 12:55")
    assert market.fills("sup") == [(200, 2000)]  # still over the threshold
    assert len(market.notices("sup", "second_auction")) == 1


@pytest.mark.parametrize(
    ("steps", "flows", "second"),
    [(["BG"], {"IT": 100}, False), (["BG", "IT"], {}, False), (["BG IT"], {}, True)],
)
def test_decoupling_takes_borders_out_and_in_part_it_rules_out_a_second_auction(
    coupled, steps, flows, second
):
    market = coupled
    market.enter("UNIT", "sell", 400, 1600)
    market.act("declare-fallback")
    for zones in steps:
        market.act("decouple", zones=zones)
    for zones in ("BG", "GR", "AL"):
        assert market.not_done("decouple", zones=zones) == "unknown_choice"
    market.restart()
    market.go("D-1 12:40")
    assert market.not_done("second-auction") == "no_second_auction"
    market.go("D-1 12:55")
    assert (imported(market), market.fills("sup")) == (flows, [(300, 1600)])
    assert len(market.notices("sup", "second_auction")) == second


def test_a_shadow_auction_sells_the_border_as_rights_and_their_use_fills_it(coupled):
    market = coupled
    market.make_market()
    market.register(entities=[entity_row("SUP-BG", "SUP", "interconnection", border="BG")])
    for user, quantity, price in (("trd", 70, 9), ("sup", 60, 4)):
        bid = {"entity": f"{user.upper()}-BG", "mtu": HOUR, "import": quantity}
        market.send(user, "shadow-bids", bid | {"import_price": price})
    assert [row["entity"] for row in market.table("sup", "shadow-bids")["rows"]] == ["SUP-BG"]
    assert market.refused("TRD-BG", "sell", 1)[0] == "over_margin"
    market.go("D-1 12:30")
    market.act("declare-fallback")
    assert market.not_done("shadow-auction") == "nothing_to_auction"
    market.act("decouple", zones="BG", minutes=20)  # which opens the book again
    assert "Bidding for these rights ends now" in market.act("shadow-auction")
    assert market.not_done("shadow-auction") == "nothing_to_auction"
    market.restart()

    assert (
        "280.00 €. Import for The TRD-BG: 70 MW in MTU 19"
        in market.told("trd", "shadow_auction")[1]
    )
    assert (
        "120.00 €. Import for The SUP-BG: 30 MW in MTU 19"
        in market.told("sup", "shadow_auction")[1]
    )
    assert len(market.told("wind", "shadow_auction")) == 1
    assert market.refused("TRD-BG", "sell", "70.001")[0] == "over_margin"
    market.enter("TRD-BG", "sell", 70)
    market.go("D-1 15:30")
    assert (market.fills("trd"), imported(market)) == ([(70, 51)], {"IT": 100})
    market.enter("BOOK-BG", "sell", 100, market="CONTINUOUS")
    assert market.enter("LOAD", "buy", 100, market="CONTINUOUS")["executed_quantity"] == "30.000"


@pytest.mark.parametrize(
    ("capacity", "price", "awards"),
    [
        (100, 0, {"A": 40, "B": 40, "C": 20}),
        (71, 5, {"A": 40, "B": 20, "C": 11}),
        (40, 9, {"A": 40}),
        (0, 0, {}),
    ],
)
def test_rights_go_at_the_marginal_bid_and_equal_bids_share(capacity, price, awards):
    bids = [Bid(5, "B", 40), Bid(9, "A", 40), Bid(5, "C", 20)]
    assert allocate(capacity, bids) == (price, awards)
