import csv
from datetime import date

import pytest
import xlsxwriter

from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.verifier import verify
from emporion_exchange.replay.published_day import read_day
from emporion_exchange.replay.rebuilt_book import rebuild_book, unmet_mtus
from emporion_shared.orders import Segment
from emporion_shared.refusals import BadInput
from tests.exchange.replay.workbooks import BUY, block_row, curve_rows, sheets, write_day
from tests.reference import HENEX, needs_henex

DAY = date(2026, 6, 10)


def prices_in(folder, day=DAY):
    book = rebuild_book(read_day(folder, day))
    result = clear(book)
    assert verify(book, result) == []
    return [price / 1000 for _, price in sorted(result.prices["GR"].items())]


def refusal(folder):
    with pytest.raises(BadInput) as caught:
        read_day(folder, DAY)
    return str(caught.value)


def test_blocks_on_both_sides_and_the_net_position_move_the_price(tmp_path):
    day = sheets(3)
    day["BLKORDRs"] += [block_row("Sell", 1, 10), block_row("Sell", 1, 5), block_row("Buy", 2, 7)]
    day["PrelimResults"][2]["NET_POSITION"] = 20.5
    write_day(tmp_path, day)
    assert prices_in(tmp_path) == [35, 57, 70.5]


def test_the_published_price_is_no_input(tmp_path):
    write_day(tmp_path, day := sheets())
    before = rebuild_book(read_day(tmp_path, DAY))
    day["PrelimResults"][0]["MCP"], day["PrelimResults"][1]["MCP"] = 9999, None
    write_day(tmp_path, day)
    assert rebuild_book(read_day(tmp_path, DAY)) == before
    assert read_day(tmp_path, DAY).prices == {1: 9_999_000}


def test_hourly_curves_and_blocks_cover_their_four_quarters(tmp_path):
    day = sheets(8, 15)
    day["AggrCurves"] += curve_rows("Buy", 2, [(10, -500), (10, 200), (0, 200), (0, 4000)])
    day["BLKORDRs"].append(block_row("Sell", 1, 5))
    write_day(tmp_path, day)
    assert prices_in(tmp_path) == [45] * 4 + [60] * 4


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 29), 23), (date(2026, 10, 25), 25)])
def test_days_on_which_the_clocks_change(tmp_path, day, hours):
    write_day(tmp_path, sheets(hours), f"{day:%Y%m%d}")
    assert prices_in(tmp_path, day) == [50] * hours


def test_the_highest_version_wins(tmp_path):
    write_day(tmp_path, sheets(), version=99)
    write_day(tmp_path, {"BLKORDRs": [block_row("Sell", 1, 10)]}, version=100)
    assert prices_in(tmp_path) == [40, 50]


def test_four_decimals_and_small_steps_back_are_evened_out(tmp_path):
    corners = [(0, 0), (1.0004, 1), (2.0008, 2), (2.0001, 3), (3.0012, 2.99), (3.0013, 4000)]
    day = sheets(1) | {"AggrCurves": curve_rows("Buy", 1, BUY) + curve_rows("Sell", 1, corners)}
    write_day(tmp_path, day)
    assert read_day(tmp_path, DAY).curves[1].segments == (
        Segment(1000, 0, 1000),
        Segment(1001, 1000, 2000),
        Segment(1000, 3000, 3000),
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda rows: rows[::-1],
        lambda rows: [dict(reversed(row.items())) for row in rows],
        lambda rows: [{}, *rows, dict.fromkeys(rows[0]) | {"SORT": 0}, {}],
        lambda rows: [{key: f" {value} " for key, value in row.items()} for row in rows],
        lambda rows: [{key.lower(): value for key, value in row.items()} for row in rows],
        lambda rows: [{k: v for k, v in row.items() if k != "DELIVERY_DURATION"} for row in rows],
    ],
    ids=["row order", "column order", "empty rows", "text", "lower case", "no duration"],
)
def test_the_layout_does_not_matter(tmp_path, change):
    write_day(tmp_path, sheets())
    plain = read_day(tmp_path, DAY)
    write_day(tmp_path, {kind: change(rows) for kind, rows in sheets().items()}, title_rows=2)
    assert read_day(tmp_path, DAY) == plain


def test_no_matched_orders_need_no_quantity(tmp_path):
    write_day(
        tmp_path, sheets() | {"BLKORDRs": [block_row("Buy", 1, None) | {"MATCHED_ORDERS": 0}]}
    )
    assert read_day(tmp_path, DAY).block_sales == {}


def test_other_zones_are_left_out(tmp_path):
    day = sheets(1)
    greek = day["PrelimResults"][0] | {"BIDDING_ZONE_DESCR": "Mainland Greece"}
    day["PrelimResults"] = [greek | {"BIDDING_ZONE_DESCR": "Bulgaria", "NET_POSITION": 9}, greek]
    write_day(tmp_path, day)
    assert read_day(tmp_path, DAY).net_positions == {1: 0}


@pytest.mark.parametrize(
    ("kind", "index", "change", "words"),
    [
        ("AggrCurves", 5, {"QUANTITY": "n/a"}, "row 7, column G (QUANTITY): expected a number"),
        ("AggrCurves", 5, {"UNITPRICE": None}, "row 7, column H (UNITPRICE): expected a number"),
        ("AggrCurves", 5, {"QUANTITY": 1e300}, "row 7, column G (QUANTITY): 1e+300 is beyond"),
        ("AggrCurves", 6, {"QUANTITY": 90}, "row 8, column G (QUANTITY): the sell curve turns"),
        ("AggrCurves", 5, {"UNITPRICE": -1}, "row 7, column H (UNITPRICE): the sell curve's"),
        ("AggrCurves", 0, {"SIDE_DESCR": "Bid"}, "row 2, column C (SIDE_DESCR): expected Buy or"),
        ("AggrCurves", 0, {"SORT": 25}, "row 2, column D (SORT): there is no period 25"),
        ("AggrCurves", 0, {"SORT": -1}, "row 2, column D (SORT): there is no period -1"),
        ("AggrCurves", 0, {"DELIVERY_DURATION": 15}, "results are for 60-minute MTUs"),
        ("BLKORDRs", 1, {"MATCHED_QUANTITY": -5}, "row 3, column G (MATCHED_QUANTITY): -5 MW"),
        ("BLKORDRs", 1, {"MATCHED_QUANTITY": None}, "found an empty cell or an error"),
        ("BLKORDRs", 1, {"DDAY": "20260611"}, "row 3, column B (DDAY): this row is for 20260611"),
        ("PrelimResults", 0, {"NET_POSITION": True}, "row 2, column F (NET_POSITION): expected"),
        ("PrelimResults", 1, {"SORT": 1, "NET_POSITION": 3}, "another net position"),
        ("PrelimResults", 1, {"SORT": 0}, "there is no net position for MTU 2"),
    ],
)
def test_a_wrong_cell_is_named_by_file_row_and_column(tmp_path, kind, index, change, words):
    day = sheets()
    day[kind][index] |= change
    write_day(tmp_path, day)
    assert f"20260610_EL-DAM_{kind}_EN_v01.xlsx" in refusal(tmp_path)
    assert words in refusal(tmp_path)


def test_curves_that_were_cut_short_are_refused(tmp_path):
    day = sheets()
    write_day(tmp_path, day | {"AggrCurves": day["AggrCurves"][:-4]})
    assert "there is no sell curve for MTU 2" in refusal(tmp_path)


def test_a_missing_workbook_or_column_is_named(tmp_path):
    assert "cannot be read as a folder" in refusal(tmp_path / "nowhere")
    write_day(tmp_path, sheets(), "20260609")
    write_day(tmp_path, {kind: sheets()[kind] for kind in ("AggrCurves", "PrelimResults")})
    assert "needs 20260610_EL-DAM_BLKORDRs_EN_vNN.xlsx" in refusal(tmp_path)
    assert "2026-06-09" in refusal(tmp_path)
    write_day(tmp_path, {"BLKORDRs": [{"SORT": 1, "SIDE_DESCR": "Sell"}]})
    assert "the header row lacks MATCHED_QUANTITY" in refusal(tmp_path)


def test_a_broken_or_vast_workbook_is_refused(tmp_path):
    write_day(tmp_path, sheets())
    path = tmp_path / "20260610_EL-DAM_AggrCurves_EN_v01.xlsx"
    path.write_bytes(path.read_bytes()[:900])
    assert "not a readable Excel workbook" in refusal(tmp_path)
    with xlsxwriter.Workbook(path) as workbook:
        workbook.add_worksheet().write("XFD1048576", 1)
    assert "cell XFD1048576" in refusal(tmp_path)


def test_a_net_position_beyond_the_curves_is_noticed(tmp_path):
    day = sheets()
    day["PrelimResults"][1]["NET_POSITION"] = 500
    write_day(tmp_path, day)
    published = read_day(tmp_path, DAY)
    assert unmet_mtus(published, clear(rebuild_book(published))) == [2]


@needs_henex
@pytest.mark.parametrize("day", ["20260115", "20260329", "20260405"])
def test_a_real_day_lands_within_the_range_of_its_curves(day):
    with (HENEX / "price-ranges.csv").open(encoding="utf-8") as file:
        ranges = [row for row in csv.DictReader(file) if row["day"] == day]
    for price, row in zip(prices_in(HENEX, date.fromisoformat(day)), ranges, strict=True):
        assert float(row["lowest"]) - 0.02 <= price <= float(row["highest"]) + 0.02, row
