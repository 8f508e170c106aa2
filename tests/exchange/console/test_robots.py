"""A practice market's robots under the operator's actions."""

from datetime import date, timedelta

from emporion_shared.contracts import Contract
from tests.exchange.market import DAY
from tests.exchange.practice.exchange_day import robots_penalties


def test_robots_bid_for_shadow_rights_use_them_and_trade_on_through_every_measure(
    open_market, caplog
):
    market = open_market(robots=True)
    state = market.exchange.state
    day = state.days[date.fromisoformat(DAY)]
    market.act("declare-fallback")
    market.act("decouple", zones="BG")
    market.act("shadow-auction")
    market.act("restore")
    assert day.conduct.shadow_auctions["BG"].costs.keys() == {"DIAVASI", "GEFYRI", "PORTHMOS"}
    market.go("D-1 15:30")
    flows = day.auctions["DAM"].after.flows["BG", "GR"]
    assert max(flows) > 200_000 and min(flows) < -200_000  # kW
    assert robots_penalties(state) == []

    def lengths_quoted():
        now = market.exchange.writer.clock.now()
        market.go((now + timedelta(minutes=15)).isoformat())
        books = market.items("supplier", f"/continuous/{DAY}/books?zone=GR")
        quoted = (book["contract"] for book in books if book["bids"] and book["asks"])
        return {Contract.parse(code).minutes for code in quoted}

    assert lengths_quoted() == {60, 30}
    market.act("suspend-all")
    assert lengths_quoted() == set()
    market.act("resume-all")
    market.act("suspend-product", markets="intraday", types="30", first_day=DAY)
    market.act("termination", participant="GEFYRI")
    market.act("prohibition", participant="PYRSOS", markets="day_ahead intraday")
    assert lengths_quoted() == {60}
    market.go("D-1 19:45")  # when they bid in the second intra-day auction
    bidders = {order.placed.participant for order in day.auctions["CRIDA2"].book.values()}
    assert len(bidders) > 5 and bidders.isdisjoint({"GEFYRI", "PYRSOS"})
    assert caplog.records == []


def test_without_robots_only_companies_that_are_played_are_charged(market):
    market.go("D-1 13:00")
    charged = {each["participant"] for each in market.items("clearing-house", "/charges")}
    assert charged == {market.entity("producer").participant}
