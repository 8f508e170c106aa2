"""Requests that reach the staff as a file."""

import base64
import hashlib
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest

from emporion_exchange.views.requests import known_entities
from emporion_shared.language import LANGUAGES, speaking
from emporion_shared.messages.requests import FileReceipt, RequestDetail
from emporion_shared.request_template import template
from emporion_shared.sheets.writing import write_sheets
from tests.exchange.market import DAY, INTERNAL

FILES = f"{INTERNAL}/on-behalf/files"
CURVES = [["entity", "side", "mtu", "quantity", "price"], ["LOAD", "buy", 1, 10, 90]]


@pytest.fixture
def entry(tmp_path):
    def of(market, /, sheets, at=None, seconds=0, **more):
        content = sheets
        if not isinstance(sheets, bytes):
            write_sheets(tmp_path / "request.xlsx", sheets)
            content = (tmp_path / "request.xlsx").read_bytes()
        received = market.moment(at, seconds) if at else market.exchange.writer.clock.now()
        return {
            "client_id": f"file {market.folder.journal.last_number}", "name": "αίτημα.xlsx",
            "content": base64.b64encode(content).decode(), "day": DAY, "market": "DAM",
            "trader": "sup", "sender": "desk@sup.example", "received": received.isoformat(),
        } | more  # fmt: skip

    return of


def log(market, body, by="desk"):
    return FileReceipt(**market.ok(by, "POST", FILES, body))


def execute(market, body):
    receipt = log(market, body)
    assert receipt.request, list(map(str, receipt.faults))
    return market.ok("desk", "POST", f"/on-behalf/{receipt.request.id}/execute")


def faults(market, body):
    return list(map(str, log(market, body).faults))


def test_a_greek_workbook_of_24_curves_becomes_valid_orders_and_is_kept(open_model, entry):
    market = open_model()
    market.enter("LOAD", "buy", 99, mtu=1)
    sheets = {
        "Αίτημα": [["Διαπραγματευτής", "Ημέρα", "Αγορά"], ["sup", "10/06/2026", "DAM"]],
        "Καμπύλες": [
            ["Οντότητα", "Πλευρά", "Ώρα", "Ποσότητα", "Τιμή"],
            *(["The LOAD", "Αγορά", hour, "12,5", "90,25"] for hour in range(1, 25)),
        ],
    }
    body = entry(market, sheets)
    done = execute(market, body)
    market.restart()
    assert market.book("sup") == [("valid", Decimal("12.5"))] * 24
    assert {order["segments"][0][1] for order in market.orders("sup")} == {"90.25"}
    assert (done["commission"], done["sender"]) == ("120.00", "desk@sup.example")
    kept = "GET", f"{INTERNAL}/on-behalf/{done['id']}/file"
    assert market.ok("sup", *kept) == {"name": body["name"], "content": body["content"]}
    assert market.refusal("gen", *kept)[0] == 404

    assert log(market, body).request.id == done["id"]
    picked_up_twice = body | {"client_id": "again"}
    assert market.refusal("desk", "POST", FILES, picked_up_twice)[1] == "request_repeated"


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_carries_every_kind_of_wish(open_model, entry, language):
    market = open_model("D-1 16:00")
    for hour in (10, 11):
        market.enter("LOAD", "buy", 5, 40, "CONTINUOUS", hour)
    state = market.exchange.state
    rules = state.days[date.fromisoformat(DAY)].auctions["CRIDA2"].rules
    with speaking(language):
        sheets = dict(template("sup", known_entities(state, "SUP"), rules, ["CRIDA2"]))
    request, _, blocks, continuous, cancel, *_ = sheets
    assert sheets[request][1] == ["sup", None, "CRIDA2"]
    (_, amend), (load, *_), (buy, _) = (each.options for each in sheets[continuous][0][:3])
    with ZipFile(BytesIO(base64.b64decode(entry(market, sheets)["content"]))) as workbook:
        assert f',{amend}"' in workbook.read("xl/worksheets/sheet4.xml").decode()
    assert faults(market, entry(market, sheets, market="CRIDA2")) == [
        "The file holds no order, cancellation or nomination"
    ]
    sheets[continuous] += [
        [amend, load, buy, "H10", 6, 41],
        [None, "LOAD", "buy", "h12", 7, 42],
    ]
    sheets[cancel] += [["LOAD", None, None, None, None, "H11"]]
    sheets[blocks] = [
        ["entity", "side", "block", "price", "mtu", "quantity"],
        ["LOAD", "buy", "night", 30, 1, 4],
    ]
    execute(market, entry(market, sheets, market="CRIDA2"))
    orders = {(o["contract"] or o["name"], o["price"], o["status"]) for o in market.orders("sup")}
    assert orders == {
        ("H10", "41.00", "active"), ("H11", "40.00", "cancelled"), ("H12", "42.00", "active"),
        ("night", "30.00", "pending"),
    }  # fmt: skip


def test_a_cancellation_names_an_mtu_and_a_csv_is_known_by_its_headings(open_model, entry):
    market = open_model("D-1 16:00")
    for mtu in (4, 5):
        market.enter("LOAD", "buy", 5, market="CRIDA2", mtu=mtu)
    execute(
        market, entry(market, {"Ακυρώσεις": [["Οντότητα", "ΑΧΜ"], ["LOAD", 5]]}, market="CRIDA2")
    )
    offers = b"Entity;Side;Contract;Quantity;Price;Notes\nLOAD;buy;H10;6,5;41;thanks\n"
    execute(market, entry(market, offers, market="CONTINUOUS"))
    assert market.statuses("sup") == ["pending", "cancelled", "active"]


def test_nominations_come_on_a_greek_sheet_an_hour_before_their_gate(open_model, entry):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="SUP", position=-10, mtu=1)
    market.go("D-1 08:30")
    sheets = {"Δηλώσεις": [["Οντότητα", "ΑΧΜ", "Απόληψη"], ["LOAD", 1, "7,5"]]}
    late = entry(market, sheets, "D-1 08:00", 1)
    assert market.refusal("desk", "POST", FILES, late)[1:] == ("request_too_late", "6.9(3)(c)")
    execute(market, entry(market, sheets, "D-1 08:00"))
    market.go("D-1 10:30")
    assert market.book("sup") == [("valid", Decimal("7.5"))]


def test_the_logged_time_of_receipt_decides_the_deadline_and_the_order(open_model, entry):
    market = open_model()
    market.go("D-1 11:45")
    market.ok("self", "POST", "/on-behalf", {"orders": [market.order("MILL", "buy", 1)]})
    market.go("D-1 11:55")
    sheets = {"Curves": CURVES}
    for body, code in (
        (entry(market, sheets, "D-1 11:45", 1), "request_too_late"),
        (entry(market, sheets, "D-1 11:56"), "not_a_time"),
        (entry(market, sheets, "D-2 11:00"), "not_a_time"),
        (entry(market, sheets, "D-1 11:00", sender=None), "missing_cell"),
        (entry(market, sheets, "D-1 11:00", trader="reader"), "traders_only"),
    ):
        assert market.refusal("desk", "POST", FILES, body)[1] == code
    backdated = entry(market, sheets, "D-1 11:00")
    assert market.refusal("sup", "POST", FILES, backdated)[1] == "request_too_late"
    assert execute(market, entry(market, sheets, "D-1 11:44"))["status"] == "executed"


def test_a_wrong_file_names_its_faults_and_logs_nothing(open_model, entry):
    market = open_model()
    for heading in (["gen", DAY, "DAM"], ["sup", "11/06/2026", "DAM"], ["sup", DAY, "CRIDA1"]):
        sheets = {"Request": [["trader", "day", "market"], heading], "Curves": CURVES}
        assert market.refusal("desk", "POST", FILES, entry(market, sheets))[1] == "file_mismatch"
    for row in (["UNIT", "sell", 2, 1, 1], ["LOAD", "buy", 2, 1, 3001], ["LOAD", "buy", 2, "x", 1]):
        assert "row 3" in faults(market, entry(market, {"Curves": [*CURVES, row]}))[0]
    for rows in (
        [["entity", "hour"], ["LOAD", 1]],  # an unread column would widen the cancellation
        [["entity", "mtu"], ["LOAD", "1.5"]],
        [["entity", "mtu"], ["LOAD", 2]],
    ):
        assert "Cancel" in faults(market, entry(market, {"Curves": CURVES, "Cancel": rows}))[0]
    misnamed = {"Curves": CURVES, "Cancel these": [["entity", "mtu"], ["LOAD", 2]]}
    assert "Cancel these" in faults(market, entry(market, misnamed))[0]
    assert market.refusal("desk", "POST", FILES, entry(market, b"PK\x03\x04 cut short"))[0] == 422
    assert market.items("desk", "/on-behalf") == []
    either_way = [["trader", "day"], ["sup", "10/06/2026"]]
    sheets = {"Request": either_way, "Curves": CURVES, "Notes": [["Gas", 35]]}
    assert log(market, entry(market, sheets)).request


def test_an_ambiguous_number_is_asked_about(open_model, entry):
    market = open_model()
    content = "οντότητα\tπλευρά\tώρα\tποσότητα\tτιμή\r\nLOAD\tαγορά\t1\t1.250\t90\r\n"
    body = entry(market, content.encode("cp1253"))
    receipt = log(market, body)
    assert (receipt.request, [each.topic for each in receipt.questions]) == (None, ["mark"])
    execute(market, body | {"answers": {"mark": ","}})
    assert market.book("sup") == [("valid", 1250)]


def test_a_late_or_faulty_file_is_in_the_audit_trail_and_its_participant_is_told(open_model, entry):
    market = open_model("D-1 11:55")
    late = entry(market, {"Curves": CURVES}, "D-1 11:50")
    market.refusal("desk", "POST", FILES, late)
    log(market, late | {"received": market.moment("D-1 11:40").isoformat()})
    log(market, entry(market, {"Curves": [*CURVES, ["LOAD", "buy", 2, "x", 1]]}, "D-1 11:30"))
    market.refusal("desk", "POST", FILES, entry(market, {"Curves": CURVES}, "D-1 11:59"))
    market.restart()
    digest = hashlib.sha256(base64.b64decode(late["content"])).hexdigest()
    *_, logged, refused = market.audited(digest)
    for part in ("αίτημα.xlsx", "desk@sup.example", "11:50", "were due by"):
        assert part in refused
    assert "Logged request" in logged and "11:40" in logged
    too_late, faulty = market.told("sup", "request_refused")  # and not of the slip in the time
    assert "were due by" in too_late and "row 3" in faulty


def test_all_the_faults_of_a_file_come_at_once(open_model, entry):
    market = open_model("D-2 15:00")
    market.feed("net-positions", participant="SUP", position=-10, mtu=1)
    market.go("D-1 07:00")
    sheets = {
        "Cancel": [["entity", "mtu"], ["LOAD", 2], ["LOAD", 3]],
        "Nominations": [["entity", "mtu", "offtake"], ["LOAD", 1, 40]],
    }
    places = ["“Cancel”, row 2", "“Cancel”, row 3", "“Nominations”, row 2"]
    assert [each.split(":")[0] for each in faults(market, entry(market, sheets))] == places
    sheets["Curves"] = [CURVES[0], ["LOAD", "buy", 2, "x", 1]]
    assert [each.split(":")[0] for each in faults(market, entry(market, sheets))][1:] == places


@pytest.mark.parametrize("label", ["Σύνολο", None])
def test_a_plain_row_of_totals_is_left_out_with_a_note(open_model, entry, label):
    market, rows = open_model(), [*CURVES, ["LOAD", "buy", 2, 5, 90]]
    assert faults(market, entry(market, {"Curves": [*rows, [label, None, 3, 15, 90]]}))
    done = execute(market, entry(market, {"Curves": [*rows, [label, None, None, 15, None]]}))
    assert market.book("sup") == [("valid", 10), ("valid", 5)]
    detail = RequestDetail(**market.ok("desk", "GET", f"/on-behalf/{done['id']}"))
    assert "Totals were left out, in row 4." in map(str, detail.notes)


def test_an_expired_request_keeps_its_gate_when_the_book_is_reopened(open_model, entry):
    market = open_model()
    request = log(market, entry(market, {"Curves": CURVES})).request
    market.go("D-1 12:01")
    market.act("declare-fallback", reason="Lost", minutes=30)
    market.act("reopen", reason="Lost", minutes=15)
    market.restart()
    (ended,) = market.items("desk", "/on-behalf")
    assert (ended["status"], datetime.fromisoformat(ended["closes"])) == ("expired", request.closes)
