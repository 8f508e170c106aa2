import zipfile
from decimal import Decimal

import pytest

from emporion_shared.language import text
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.reading import read_table
from emporion_shared.sheets.writing import write_sheets

COLUMNS = [Column("name", text("Name")), Column("mw", text("MW"), Holds.NUMBER)]
TEXTS = ["=1+1", "'=1", "-5", "007", "http://a.example", "<r>a</r>", 'Ά;"β",\nγ', "a;b;c", "1.250"]
NUMBERS = [("1.250", "1.25"), ("1.255", "1.255"), ("-12.500", "-12.5"), ("1E+3", "1000")]


def read_back(path, rows, columns=COLUMNS):
    write_sheets(path, {"Data": [[column.name for column in columns], *rows]})
    reading = read_table(read_sheets(path)[0], columns)
    assert reading.faults == []
    return [list(row.cells.values()) for row in reading.rows]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_what_is_written_reads_back(tmp_path, name):
    path = tmp_path / name
    assert read_back(path, [[words, None] for words in TEXTS]) == [[words, ""] for words in TEXTS]
    assert read_back(path, [["a;b"], ["c;d"]], COLUMNS[:1]) == [["a;b"], ["c;d"]]
    for number, plain in [*NUMBERS, ("1234567890123456.7", "1234567890123456.7")]:
        assert read_back(path, [["a", Decimal(number)]]) == [["a", plain]]


def test_csv_has_a_mark_and_one_sheet(tmp_path):
    write_sheets(tmp_path / "out.CSV", {"": [["Ά", Decimal("1.255"), Decimal("0.255"), 7]]})
    assert (tmp_path / "out.CSV").read_bytes().decode() == "\ufeffΆ,1.2550,0.255,7\r\n"
    with pytest.raises(ValueError, match="exactly one sheet"):
        write_sheets(tmp_path / "out.csv", {"a": [], "b": []})


def test_a_workbook_has_a_frozen_bold_header_and_no_formula_or_link(tmp_path):
    path = tmp_path / "out.xlsx"
    write_sheets(path, {"One": [["x" * 20], ["=1+1"], ["http://a.example"]], "Δύο": [[5]]})
    assert [(sheet.name, sheet.rows[-1]) for sheet in read_sheets(path)] == [
        ("One", ["http://a.example"]),
        ("Δύο", [5]),
    ]
    with zipfile.ZipFile(path) as archive:
        markup = archive.read("xl/worksheets/sheet1.xml").decode()
        assert b"<b/>" in archive.read("xl/styles.xml")
    sought = ('state="frozen"', 'width="23.7', "<f>", "hyperlink")
    assert [part in markup for part in sought] == [True, True, False, False]


def test_a_file_that_cannot_be_written_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        write_sheets(tmp_path / "none" / "out.xlsx", {"a": []})
