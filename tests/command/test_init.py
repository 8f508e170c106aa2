"""`emporion init`, from nothing and from CSV files. test_exchanges.py starts from a workbook."""

import json

from emporion_exchange.runtime.writer import Writer
from emporion_exchange.storage.folder import open_folder
from emporion_shared.sheets.writing import write_csv
from tests.command.registries import registry_rows, sheets_of
from tests.servers import emporion


def init(folder, **tables):
    command = ["init", "--data", "market", "--json"]
    for name, rows in sheets_of(tables).items():
        write_csv(folder / f"{name}.csv", rows)
        command += ["--registry", f"{name}.csv"]
    return emporion(*command, cwd=folder)


def founded(folder, **tables):
    accounts = json.loads(init(folder, **tables).stdout)["accounts"]
    with open_folder(folder / "market") as opened:
        return [account["user"] for account in accounts], Writer(opened.journal).state


def test_an_empty_exchange_has_only_its_operator(tmp_path):
    users, state = founded(tmp_path)
    assert (users, state.participants, state.entities) == (["operator"], {}, {})


def test_csv_files_are_known_by_their_columns_in_any_order(tmp_path):
    rows = registry_rows()
    users, state = founded(tmp_path, c=rows["users"], a=rows["entities"], b=rows["participants"])
    assert users == ["operator", "sup", "house"]
    supplier, applicant = state.participants.values()
    assert (supplier.status, supplier.capacities) == ("active", ("supplier", "trader"))
    assert (applicant.status, applicant.name) == ("applied", "Ήλιος, Α.Ε.")
    assert state.entities["UNIT"].capacity == 420_500


def test_every_wrong_row_is_named_and_no_folder_is_made(tmp_path):
    rows = registry_rows()
    rows["participants"][1]["eic"] = "29XWRONG"
    rows["entities"][0]["voltage_level"] = ""
    rows["entities"][1]["capacity"] = "plenty"
    rows["users"][1]["role"] = "wizard"
    done = init(tmp_path, **rows)

    assert (done.returncode, done.stdout) == (2, "")
    lines = done.stderr.splitlines()
    places = [
        ("participants.csv", "row 3, eic"),
        ("entities.csv", "row 2, voltage_level"),
        ("entities.csv", "row 3, capacity"),
        ("users.csv", "row 3, role"),
    ]
    assert len(lines) == len(places), done.stderr
    assert all(f"{file}, {cell}:" in line for line, (file, cell) in zip(lines, places, strict=True))
    assert not (tmp_path / "market").exists()
