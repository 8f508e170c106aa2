"""Robots in the roles that feed the market, and the forward story that they set up."""

from contextlib import closing
from datetime import date

import pytest

from tests.exchange.market import DAM, DAY, Market
from tests.exchange.practice.exchange_day import robots_penalties
from tests.exchange.practice.markets import SEATS

DATE, NEXT_DATE = date(2026, 6, 10), date(2026, 6, 11)


@pytest.fixture
def start(tmp_path, caplog):
    opened = []

    def begin(at, robots=True):
        opened.append(Market(tmp_path / "market", at=at, robots=robots))
        return opened[-1]

    yield begin
    with closing(opened[0]):
        assert caplog.get_records("call") == []


def send(market, user, table, *rows):
    market.ok(user, "POST", f"/tables/{table}", {"rows": [{"day": DAY} | row for row in rows]})


def given(market, table, day=DATE):
    """By subject and column, what was sent for each quarter-hour."""
    inputs = market.exchange.state.days[day].inputs.given.items()
    return {(*key.subject, key.column): values for key, values in inputs if key.table == table}


def priority_orders(market, entity, auction="DAM"):
    book = market.exchange.state.days[DATE].auctions[auction].book.values()
    placed = (order.placed for order in book if order.placed.entity == entity)
    return {each.terms.mtu: each.terms.quantity for each in placed if each.priority}


def contracts(market, seat):
    company = market.ok(seat, "GET", f"{DAM}/company")
    return [contract["name"]["template"] for contract in company["contracts"]]


def test_without_robots_only_borders_and_rights_are_in_place(start):
    market = start("D-2 09:00", robots=False)
    assert given(market, "border-capacities")["BG", "GR", "capacity"][0] == 1_000_000
    market.go("D 11:00")
    for day in market.exchange.state.days.values():
        tables = {key.table for key in day.inputs.standing}
        assert tables == {"border-capacities", "daily-rights", "intraday-rights"}
        assert not day.orders
        notes = (notice.sent.note for each in day.notices.values() for notice in each)
        assert "capacities_late" not in {note.code for note in notes}


@pytest.mark.parametrize(
    ("at", "on_the_exchange", "bilateral"),
    [("D-2 15:59", True, True), ("D-2 16:00", True, False), ("D-1 09:00", False, False)],
)
def test_a_seat_gets_only_what_it_still_has_time_for(start, at, on_the_exchange, bilateral):
    market = start(at)
    positions = given(market, "net-positions")
    assert {sum(quarter) for quarter in zip(*positions.values(), strict=True)} == {0}
    offered_to = {other for _, other, _ in given(market, "bilateral-trades")}
    for seat in ("supplier", "producer", "importer"):
        assert ((SEATS[seat], "position") in positions) == on_the_exchange
        assert (SEATS[seat] in offered_to) == bilateral
    assert bool(given(market, "long-term-rights")) == on_the_exchange


def test_each_seat_walks_from_its_forward_position_to_the_auction_without_a_charge(start):
    market, nominations = start("D-2 15:00"), {}
    for seat, entity, side, column in (
        ("supplier", "ALKYON-LV", "buy", "offtake"),
        ("producer", "KERAVNOS-CCGT", "sell", "delivery"),
        ("importer", "PORTHMOS-AL", "sell", "delivery"),
    ):
        assert contracts(market, seat)[0] == "Forward position"
        ((robot, _, _), peak), *_ = (
            item for item in given(market, "bilateral-trades").items() if item[0][1] == SEATS[seat]
        )
        peak, base = (
            max(filter(None, peak)),
            given(market, "net-positions")[SEATS[seat], "position"],
        )
        trade = {"counterparty": robot, "mtu": "9", "to_mtu": "20", side: str(peak / 1000)}
        send(market, seat, "bilateral-trades", trade)
        nominations[seat] = [
            {
                "entity": entity,
                "mtu": first,
                "to_mtu": last,
                column: str((abs(base[0]) + more) / 1000),
            }
            for first, last, more in (("1", "8", 0), ("9", "20", peak), ("21", "24", 0))
        ]
    market.go("D-2 16:00")
    for seat, rows in nominations.items():
        send(market, seat, "nominations", *rows)
        suggested = market.ok(seat, "GET", f"{DAM}/company")["starting_bid"]
        market.ok(seat, "POST", "/orders/batch", {"add": suggested})
    market.go("D-1 12:55")

    day = market.exchange.state.days[DATE]
    assert not any(day.charges.values())
    assert not any(order.note for order in day.orders.values())
    assert priority_orders(market, "KERAVNOS-CCGT")[9] > priority_orders(market, "KERAVNOS-CCGT")[8]
    assert {order.placed.made_from for order in day.holdings["PORTHMOS"].orders} >= {"rights"}


def test_robots_leave_what_people_send_and_bid_around_it(start):
    market = start("D-2 15:00")
    grid, unit = "system-operator", "PYRSOS-1"
    send(market, grid, "daily-rights", {"day": "2026-06-11", "entity": "DIAVASI-AL", "import": "7"})
    send(
        market, grid, "available-capacity", {"entity": unit, "mtu": "10:15-11:00", "available": "0"}
    )
    hydro = {"entity": "NEROMANA-1", "market": "DAM", "mtu": "3", "sell": "333.333"}
    send(market, grid, "priority-orders", hydro)
    send(market, "counterparty", "net-positions", {"participant": "FLOGA", "position": "900"})
    market.go("D-1 10:45")
    market.restart()
    for available in ("100", "400"):
        send(market, grid, "available-capacity", {"entity": "KAMINI-1", "available": available})
    market.go("D-1 12:55")

    assert priority_orders(market, "NEROMANA-1") == {3: 333_333}
    assert len(priority_orders(market, "NEROMANA-2")) == 24
    assert priority_orders(market, "FLOGA-1")[1] + priority_orders(market, "FLOGA-2")[1] == 900_000
    rights = given(market, "daily-rights", NEXT_DATE)
    assert rights["DIAVASI-AL", "import"][0] == 7000
    assert ("DIAVASI-AL", "export") not in rights
    assert {words.split(":")[0][:6] for words in robots_penalties(market.exchange.state)} == {
        "KAMINI"
    }
    assert not any(market.exchange.state.days[DATE].charges[c] for c in ("KAMINI", "PYRSOS"))


def test_the_second_scheduling_run_revises_only_the_robots_own_awards(start):
    market = start("D-1 16:45")
    first = given(market, "commitment")
    running = [key[0] for key, values in first.items() if key[1] == "mfrr_down" and any(values)]
    assert len(running) > 3
    by_hand, stopped = running[:2]
    send(market, "system-operator", "commitment", {"entity": by_hand, "fcr_down": ""})
    outages = [{"entity": unit, "available": "0"} for unit in (by_hand, stopped)]
    send(market, "system-operator", "available-capacity", *outages)
    market.restart()
    market.go("D-1 23:45")

    second = given(market, "commitment")
    assert any(first[stopped, "mfrr_up"])
    assert not any(second[stopped, "mfrr_up"])
    assert second[by_hand, "mfrr_up"] == first[by_hand, "mfrr_up"]
    assert not any(second[by_hand, "fcr_down"])
    assert priority_orders(market, "PRASINO-ROOFTOP", "CRIDA2")


def test_a_robot_whose_limit_was_lowered_enters_what_still_fits(tmp_path):
    with closing(Market(tmp_path / "market", at="D-1 10:00", robots=True)) as market:
        rows = [{"participant": "ERGANI", "limit": "10000000"}]
        market.ok("clearing-house", "POST", "/tables/financial-limits", {"rows": rows})
        market.go("D-1 10:30")
        assert 0 < len(market.exchange.state.days[DATE].holdings["ERGANI"].orders) < 24
