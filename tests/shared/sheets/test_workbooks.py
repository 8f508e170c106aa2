import re
import zipfile
from contextlib import contextmanager
from datetime import date, time

import pytest
import xlsxwriter

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets import limits
from emporion_shared.sheets.cells import Percentage, Uncalculated
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.reading import read_table


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.csv"  # the suffix is wrong on purpose


@contextmanager
def worksheet(path):
    with xlsxwriter.Workbook(path) as book:
        yield book.add_worksheet("Data"), lambda code: book.add_format({"num_format": code})


def rewrite_markup(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, markup in parts.items():
            archive.writestr(name, change(markup) if name.endswith("sheet1.xml") else markup)


def test_cells_keep_their_types_and_places_and_hidden_sheets_are_skipped(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Shown")
        sheet.write_row("B2", ["1.250", 1.25, True])
        sheet.write("E2", date(2026, 6, 10), book.add_format({"num_format": "mm/dd/yyyy"}))
        sheet.write("F2", time(6), book.add_format({"num_format": "hh:mm"}))
        hidden = book.add_worksheet("Hidden")
        hidden.write("XFD1048576", "far")
        hidden.hide()
    (sheet,) = read_sheets(path)
    assert sheet.name == "Shown"
    assert sheet.rows == [[], ["", "1.250", 1.25, True, date(2026, 6, 10), time(6)]]


@pytest.mark.parametrize(
    "change",
    [
        lambda markup: markup,
        lambda markup: re.sub(r' r="\w+"', "", markup),
        lambda markup: markup.replace('"', "'"),
        lambda markup: re.sub(r"<(/?)(?=\w)", r"<\1x:", markup).replace("xmlns=", "xmlns:x="),
    ],
)
def test_errors_bare_formulas_and_percentages_are_seen(path, change):
    with worksheet(path) as (sheet, style):
        sheet.write_formula("A1", "=1+1", None, 2)
        sheet.write("B1", 0.07, style("0.0%"))
        sheet.write("C1", 7, style('0"%"'))
        sheet.write_formula("D1", "=NA()", None, "#N/A")
        sheet.write_formula("E1", "=A1+1", None, "")
    rewrite_markup(path, change)
    assert read_sheets(path)[0].rows == [[2, Percentage(0.07), 7, "#N/A", Uncalculated("A1+1")]]


def test_a_placeholder_zero_is_no_value_but_empty_text_is(path):
    with worksheet(path) as (sheet, _):
        sheet.write_row("A1", ["=1+1", '=""', 5])
    empty_text = '<c r="B1" t="str"><f>""</f><v></v>'
    rewrite_markup(path, lambda m: m.replace('<c r="B1"><f>""</f><v>0</v>', empty_text))
    assert read_sheets(path)[0].rows == [[Uncalculated("1+1"), "", 5]]


def test_typed_times_and_merged_cells_reach_the_table(path):
    with worksheet(path) as (sheet, style):
        sheet.write_row("A1", ["Unit", "Until"])
        sheet.merge_range("A2:A5", "U1", style("@"))
        sheet.write_column("B2", [0, 7 / 24, 1], style("hh:mm"))
        sheet.write("B5", 1, style("[h]:mm"))
    columns = [Column("unit", text("Unit")), Column("until", text("Until"), Holds.PERIOD)]
    assert [row.cells for row in read_table(read_sheets(path)[0], columns).rows] == [
        {"unit": "U1", "until": until} for until in ("00:00", "07:00", "24:00", "24:00")
    ]


@pytest.mark.parametrize("far", ["XFD1048576", "A250001", "ALM1", "ZZ100000"])
def test_a_far_value_is_refused_but_far_formatting_is_not(path, far):
    with worksheet(path) as (sheet, style):
        sheet.write("A1", "a")
        sheet.write_blank(far, None, style("0%"))
    assert read_sheets(path)[0].rows == [["a"]]
    with worksheet(path) as (sheet, _):
        sheet.write(far, "b")
    with pytest.raises(Refusal, match=f"Worksheet “Data” reaches as far as {far};"):
        read_sheets(path)


def test_the_unpacked_size_is_limited(path, monkeypatch):
    with worksheet(path):
        monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(Refusal, match="unpacks to more than the limit"):
        read_sheets(path)


def write_ods(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces} xmlns:calcext="{calc}">'
            f'<table:table table:name="Data">{rows}</table:table></office:document-content>',
        )


def test_an_ods_file_is_read_with_the_same_care(path):
    row = (
        '<table:table-row><table:table-cell office:value-type="percentage" office:value="0.5"/>'
        '<table:table-cell office:value-type="string" office:string-value=""'
        ' calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell></table:table-row>'
    )
    write_ods(path, row)
    assert read_sheets(path)[0].rows == [[Percentage(0.5), "#N/A"]]
    write_ods(path, '<table:table-row table:number-rows-repeated="999999"/>' + row)
    with pytest.raises(Refusal, match="reaches as far as A1000000"):
        read_sheets(path)


def test_a_long_text_counts_towards_the_limit_each_time_it_is_shown(path):
    write_ods(
        path,
        '<table:table-row table:number-rows-repeated="9000"><table:table-cell office:value-type='
        '"string"><text:p><text:s text:c="30000"/></text:p></table:table-cell></table:table-row>',
    )
    with pytest.raises(Refusal, match="unpacks to more than the limit"):
        read_sheets(path)
    with worksheet(path) as (sheet, _):
        sheet.write_column("A1", ["long" * 8000, *["short"] * 9000])
    assert len(read_sheets(path)[0].rows) == 9001
    rewrite_markup(path, lambda markup: markup.replace("<v>1</v>", "<v>0</v>"))
    with pytest.raises(Refusal, match="unpacks to more than the limit"):
        read_sheets(path)


def test_an_error_in_an_xls_file_is_refused(path):
    not_available_in_d2 = bytes.fromhex("0502 0800 0100 0300 1100 2a01")
    path.write_bytes(bytes.fromhex("d0cf11e0") + not_available_in_d2)
    with pytest.raises(Refusal, match="Cell D2 of a worksheet shows an error"):
        read_sheets(path)
