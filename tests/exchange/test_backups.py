import json
import random
import re
import sqlite3
import sys
import threading
import zipfile
from contextlib import closing

import pytest

from emporion_command.main import main
from emporion_exchange.storage import backups
from emporion_exchange.storage.snapshots import Snapshot
from tests import servers
from tests.exchange.test_journal import tamper


@pytest.fixture
def emporion(monkeypatch, capsys):
    """Gives the command's status, and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["emporion", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def running(open_model):
    market = open_model("D-1 13:30")
    market.run(market.exchange.publisher.library())
    market.folder.desks.save("sup", "drafts", "[1]")
    return market


@pytest.fixture
def backup(running, tmp_path):
    backups.back_up(running.path, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def repacked(backup, **changes):
    """`changes` are by each file's stem: a function of its content, or None to leave it out."""
    with zipfile.ZipFile(backup) as old:
        files = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(backup, "w") as new:
        for name, content in files.items():
            if change := changes.get(name.partition(".")[0], bytes):
                new.writestr(name, change(content))
    return backup


def test_a_running_exchange_is_backed_up_and_restored_whole(open_model, emporion, tmp_path):
    market = open_model()
    market.enter("LOAD", "buy", 10, 90)
    market.go("D-1 13:30")
    market.folder.desks.save("sup", "drafts", "[1]")
    market.run(market.exchange.publisher.library())  # once all that is due is published
    head, archive = market.folder.journal.head(), list(market.folder.archive.editions())
    orders, old_token = market.orders("sup"), market.headers("sup")
    file, market.path, old = tmp_path / "ημέρα 1.zip", tmp_path / "restored", market.path

    made = emporion("backup", "--data", old, file, "--json")
    assert made == emporion("restore", file, "--data", market.path, "--json")
    assert json.loads(made[1]) == {"facts": head.number, "hash": head.hash}

    market.restart()
    assert market.run(market.http.get("/account", headers=old_token)).status_code == 401
    market._tokens.clear()
    assert market.orders("sup") == orders != []
    assert list(market.folder.archive.editions()) == archive != []
    assert market.folder.desks.load("sup") == {"drafts": "[1]"}
    if sys.platform != "win32":
        assert {path.stat().st_mode & 0o77 for path in (file, *market.path.iterdir())} == {0}


def test_a_backup_made_while_orders_come_holds_all_that_came_before(open_model, emporion, tmp_path):
    market, file = open_model(), tmp_path / "backup.zip"
    market.enter("LOAD", "buy", 1, 90)
    before = market.folder.journal.head()
    copying = threading.Thread(target=backups.back_up, args=(market.path, file))
    copying.start()
    while copying.is_alive():
        market.ok("sup", "PUT", "/account/own-limits", {"max_quantity": "900"})
    assert market.folder.journal.last_number > before.number
    assert emporion("audit", file, "--holds", before.hash)[0] == 0


def test_nothing_is_ever_replaced(running, backup, emporion):
    content = backup.read_bytes()
    assert "exists already" in emporion("backup", "--data", running.path, backup)[1]
    assert "is running" in emporion("restore", backup, "--data", running.path)[1]
    assert emporion("restore", backup, "--data", backup.parent / "new")[0] == 0
    assert "holds an exchange" in emporion("restore", backup, "--data", backup.parent / "new")[1]
    assert backup.read_bytes() == content


def test_an_audit_of_a_whole_folder_gives_its_head(running, emporion):
    status, said = emporion("audit", "--data", running.path, "--json")
    number, last_hash = running.folder.journal.head()
    published = len(list(running.folder.archive.editions()))
    assert (status, json.loads(said)) == (
        0, {"facts": number, "hash": last_hash, "publications": published, "damage": []},
    )  # fmt: skip


@pytest.mark.parametrize(
    ("part", "sql", "said"),
    [
        ("journal", "UPDATE facts SET actor = 'x' WHERE number = 5", "fact 5 does not match"),
        ("journal", "UPDATE facts SET hash = 'x' WHERE number = 5", "fact 6 does not match"),
        ("journal", "DELETE FROM facts WHERE number = 1", "fact 1 is missing"),
        ("journal", "DELETE FROM facts WHERE number IN (4, 5)", "facts 4 to 5 are missing"),
        ("journal", "DELETE FROM facts", "it holds no facts"),
        ("journal", "DROP TABLE facts", "it has no table facts"),
        ("credentials", "DROP TABLE passwords", "it has no table passwords"),
        ("publications", "UPDATE editions SET content = x'00' WHERE rowid = 1", "cannot be read"),
    ],
)
def test_an_audit_names_the_damage(running, emporion, part, sql, said):
    tamper(running.path / f"{part}.sqlite", sql)
    status, report = emporion("audit", "--data", running.path)
    assert (status, f"{part}: " in report, said in report) == (1, True, True), report


def test_a_damaged_journal_is_not_backed_up(running, emporion, tmp_path):
    tamper(running.path / "journal.sqlite", "UPDATE facts SET body = '{}' WHERE number = 5")
    (tmp_path / "out").mkdir()
    status, said = emporion("backup", "--data", running.path, tmp_path / "out" / "b.zip")
    assert (status, "fact 5 does not match its hash" in said) == (2, True)
    assert not list((tmp_path / "out").iterdir())


def test_a_start_on_a_damaged_journal_says_what_to_do(backup, tmp_path):
    backups.restore(backup, folder := tmp_path / "restored")
    tamper(folder / "journal.sqlite", "UPDATE facts SET body = '{}' WHERE number = 1")
    ended = servers.emporion("serve", "--data", folder, "--port", 0)
    assert ended.returncode == 2
    assert re.search("fact 1: damaged.*emporion audit.*emporion restore", ended.stderr, re.DOTALL)


def test_a_lost_end_shows_against_a_noted_hash_or_a_snapshot(running, emporion):
    head, folder = running.folder.journal.head(), ("--data", running.path)
    Snapshot(running.path).renew(running.folder.journal)
    assert emporion("audit", *folder, "--holds", head.hash.upper())[0] == 0
    tamper(running.path / "journal.sqlite", f"DELETE FROM facts WHERE number = {head.number}")
    assert f"lacks fact {head.number}" in emporion("audit", *folder)[1]
    Snapshot(running.path).path.unlink()
    assert "cut short" in emporion("audit", *folder, "--holds", head.hash)[1]


def test_a_store_that_is_missing_or_overwritten_is_damage(backup, emporion, tmp_path):
    backups.restore(backup, folder := tmp_path / "restored")
    (folder / "desks.sqlite").unlink()
    (folder / "credentials.sqlite").write_bytes(b"x" * 9000)
    with closing(sqlite3.connect(folder / "journal.sqlite")) as journal:
        ((page,),) = journal.execute("SELECT rootpage FROM sqlite_master WHERE type = 'index'")
    with (folder / "journal.sqlite").open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(bytes(4096))
    status, said = emporion("audit", "--data", folder, "--json")
    parts = {fault.partition(":")[0] for fault in json.loads(said)["damage"]}
    assert (status, parts) == (1, {"desks", "credentials", "journal"})


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"journal": lambda b: b[:-1] + b"x"}, "journal.sqlite does not match its hash"),
        ({"desks": None}, "not a whole backup"),
        ({"manifest": None}, "not a whole backup"),
        ({"manifest": lambda b: b.replace(b'"desks', b'"../desks')}, "lists other files"),
        ({"manifest": lambda b: b.replace(b'"facts": ', b'"facts": 9')}, "does not end at"),
        ({"manifest": lambda _: b'{"format": 2}'}, "install a newer Emporion"),
    ],
)
def test_a_bad_backup_is_refused_and_leaves_nothing(backup, emporion, tmp_path, changes, said):
    status, words = emporion("restore", repacked(backup, **changes), "--data", tmp_path / "new")
    assert (status, said in words) == (2, True), words
    assert not (tmp_path / "new").exists()


def test_no_changed_byte_of_a_backup_changes_what_is_restored(backup, emporion):
    whole, dice, (_, sound) = backup.read_bytes(), random.Random(1), emporion("audit", backup)
    places = [*dice.sample(range(len(whole)), 5), *dice.sample(range(-330, 60), 20)]
    for place in places:
        harmed = bytearray(whole)
        harmed[place] ^= 1 << dice.randrange(8)
        backup.write_bytes(harmed)
        status, said = emporion("audit", backup)
        assert said == sound if status == 0 else str(backup) in said


def test_a_newer_format_is_refused_and_is_not_damage(running, emporion, tmp_path):
    tamper(running.path / "journal.sqlite", "PRAGMA user_version = 99")
    for command in (["audit"], ["backup", tmp_path / "b.zip"]):
        status, said = emporion(*command, "--data", running.path)
        assert (status, "has format 99" in said, "install a newer" in said) == (2, True, True)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["audit"], "either a backup file or --data"),
        (["audit", "nowhere"], "no such file"),
        (["audit", "--data", "."], "holds no exchange"),
        (["audit", ".", "--holds", "abc"], "64 digits"),
        (["backup", "b.zip", "--data", "."], "holds no exchange"),
        (["restore", "nowhere.zip", "--data", "new"], "No such file"),
    ],
)
def test_mistakes_are_named(emporion, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    status, words = emporion(*arguments)
    assert (status, said in words) == (2, True), words
