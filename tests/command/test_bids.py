import json
import subprocess
import sys

import pytest

from emporion_command.main import main
from tests.reference import ROOT

CASES = ROOT / "tests" / "cases" / "bids"


@pytest.fixture
def bids(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["emporion", "bids", *map(str, arguments)])
        monkeypatch.setattr("gc.disable", lambda: None)
        try:
            code = main()
        except SystemExit as ending:
            code = ending.code
        return code or 0, *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["curves", "curves-greek-excel", "blocks"])
def test_the_cases(bids, name):
    code, out, _ = bids(CASES / f"{name}.csv", "--json")
    expected = CASES / f"{name.partition('-')[0]}.expected.json"
    assert (code, json.loads(out)) == (0, json.loads(expected.read_text()))


def test_an_ambiguous_number_names_its_place_and_the_option_that_settles_it(bids):
    code, out, err = bids(CASES / "ambiguous.csv", "--json")
    assert (code, out) == (2, "")
    assert "row 2, column D (“quantity”): “1.250”" in err and "--decimal-mark comma" in err
    _, out, _ = bids(CASES / "ambiguous.csv", "--json", "--decimal-mark", "comma")
    assert json.loads(out)["curves"][0]["segments"] == [[1250, 90]]


def test_a_person_is_shown_the_sides_and_totals(bids):
    code, out, _ = bids(CASES / "matrix.csv")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert code == 0 and "Positive buys, negative sells." in lines
    assert "LOAD-1 buy 2 0 220.500 120.5 -500.00 3,000.00" in lines
    assert "LOAD-1 sell 2 25 at 67.00 to 80.50" in lines


def test_a_profile_brings_the_auctions_rules(bids, tmp_path):
    (path := tmp_path / "bids.csv").write_text("Hour,MW,Price\n2,10,3500\n")
    common = path, "--json", "--entity", "U", "--side", "sell", "--profile"
    assert "needs --day" in bids(*common, "today")[2]
    _, out, err = bids(*common, "today", "--day", "2026-06-10")
    assert json.loads(out)["curves"] == [
        {"entity": "U", "side": "sell", "mtu": 5, "segments": [[10, 3500]], "span": 4}
    ]
    assert "U is assumed" in err
    code, _, err = bids(*common, "rulebook", "--day", "2026-06-10")
    assert code == 2 and "row 2, column C" in err and "(4.2.5(2))" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--market", "ida1"], "is for DAM, not for IDA1"),
        (["--market", "spot"], "--market"),
        (["--side", "up"], "--side: give buy or sell"),
        (["--day", "tomorrow"], "is not a day"),
    ],
)
def test_bad_input_is_exit_2(bids, options, cause):
    code, out, err = bids(CASES / "curves-greek-excel.csv", *options)
    assert (code, out) == (2, "") and cause in err


def test_it_imports_neither_qt_nor_pydantic():
    script = (
        "import sys; from emporion_command.main import main; main();"
        "assert not {'PySide6', 'pydantic'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, "bids", CASES / "curves.csv", "--json"]
    subprocess.run(command, check=True, capture_output=True)
