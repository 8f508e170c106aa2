import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pytest

from emporion_exchange.core.facts import ClockSet, Stamp
from emporion_exchange.storage.folder import open_folder
from emporion_exchange.storage.journal import Journal, JournalError
from emporion_exchange.storage.sqlite_files import Files
from emporion_shared.refusals import BadInput
from tests.exchange.market import DAM

STAMP = Stamp(datetime(2026, 6, 9, tzinfo=UTC), "operator", None, "127.0.0.1", "k1")


@pytest.fixture
def path(tmp_path):
    with closing(Journal(Files(tmp_path))) as journal:
        journal.append(0, [(ClockSet(speed), STAMP) for speed in (1, 2, 3)])
    return tmp_path / "journal.sqlite"


def tamper(path, sql):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(sql)


def test_facts_are_read_back_with_their_stamps(path):
    with closing(Journal(Files(path.parent))) as journal:
        assert list(journal.read(after=1)) == [(ClockSet(2), STAMP), (ClockSet(3), STAMP)]


def test_a_writer_that_is_behind_cannot_append(path):
    with closing(Journal(Files(path.parent))) as journal:
        with pytest.raises(JournalError):
            journal.append(2, [(ClockSet(9), STAMP)])
        assert journal.last_number == 3


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("UPDATE facts SET body = '{\"speed\":7.0}' WHERE number = 2", "fact 2: damaged"),
        ("UPDATE facts SET actor = 'desk' WHERE number = 1", "fact 1: damaged"),
        ("DELETE FROM facts WHERE number = 2", "fact 3: damaged"),
        ("PRAGMA user_version = 99", "install a newer Emporion"),
    ],
)
def test_damage_and_newer_formats_are_reported(path, sql, message):
    tamper(path, sql)
    with pytest.raises(BadInput, match=message), closing(Journal(Files(path.parent))) as journal:
        list(journal.read())


def test_two_exchanges_cannot_share_a_folder(market):
    with pytest.raises(BadInput, match="another exchange"), open_folder(market.path):
        pass


def test_a_restart_decides_nothing_again(market):
    market.bid("supplier", (10, 90))
    market.add("producer", market.block("producer", "b", 40, {1: "20"}, min_ratio="0.25"))
    market.go("D-1 13:00")
    paths = [
        "/orders",
        "/trades",
        "/messages",
        "/auctions",
        "/account",
        "/clock",
        f"{DAM}/outcomes",
    ]
    before = [market.ok("producer", "GET", path) for path in paths]

    market.solver = None
    market.restart()
    assert [market.ok("producer", "GET", path) for path in paths] == before
    assert len(market.trades("producer")) == 1


def test_what_cannot_be_stored_is_neither_acknowledged_nor_kept(market, monkeypatch):
    def disk_full(*_):
        raise JournalError("database or disk is full")

    order = market.curve("supplier", (10, 50), client_id="k1")
    with monkeypatch.context() as patch:
        patch.setattr(Journal, "append", disk_full)
        assert market.call("supplier", "POST", "/orders", order).status_code == 503
        assert (market.orders("supplier"), market.used("supplier")) == ([], 0)

    market.add("supplier", order)
    market.restart()
    assert len(market.orders("supplier")) == 1
