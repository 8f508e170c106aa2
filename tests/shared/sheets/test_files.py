import pytest

from emporion_shared.refusals import Refusal
from emporion_shared.sheets import limits
from emporion_shared.sheets.files import pasted_sheet, read_sheets

TABLE = [["Μονάδα", "MW"], ["Άλφα", "1"], ["Βήτα", "2"]]


@pytest.fixture
def rows_of(tmp_path):
    def read(content):
        path = tmp_path / "table.xlsx"  # the suffix is wrong on purpose
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        (sheet,) = read_sheets(path)
        return sheet.rows

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1253"])
@pytest.mark.parametrize(
    ("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n")]
)
def test_any_encoding_separator_and_line_end(rows_of, encoding, separator, end):
    assert rows_of("".join(separator.join(row) + end for row in TABLE).encode(encoding)) == TABLE


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("sep=;\na,b;c\n", [["a,b", "c"]]),
        ("Bids, June\na;b\n1,5;2,5", [["Bids, June"], ["a", "b"], ["1,5", "2,5"]]),
        ("a,b\nx;y;z,1\nx;y;z,2", [["a", "b"], ["x;y;z", "1"], ["x;y;z", "2"]]),
        ("MW\n1,5\n2,5", [["MW"], ["1,5"], ["2,5"]]),
        ("mtu,MW\n1,5", [["mtu", "MW"], ["1", "5"]]),
        ('a,b\n"two\nlines", "x,y"\n\n1,2', [["a", "b"], ["two\nlines", "x,y"], [], ["1", "2"]]),
        ('a,b\n"Alpha" SA,5" pipe', [["a", "b"], ["Alpha SA", '5" pipe']]),
        ("a,b\nSociété,1".encode("cp1252"), [["a", "b"], ["Société", "1"]]),
    ],
)
def test_text_is_split_as_it_was_meant(rows_of, content, rows):
    assert rows_of(content) == rows


@pytest.mark.parametrize(
    ("copied", "rows"),
    [
        ("1,5\t2;3", [["1,5", "2;3"]]),
        ("1,5\n2,5", [["1,5"], ["2,5"]]),
        ("Quantity, MW\n1,5", [["Quantity, MW"], ["1,5"]]),
        ("unit,MW\nA,5", [["unit", "MW"], ["A", "5"]]),
        ("", []),
    ],
)
def test_a_pasted_comma_separates_only_under_headings(copied, rows):
    assert pasted_sheet(copied).rows == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\ufeff \n", "The file is empty"),
        ("%PDF-1.7", "The file is a PDF"),
        (b"\x89PNG\r\n\x1a\n\x01\x02", "line 3 holds binary data"),
        ("<html><table>", "a web page or XML"),
        ("Μονάδα\n".encode() + b"\xff", "Line 2 is in an unknown encoding"),
        ('a,b\n"x,1\ny,2\n', "Row 2 has a quotation mark that is not closed"),
        ('a,b\n"x,1\n"y",2\n', "Row 2 has a quotation mark that is not closed"),
        (b"PK\x03\x04 cut short", "damaged or incomplete"),
        pytest.param("a," * 1001, "reaches as far as ALM1", id="wide"),
        pytest.param("a" + "\n" * 250_000 + "b", "reaches as far as A250001", id="long"),
        pytest.param('"a"' + "\n" * 250_000 + "b", "as far as A250001", id="long and quoted"),
    ],
)
def test_a_refusal_names_its_cause(rows_of, content, cause):
    with pytest.raises(Refusal, match=cause):
        rows_of(content)


def test_a_missing_file_and_a_large_one_are_refused(tmp_path, rows_of, monkeypatch):
    with pytest.raises(Refusal, match=r"none\.csv cannot be read"):
        read_sheets(tmp_path / "none.csv")
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    with pytest.raises(Refusal, match="the limit of 1 MB"):
        rows_of("a" * (2**20 + 1))
