"""The stores in PostgreSQL: the move to there, the lock, and what is refused."""

import json
import zipfile
from contextlib import closing, contextmanager

import pytest

from emporion_exchange.auditing import audit
from emporion_exchange.core.facts import ClockSet
from emporion_exchange.storage import backups
from emporion_exchange.storage.database import LeadLost, StorageError
from emporion_exchange.storage.desks import Desks
from emporion_exchange.storage.folder import open_folder
from emporion_exchange.storage.follower import Follower
from emporion_exchange.storage.journal import FORMAT, Journal
from emporion_exchange.storage.whereabouts import MOVED, connect
from emporion_shared.refusals import BadInput
from tests.exchange.market import Market
from tests.exchange.test_journal import STAMP, tamper
from tests.reference import ROOT
from tests.standby.leading import in_the_lead
from tests.stored.test_released_formats import trimmed


class SharedMarket(Market):
    def __init__(self, folder, url, **options):
        self._url = url
        super().__init__(folder, **options)

    @contextmanager
    def _folder(self):
        with in_the_lead(Follower(self._url, self.path, "http://127.0.0.1:1")) as (folder, _):
            yield folder


@pytest.fixture
def founded(tmp_path):
    backups.restore(ROOT / "tests/stored/backup-1.zip", tmp_path / "founded")
    return tmp_path / "founded"


def moved(folder, url):
    Follower(url, folder, "http://127.0.0.1:1").let_go()
    return folder


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_released_market_moves_in_and_out_whole(version, database, tmp_path):
    with zipfile.ZipFile(ROOT / f"tests/stored/format-{version}.zip") as archive:
        archive.extractall(tmp_path)
    expected, folder = json.loads((tmp_path / "expected.json").read_text()), tmp_path / "market"
    before = audit(folder)
    with pytest.raises(BadInput, match="holds a class"):
        moved(folder, database)
    became_a_class = "SELECT min(number) FROM facts WHERE type = 'class_set'"  # last of all
    tamper(folder / "journal.sqlite", f"DELETE FROM facts WHERE number >= ({became_a_class})")
    in_files = audit(folder)
    assert audit(moved(folder, database)) == in_files
    assert (in_files.damage, in_files.publications) == ([], before.publications)
    assert not list(folder.glob("*.sqlite"))
    assert (folder / MOVED / "journal.sqlite").is_file()

    with closing(SharedMarket(folder, database, day="2026-06-12")) as market:
        market.passwords = expected["passwords"]
        for user, answers in expected["answers"].items():
            for path, earlier in answers.items():
                assert trimmed(market.ok(user, "GET", path), earlier) == earlier, (user, path)
        market.quote("supplier", 50, 30)
        market.go("D+2 00:00")
        assert market.audited("supplier")
        for page in ("market", "archive", "notices"):
            assert market.call(None, "GET", f"http://exchange/public/en/{page}").is_success
        trades = market.trades("supplier")
        backups.back_up(folder, tmp_path / "backup.zip")
        assert audit(tmp_path / "backup.zip") == audit(folder) != in_files

    backups.restore(tmp_path / "backup.zip", tmp_path / "restored")
    with closing(Market(tmp_path / "restored", day="2026-06-12")) as market:
        market.passwords = expected["passwords"]
        assert market.trades("supplier") == trades


def test_only_the_holder_of_the_lock_writes_and_it_never_writes_again(cluster, database, founded):
    moved(founded, database)
    with closing(connect(database)) as old, closing(connect(database)) as new:
        while not old.line.try_to_lead():
            pass
        journal, other, record = Journal(old), Journal(new), [(ClockSet(1), STAMP)]
        assert not new.line.try_to_lead()
        with pytest.raises(StorageError, match="only the leader"):
            other.append(3, record)
        journal.append(3, record)

        ((pid,),) = old.line.rows("SELECT pg_backend_pid()")
        cluster.sql("postgres", f"SELECT pg_terminate_backend({pid}, 5000)")
        assert new.line.try_to_lead()
        for _ in range(2):
            with pytest.raises(LeadLost):
                journal.append(4, record)
        other.append(4, record)
        assert (other.last_number, other.broken_links()) == (5, [])


def test_any_text_comes_back_as_it_was(database):
    text = "α\0\uffff\uffff0\\N\t\n%s?'"
    with closing(connect(database)) as source:
        assert source.line.try_to_lead()
        Desks(source).save(text, "drafts", text)
        assert Desks(source).load(text) == {"drafts": text}


def test_damage_and_a_newer_format_in_the_database_are_told(cluster, database, founded):
    name = database.rpartition("/")[2]
    moved(founded, database)
    cluster.sql(name, "UPDATE emporion.facts SET actor = 'x' WHERE number = 2")
    assert audit(founded).damage == ["journal: fact 2 does not match its hash"]
    cluster.sql(name, "UPDATE emporion.formats SET format = 99")
    with pytest.raises(BadInput, match="has format 99"):
        moved(founded, database)


def test_a_folder_and_a_database_that_do_not_belong_together_are_refused(
    database, founded, tmp_path
):
    (empty := tmp_path / "empty").mkdir()
    with pytest.raises(BadInput, match=r"neither .* holds an exchange"):
        moved(empty, database)
    moved(founded, database)
    with pytest.raises(BadInput, match="keeps its market in PostgreSQL"), open_folder(founded):
        pass
    Market(tmp_path / "other").close()
    with pytest.raises(BadInput, match="holds another market"):
        moved(tmp_path / "other", database)
    assert audit(tmp_path / "other").facts > 3


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("mysql://127.0.0.1/x", "not an address"),
        ("postgresql://me:hunter2@127.0.0.1/x", "leave the password out"),
        ("postgresql://127.0.0.1/x?password=hunter2", "leave the password out"),
        ("postgresql://me:hunter2@[/x", "not an address"),
        ("postgresql://db.invalid/x?sslmode=disable", "needs TLS"),
    ],
)
def test_a_bad_address_is_refused_before_any_connection(url, said):
    from emporion_exchange.storage.postgres_line import settings_of

    with pytest.raises(BadInput, match=said) as refusal:
        settings_of(url)
    assert "hunter2" not in str(refusal.value)


def test_a_missing_database_is_named_and_the_folder_stays(cluster, founded):
    with pytest.raises(BadInput, match='database "nowhere" does not exist'):
        moved(founded, cluster.url("nowhere"))
    assert audit(founded).facts == 3
