import pytest

from tests.exchange.market import DAY, failing, solve_here


def auction(market, name):
    return next(a for a in market.items("supplier", f"/auctions?day={DAY}") if a["market"] == name)


def capacity(market, name, source, sink, mtu):
    flows = market.ok("supplier", "GET", f"/auctions/{DAY}/{name}/result")["flows"]
    link = next(flow for flow in flows if (flow["source"], flow["sink"]) == (source, sink))
    return float(link["capacities"][str(mtu)])


@pytest.mark.parametrize(
    ("profile", "name", "first_mtu", "takes_blocks"),
    [("rulebook", "CRIDA", 13, True), ("decoupled", "LIDA", 13, False), ("today", "IDA", 49, True)],
)
def test_each_profile_has_three_auctions_with_their_own_rules(
    open_market, profile, name, first_mtu, takes_blocks
):
    market = open_market(profile=profile)
    for number, opens, results in (
        (1, "D-1 13:00", "D-1 15:30"),
        (2, "D-1 16:00", "D-1 22:30"),
        (3, "D 09:59", "D 10:30"),
    ):
        here = {"market": f"{name}{number}"}
        market.go(opens)
        market.bid("supplier", (10, 9999), mtu=first_mtu, **here)
        market.bid("producer", (20, -9999 + number), mtu=first_mtu, **here)
        block = market.block("producer", "b", 50, {first_mtu: "5"}, **here)
        assert market.call("producer", "POST", "/orders", block).is_success is takes_blocks
        grouped = block | {"name": "c", "exclusive_group": "g"}
        assert (
            market.refusal("producer", "POST", "/orders", grouped)[1] == "order_type_not_admitted"
        )
        morning = market.curve("supplier", (1, 1), mtu=first_mtu - 1, **here)
        assert market.call("supplier", "POST", "/orders", morning).is_success is (number < 3)
        market.go(results)

    trades = [(trade["market"], float(trade["price"])) for trade in market.trades("supplier")]
    assert trades[0] == (f"{name}1", -9998)
    assert {each for each, _ in trades} == {f"{name}{number}" for number in (1, 2, 3)}


def test_the_third_auction_starts_at_noon_on_a_long_day(open_market):
    market = open_market(day="2026-10-25")
    third = next(a for a in market.items("supplier", "/auctions") if a["market"] == "CRIDA3")
    assert (third["first_mtu"], third["last_mtu"]) == (14, 25)


def test_each_market_gets_the_capacity_that_earlier_ones_left_netted(market):
    italy, unit = market.abroad("IT")
    market.bid(italy, (300, 10), mtu=10, entity=unit)
    market.bid("supplier", (300, 90), mtu=10)
    market.go("D-1 13:00")
    market.bid(italy, (120, 10), mtu=10, entity=unit, market="CRIDA1")
    market.bid("supplier", (120, 90), mtu=10, market="CRIDA1")
    market.go("D-1 15:30")
    assert capacity(market, "CRIDA1", "IT", "GR", 10) == 200
    assert capacity(market, "CRIDA1", "GR", "IT", 10) == 800

    market.quote(italy, 10, 200, "HH19", entity=unit)
    assert (
        market.quote("supplier", 10, 200, "HH19", execution="IOC")["executed_quantity"] == "80.000"
    )
    market.restart()
    market.go("D-1 22:30")
    assert capacity(market, "CRIDA2", "IT", "GR", 10) == 0  # its first half is full
    assert capacity(market, "CRIDA2", "GR", "IT", 10) == 920
    assert capacity(market, "CRIDA2", "IT", "GR", 11) == 500


def test_a_delay_moves_the_gate_and_the_pause_with_it(open_market):
    market = open_market(at="D-1 21:55")
    path, delay = f"/auctions/{DAY}/CRIDA2/delay", {"minutes": 20, "reason": "A late file"}
    assert market.refusal("supplier", "POST", path, delay)[0] == 403
    assert market.refusal("operator", "POST", path, delay | {"minutes": 91})[1] == "delay_too_long"
    market.ok("operator", "POST", path, delay)
    market.restart()

    market.go("D-1 22:19")
    market.bid("supplier", (10, 90), market="CRIDA2")
    assert market.items("supplier", "/continuous")[0]["paused_quarters"] == []
    assert any("A late file" in m["message"] for m in market.items("supplier", "/messages"))
    market.go("D-1 22:49")
    assert auction(market, "CRIDA2")["phase"] == "closed"
    market.go("D-1 22:50")
    assert auction(market, "CRIDA2")["phase"] == "final"


def test_a_cancelled_auction_frees_its_orders_and_passes_its_capacity_on(open_market):
    market = open_market(at="D-1 21:00")
    italy, unit = market.abroad("IT")
    market.bid(italy, (500, 10), mtu=10, entity=unit, market="CRIDA2")
    market.bid("supplier", (500, 90), mtu=10, market="CRIDA2")
    market.go("D-1 22:10")
    why = {"reason": "No link to the coupling"}
    market.ok("operator", "POST", f"/auctions/{DAY}/CRIDA2/cancel", why)

    assert (auction(market, "CRIDA2")["phase"], market.used("supplier")) == ("cancelled", 0)
    assert market.orders("supplier")[0]["status"] == "cancelled"
    market.quote(italy, 10, 500, entity=unit)
    assert market.quote("supplier", 10, 500)["status"] == "executed"
    market.go("D-1 23:00")
    assert [trade["market"] for trade in market.trades("supplier")] == ["CONTINUOUS"]
    for path, code in ((f"{DAY}/CRIDA1", "auction_over"), ("2026-06-11/DAM", "cannot_cancel")):
        assert market.refusal("operator", "POST", f"/auctions/{path}/cancel", why)[1] == code


def test_a_failed_intra_day_auction_is_cancelled_when_its_results_are_due(open_market):
    market = open_market(at="D-1 21:00")
    market.solver = failing
    market.go("D-1 22:30")
    assert auction(market, "CRIDA2")["phase"] == "cancelled"
    assert market.items("supplier", "/continuous")[0]["paused_quarters"] == []


def test_later_markets_wait_for_a_late_day_ahead_result(market):
    market.solver = failing
    market.go("D-1 16:00")
    assert auction(market, "CRIDA1")["phase"] == "validating"
    market.quote("producer", 40, 5)
    assert market.quote("supplier", 50, 5)["status"] == "active"

    market.solver = solve_here
    market.ok("operator", "POST", f"/auctions/{DAY}/DAM/run")
    market.go("D-1 16:00")
    assert auction(market, "CRIDA1")["phase"] == "final"
    assert len(market.trades("supplier")) == 1


def test_an_auction_without_results_when_its_delivery_starts_is_cancelled(market):
    market.bid("supplier", (10, 90))
    market.solver = failing
    market.go("D-1 23:59")
    assert auction(market, "DAM")["phase"] == "closed"
    market.go("D 00:00")
    phases = [auction(market, name)["phase"] for name in ("DAM", "CRIDA1", "CRIDA2", "CRIDA3")]
    assert phases == ["cancelled"] * 3 + ["validating"]
    assert (market.orders("supplier")[0]["status"], market.used("supplier")) == ("cancelled", 0)
