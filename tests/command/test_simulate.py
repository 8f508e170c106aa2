import json
import os

from emporion_exchange.auction.book_file import read_book
from emporion_exchange.auction.result_file import read_result
from emporion_exchange.auction.verifier import verify
from tests.command.simulated import check_money, rows_of, simulate
from tests.servers import emporion


def test_a_normal_day_is_played_to_its_final_statements(tmp_path):
    summary = simulate(tmp_path)
    assert summary == json.loads((tmp_path / "summary.json").read_text())
    assert summary["second_auction"] is False and summary["continuous_trades"] >= 500
    trades = rows_of(tmp_path / "trades.csv")
    assert sum(t["market"] == "CONTINUOUS" for t in trades) == 2 * summary["continuous_trades"]
    assert {trade["zone"] for trade in trades} == {"GR", "BG", "IT"}
    assert min(trade["start"] for trade in trades) == "2026-06-10T00:00:00+02:00"
    check_money(tmp_path)
    for market in ("DAM", "CRIDA1", "CRIDA2", "CRIDA3"):
        book, result = (tmp_path / "auctions" / f"{market}.{k}.json" for k in ("book", "result"))
        assert verify(read_book(book), read_result(result)) == []
    written = {path.name for path in tmp_path.rglob("*")}
    assert {"20260610_EL-DAM_Results_EN_v01.xlsx", "DAM-prices-GR.xml", "remit.xml"} <= written


def test_one_seed_gives_one_day_and_an_earlier_run_is_replaced(tmp_path):
    options = "--profile", "decoupled", "--day", "2026-10-25"
    assert simulate(tmp_path, *options)["hours"] == 25
    check_money(tmp_path)
    first = (tmp_path / "ledger.csv").read_bytes()
    stale, mine = tmp_path / "auctions" / "CRIDA1.book.json", tmp_path / "notes.txt"
    stale.touch(), mine.touch()
    simulate(tmp_path, *options, afresh=True)
    assert (tmp_path / "ledger.csv").read_bytes() == first
    assert mine.exists() and not stale.exists()


def test_a_folder_that_cannot_be_made_is_refused_before_the_day_is_played(tmp_path):
    (tmp_path / "file").touch()
    done = emporion("simulate", "--out", tmp_path / "file" / "day")
    assert done.returncode == 2 and "--out" in done.stderr
    assert "Not a directory" in done.stderr or os.name == "nt"
