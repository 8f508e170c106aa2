from datetime import date
from decimal import Decimal

import pytest

from emporion_client.state.allocation import propose
from emporion_client.state.changes import Change
from emporion_client.state.room import Room, RoomAfter
from emporion_client.state.series_sheet import VARIES, SeriesSheet
from emporion_shared.messages.orders import Order, OrderContent
from emporion_shared.messages.positions import Allocation, Forward, Margin
from emporion_shared.messages.tables import Subject, TableContent
from emporion_shared.messages.terms import fields_of
from emporion_shared.orders import Bid, Block, Side
from emporion_shared.sheets.files import pasted_sheet
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import AVAILABILITY, NOMINATIONS

DAY = date(2026, 6, 10)
WHERE = {"day": "2026-06-10"}


def sheet_of(table, column, rows, fallback=(), typed=None):
    subject = Subject(key={"entity": "U"}, name="Unit", columns=[column])
    rows, fallback = ([{"entity": "U"} | row for row in each] for each in (rows, fallback))
    content = TableContent(rows=rows, fallback=fallback, subjects=[subject])
    return SeriesSheet(table, WHERE, DAY, content, typed or {})


def test_typed_cells_lie_over_sent_ones_and_those_over_what_stands():
    sent = [{"mtu": "2", "minutes": "15", "available": "50"}]
    sheet = sheet_of(AVAILABILITY, "available", sent, [{"available": "400"}])
    (line,), hours = sheet.lines, sheet.periods(60)
    assert [sheet.counting(line, hour) for hour in hours[:2]] == [VARIES, "400"]
    assert sheet.with_cells([(line, range(2, 3), "50,0")], None) == {}

    typed = sheet.with_cells([(line, hours[1], "120,5"), (line, hours[0], VARIES)], None)
    edited = sheet_of(AVAILABILITY, "available", sent, typed=typed)
    row = WHERE | {"entity": "U", "mtu": "2", "minutes": "60", "available": "120.5"}
    assert [cells for *_, cells in edited.changes(60)] == [row]
    assert [cells["available"] for _, cells in edited.rows(edited.content.subjects, 60)][:5] == [
        "", "50", "", "", "120.5"
    ]  # fmt: skip


def test_a_nomination_is_sent_whole_since_it_replaces_the_last():
    typed = {"U/delivery": dict.fromkeys(range(5, 9), "")}
    sheet = sheet_of(
        NOMINATIONS, "delivery", [{"mtu": "1", "to_mtu": "3", "delivery": "7"}], typed=typed
    )
    assert [cells["delivery"] for *_, cells in sheet.changes(60)] == ["7", "", "7"]


@pytest.mark.parametrize(
    ("heading", "minutes"), [("Hour", {"minutes": "60"}), ("Ώρα", {"minutes": "60"}), ("MTU", {})]
)
def test_a_sheet_of_hours_is_not_read_as_the_markets_mtus(heading, minutes):
    pasted = pasted_sheet(f"Unit\t{heading}\tMW\nU\t7\t12,5\nU\t8\t\n")
    found = import_table([pasted], AVAILABILITY, WHERE)
    assert found.flaws == [] and found.lines == [2, 3]
    assert found.rows == [
        WHERE | minutes | {"entity": "U", "mtu": "7", "available": "12.5"},
        WHERE | minutes | {"entity": "U", "mtu": "8"},
    ]


def test_a_proposal_uses_rights_first_and_never_passes_a_bound():
    def allocation(entity, side, *most):
        return Allocation(entity=entity, side=side, nominated=[0, 0], most=list(most) or None)

    unused = dict.fromkeys(
        ("exchange", "bilateral", "left_to_deliver", "left_to_take", "trades"), ()
    )
    forward = Forward(
        day=DAY, phase="nomination", minutes=60, to_deliver=[100, 500], to_take=[10, 0], **unused,
        allocations=[
            allocation("unit", "sell", 300, 300), allocation("border", "sell", 40, 40),
            *(allocation(load, "buy") for load in ("a", "b", "c")),
        ],
    )  # fmt: skip
    proposal = {each.entity: values for each, values in propose(forward, {"border"})}
    assert (proposal["border"], proposal["unit"]) == ([40, 40], [60, 300])
    assert sorted(proposal[load][0] for load in "abc") == [
        Decimal(n) for n in ("3.333", "3.333", "3.334")
    ]


def test_the_room_counts_an_exclusive_group_once_and_binds_at_its_tightest():
    room = Room([Margin(entity="U", side="sell", margin=[100, 90, 100, 100], used=[10] * 4)])

    def left(*groups):
        blocks = [Block(Side.SELL, "", 0, {1: 50_000}, exclusive_group=group) for group in groups]
        after = RoomAfter(room, 60, [], [Change("", (), Bid("U", block)) for block in blocks])
        return after.left("U", Side.SELL, [1]), [excess for _, excess in after.excesses()]

    assert left("g", "g") == (30, [])
    assert left("g", None) == (-20, [20, 20])


def test_the_room_shows_by_how_much_a_pending_order_would_fail():
    room = Room([Margin(entity="U", side="sell", margin=[200] * 4, used=[55] * 4)])
    failing = Order.model_construct(
        **dict(OrderContent(
            client_id=None, market="DAM", day="2026-06-10", entity="U",
            **fields_of(Block(Side.SELL, "b", 0, {1: 318_100})),
        )),
        id="1", status="pending", note="over the margin",
    )  # fmt: skip
    small = Change("", (), Bid("U", Block(Side.SELL, "", 0, {1: 50_000})))
    assert RoomAfter(room, 60, [failing], []).left("U", Side.SELL, [1]) == Decimal("-173.1")
    assert list(RoomAfter(room, 60, [failing], [small]).excesses()) == []
