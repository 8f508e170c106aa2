import pytest

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.files import Sheet, pasted_sheet
from emporion_shared.sheets.reading import Reading, Row, best_sheet, folded, read_table

COLUMNS = [
    Column("entity", text("Entity"), required=True, aliases=("Οντότητα",)),
    Column("max_mw", text("Capacity"), Holds.NUMBER, True, ("Ισχύς",), unit="MW"),
    Column("note", text("Note")),
]


def read(*lines):
    return read_table(pasted_sheet("\n".join(lines)), COLUMNS)


def faults(reading):
    return [(fault.line, fault.column, fault.cell, str(fault.text)) for fault in reading.faults]


def test_titles_gaps_and_repeated_headers_are_passed_over():
    header = ";ΙΣΧΥΣ (MW);;Colour; οντοτητα "
    reading = read("June;2026", "", header, ";1,5;;red;U1", ";;;;", "June;2026", header, ";2;;;U2")
    assert reading == Reading(
        rows=[Row(4, {"entity": "U1", "max_mw": "1.5"}), Row(8, {"entity": "U2", "max_mw": "2"})],
        headings={"max_mw": "ΙΣΧΥΣ (MW)", "entity": "οντοτητα"},
        ignored=["Colour"],
        titles=["June 2026"],
        mark=",",
    )


def test_folding():
    assert folded("  Τιμή_ΈΩΣ [€/MWh] ") == folded("τιμη εως") == "τιμη εωσ"


@pytest.mark.parametrize("heading", ["Max MW", "maxMW", "Capacity, MW", "Capacity (net)*"])
def test_headings_match_loosely(heading):
    reading = read(f"Entity;{heading}", "U1;5")
    assert (reading.rows, reading.faults) == ([Row(2, {"entity": "U1", "max_mw": "5"})], [])


def test_brackets_can_tell_columns_apart():
    columns = [Column("buy", text("Limit (buy)")), Column("sell", text("Limit (sell)"))]
    reading = read_table(pasted_sheet("limit (SELL);Limit [buy];Limit\n1;2;3"), columns)
    assert (reading.rows[0].cells, reading.ignored) == ({"sell": "1", "buy": "2"}, ["Limit"])


def test_every_wrong_cell_is_a_fault():
    reading = read("Entity;Capacity [kW];;Οντότητα", ";many;stray", "U2;#N/A;;;more")
    assert faults(reading) == [
        (1, "max_mw", "B1", "This column must be in MW, not “kW”"),
        (1, "entity", "D1", "“Entity” and “Οντότητα” are the same column; keep one"),
        (2, "entity", "A2", "Entity must not be empty"),
        (2, "max_mw", "B2", "“many” is not a number"),
        (2, None, "C2", "“stray” is under no heading"),
        (3, "max_mw", "B3", "This cell shows the error “#N/A”"),
        (3, None, "E3", "“more” is under no heading"),
    ]
    assert reading.rows[0].cells == {"entity": "", "max_mw": "many"}


def test_a_missing_column_or_header_is_a_fault():
    assert faults(read("Entity;Note")) == [(1, "max_mw", "", "The column Capacity is missing")]
    assert faults(read("U1;5")) == [
        (None, None, "", "No row of headings was found; the columns are Entity, Capacity, Note")
    ]


@pytest.mark.parametrize(
    ("line", "cells"), [("-;MW", []), (";[kW]", ["B2"]), ("Entity;Capacity (GW)", ["B2"])]
)
def test_a_later_row_of_the_header_has_its_units_checked(line, cells):
    reading = read("Entity;Capacity", line, "U1;5")
    assert ([row.line for row in reading.rows], [f.cell for f in reading.faults]) == ([3], cells)


def test_a_second_header_in_another_order_is_a_fault():
    assert faults(read("Entity;Capacity", "1;5", "Capacity;Entity", "6;2")) == [
        (3, None, "A3", "These headings are not in the same order as the first ones")
    ]


@pytest.mark.parametrize("last", ["Total;9", "ΣΥΝΟΛΟ:;3", "U1 total;1", ";3", "Total capacity;3"])
def test_totals_are_not_data(last):
    reading = read("Entity;Capacity", "U1;1", "U2;2", last)
    assert [row.line for row in reading.rows] == [2, 3]
    assert faults(reading) == [(4, None, "A4", "This looks like a row of totals; delete it")]


@pytest.mark.parametrize("last", ["U3;3", "Total Energies;4", "Total;4;a company", "Note;4"])
def test_data_is_not_taken_for_totals_or_headings(last):
    reading = read("Entity;Capacity;Note", "U1;1", "U2;2", last)
    assert (len(reading.rows), reading.faults) == (3, [])


def test_the_best_sheet():
    notes, empty = Sheet("Notes", [["Entity"]]), Sheet("Empty", [])
    june, july = (Sheet(name, [["Entity", "Capacity"]]) for name in ("Ιούνιος", "July"))
    assert best_sheet([notes, june, july], COLUMNS, ["ΙΟΥΝΙΟΣ"]) is june
    assert best_sheet([notes, july], COLUMNS, ["June"]) is july
    assert best_sheet([empty, notes], COLUMNS) is notes
    with pytest.raises(Refusal, match="could be the table: “Ιούνιος”, “July”"):
        best_sheet([notes, june, july], COLUMNS)
    with pytest.raises(Refusal, match="No worksheet has the columns Entity, Capacity"):
        best_sheet([notes, notes], COLUMNS)
