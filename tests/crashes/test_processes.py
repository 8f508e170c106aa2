"""Real exchange processes, killed, starved of room and given the wrong time."""

import json
import os
import sys
from contextlib import suppress
from datetime import datetime
from itertools import count

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from emporion_exchange.core import facts
from emporion_shared.launch import LOCK_FILE
from tests.crashes.served_market import ServedMarket, is_running, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and prlimit")

IN_FLIGHT = 20


@pytest.fixture
def market(copy_of_model, tmp_path):
    """Not yet started, with its day-ahead gate open."""
    model = copy_of_model("D-1 11:58")
    model.make_market()
    served = ServedMarket(model, tmp_path)
    yield served
    served.close()


def stream(market, names, kill_after=None):
    """Gives the acknowledged orders' ids by name. Several orders are always on their way."""
    acknowledged, unsent = {}, list(names)
    with (
        connect(f"ws{market.url[4:]}/api/v1/orders/socket", proxy=None) as socket,
        suppress(ConnectionClosed),
    ):
        socket.send(json.dumps({"token": market.token("sup")}))
        socket.recv()
        while len(acknowledged) < len(names):
            while unsent and len(names) - len(unsent) - len(acknowledged) < IN_FLIGHT:
                name = unsent.pop(0)
                socket.send(json.dumps({"ref": name, "batch": {"add": [market.order(name)]}}))
            answer = json.loads(socket.recv())
            acknowledged[answer["ref"]] = answer["receipt"]["added"][0]["id"]
            if len(acknowledged) == kill_after:
                market.kill()
    return acknowledged


def test_killed_in_mid_stream_it_has_every_acknowledged_order_once(market):
    names, acknowledged = [f"k{number}" for number in range(300)], {}
    market.start()
    for kill_after in (7, 45, 70):
        acknowledged |= stream(market, [n for n in names if n not in acknowledged], kill_after)
        assert acknowledged.items() <= set(market.start().orders())
    assert len(acknowledged) < len(names)

    acknowledged |= stream(market, [name for name in names if name not in acknowledged])
    assert market.orders() == sorted(acknowledged.items())


def close_the_gate(market):
    """In small steps, since a leap of the clock is taken for an outage."""
    for seconds in range(5, 125, 5):
        market.set_clock("D-1 11:58", seconds)
        market.get("/clock")
    until(lambda: market.day_ahead()["phase"] != "validating")


def results_in(market):
    return [fact for fact, _ in market.records() if isinstance(fact, facts.AuctionSolved)]


def trades_at_the_end(market):
    until(lambda: results_in(market))
    market.set_clock("D-1 12:56")
    return [(trade["quantity"], trade["price"]) for trade in until(lambda: market.items("/trades"))]


def test_killed_in_mid_auction_it_clears_once_and_leaves_no_solver_behind(market):
    market.start().post("/orders", market.order("k")).raise_for_status()
    close_the_gate(market)
    solver = until(market.solver)
    market.kill()
    assert not results_in(market)
    until(lambda: not is_running(solver))

    assert trades_at_the_end(market.start()) == [("1.000", "51.000")]
    assert len(results_in(market)) == 1


def test_a_killed_solver_raises_an_alarm_and_the_auction_still_clears(market):
    market.start().post("/orders", market.order("k")).raise_for_status()
    close_the_gate(market)
    os.kill(until(market.solver), 9)
    assert trades_at_the_end(market) == [("1.000", "51.000")]
    assert any("exit code -9" in str(alarm) for alarm in market.alarms())


def limit_files(market, size):
    """The kernel then fails each write past that size, as it would on a full disk."""
    import resource

    unlimited = resource.RLIM_INFINITY
    limits = unlimited if size is None else size, unlimited
    resource.prlimit(market.process.pid, resource.RLIMIT_FSIZE, limits)


def test_on_a_full_disk_it_refuses_and_goes_on_once_there_is_room(market):
    limit_files(market.start(), 150_000)
    acknowledged = {}
    for name in map(str, count()):
        if not (answer := market.post("/orders", market.order(name))).is_success:
            break
        acknowledged[name] = answer.json()["id"]
    assert (answer.status_code, answer.json()["code"]) == (503, "not_stored")

    limit_files(market, 0)
    assert {market.post("/orders", market.order(f"x{n}")).status_code for n in range(20)} == {503}
    assert market.post("/orders", market.order(0)).json()["id"] == acknowledged["0"]
    market.log_in("sup")
    assert market.orders() == sorted(acknowledged.items())

    limit_files(market, None)
    acknowledged[name] = until(lambda: market.post("/orders", market.order(name)).json().get("id"))
    market.kill()
    market.start().log_in("sup")
    assert market.orders() == sorted(acknowledged.items())


def test_a_clock_put_back_reopens_no_gate_and_the_journals_time_never_runs_back(market):
    def still_closed():
        assert market.post("/orders", market.order("late")).json()["code"] == "gate_closed"
        assert market.orders() == [("k", order_id)]

    order_id = market.start().post("/orders", market.order("k")).json()["id"]
    close_the_gate(market)
    market.set_clock("D-1 11:00")
    still_closed()
    until(lambda: any(alarm["code"] == "clock_put_back" for alarm in market.alarms()))
    market.kill()
    market.start()
    still_closed()

    times = [stamp.market_time for _, stamp in market.records()]
    assert times == sorted(times)
    assert times[-1] >= datetime.fromisoformat(market.day_ahead()["gates"]["closes"])


def test_of_two_started_together_one_serves_and_its_death_frees_the_folder(market):
    both = market.launch(), market.launch()
    (refused,) = [process for process in both if not market.turn_to(process)]
    assert refused.wait() == 2
    assert "another exchange is running on this folder" in market.log()

    order_id = market.post("/orders", market.order("k")).json()["id"]
    market.kill()
    assert market.start().orders() == [("k", order_id)]


def test_two_that_run_because_the_lock_was_deleted_lose_no_order(market):
    urls, acknowledged = [market.start().url], {}
    (market.model.path / LOCK_FILE).unlink()
    urls.append(market.start().url)
    for number in range(12):
        market.url = urls[number // 3 % 2]
        if (answer := market.post("/orders", market.order(number))).status_code != 503:
            acknowledged[str(number)] = answer.json()["id"]
    assert len(set(acknowledged.values())) == len(acknowledged) >= 3
    assert market.orders() == sorted(acknowledged.items())
    assert market.records()
