from dataclasses import replace
from datetime import date, time

import pytest

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets import reading as reader
from emporion_shared.bid_sheets.reading import read_bid_rows, read_bids
from emporion_shared.bid_sheets.setting import KnownEntity, Setting
from emporion_shared.language import text
from emporion_shared.orders import Bid, Block, Curve, Segment, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Percentage, Sheet
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.delimited import separator_of
from emporion_shared.sheets.files import pasted_sheet

BUY, SELL = Side.BUY, Side.SELL
HOURLY = AuctionRules("DAM", date(2026, 6, 10), 60, -500_000, 4_000_000, max_segments=50)
QUARTERLY = replace(HOURLY, mtu_minutes=15)
LONG, SHORT = replace(HOURLY, day=date(2026, 10, 25)), replace(HOURLY, day=date(2026, 3, 29))
CURVES = "entity;side;mtu;quantity;price\n"
BLOCKS = "entity;side;block;from;to;quantity;price;min ratio;parent\n"


def sheet(typed, name=""):
    return replace(pasted_sheet(typed), name=name)


def read(typed, rules=HOURLY, **known):
    return read_bids([sheet(typed)], Setting(rules, **known))


def terms(reading):
    assert faults(reading) == []
    return [each.bid.terms for each in reading.bids]


def faults(reading):
    return [f"{fault.cell} {fault.text}".strip() for fault in reading.faults]


def segments(*listed):
    return tuple(
        Segment(round(q * 1000), round(p[0] * 1000), round(p[-1] * 1000)) for q, *p in listed
    )


def periods(heading, cells, rules, **known):
    rows = "".join(f"{cell};1;50\n" for cell in cells)
    return read(f"{heading};MW;Price\n{rows}", rules, entity="U", side=SELL, **known)


def test_a_bid_knows_its_lines_and_rows_of_one_curve_need_not_be_together():
    reading = read(f"Bids\n\n{CURVES}U;sell;1;10;40\nU;sell;2;5;41\n\nU;sell;1;2,5;60\n")
    assert [(each.bid, each.lines) for each in reading.bids] == [
        (Bid("U", Curve(SELL, 1, segments((10, 40), (2.5, 60)))), [4, 7]),
        (Bid("U", Curve(SELL, 2, segments((5, 41)))), [5]),
    ]


@pytest.mark.parametrize(
    "headings",
    [
        "Qty 1;Price 1;Qty 2;Price 2",
        "MW;€/MWh;MW;€/MWh",
        "Q1;P1;Q2;P2",
        "Ποσότητα;Τιμή;Ποσότητα;Τιμή",
    ],
)
def test_segments_may_stand_side_by_side(headings):
    reading = read(f"MTU;{headings}\n1;10;40;5;60\n2;7;41;;\n", entity="U", side=SELL)
    assert terms(reading) == [
        Curve(SELL, 1, segments((10, 40), (5, 60))),
        Curve(SELL, 2, segments((7, 41))),
    ]


def test_every_fault_is_on_its_cell():
    rows = (
        "U;sell;1;abc;50\nU;hold;2;1;50\nU;sell;25;1;4001\n;sell;3;-1;50\nU;sell;4;0.0001;1.001\n"
        "U;buy;5;1;50\nU;buy;5;1;60\nU;sell;6;1;\n"
    )
    assert faults(read(CURVES + rows)) == [
        "D2 “abc” is not a number",
        "B3 “hold” is not one of: buy, sell",
        "C4 There is no MTU “25”: the day has 1 to 24, of 60 minutes",
        "E4 The price 4,001.00 €/MWh is outside the limits of -500.00 to 4,000.00 €/MWh",
        "A5 Entity must not be empty",
        "D5 The quantity -1 MW must be above 0 and at most 1,000,000 MW",
        "D6 The quantity “0.0001” has more than three decimals",
        "E6 The price “1.001” has more than two decimals",
        "E8 Prices must fall along a buy curve, but 60.00 follows 50.00",
        "E9 A segment needs both a quantity and a price",
    ]


@pytest.mark.parametrize(
    ("typed", "cell", "cause"),
    [
        ("mtu;quantity (kW);price\n1;1;1", "B1", "must be in MW"),
        ("mtu;quantity (cumulative);price\n1;1;1", "B1", "running totals"),
        ("mtu;quantity;price;price (old)\n1;1;1;2", "D1", "the same column"),
        ("mtu;quantity;price 1;price 2\n1;1;1;2", "D1", "both a quantity and a price column"),
        ("mtu;type;quantity;price\n1;Buy;1;1", "B1", "head it Side"),
        ("name;mtu;quantity;price\nbase;1;1;1", "A1", "a block or an entity"),
        ("from;to;quantity;price\n1;3;1;1", "A2", "a block needs its name"),
        ("time (Athens);quantity;price\n06:00;1;1", "A1", "must be in CET"),
        ("Times are EET\ntime;quantity;price\n06:00;1;1", "A1", "must be in CET"),
        ("mtu;hours;quantity;price\n7;07:00-08:00;1;1", "B2", "06:00–07:00"),
        ("mtu;quantity;price\n06:15;1;1", "A2", "does not fit"),
        ("mtu;quantity;price\n3a;1;1", "A2", "Only the day of 25 hours"),
        ("mtu;quantity;prise\n1;1;1", "", "Price is missing"),
        ("mtu;quantity;price\n1;;", "", "No row has"),
        ("Price;1;2;3\n40;5;5;5", "B1", "look like MTUs"),
        ("Hour;0;5O;90\n1;9;8;7", "C1", "not a number"),
        ("Hour;0;90;50;100\n1;9;8;7;6", "D1", "in order"),
        ("Hour;0;5000\n1;9;8", "C1", "outside the limits"),
        ("Hour;0;50\n1;9;8\n1;9;8", "A3", "Row 2 has this MTU"),
        ("Hour;0;50;90\n1;9;1;2", "D2", "buys more"),
    ],
)
def test_what_could_be_misread_is_a_fault(typed, cell, cause):
    found = read(typed, entity="U", side=SELL).faults
    assert [fault.cell for fault in found if cause in str(fault.text)] == [cell], found


@pytest.mark.parametrize(
    ("heading", "cells", "rules", "expected"),
    [
        ("Ώρα", [1, 24], HOURLY, [(1, 1), (24, 1)]),
        ("Time", ["0:00", "23:00-24:00"], HOURLY, [(1, 1), (24, 1)]),
        ("MTU", ["1E+00", "2,40E+01"], HOURLY, [(1, 1), (24, 1)]),
        ("Hour", [1, 24], QUARTERLY, [(1, 4), (93, 4)]),
        ("MTU", [1, 96], QUARTERLY, [(1, 1), (96, 1)]),
        ("Quarter", [2], QUARTERLY, [(2, 1)]),
        ("Time", ["06:00", "06:15"], QUARTERLY, [(25, 1), (26, 1)]),
        ("Time", ["06:00-07:00", "06:00-06:15"], QUARTERLY, [(25, 4), (25, 1)]),
        ("From;To", ["06:00;07:00", "23:45;00:00"], QUARTERLY, [(25, 4), (96, 1)]),
        ("MTU;Minutes", ["2;60", "2;PT15M"], QUARTERLY, [(5, 4), (2, 1)]),
        ("MTU;Start", ["1;00:00", "7;06:00"], QUARTERLY, [(1, 4), (25, 4)]),
        ("Hour", [2, "3a", "3B", 4, 24], LONG, [(2, 1), (3, 1), (4, 1), (5, 1), (25, 1)]),
        ("Hour", ["3a", "3b", 24], None, [(3, 1), (4, 1), (25, 1)]),
        ("Hour", ["3b"], replace(LONG, mtu_minutes=15), [(13, 4)]),
        ("Hour", [4, 25], LONG, [(4, 1), (25, 1)]),
        ("Time", ["02:00B", "03:00"], LONG, [(4, 1), (5, 1)]),
        ("Hour", [2, 4, 24], SHORT, [(2, 1), (3, 1), (23, 1)]),
        ("Hour", [3, 23], SHORT, [(3, 1), (23, 1)]),
        ("MTU", [1, 100], None, [(1, 1), (100, 1)]),
    ],
)
def test_periods(heading, cells, rules, expected):
    assert [(c.mtu, c.span) for c in terms(periods(heading, cells, rules))] == expected


@pytest.mark.parametrize("rules", [LONG, SHORT])
def test_numbered_hours_that_do_not_show_the_change_of_clocks_are_a_fault(rules):
    assert "two ways" in faults(periods("Hour", [1, 5], rules))[0]
    assert [curve.mtu for curve in terms(periods("MTU", [1, 5], rules))] == [1, 5]


def test_megawatt_hours_are_taken_only_over_an_hour():
    typed = "mtu;minutes;Quantity (MWh);price\n1;{};10;50"
    assert terms(read(typed.format(60), QUARTERLY, entity="U", side=BUY))[0].quantity == 10_000
    assert "must be in MW" in faults(read(typed.format(15), QUARTERLY, entity="U", side=BUY))[0]


@pytest.mark.parametrize(
    ("typed", "topic", "answer", "expected"),
    [
        ("Hour;MW;Price\n2;1.250;9", "mark", ",", Curve(SELL, 5, segments((1250, 9)), 4)),
        ("Quarter;0;3.000\n2;5;0", "mark", ",", Curve(BUY, 2, segments((5, 3000, 0)))),
        ("MTU;MW;Price\n2;1;9", "minutes", 60, Curve(SELL, 5, segments((1, 9)), 4)),
        ("Time;MW;Price\n01:00;1;9", "minutes", 15, Curve(SELL, 5, segments((1, 9)))),
        ("Quarter;0;90\n2;5;5", "positive", BUY, Curve(BUY, 2, segments((5, 90)))),
        ("Quarter;0;90\n2;0;5", "positive", SELL, Curve(SELL, 2, segments((5, 0, 90)))),
    ],
)
def test_what_is_ambiguous_is_asked(typed, topic, answer, expected):
    setting = Setting(QUARTERLY, entity="U", side=SELL)
    reading = read_bids([sheet(typed)], setting)
    (question,) = reading.questions
    assert [fault.asked for fault in reading.faults] == [question.topic] == [topic]
    assert answer in dict(question.answers)
    assert terms(read_bids([sheet(typed)], question.answered(setting, answer))) == [expected]


@pytest.mark.parametrize(
    ("title", "day", "market", "wrong"),
    [
        ("Delivery day;2026-06-10;Market;dam", 10, "DAM", False),
        ("Προσφορές Αγοράς Επόμενης Ημέρας για 10 Ιουνίου 2026", 10, "DAM", False),
        ("Day-ahead bids 11/06/2026", 11, "DAM", True),
        ("Ημερομηνία: 11.06.26", 11, None, True),
        ("IDA 2", None, "IDA2", True),
        ("Intraday bids", None, None, True),
        ("Kremasta dam, created 09/06/2026 for 10/06/2026", 10, None, False),
        ("Exported on;2026-06-09 10:15", None, None, False),
    ],
)
def test_titles_name_the_day_and_the_market(title, day, market, wrong):
    reading = read(f"{title}\n{CURVES}U;sell;1;1;1")
    assert (reading.day and reading.day.day, reading.market) == (day, market)
    assert [fault.line for fault in reading.faults] == [1] * wrong


def test_columns_name_them_too_and_one_file_is_for_one_auction():
    typed = f"day;market;{CURVES}2026-06-10;IDA1;U;sell;1;1;1\n2026-06-11;IDA2;U;sell;2;1;1"
    assert [fault.cell for fault in read(typed).faults] == ["B2", "A3", "B3"]
    assert [fault.cell for fault in read(typed, None).faults] == ["A3", "B3"]


def test_entities_are_found_by_code_eic_name_or_title():
    known = [
        KnownEntity("U-1", "Μονάδα Α", "29WX", usual_sides=(SELL,)),
        KnownEntity("U-11", "Twin", sides=(SELL,)),
        KnownEntity("U-12", "Twin"),
    ]
    reading = read(f"{CURVES}u-1;buy;1;1;9\n29wx;buy;1;1;8\nΜΟΝΑΔΑ A;buy;1;1;7", entities=known)
    assert [(each.bid.entity, each.lines) for each in reading.bids] == [("U-1", [2, 3, 4])]
    assert list(map(str, reading.warnings)) == ["Buy is not the usual side of Μονάδα Α."]
    wrong = read(f"{CURVES}U-1-1;buy;1;1;9\nTwin;buy;1;1;8\nU-11;buy;1;1;7", entities=known)
    assert [fault.cell for fault in wrong.faults] == ["A2", "A3", "B4"]
    titled = sheet("Side: buy\nMTU;MW;Price\n1;1;9", "U-12")
    (only,) = read_bids([titled], Setting(HOURLY, entities=known, entity="U-1", side=SELL)).bids
    assert (only.bid.entity, only.bid.terms.side) == ("U-12", BUY)


def test_rows_of_one_name_make_a_profile():
    rows = "U;sell;b;06:00;07:00;10;50;25%;\nU;sell;b;07:00;07:15;0;;;\nU;sell;b;31;31;7;50;0,25;"
    assert terms(read(BLOCKS + rows, QUARTERLY)) == [
        Block(SELL, "b", 50_000, dict.fromkeys(range(25, 29), 10_000) | {31: 7000}, 250_000_000)
    ]


def test_faults_of_blocks():
    rows = (
        "U;sell;a;1;3;10;50;;\nU;buy;a;3;4;10;51;;\nU;sell;b;1;1;10;;50;\nU;sell;c;1;1;1;1;;x\n"
        "U;sell;d;2;1;1;1;;\nU;sell;e;1;1;1;1;;a\nU;sell;;1;1;1;1;;\nU;sell;f;;;;1;;\n"
    )
    assert [fault.cell for fault in read(BLOCKS + rows).faults] == [
        "B3", "D3", "G3", "G4", "H4", "I5", "E6", "C8", "D9", "F9",
    ]  # fmt: skip
    in_book = {"x": Block(SELL, "x", 0, {1: 1})}
    assert terms(read(f"{BLOCKS}U;sell;c;1;1;1;1;;x", other_blocks=in_book))[0].parent == "x"


@pytest.mark.parametrize(
    ("heading", "cell", "ratio"),
    [("MAR", 0.5, 50), ("MAR", Percentage(0.5), 50), ("MAR (%)", 50, 50), ("MAR (%)", 1, None)],
)
def test_ratios(heading, cell, ratio):
    rows = [["block", "time", "MW", "price", heading], ["b", time(6), 1, 1, cell]]
    reading = read_bids([Sheet("", rows)], Setting(HOURLY, entity="U", side=SELL))
    assert [each.bid.terms.min_ratio // 10**7 for each in reading.bids] == [ratio] * bool(ratio)


@pytest.mark.parametrize(
    "typed",
    [
        "Hour;-500;40;40;80;3000\n1;100;100;70;-20;-50",
        ";3000;80;40;40;-500;Remark\n1;-50;-20;70;100;100;x",
        "Ώρα \\ Τιμή;-500;0;40;40;80;3000\n1;100;;100;70;-20;-50",
    ],
)
def test_a_matrix_row_is_split_where_it_crosses_zero(typed):
    assert terms(read(typed, entity="U")) == [
        Curve(BUY, 1, segments((70, 71.11, 40), (30, 40))),
        Curve(SELL, 1, segments((20, 71.11, 80), (30, 80, 3000))),
    ]


def test_a_matrix_that_names_its_side_needs_no_signs():
    reading = read("Entity;Side;Hour;0;90\nU;sell;1;5;8\nU;sell;2;-5;-5")
    assert terms(reading) == [
        Curve(SELL, 1, segments((5, 0), (3, 0, 90))),
        Curve(SELL, 2, segments((5, 0))),
    ]


def test_a_workbook_holds_curves_and_blocks_and_other_worksheets_are_named():
    curves = sheet(f"{CURVES}U;sell;1;1;1", "Today")
    others = [sheet("Hour;Price\n1;80", "Forecast"), sheet(f"{BLOCKS}U;sell;b;1;2;1;1;;", "B")]
    reading = read_bids([curves, *others], Setting(HOURLY))
    assert ([each.type for each in terms(reading)], reading.left_out) == (
        ["curve", "block"],
        ["Forecast"],
    )
    (twice,) = read_bids([curves, replace(curves, name="Copy")], Setting(HOURLY)).faults
    assert (twice.place, "“Today”" in str(twice.text)) == (
        "worksheet “Copy”, row 2, column A (“entity”)",
        True,
    )


def test_extra_columns_are_carried_and_rows_without_an_offer_are_told():
    curves = sheet(
        f"action;{CURVES}add;U;sell;1;1;1\n;U;sell;1;1;2\ncancel;U;buy;2;;\n;U;buy;3;0;9"
    )
    blocks = sheet(f"action;{BLOCKS}cancel;U;sell;b;;;;;;", "Blocks")
    reading = read_bid_rows([curves, blocks], Setting(extra=[Column("action", text("Action"))]))
    assert (faults(reading), [each.extra for each in reading.bids]) == ([], [{"action": "add"}])
    assert [(each.mtu, each.block, each.line, each.extra) for each in reading.no_bids] == [
        (2, None, 4, {"action": "cancel"}),
        (3, None, 5, {}),
        (None, "b", 2, {"action": "cancel"}),
    ]


def test_too_many_rows_are_refused_before_any_is_read():
    rows = [CURVES.strip().split(";"), *[["U", "sell", "1", "1", "1"]] * (reader.MOST_ROWS + 1)]
    with pytest.raises(Refusal, match="250,001 rows"):
        read_bids([Sheet("", rows)])


def test_decimal_commas_do_not_outvote_semicolons_in_rows_of_different_lengths():
    assert separator_of("a;b;c;d\n" + "1,5;2,5;3,5\n1,5;2,5;3,5;x\n" * 9) == ";"


@pytest.mark.parametrize(
    ("above", "between", "fault"),
    [
        ("Entity: U", "Entity: V", "A4 “V” contradicts another title"),
        ("Entity: U", "Vathi", "A4 “Vathi” contradicts another title"),
        ("Bids", "Entity: V", "A4 This title holds for only some rows; add the column Entity"),
        ("Side: sell", "Buy", "A4 “Buy” contradicts another title"),
        ("Day: 2026-06-10", "Bids for 11/06/2026", "A4 The sheet is for 2026-06-11"),
        ("Market: DAM", "IDA1", "A4 The sheet is for IDA1"),
    ],
)
def test_a_second_tables_title_is_not_passed_over(above, between, fault):
    def stacked(second):
        typed = f"{above}\nNote;MTU;MW;Price\n;1;10;50\n{second}\nNote;MTU;MW;Price\n;2;10;50\n"
        entities = [KnownEntity("U"), KnownEntity("V", "Vathi")]
        return read(typed, entities=entities, entity="U", side=SELL)

    (found,) = faults(stacked(between))
    assert found.startswith(fault)
    assert [curve.mtu for curve in terms(stacked(above))] == [1, 2]


def test_a_title_may_not_give_another_unit():
    rows = f"\n{CURVES}U;sell;1;10;50\n"
    for title in ("Quantities in kW", "Τιμές (€/kWh)", "Units: KW"):
        assert faults(read(title + rows))[0].startswith("A1 Quantities must be in MW")
    assert terms(read("Roofs (KW-1) of 500 kW" + rows)) == [Curve(SELL, 1, segments((10, 50)))]


def test_a_slip_in_an_optional_heading_is_a_fault():
    typed = BLOCKS.replace("ratio", "raito") + "U;sell;a;1;2;10;50;0,5;\n"
    assert faults(read(typed)) == [
        "H1 “min raito” is nearly Min ratio; head it so, or Remark to leave it out"
    ]
    assert terms(read(typed.replace("min raito", "Remark")))[0].quantities == {1: 10_000, 2: 10_000}


def test_the_wanted_day_settles_the_order_of_day_and_month():
    typed = "Date\tEntity\tSide\tMTU\tMW\tPrice\n10/06/2026\tU\tsell\t1\t10\t50\n"
    assert (read(typed).day, faults(read(typed))) == (HOURLY.day, [])
    assert "could be 2026-06-10 or 2026-10-06" in faults(read(typed, LONG))[0]


def test_a_matrixs_prices_may_show_their_currency():
    reading = read("Hour;40 €;€50\n1;10;0\n", entity="U")
    assert terms(reading) == [Curve(BUY, 1, segments((10, 50, 40)))]


def test_a_matrix_without_its_periods_heading_is_told_so():
    (fault,) = faults(read("Entity;Slot;40;50\nU;1;10;0\n"))
    assert fault.startswith("A price matrix needs a column headed MTU or Hour")


def test_a_number_with_an_exponent_has_no_thousands():
    assert terms(read(CURVES + "U;sell;1;4.205E+02;50\n"))[0].segments == segments((420.5, 50))
