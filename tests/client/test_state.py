from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emporion_client import system_check
from emporion_client.state.block_list import BlockList
from emporion_client.state.curve_sheet import read_row, with_cells
from emporion_client.state.drafts import BlockDraft, Draft, Drafts, RowKey
from emporion_client.state.mirror import AuctionKey
from emporion_client.state.paste import RowLabel, place, read_paste
from emporion_client.state.templates import same_clock_times
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import mtu_count, period_label
from emporion_shared.orders import Segment, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import plain, read_typed
from emporion_shared.sheets.writing import write_csv

RULES = AuctionRules("DAM", date(2026, 6, 10), 60, -500_000, 3_000_000, max_segments=50)
KEY, ROW = AuctionKey(RULES.day, "DAM"), RowKey("UNIT", Side.SELL, 1, 1)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("85.50", "85.5"), ("85,50", "85.5"), ("1.234,567", "1234.567"), ("1,234.5", "1234.5"),
        ("1 250", "1250"), ("1\u00a0250,5 €", "1250.5"), ("−5", "-5"), ("120.125", "120.125"),
        ("0,250", "0.25"), (".5", "0.5"), ("1.000.000", "1000000"), ("40 MW", "40"),
    ],
)  # fmt: skip
def test_numbers_are_read_as_people_type_them(typed, meant):
    assert read_typed(typed) == Decimal(meant)


@pytest.mark.parametrize("typed", ["1,250", "3.000", "1 2", "1.2.3", "1e3", "", "-", "#N/A", "٣"])
def test_a_number_is_never_guessed(typed):
    with pytest.raises(Refusal):
        read_typed(typed)


@given(st.decimals(-(10**6), 10**6, places=3), st.sampled_from([0, 2]))
def test_what_a_cell_shows_reads_back_the_same(value, decimals):
    assert read_typed(plain(value, decimals)) == value


@pytest.mark.parametrize(
    ("copied", "mark", "ambiguous"),
    [
        ("1.250\t85,50\r\n", ",", None),
        ("1,250\t85.50\n", ".", None),
        ("1.250\t90\n", None, "1.250"),
        ("1.250\t85,5\t85.5\n", None, "1.250"),
        ("Bids\n\nMW;Τιμή\n10;90\n\n", None, None),
    ],
)
def test_a_paste_decides_its_decimal_mark_as_a_whole(copied, mark, ambiguous):
    paste = read_paste(copied)
    assert (paste.mark, paste.ambiguous, len(paste.rows)) == (mark, ambiguous, 1)


def placed(copied, day=RULES.day, minutes=60):
    mtus = range(1, mtu_count(day, minutes) + 1)
    labels = [RowLabel(mtu, period_label(day, minutes, mtu, mtu)) for mtu in mtus]
    lines = place(read_paste(copied), labels, top=2, columns_per_segment=2).lines
    return {row + 1: line[0] for row, line in lines.items() if any(line)}


@pytest.mark.parametrize(
    ("copied", "quantities"),
    [
        ("MW\tPrice\n\t\n\t\n20\t100\n40\t100\n", {5: "20", 6: "40"}),
        ("1\t100\n2\t100\n", {3: "1", 4: "2"}),
        ("7\t20\t100\n8\t40\t100\n", {7: "20", 8: "40"}),
        ("MTU\tMW\tPrice\n7\t20\t100\n19\t40\t100\n", {7: "20", 19: "40"}),
        ("8:00-09:00\t80\t99\n23:00 - 00:00\t5\t99\n", {9: "80", 24: "5"}),
        ("Hour\tMW\t€/MWh\n7,0\t20\t100\n", {7: "20"}),
        ("1\t08:00:00\t80\t99\n", {9: "80"}),
    ],
)
def test_pasted_rows_land_in_their_own_mtus(copied, quantities):
    assert placed(copied) == quantities


def test_the_repeated_october_hour_is_pasted_in_turn():
    assert placed("02:00\t1\t9\n02:00\t2\t9\n", date(2026, 10, 25)) == {3: "1", 4: "2"}


@pytest.mark.parametrize(
    ("copied", "minutes"),
    [
        ("5\t5\n" * 23, 60),
        ("MTU\tMW\tPrice\n25\t1\t1\n", 60),
        ("MTU\tMW\tPrice\n1\t1\t1\nTotal\t1\t1\n", 60),
        ("Price (€/MWh)\tMW\n99\t80\n", 60),
        ("MW\tPrice\tMTU\n80\t99\t7\n", 60),
        ("08:00-09:00\t80\t99\n", 15),
        ("08:00\t80\t99\n09:00\t80\t99\n", 15),
        ("".join(f"{hour}\t80\t99\n" for hour in range(1, 25)), 15),
    ],
)
def test_a_paste_that_does_not_fit_the_grid_is_refused(copied, minutes):
    with pytest.raises(Refusal):
        placed(copied, minutes=minutes)


def test_a_rows_faults_land_on_their_cells():
    cells = with_cells((), {0: "10", 1: "50", 6: "x", 7: "60", 9: "5", 10: "40", 12: "5"})
    faults = read_row(ROW, cells, RULES).faults
    codes = {column: fault.code for column, fault in faults.items()}
    assert codes == {6: "not_a_number", 10: "wrong_slope", 13: "incomplete_segment"}

    mended = read_row(ROW, with_cells(cells[:3], {2: "55,5"}), RULES)
    assert mended.curve.segments == (Segment(10_000, 50_000, 55_500),)


def test_drafts_are_undone_redone_and_kept():
    drafts = Drafts()
    block = BlockDraft("Βάση", "UNIT", Side.SELL, {1: "ten"})
    drafts.edit(KEY, {ROW: ("1", "2.00")}, seen={ROW: "first"})
    drafts.edit(KEY, {ROW: ("1", "2.00")}, seen={ROW: "later"})
    drafts.edit(KEY, blocks={"new": block})
    drafts.undo(KEY)
    assert drafts[KEY].blocks == {}
    drafts.redo(KEY)

    restored = Drafts()
    restored.load(drafts.dump(since=KEY.day))
    assert restored[KEY] == Draft({ROW: ("1", "2.00")}, {"new": block}, {ROW: "first"})


def test_children_follow_a_parent_that_is_renamed_or_removed():
    base = BlockDraft("base", "UNIT", Side.SELL, {1: "10"}, "50")
    forms = {
        "a": base,
        "b": replace(base, name="extra", parent="base"),
        "c": replace(base, name="x"),
    }
    blocks = BlockList(RULES, [], Draft(blocks=forms))

    assert blocks.edits_for("a", replace(base, name="root"))["b"].parent == "root"
    assert blocks.edits_removing("a") == {"a": None, "b": None}
    assert [change.after.terms.parent for change in blocks.changes()] == [None, "base", None]


def test_a_copied_day_keeps_its_clock_times_across_a_clock_change():
    to_long = same_clock_times(date(2026, 10, 24), replace(RULES, day=date(2026, 10, 25)))
    assert (to_long[3], to_long[4], to_long[24]) == ([3, 4], [5], [25])
    to_short = same_clock_times(date(2026, 3, 28), replace(RULES, day=date(2026, 3, 29)))
    assert (to_short[3], to_short[4]) == ([], [3])


def test_an_export_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "out.csv", [["=1+1", " @x", Decimal("-5.50"), None, 'Ά,"β"']])
    written = (tmp_path / "out.csv").read_bytes().decode()
    assert written == '\ufeff\'=1+1,\' @x,-5.50,,"Ά,""β"""\r\n'


def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setattr(system_check.sys, "platform", "linux")
    monkeypatch.setattr(system_check, "_loads", lambda library: "cursor" not in library)
    assert system_check.missing_libraries(under_x=True).endswith("apt install libxcb-cursor0")
    assert system_check.missing_libraries(under_x=False) is None
