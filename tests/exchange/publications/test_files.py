"""The files' form: HEnEx's layouts, CSV, Greek, and what they must not give away."""

import csv
import io
import re
import zipfile
from datetime import date

import pytest

from emporion_exchange.publications.files import write_day
from emporion_exchange.publications.tables.named import TABLES
from emporion_exchange.publications.vocabulary import HEADINGS
from emporion_exchange.publications.xlsx import workbook
from tests.exchange.model_market import HOUR
from tests.exchange.publications.conftest import AWKWARD_NAMES
from tests.exchange.publications.public import (
    cells,
    download,
    fetch,
    file_name,
    grids,
    names,
    records,
)
from tests.reference import HENEX, needs_henex

LISTED = "20260628_EL-LIST_Participants"
KINDS = "Results", "AggrCurves", "BLKORDRs", "PrelimResults", "POSNOMs", "NDPS"


@pytest.fixture(scope="module")
def files(played):
    return {name: grids(download(played, name)) for name in names(played) + names(played, False)}


def csv_rows(content, delimiter):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))


def forms(row):
    return [re.sub(r"\d", "0", c) if str(c)[:2] == "20" and c == str(c) else type(c) for c in row]


@needs_henex
@pytest.mark.parametrize("kind", KINDS)
def test_the_layouts_are_henexs(played, files, kind):
    ours = files[file_name(played, f"DAM_{kind}")]
    theirs = grids((HENEX / f"20260329_EL-DAM_{kind}_EN_v01.xlsx").read_bytes())
    assert list(ours) == list(theirs)
    for name, (header, *rows) in theirs.items():
        assert ours[name][0] == header
        assert forms(next(row for row in ours[name][1:] if "" not in row)) == forms(rows[0])
        for index, column in enumerate(header):
            if column.endswith(("_DESCR", "_EIC", "CLASSIFICATION")):
                known = {row[index] for row in rows} | {"Other", "Big Hydro"}
                assert {row[index] for row in ours[name][1:]} <= known


def test_an_intraday_auction_has_the_day_aheads_columns(played, files):
    for kind in KINDS[:4]:
        ahead, later = (
            files[file_name(played, f"{market}_{kind}")] for market in ("DAM", "CRIDA1")
        )
        assert {name.replace("DAM", "CRIDA1"): grid[0] for name, grid in ahead.items()} == {
            name: grid[0] for name, grid in later.items()
        }


def test_only_the_lists_name_anyone(played, files):
    state = played.exchange.state
    day = state.days[date.fromisoformat(played.day)]
    secrets = {*state.users, *day.orders, *day.continuous.orders, "Cheap", "Dear", "A secret"}
    for each in (*state.participants.values(), *state.entities.values()):
        secrets |= {each.id, each.name, each.eic}
    secrets -= {"LOAD", "Buy", state.entities["FIT"].eic}  # HEnEx's words, and 4.1.3.2(8)
    for name, sheets in files.items():
        for title, grid in sheets.items():
            words = {cell for row in grid for cell in row}
            if "Suspended" in name or title == "SUSPENDED":
                assert words & secrets <= {"=1+1", state.participants["ODD0"].eic}
            elif "LIST" not in name:
                assert not words & secrets, name
            assert "A secret" not in str(grid)


def test_a_name_stays_text_in_every_form(played):
    listed = records(played, LISTED, version=3)
    assert set(AWKWARD_NAMES) < {row["PARTICIPANT"] for row in listed}
    greek = grids(download(played, file_name(played, LISTED, 3, "EL")))
    assert set(AWKWARD_NAMES) < {row[0] for grid in greek.values() for row in grid}
    rows = csv_rows(download(played, file_name(played, LISTED, 3, suffix="csv")), ",")
    assert {"'=1+1", "<b>x</b>"} < {row[0] for row in rows}
    for name in (file_name(played, LISTED, 3), file_name(played, "202606_EL-MONTH_Report")):
        with zipfile.ZipFile(io.BytesIO(download(played, name))) as archive:
            assert b"=1+1" in archive.read("xl/sharedStrings.xml")
            assert not any(b"<f>" in archive.read(part) for part in archive.namelist())


def test_a_workbook_holds_any_text():
    rows = [["A", "B"], [" bell\x07 <r>&</r> ", 1e-7], ["{0}\n_x000D_", None]]
    assert grids(workbook({"R&D": rows})) == {"R&D": [*rows[:2], [rows[2][0], ""]]}


def test_csv_has_the_workbooks_cells_with_each_languages_numbers(played, files):
    name = "DAM_PrelimResults"
    first, second = files[file_name(played, name)].values()
    rows = csv_rows(download(played, file_name(played, name, suffix="csv")), ",")
    written = [[f"{c:g}" if isinstance(c, float) else c for c in row] for row in first + second]
    assert rows == [*written[: len(first)], [], *written[len(first) :]]

    greek = download(played, file_name(played, "CONTINUOUS_Trades", 1, "EL", "csv"))
    header, row = csv_rows(greek, ";")
    assert (header[0], row[1], row[3], row[7]) == (
        "Αγορά",
        "30/06/2026",
        "30/06/2026 18:00:00",
        "45,375",
    )


def test_a_greek_workbook_has_the_same_numbers(played, files):
    def numbers(sheets):
        return [c for grid in sheets.values() for row in grid for c in row if isinstance(c, float)]

    for name, sheets in files.items():
        greek = grids(download(played, name.replace("_EN_", "_EL_")))
        assert numbers(greek) == numbers(sheets), name
    (results,) = grids(download(played, file_name(played, "DAM_Results", 1, "EL"))).values()
    assert {row[2] for row in results} == {"Πλευρά", "Αγορά", "Πώληση"}


def test_every_column_has_a_heading_for_people(played, files):
    state = played.exchange.state
    day = state.days[date.fromisoformat(played.day)]
    used = {
        c for sheets in files.values() for n, g in sheets.items() if n != "Charts" for c in g[0]
    }
    for table in TABLES.values():
        used.update(*(table(state, day, market).columns for market in ("DAM", "CONTINUOUS")))
    assert used == HEADINGS.keys()


def test_a_finished_day_is_written_as_it_was_published(played, files, tmp_path):
    state = played.exchange.state
    write_day(state, state.days[date.fromisoformat(played.day)], tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {n for n in names(played) if "v01" in n}
    for kind in KINDS:
        name = file_name(played, f"DAM_{kind}")
        assert (tmp_path / name).read_bytes() == download(played, name)
    assert cells(records(played, "CRIDA1_Prices", ZONE="GR", SORT=HOUR), "MCP") == [(44,)]


@pytest.mark.parametrize(
    "name",
    [
        "20260630_EL-DAM_Results_EN_v02.xlsx",
        "20260630_EL-DAM_Results_EN_v00.xlsx",
        "20260630_EL-DAM_Results_FR_v01.xlsx",
        "20260630_EL-DAM_Results_EN_v01.pdf",
        "20260630_EL-NAMED_Orders_EN_v01.csv",
        "publications.sqlite",
    ],
)
def test_a_file_that_was_not_published_is_refused_by_name(played, name):
    response = fetch(played, f"files/{name}")
    assert response.status_code == 404
    assert name in response.json()["message"]
