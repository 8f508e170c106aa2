import asyncio
import hashlib
import json
import os
import pickle
import subprocess
import sys

import pytest

from emporion_exchange.runtime import upkeep
from emporion_exchange.storage import snapshots
from emporion_exchange.storage.snapshots import UNFINISHED, Snapshot
from emporion_shared.refusals import BadInput
from tests.exchange.test_journal import tamper


@pytest.fixture
def saved(open_model):
    """A market with one order before its snapshot, and one after."""
    market = open_model()
    market.enter("LOAD", "buy", 10, 90)
    Snapshot(market.path).renew(market.folder.journal)
    market.enter("LOAD", "buy", 20, 80)
    return market


def reopened(market):
    before = market.orders("sup")
    market.restart()
    assert len(before) == 2
    return market.orders("sup") == before


def test_a_start_reads_only_the_facts_after_the_snapshot(saved):
    tamper(saved.path / "journal.sqlite", "UPDATE facts SET body = '{}' WHERE number = 3")
    assert reopened(saved)


def test_the_damage_that_a_start_did_not_read_raises_an_alarm(saved):
    tamper(saved.path / "journal.sqlite", "UPDATE facts SET body = '{}' WHERE number = 3")
    saved.restart()
    saved.run(saved.exchange.upkeep._check_journal())
    (alarm,) = saved.notices("operator", "journal_damaged")
    assert "fact 3 does not match its hash" in str(alarm)


def test_a_snapshot_from_before_its_days_ended_still_serves(saved):
    saved.go("D+9 12:00")
    days, trades = list(saved.exchange.state.days), saved.trades("sup")
    saved.restart()
    assert (list(saved.exchange.state.days), saved.trades("sup")) == (days, trades)
    assert str(days[0]) > saved.day


@pytest.mark.parametrize("harm", [lambda b: b[:-9], lambda b: b[:40], lambda b: b[:-2] + b"x."])
def test_a_damaged_snapshot_is_reported_and_the_journal_is_read(saved, harm, caplog):
    path = Snapshot(saved.path).path
    path.write_bytes(harm(path.read_bytes()))
    assert reopened(saved)
    assert "snapshot is damaged" in caplog.text


def test_another_releases_snapshot_is_not_used(saved, monkeypatch):
    monkeypatch.setattr(snapshots, "_code", lambda: "a later release")
    assert Snapshot(saved.path).read(saved.folder.journal) is None
    assert reopened(saved)


def test_a_snapshot_runs_no_code(saved, tmp_path, caplog):
    class Planted:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    path, content = Snapshot(saved.path).path, pickle.dumps(Planted())
    header = json.loads(path.read_bytes().partition(b"\n")[0])
    header["content"] = hashlib.sha256(content).hexdigest()
    path.write_bytes(json.dumps(header).encode() + b"\n" + content)
    assert reopened(saved)
    assert "mkdir is no part of a state" in caplog.text
    assert not (tmp_path / "made").exists()


def test_a_journal_that_was_cut_short_is_refused(saved):
    number = Snapshot(saved.path).number()
    tamper(saved.path / "journal.sqlite", f"DELETE FROM facts WHERE number >= {number}")
    with pytest.raises(BadInput, match=f"lacks fact {number}.*cut short"):
        saved.restart()


DIES_WHILE_SAVING = """
import os, sys
from pathlib import Path
from emporion_exchange.runtime import upkeep_process
from emporion_exchange.storage.sqlite_files import Files

def cut_off(file):
    os.ftruncate(file, os.fstat(file).st_size // 2)
    os.kill(os.getpid(), 9)

os.fsync = cut_off
upkeep_process._outcome("save", Path(sys.argv[1]), Files(Path(sys.argv[1]), read_only=True))
"""


def test_a_process_killed_in_mid_snapshot_leaves_the_last_one_and_the_next_is_saved(
    saved, monkeypatch
):
    snapshot = Snapshot(saved.path)
    old = snapshot.number()
    assert subprocess.call([sys.executable, "-c", DIES_WHILE_SAVING, saved.path]) != 0
    assert (saved.path / UNFINISHED).stat().st_size > 0
    assert reopened(saved)
    assert snapshot.read(saved.folder.journal).number == old

    async def until_saved():
        working = asyncio.create_task(saved.exchange.upkeep.run())
        while snapshot.number() == old:
            await asyncio.sleep(0.02)
        working.cancel()
        await asyncio.wait([working])

    monkeypatch.setattr(upkeep, "FACTS_BETWEEN_SNAPSHOTS", 1)
    monkeypatch.setattr(upkeep, "SECONDS_BETWEEN_LOOKS", 0)
    saved.run(until_saved())
    assert not (saved.path / UNFINISHED).exists()
    assert reopened(saved)
