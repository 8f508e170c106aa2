from datetime import date, datetime, time

import pytest

from emporion_shared.language import text
from emporion_shared.sheets.cells import Percentage, Uncalculated
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.files import Sheet
from emporion_shared.sheets.reading import read_table

MARKETS = {
    "choices": {"DAM": text("Day-ahead"), "IDA": text("Intraday / auction"), "XB": text("XBID")},
    "choice_aliases": {"Επόμενης ημέρας": "DAM"},
}
TEXT = Column("a", text("A"))
MW = Column("a", text("A"), Holds.NUMBER, unit="MW")
PRICE = Column("a", text("A"), Holds.NUMBER, unit="€/MWh")
SHARE = Column("a", text("A"), Holds.NUMBER, unit="%")
DAY = Column("a", text("A"), Holds.DAY)
PERIOD = Column("a", text("A"), Holds.PERIOD)
FLAG = Column("a", text("A"), Holds.FLAG)
CHOICE = Column("a", text("A"), Holds.CHOICE, **MARKETS)
CHOICES = Column("a", text("A"), Holds.CHOICES, **MARKETS)


def read(column, *cells, mark=None, **about):
    return read_table(Sheet("", [["a"], *([cell] for cell in cells)], **about), [column], mark)


def values(reading):
    return [row.cells["a"] for row in reading.rows]


def faults(reading):
    return [f"{fault.cell} {fault.text}" for fault in reading.faults]


@pytest.mark.parametrize(
    ("column", "forms"),
    [
        (TEXT, {12.0: "12", 1.5: "1.5", "'=A1": "=A1", "'tis": "'tis", " a\xa0b\u200b": "a b"}),
        (MW, {0.1 + 0.2: "0.3", 100.1 - 100: "0.1", 1.23456: "1.23456", 1e-7: "0.0000001"}),
        (MW, {-0.0: "0", 1.25: "1.25", "100": "100", "-0": "0", "0.30000000000000004": "0.3"}),
        (MW, {"1.234,50": "1234.5", "1.250": "1250", "1 250,5 MW": "1250.5", "1,250": "1.25"}),
        (MW, {"0.250": "0.25", "1.250": "1.25", "1,250": "1250", "1.2E+03": "1200"}),
        (PRICE, {"(5.50)": "-5.5", "5.5-": "-5.5", "−5": "-5", "'-5": "-5", "-€5": "-5"}),
        (SHARE, {Percentage(0.07): "7", "12,5%": "12.5", 0.5: "0.5"}),
        (DAY, dict.fromkeys(["2026-06-10", "2026/6/10", "20260610", "10.06.2026"], "2026-06-10")),
        (DAY, dict.fromkeys(["10-Jun-26", "June 10, 2026", "10 Ιουνίου 2026"], "2026-06-10")),
        (DAY, dict.fromkeys([date(2026, 6, 10), "2026-06-10 00:00:00"], "2026-06-10")),
        (DAY, {"10/06/2026": "2026-06-10", "13/6/26": "2026-06-13"}),
        (DAY, {"10/06/2026": "2026-10-06", "6/13/2026": "2026-06-13"}),
        (PERIOD, {7.0: "7", "07": "7", "6:00": "06:00", time(6, 15): "06:15", "2:00 PM": "14:00"}),
        (PERIOD, {"PT24H00M00S": "24:00"}),
        (PERIOD, {"6:00 – 24:00": "06:00-24:00", "02:00a-02:00Β": "02:00A-02:00B"}),
        (FLAG, {"Yes": "yes", "x": "yes", "ΝΑΙ": "yes", "Όχι": "no", True: "yes", 0.0: "no"}),
        (CHOICE, {"dam": "DAM", "day ahead": "DAM", "ΕΠΟΜΕΝΗΣ ΗΜΕΡΑΣ": "DAM", "ΧΒ": "XB"}),
        (CHOICES, {"dam ida": "DAM IDA", "XB+DAM/ida; XB,": "XB DAM IDA"}),
        (CHOICES, {"Day ahead, Intraday / auction": "DAM IDA"}),
    ],
)
def test_cells_get_their_plain_forms(column, forms):
    reading = read(column, *forms)
    assert (values(reading), faults(reading)) == (list(forms.values()), [])


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        (TEXT, "#REF!", "This cell shows the error “#REF!”"),
        (TEXT, Uncalculated("B1"), "This formula has no stored value"),
        (TEXT, 1e17, "Excel keeps only 15 digits"),
        (MW, "1MW2", "“1MW2” is not a number"),
        (MW, True, "“TRUE” is not a number"),
        (MW, "5 kW", "This column must be in MW, not “kW”"),
        (MW, Percentage(0.5), "“50%” is a percentage"),
        (MW, date(2026, 5, 1), "“2026-05-01” is a date or a time, not a number"),
        (DAY, "31/02/2026", "“31/02/2026” is not a day"),
        (DAY, "10/06/2026", "“10/06/2026” could be 2026-06-10 or 2026-10-06"),
        (DAY, 46183.0, "“46183” is a number; format the cell as a date"),
        (DAY, datetime.combine(date(2026, 6, 10), time(6)), "“2026-06-10 06:00:00” has a time"),
        (PERIOD, "24:15", "“24:15” is not a period"),
        (PERIOD, 7.5, "“7.5” is not a period"),
        (FLAG, "-1", "“-1” is neither yes nor no"),
        (CHOICES, "DAM, other", "“other” is not one of: DAM, IDA, XB"),
    ],
)
def test_a_wrong_cell_names_its_cause(column, cell, cause):
    (fault,) = faults(read(column, cell))
    assert fault.startswith(f"A2 {cause}")


def test_an_ambiguous_number_waits_for_the_mark():
    reading = read(MW, "7", "1.250", 2.5)
    assert (values(reading), reading.mark, reading.ambiguous) == (
        ["7", "1.250", "2.5"],
        None,
        "1.250",
    )
    assert faults(reading) == [
        "A3 “1.250” could be 1.25 or 1250, and the sheet does not show its decimal mark"
    ]
    told = read(MW, "1.250", "2.5", mark=",")
    assert (values(told), told.mark, told.ambiguous) == (["1250", "2.5"], ",", None)
    assert faults(told) == ["A3 “2.5” is not a number with the decimal mark “,”"]


def test_cells_that_disagree_decide_nothing():
    assert values(read(MW, "1,5", "2.5", "1.250")) == ["1.5", "2.5", "1.250"]
    days = read(DAY, "13/06/2026", "06/14/2026", "10/06/2026", separator=";")
    assert [fault.cell for fault in days.faults] == ["A4"]


def test_a_european_sheet_puts_the_day_first():
    assert values(read(DAY, "10/06/2026", separator=";")) == ["2026-06-10"]
    assert values(read(DAY, "10/06/2026", mark=",")) == ["2026-06-10"]
    assert values(read_table(Sheet("", [["Όρια"], ["a"], ["10/06/2026"]]), [DAY])) == ["2026-06-10"]


def test_a_percentage_is_not_guessed_where_formats_are_unknown():
    assert [fault.cell for fault in read(SHARE, 0.5, "50%", hides_percentages=True).faults] == [
        "A2"
    ]
