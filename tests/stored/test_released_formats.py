"""Markets stored by each released format still open, whole, and go on."""

import json
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from emporion_exchange.auditing import audit
from emporion_exchange.storage import backups
from emporion_exchange.storage.folder import open_folder
from emporion_exchange.storage.journal import FORMAT
from emporion_exchange.storage.snapshots import Snapshot
from tests.exchange.market import Market


def trimmed(answer, earlier):
    """An answer without the fields that were added since."""
    if isinstance(answer, dict) and isinstance(earlier, dict):
        return {key: trimmed(answer[key], earlier[key]) for key in earlier if key in answer}
    if isinstance(answer, list) and isinstance(earlier, list) and len(answer) == len(earlier):
        return list(map(trimmed, answer, earlier))
    return answer


@pytest.mark.parametrize("through_snapshot", [False, True])
@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_market_gives_the_same_answers_and_goes_on(version, through_snapshot, tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name(f"format-{version}.zip")) as archive:
        archive.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())
    if through_snapshot:
        with open_folder(tmp_path / "market") as folder:
            Snapshot(folder.path).renew(folder.journal)
            assert Snapshot(folder.path).read(folder.journal).number == folder.journal.last_number

    with closing(Market(tmp_path / "market", day="2026-06-12")) as market:
        market.passwords = expected["passwords"]
        for user, answers in expected["answers"].items():
            for path, earlier in answers.items():
                assert trimmed(market.ok(user, "GET", path), earlier) == earlier, (user, path)
        assert market.folder.desks.load("supplier") == {"drafts": "[]"}

        market.quote("supplier", 50, 30)  # the iceberg's second slice had 20 left
        fills = [(t["price"], t["quantity"]) for t in market.trades("supplier")[-2:]]
        assert fills == [("41.000", "20.000"), ("42.000", "10.000")]
    assert audit(tmp_path / "market").damage == []


@pytest.mark.parametrize("version", range(1, backups.FORMAT + 1))
def test_a_backup_is_restored(version, tmp_path):
    held = backups.restore(Path(__file__).with_name(f"backup-{version}.zip"), tmp_path / "market")
    with open_folder(tmp_path / "market") as folder:
        assert folder.journal.head() == (held.facts, held.hash)
        assert "operator" in folder.saved_replica().catch_up(folder.journal).state.users
