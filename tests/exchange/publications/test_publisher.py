"""When things are published, in which versions, and what a stop or a fault does to that."""

import pytest

from emporion_exchange.runtime import publisher
from emporion_exchange.storage.database import StorageError
from tests.exchange.model_market import HOUR
from tests.exchange.publications.public import (
    cells,
    download,
    fetch,
    file_name,
    names,
    records,
    times,
)


def test_each_publication_comes_at_its_time(played):
    ahead = {
        "28 10:00": "Suspended",
        "29 09:30": "NDPS POSNOMs Positions PriorityOrders",
        "29 11:00": "Capacities",
        "29 12:42": "PrelimResults",
        "29 12:55": "Prices Results",
        "29 14:00": "AggrCurves BLKORDRs",
    }
    second = {
        "29 15:30": "Suspended",
        "29 20:00": "PriorityOrders",
        "29 21:45": "Capacities",
        "29 22:30": "PrelimResults Prices Results Schedules",
        "01 14:00": "AggrCurves BLKORDRs",
    }
    rest = {"29 15:30": "Capacities", "01 14:00": "Orders Trades"}
    expected = {
        f"{market}_{kind} v1": time
        for market, table in (
            ("DAM", ahead), ("CRIDA2", second), ("CONTINUOUS", rest),
            ("DAY", {"01 14:00": "Schedules Summary"}),
        )
        for time, kinds in table.items()
        for kind in kinds.split()
    }  # fmt: skip
    found = {name: t for name, t in times(played).items() if name[:6] not in ("CRIDA1", "CRIDA3")}
    assert found == expected | {"DAM_Suspended v2": "29 08:00"}


def test_nothing_is_out_before_its_time(open_model):
    market = open_model()
    for kind, time in (("PrelimResults", "12:42"), ("Results", "12:55"), ("AggrCurves", "14:00")):
        path = f"files/{file_name(market, f'DAM_{kind}')}"
        market.go(f"D-1 {time}", -1)
        assert fetch(market, path).status_code == 404
        market.go(f"D-1 {time}")
        assert fetch(market, path).status_code == 200


def test_a_changed_content_gets_the_next_version_and_the_first_is_kept(open_model):
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 11:30")
    for capacity in (30, 30, 45):
        market.feed("border-capacities", from_zone="GR", to_zone="BG", capacity=capacity)
    market.go("D-1 12:45")
    first = download(market, file_name(market, "DAM_PrelimResults"))
    market.act("declare-fallback")
    market.act("reopen")
    market.enter("UNIT", "sell", 20)
    market.go("D-1 14:00")
    market.restart()

    assert download(market, file_name(market, "DAM_PrelimResults")) == first
    both = [records(market, "DAM_PrelimResults", version=n, SORT=HOUR)[0] for n in (1, 2)]
    assert cells(both, "MCP VER") == [(51, 1), (49, 2)]
    assert {name for name in times(market) if not name.endswith("v1")} == {
        "DAM_Capacities v2", "DAM_Capacities v3", "DAM_PrelimResults v2",
    }  # fmt: skip


def test_a_list_stands_until_it_changes(played):
    issued = [name[:8] for name in names(played, daily=False) if "Measures" in name]
    assert issued == ["20260628", "20260629", "20260630"]  # empty, taken, and run out
    columns = "PARTICIPANT MEASURE REASON STATUS"
    assert cells(records(played, "20260630_EL-LIST_Measures"), columns) == [
        ("=1+1", "Suspension", "", "No longer in force")
    ]
    assert records(played, "DAM_Suspended") == []
    assert cells(records(played, "DAM_Suspended", version=2), "LAST_DAY") == [("20260629",)]


def test_after_an_outage_what_fell_due_is_published_with_the_true_time(open_model):
    market = open_model(day="2026-06-30")
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 13:00")
    market.exchange.writer.clock._reading = market.moment("D+3 07:07")
    market.go("D+3 07:07")
    assert market.day not in map(str, market.exchange.state.days)
    found = times(market)
    assert found["DAM_Results v1"] == "29 12:55"
    assert found["DAM_AggrCurves v1"] == found["DAY_Summary v1"] == "03 07:07"
    assert "CRIDA1_Results v1" not in found
    assert cells(records(market, "202606_EL-MONTH_Report", "DAYS"), "MEAN_PRICE") == [(51,)]
    assert "CRIDA1 2026-06-30 is cancelled" in fetch(market, "en/notices").text


def test_a_lost_archive_is_made_again_from_the_journal(played, tmp_path):
    def figures(market):
        kinds = "DAM_Results", "DAM_NDPS", "CRIDA1_AggrCurves", "DAY_Schedules", "CONTINUOUS_Orders"
        return [[row | {"PUB_TIME": ""} for row in records(market, kind)] for kind in kinds]

    twin = played.copy(tmp_path / "twin")
    twin.go("D+1 17:00")
    twin.run(twin._stack.aclose())
    (twin.path / "publications.sqlite").unlink()
    twin.run(twin._open())
    assert figures(twin) == figures(played)
    assert "2026Q2_EL-QUARTER_Liquidity_EN_v01.xlsx" in names(twin, daily=False)
    twin.close()


def test_trading_goes_on_while_the_archive_takes_nothing(open_model, monkeypatch, caplog):
    def full(*_):
        raise StorageError("database or disk is full")

    market = open_model()
    monkeypatch.setattr(publisher, "SECONDS_BEFORE_RETRY", 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(market.folder.archive, "add", full)
        market.make_market()
        market.enter("LOAD", "buy", 10)
        market.go("D-1 13:10")
        assert len(market.trades("sup")) == 1
        assert "DAM_Results v1" not in times(market)
    assert caplog.text.count("disk is full") == 1
    market.restart()
    assert times(market)["DAM_Results v1"] == "09 12:55"
