import json
import subprocess
import sys
from pathlib import Path

import pytest

from emporion_command import match_stream
from emporion_command.matching import match_file
from emporion_shared.refusals import BadInput

CASES = [
    json.loads(line)
    for path in sorted((Path(__file__).parents[1] / "cases").glob("matching-*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
]


def order(id, side, price, quantity, /, **more):
    names = {"id": id, "participant": id, "entity": id, "zone": "GR", "contract": "H10"}
    terms = {"side": side, "price": price, "quantity": quantity}
    return json.dumps({"op": "order"} | names | terms | more, ensure_ascii=False)


SELL, BUY = order("Δ", "sell", -0.07, 10.001), order("x", "buy", 0, 4)
RESULT = {
    "trades": [{"contract": "H10", "buy": "x", "sell": "Δ", "price": -0.07, "quantity": 4}],
    "open": [{"id": "Δ", "price": -0.07, "quantity": 6.001, "active": True}],
    "rejected": [],
}


@pytest.fixture
def match(tmp_path, monkeypatch, capsys):
    def match(*lines, as_json=True, encoding="utf-8", newline="\n"):
        (path := tmp_path / "stream.jsonl").write_bytes(newline.join(lines).encode(encoding))
        match_file(path, as_json)
        out = capsys.readouterr().out
        return json.loads(out) if as_json else out

    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    return match


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases(match, case):
    result = match(*map(json.dumps, case["commands"]))
    result["open"].sort(key=lambda order: order["id"])
    assert result == case["expected"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_blank_lines_are_skipped_but_counted(match, encoding, newline):
    result = match("", SELL, " \t", BUY, BUY, "", encoding=encoding, newline=newline)
    assert result == RESULT | {"rejected": [5]}


def test_other_spellings_of_the_same_commands(match):
    sell = order("Δ", "SELL", "-0.070", " 10.001", peak=None, execution=None, note="kept apart")
    assert match(sell, order("x", "Buy", "-0", "4e0", execution="ioc")) == RESULT


def test_an_empty_stream_has_an_empty_result(match):
    assert match() == {"trades": [], "open": [], "rejected": []}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (order("x", "buy", 1.001, 1), "more than two decimals (5.6.2(3))"),
        (order("x", "buy", 1, "1.00000000000000000001"), "more than three decimals"),
        (order("x", "buy", 9999.01, 1), "outside the limits of -9,999.00 to 9,999.00"),
        (order("x", "buy", 1, -1), "must be above 0"),
        (order("x", "buy", 1e15, 1), "not a usable number"),
        (order("x", "hold", 1, 1), "is not a side"),
        (order("x", "buy", 1, 1, execution="GTC"), "is not an execution"),
        (order("x", "buy", 1, 1, contract="noon"), "is not a contract"),
        ('{"op": "modify", "id": "Δ"}', "needs a new price"),
        ('{"op": "cancel", "id": "\\u001b[2J"}', "no open order “?[2J”"),
        (
            f'{{"op": "linked", "orders": [{order("y", "buy", 1, 1, execution="FOK")}, {BUY}]}}',
            "FOK",
        ),
    ],
)
def test_a_command_that_breaks_a_rule_is_rejected_with_its_cause(match, line, cause):
    assert match(SELL, line, BUY) == RESULT | {"rejected": [2]}
    assert cause in match(SELL, line, BUY, as_json=False).partition("Rejected\n  line 2: ")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (BUY[:-1], "not valid JSON at column"),
        (BUY + BUY, "one whole command a line"),
        ("[" * 100_000, "nested too deeply"),
        (f"[{BUY}]", "expected an object"),
        ("{}", "“op” is missing"),
        ('{"op": "trade"}', "“trade” is not a command"),
        ('{"op": "cancel", "id": null}', "id: expected text"),
        ('{"op": "cancel", "id": "a", "id": "b"}', "“id” is given twice"),
        ('{"op": "modify", "id": "Δ", "price": 1, "quantiy": 1}', "write “quantity”"),
        ('{"op": "modify", "id": "Δ", "peak": 1}', "takes no “peak”"),
        ('{"op": "linked", "orders": [[]]}', "orders, item 1: expected an object"),
        ('{"op": "linked", "orders": [{}]}', "orders, item 1: “id” is missing"),
        (order("x", "buy", "1,5", 1), "price: expected a number"),
        (order("x", "buy", True, 1), "price: expected a number"),
        (order("x", "buy", [1], 1), "price: expected a number"),
        (order("x", "buy", float("nan"), 1), "price: nan is not a usable number"),
        (order("x", "buy", 1, 9, peak=1, peakDelta=1), "write “peak_delta”"),
        (order("x", "buy", 1, 1, zone=""), "zone: must have 1 to 200 characters"),
    ],
    ids=lambda value: value[:30],
)
def test_a_line_that_is_not_a_command_stops_the_run(match, capsys, line, cause):
    with pytest.raises(BadInput, match="line 2: ") as stopped:
        match(SELL, line, BUY)
    assert cause in str(stopped.value)
    assert not capsys.readouterr().out


def test_a_stream_has_a_size_limit(match, monkeypatch):
    monkeypatch.setattr(match_stream, "MOST_BYTES", 2**20)
    with pytest.raises(BadInput, match="limit of 1 MB"):
        match(" " * 2**20, SELL)


def test_the_summary_for_people(match):
    out = match(
        SELL, BUY, order("y", "buy", 0, 1), '{"op": "deactivate", "id": "Δ"}', as_json=False
    )
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert rows[0] == "Commands: 4, of which 0 rejected. Trades: 2. Open orders: 1."
    assert "H10 2 5 -0.07 -0.07 -0.07 -0.07" in rows
    assert "H10 x Δ -0.07 4" in rows
    assert "Δ GR H10 sell inactive -0.07 5.001" in rows


def test_the_summary_cuts_long_lists_short(match):
    out = match(*(order(f"o{number}", "buy", 1, 1) for number in range(45)), as_json=False)
    assert out.endswith("and 5 more, which --json lists\n")


def test_the_process_stays_light_and_exits_2_on_bad_input(tmp_path):
    path = tmp_path / "stream.jsonl"
    command = [sys.executable, "-X", "importtime", "-m", "emporion_command", "match", str(path)]
    path.write_text(f"{SELL}\n{BUY}\n", "utf-8")
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == RESULT
    assert not [name for name in ("pydantic", "numpy", "PySide6") if name in done.stderr]
    path.write_text(f"{SELL}\nnonsense\n", "utf-8")
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "line 2: not valid JSON" in done.stderr
