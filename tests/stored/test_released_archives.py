"""An archive of each released format still opens, and gives the files that it gave."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from emporion_exchange.publications.files import render
from emporion_exchange.publications.library import Library
from emporion_exchange.publications.sheets import Item
from emporion_exchange.storage.archive import FORMAT, Archive
from emporion_exchange.storage.sqlite_files import Files


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_archive_gives_the_same_files(version, tmp_path):
    path = tmp_path / "publications.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            Path(__file__).with_name(f"archive-{version}.sql").read_text("utf-8")
        )

    with closing(Archive(Files(tmp_path))) as archive:
        library = Library(archive)
        measures = library.edition(Item("20260629", "LIST", "Measures"))
        assert render(measures, "en", "csv").decode("utf-8-sig").splitlines()[1] == (
            '20260629,Suspension,\'=1+1,"Day-ahead, Intra-day, to 2026-06-29",,In force,'
            "2026-06-29 09:00:00,1"
        )
        report = library.report_so_far(Item("202606", "MONTH", "Report"))
        assert next(report[0].records())["MEAN_PRICE"] == 66
        (notice,) = archive.notices(5)
        assert str(notice.note.text).startswith("Measure taken: Suspension, =1+1")
