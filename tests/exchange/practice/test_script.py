"""A scenario's events on a running exchange."""

from datetime import date

from emporion_exchange.founding import practice_charter
from tests.exchange import market as harness
from tests.exchange.market import DAY

EVENTS = """extends = "normal"
events = [
  { at = "D-1 11:00", type = "forecast", of = "load", percent = 10 },
  { at = "D-1 11:20", type = "coupling-failure", zones = ["BG", "IT"] },
]
"""


def test_robots_learn_of_an_event_at_its_time_and_a_person_may_go_first(
    open_market, tmp_path, monkeypatch
):
    def demand(market):
        day = market.exchange.state.days[date.fromisoformat(DAY)]
        placed = (order.placed for order in day.auctions["DAM"].book.values())
        own = (each for each in placed if each.entity == "KANDILI-LV")
        return sum(sum(each.terms.quantities.values()) for each in own)

    usual = harness.Market(tmp_path / "usual", robots=True)
    unwarned = demand(usual)
    usual.close()
    (path := tmp_path / "events.toml").write_text(EVENTS)
    monkeypatch.setattr(harness, "practice_charter", lambda _, *r: practice_charter(str(path), *r))
    market = open_market(robots=True, at="D-1 10:59")
    assert demand(market) == unwarned
    market.go("D-1 11:00")
    market.restart()
    market.go("D-1 11:21")
    assert [each.scripted for each in market.exchange.state.events] == [True]
    assert 1.1 < demand(market) / unwarned < 1.15  # households swing more than the country

    market.act("declare-fallback", reason="Mine")
    market.act("decouple", zones="BG")
    market.go("D-1 11:35")
    conduct = market.exchange.state.days[date.fromisoformat(DAY)].conduct
    assert conduct.declared[0].reason == "Mine"
    assert conduct.decoupled == tuple(conduct.shadow_auctions) == ("BG", "IT")
