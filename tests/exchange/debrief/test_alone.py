"""A market without robots, in which every price is the players' own."""

from decimal import Decimal

import pytest

from emporion_exchange.core.continuous_entry import deactivate_all
from emporion_exchange.runtime import baselines
from emporion_exchange.runtime.worlds import world_in
from tests.exchange.debrief.rooms import BOARD, Solo, euros, figures, mistakes
from tests.exchange.market import DAY, INTERNAL


@pytest.fixture
def solo(tmp_path):
    opened = []

    def start(**options):
        opened.append(Solo(tmp_path / "market", **options))
        return opened[0]

    yield start
    opened[0].close()


def performed(readiness):
    return {task.key: task.times for task in readiness.tasks if task.times}


def test_a_producers_day_to_the_cent(solo):
    market = solo()
    market.bid("producer", (300, 100), mtu=19)
    market.bid("supplier", (200, 150), mtu=19)
    market.refusal("producer", "POST", "/orders", market.curve("producer", (500, 90), mtu=20))
    early = market.debrief("producer", "KERAVNOS")
    assert early.profit is None and "day is not over" in str(early.caveats[0])

    market.go("D-1 13:00")
    debrief = market.debrief("producer", "KERAVNOS")
    # 200 MWh at an efficiency of 57%, with gas at 27 € and 0.202 t of CO₂ at 78 €.
    # The charge is 10 €/MW × 1.1 × the 520 MW of both units.
    assert figures(debrief.profit.by_kind) == euros(
        DAM=20_000,
        fuel=-9473.68,
        co2=-5528.42,
        upkeep=-600,
        starts=-18_000,
        fees=-10,
        charges=-5720,
    )
    assert figures(debrief.profit.by_market) == euros(DAM=-13_602.10, fees=-10, charges=-5720)
    assert (debrief.profit.total.own, debrief.profit.total.robot) == (Decimal("-19332.10"), None)
    assert mistakes(debrief) == [
        ("refusal", "4.2.5(5)(d)", None),
        ("charge", "4.4.2.1", 5720),
        ("missed_gate", "4.1.4(1)", None),
        ("losing_run", "4.1.3.1(1)(b)", Decimal("13602.11")),
    ]
    assert all(each.better for each in debrief.timeline if each.tone == "mistake")
    provisional, no_robot = map(str, debrief.caveats)
    assert "provisional" in provisional and "runs without robots" in no_robot

    state = market.exchange.state
    actual = [world_in(state).actual(key, debrief.day) for key in ("ALKYON-LV", "ALKYON-MV")]
    megawatt_hours = sum(sum(each.values()) for each in actual) / 4000
    supplier = figures(market.debrief("supplier", "ALKYON").profit.by_kind)
    assert float(supplier["retail"]) == pytest.approx(155 * megawatt_hours, abs=0.01)

    market.headers("importer")  # logging in is not playing
    board = market.board("operator")
    assert [(place.company, place.rank) for place in board.places] == [
        ("KERAVNOS", 1),
        ("ALKYON", 2),
    ]
    assert board.places[0].score == round(Decimal(-5720) / (520 * 24), 2)
    assert "With no robot" in str(board.ranking)


def test_each_task_counts_for_the_user_who_performed_it(solo):
    market = solo(at="D-2 15:00")
    market.table("producer", "bilateral-trades", counterparty="ALKYON", sell=5)
    market.table("supplier", "bilateral-trades", counterparty="KERAVNOS", buy=5)
    market.go("D-1 08:00")
    market.table("producer", "nominations", entity="KERAVNOS-CCGT", delivery=5)
    market.bid("producer", (5000, 90))  # it is pending, and would fail
    assert performed(market.readiness("producer")) == {"register": 1, "nominate": 1}

    market.go("D-1 10:45")
    curve = market.bid("producer", (10, 90), mtu=2)
    change = {"version": 1, "order": market.curve("producer", (20, 90), mtu=2)}
    market.ok("producer", "PUT", f"/orders/{curve['id']}", change)
    market.ok("producer", "DELETE", f"/orders/{curve['id']}")
    market.add("producer", market.block("producer", "B", 80, {"3": "10"}))
    asked = {"orders": [market.curve("supplier", (10, 90), mtu=4)]}
    request = market.ok("supplier", "POST", "/on-behalf", asked)
    market.ok("desk", "POST", f"/on-behalf/{request['id']}/execute", {})
    market.go("D-1 16:00")
    market.bid("producer", (10, 90), market="CRIDA2")
    order = market.quote("producer", 200, 10)["id"]

    def batch(**parts):
        market.ok("producer", "POST", "/orders/batch", parts)

    batch(deactivate=[order])
    version = market.ok("producer", "GET", f"/orders/{order}")["version"]
    batch(change=[{"id": order, "version": version, "order": market.offer("producer", 190, 10)}])
    batch(activate=[order])
    caller = market.exchange.as_caller("producer", None, None)
    dropped = market.exchange.writer.run(
        lambda state, _: deactivate_all(state, caller, False, disconnected=True), caller
    )
    assert market.run(dropped) == [order]
    batch(cancel=[{"id": order}])
    for kind in ({"execution": "IOC"}, {"execution": "FOK"}, {"peak": "5"}):
        market.quote("producer", 200, 10, **kind)
    market.quote("producer", 200, 10, valid_until=f"{DAY}T05:00:00Z")
    market.quote("producer", 200, 10, "H10-H12", execution="AON")
    fok = [market.offer("producer", 200, 1, each, execution="FOK") for each in ("H10", "H11")]
    batch(add=fok, linked=True)
    market.restart()

    readiness = market.readiness("producer")
    assert performed(readiness) == {task.key: 1 for task in readiness.tasks[:-1]} | {
        "limit": 2, "linked": 2,
    }  # fmt: skip
    assert readiness.tasks[-1].key == "on_behalf" and readiness.tasks[-1].possible
    first = next(task for task in readiness.tasks if task.key == "change_curve")
    assert f"{first.first:%d %H:%M}" == "09 08:45"
    assert str(first.evidence) == (
        f"Order {curve['id']} in DAM for Keravnos Gas 1: sell 20 MW in MTU 2"
    )
    # The staff entered the supplier's curve.
    assert performed(market.readiness("supplier")) == {"register": 1, "on_behalf": 1}
    assert mistakes(market.debrief("supplier", "ALKYON"))[:2] == [
        ("missed_gate", "6.8(1)(b)", None), ("charge", "6.8(1)(ii)", 5 * 24 * 150),
    ]  # fmt: skip
    assert mistakes(market.debrief("producer", "KERAVNOS"))[0] == (
        "lost_orders",
        "4.2.5(5)(d)",
        None,
    )


def test_what_a_seat_or_a_profile_cannot_do_is_marked(solo):
    tasks = solo(profile="decoupled").readiness("supplier").tasks
    assert [task.key for task in tasks if task.possible] == [
        "curve", "change_curve", "cancel_curve", "block", "intraday_auction", "on_behalf",
    ]  # fmt: skip
    assert "no continuous trading" in str(next(t for t in tasks if t.key == "iceberg").evidence)


def test_a_failure_of_the_robots_process_is_said(solo, monkeypatch):
    monkeypatch.setattr(baselines, "WORKER", "emporion_exchange.core.audiences")  # no answer
    market = solo(at="D-1 13:00", profile="decoupled", robots=True)
    assert market.debrief("supplier", "ALKYON").awaits_robot
    market.await_robots()
    debrief = market.debrief("supplier", "ALKYON")
    assert "could not play" in str(debrief.caveats[-1]) and not debrief.awaits_robot
    assert debrief.profit.total.robot is None
    assert [each for each in mistakes(debrief) if each[0] == "missed_gate"] == []  # it came later


def test_a_real_exchange_has_no_debrief(open_model):
    market = open_model()
    for path in (BOARD, f"{BOARD}/company?company=GEN", f"{INTERNAL}/readiness?user=gen"):
        for user in ("gen", "operator"):
            assert market.refusal(user, "GET", path)[:2] == (403, "practice_only")
