import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from emporion_command.main import main
from emporion_exchange.auction import solver
from tests.exchange.auction.samples import block, book, curve, result
from tests.exchange.replay.workbooks import sheets, write_day

BOOK = book(
    curve("coal", "sell", [50, 10], [100, 80]),
    curve("load", "buy", [100, 200]),
    curve("night", "sell", [10, 30], mtu=2),
    block("gas", 30, 60),
)
RESULT = result(BOOK, [80, 0], coal=100, load=100)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, with each dict as a JSON file: exit code, out, err."""

    def run(*arguments):
        words = []
        for number, argument in enumerate(arguments):
            if isinstance(argument, dict):
                (path := tmp_path / f"{number}.json").write_text(json.dumps(argument))
            words.append(str(path if isinstance(argument, dict) else argument))
        monkeypatch.setattr(sys, "argv", ["emporion", *words])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    return run


def test_clear_prints_a_table(run):
    code, out, err = run("clear", BOOK)
    assert (code, err) == (0, "")
    assert "Welfare: 15,500.00 €" in out
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert "GR 1 00:00–01:00 80.000 100.000 100.000 0.000" in rows
    assert "GR 2 01:00–02:00 no trade 0.000 0.000 0.000" in rows
    assert "coal GR sell 1 100 of 150 MW" in rows


def test_what_clear_prints_as_json_verifies(run):
    code, out, err = run("clear", BOOK, "--json", "--time-limit", 5)
    assert code == 0
    assert "welfare 15,500.00 €" in err
    assert run("verify", BOOK, json.loads(out), "--json") == (
        0,
        '{"lawful": true, "faults": []}\n',
        "",
    )


def test_clear_explains_each_order(run):
    reasons = json.loads(run("clear", BOOK, "--explain", "--json")[1])["reasons"]
    assert list(reasons) == ["coal", "load", "night", "gas"]
    assert reasons["gas"]["code"] == "paradoxically_rejected"
    assert reasons["gas"]["trial_prices"] == {"1": 10}
    assert f"gas: {reasons['gas']['message']}" in run("clear", BOOK, "--explain")[1]


def test_an_empty_book_clears(run):
    code, out, _ = run("clear", book())
    assert code == 0
    assert "Welfare: 0.00 €" in out


def test_a_wrong_result_from_the_solver_is_withheld(run, monkeypatch):
    honest = solver.clear
    monkeypatch.setattr(solver, "clear", lambda b, **_: replace(honest(b), welfare=1))
    code, out, err = run("clear", BOOK, "--json")
    assert (code, out) == (1, "")
    assert "Welfare: stated as 0.01 €" in err


def test_a_solver_that_fails_is_reported(run, monkeypatch):
    def fail(*_, **__):
        raise solver.SolverError("no lawful result")

    monkeypatch.setattr(solver, "clear", fail)
    code, out, err = run("clear", BOOK)
    assert (code, out) == (1, "")
    assert "could not be cleared: no lawful result" in err


def test_ctrl_c_gives_the_best_result_so_far(run, monkeypatch):
    honest, handler = solver.clear, signal.getsignal(signal.SIGINT)

    def interrupted(for_book, **options):
        signal.raise_signal(signal.SIGINT)
        assert options["should_stop"]()
        return honest(for_book, **options)

    monkeypatch.setattr(solver, "clear", interrupted)
    code, out, err = run("clear", BOOK, "--json", "--time-limit", 600)
    assert code == 0
    assert json.loads(out)["prices"]["GR"]["1"] == 80
    assert "best result so far" in err
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"blocks": {}}, "Block “gas”: missing from the result"),
        ({"prices": {"GR": {"1": 80.0001, "2": 0}}}, "more than three decimals"),
        ({"prices": {"GR": {"1": 81, "2": 0}}}, "Curve “coal”"),
    ],
)
def test_verify_exits_1_with_the_broken_rules(run, change, words):
    assert run("verify", BOOK, RESULT)[0] == 0
    code, out, _ = run("verify", BOOK, RESULT | change)
    assert code == 1
    assert words in out
    code, out, _ = run("verify", BOOK, RESULT | change, "--json")
    assert code == 1
    assert words in json.loads(out)["faults"][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["clear", "absent.json"], "absent.json: cannot be read"),
        (["clear", book(curve("bad", "sell", [0, 1]))], "curve “bad”, segment 1"),
        (["clear", BOOK, "--time-limit", "nan"], "--time-limit"),
        (["clear", BOOK, "--time-limit", "-1"], "--time-limit"),
        (["verify", BOOK, BOOK], "2.json: “welfare” is missing"),
        (["replay", ".", "--day", "tomorrow"], "“tomorrow” is not a day"),
        (["replay", "absent", "--day", "2026-06-10"], "absent: cannot be read"),
    ],
)
def test_bad_input_exits_2_with_its_place(run, arguments, words):
    code, out, err = run(*arguments, "--json")
    assert (code, out) == (2, "")
    assert words in err


def test_replay_shows_cleared_beside_published_prices(run, tmp_path):
    day = sheets()
    day["PrelimResults"][1]["NET_POSITION"] = 5
    write_day(tmp_path, day)
    code, out, err = run("replay", tmp_path, "--day", "2026-06-10")
    assert (code, err) == (0, "")
    assert "2 01:00–02:00 55.000 50.00 +5.000" in [" ".join(r.split()) for r in out.splitlines()]
    assert "1 of 2 prices are within a cent" in out
    data = json.loads(run("replay", tmp_path, "--day", "2026-06-10", "--json")[1])
    assert data["prices"] == {"GR": {"1": 50, "2": 55}}
    assert data["published_prices"] == {"GR": {"1": 50, "2": 50}}
    assert data["net_positions"] == {"GR": {"1": 0, "2": 5}}


def test_clear_loads_no_window_server_or_workbook_library(tmp_path):
    (tmp_path / "book.json").write_text(json.dumps(BOOK))
    command = ["-X", "importtime", "-m", "emporion_command", "clear", tmp_path / "book.json"]
    done = subprocess.run([sys.executable, *command, "--json"], capture_output=True, check=True)
    loaded = {line.split(b"|")[-1].strip() for line in done.stderr.splitlines()}
    assert b"highspy" in loaded
    assert not loaded & {b"PySide6", b"fastapi", b"emporion_shared.profiles", b"python_calamine"}
