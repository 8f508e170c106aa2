"""Emergencies in the nomination process (6.9)."""

from tests.exchange.market import CONSOLE, DAY
from tests.exchange.model_market import HOUR, cells


def entry(table, participant=None, /, **row):
    rows = [cells(day=DAY, mtu=HOUR, **row)]
    body = {"table": table, "participant": participant, "reason": "By fax", "rows": rows}
    return "POST", f"{CONSOLE}/emergency-entry", body


def test_registration_is_extended_up_to_two_hours_before_the_nominations_close(open_model):
    market = open_model("D-2 15:00")
    gate = {"gate": "registration_closes"}
    assert market.not_done("extend-forward", minutes=15 * 60 + 1, **gate) == "delay_too_long"
    market.act("extend-forward", minutes=15 * 60, **gate)
    market.act("extend-forward", gate="nominations_close", minutes=60)
    market.restart()
    market.go("D-1 07:00", -1)
    market.feed("net-positions", participant="GEN", position=10, mtu=HOUR)
    market.go("D-1 10:00", -1)
    assert market.not_done("extend-forward", **gate) == "gate_closed"
    market.nominate("UNIT", delivery=10, mtu=HOUR)
    market.go("D-1 10:30")
    assert market.book("gen") == [("valid", 10)]


def test_nominations_extended_past_the_validation_gate_still_become_valid_orders(open_model):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="GEN", position=10, mtu=HOUR)
    market.act("extend-forward", gate="nominations_close", minutes=150)
    market.go("D-1 11:29")
    market.nominate("UNIT", delivery=10, mtu=HOUR)
    market.make_market()
    market.go("D-1 12:55")
    assert market.fills("gen") == [(10, 49)]


def test_the_operator_enters_late_data_for_its_senders_under_their_checks(open_model):
    market = open_model("D-2 15:00")
    market.go("D-1 08:00", -1)
    row = {"participant": "GEN", "position": 50}
    position = entry("net-positions", **row)
    assert market.not_sent("ccp", "net-positions", row)[0] == "too_late"
    assert market.refusal("desk", *position)[1] == "operator_only"
    market.ok("operator", *position)
    market.ok("operator", *entry("available-capacity", entity="UNIT", available=30))
    assert "By fax" in market.told("ccp", "emergency_entry")[0]
    market.go("D-1 08:00")
    assert market.refusal("operator", *position)[1] == "too_late"

    market.go("D-1 09:29")
    for wrong in (
        entry("nominations", "GEN", entity="UNIT", delivery=31),
        entry("nominations", "SUP", entity="UNIT", delivery=30),
        entry("nominations", entity="UNIT", delivery=30),
        entry("financial-limits", limit=1),
    ):
        market.refusal("operator", *wrong)
    market.ok("operator", *entry("nominations", "GEN", entity="UNIT", delivery=30))
    market.restart()
    market.go("D-1 10:30")
    assert market.book("gen") == [("valid", 30)]
    assert market.orders("gen")[0]["entered_by"] == "operator"
    assert len(market.notices("gen", "emergency_entry")) == 1
