"""Secrets are random, are shown once, and are found nowhere afterwards."""

import asyncio
import io
import logging
import os
import re
import socket
import stat
import zipfile
from contextlib import closing

import pytest

from emporion_client.sdk import Client, Unreachable
from emporion_client.sdk.transport import Transport
from emporion_exchange.runtime.mailer import read_mail_settings
from emporion_exchange.storage.backups import back_up
from emporion_shared.refusals import BadInput
from tests.exchange.access.cast import Cast, ask
from tests.exchange.access.line import Line, token_of
from tests.exchange.access.test_api_keys import make
from tests.exchange.access.who_may import NOBODY, ROUTES
from tests.exchange.market import DAY, INTERNAL
from tests.stored.interface import commands

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")


def unpacked(content):
    """A workbook or a backup would hide a secret by compressing it."""
    if not content.startswith(b"PK\3\4"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"".join(unpacked(archive.read(name)) for name in archive.namelist())


def test_no_answer_export_log_or_file_holds_a_secret(tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    with closing(Cast.assembled(tmp_path / "m")) as cast:
        cast.trade()
        cast.act("add-access-point", name="Booth")
        secrets = [cast.effect.secret, make(cast, "trader")["secret"], *cast.passwords.values()]
        password = cast.passwords["trader"]
        slips = {"user": password, "password": "trader"}, {"user": "trader", "password": [password]}
        seen = [cast.call(None, "POST", "/login", slip).content for slip in slips]
        Line(cast, "/api/v1/pushes", token_of(cast, "trader")).close()
        for route, row in ROUTES.items():
            if route.startswith("GET"):
                users = row.who & {"operator", "regulator", "trader"} or row.who - {NOBODY}
                seen += [ask(cast, user, route, row, cast.things).content for user in users]
        workbook = f"{INTERNAL}/named-data/{DAY}/DAM/Trades/xlsx"
        seen.append(cast.call("regulator", "GET", workbook).content)
        secrets += cast._tokens.values()
        back_up(cast.path, cast.path / "backup.zip")
        seen += [path.read_bytes() for path in cast.path.iterdir() if path.name != "lock"]
    everything = b"".join([*map(unpacked, seen), caplog.text.encode()])
    assert all(sign in everything for sign in (b"Booth", b"<worksheet", b'"hash": "'))
    assert [each for each in secrets if each.encode() in everything] == []


@pytest.mark.parametrize(("place", "sent"), [("192.0.2.1", False), ("127.0.1.1", True)])
def test_plain_http_never_leaves_the_computer(monkeypatch, place, sent):
    """Both the name's look-up and the sending are stood in for."""
    tried = []

    async def send(*_):
        tried.append(True)
        raise Unreachable("sent")

    async def log_in():
        async with Client("exchange.invalid:8750") as client:
            await client.log_in("trader", "secret")

    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: [(0, 0, 0, "", (place, 0))])
    monkeypatch.setattr(Transport, "_call_at", send)
    with pytest.raises(Unreachable, match="^sent" if sent else "is not encrypted"):
        asyncio.run(log_in())
    assert bool(tried) == sent


def test_plain_http_goes_to_no_proxy(monkeypatch):
    """A name of this computer, which the environment does not exempt. All else is stood in for."""
    dialled = []

    def look_up(host, *_, **__):
        dialled.append(host.decode() if isinstance(host, bytes) else host)
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", ("127.0.0.1", port))]

    async def reach():
        async with Client(f"here.invalid:{port}") as client:
            for attempt in (client.account(), client.order_socket().__aenter__()):
                with pytest.raises(Unreachable):
                    await attempt

    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        port = deaf.getsockname()[1]
        monkeypatch.setenv("http_proxy", f"http://proxy.invalid:{port}")
        asyncio.run(reach())
    assert set(dialled) == {"here.invalid"}


def mail_settings(folder, lines, host="localhost", mode=0o600):
    (folder / "mail.toml").write_text(f'host = "{host}"\nsender = "a@b.example"\n{lines}\n')
    (folder / "mail.toml").chmod(mode)
    return read_mail_settings(folder)


@pytest.mark.parametrize("slip", ["password = 7319", 'pasword = "7319"', 'password = "7319'])
def test_a_slip_in_the_mail_settings_does_not_repeat_the_password(tmp_path, slip):
    with pytest.raises(BadInput) as raised:
        mail_settings(tmp_path, slip)
    assert "7319" not in str(raised.value).replace(str(tmp_path), "")


@posix_only
def test_an_exposed_mail_password_is_warned_of(tmp_path, caplog):
    plain = 'password = "canary"\nsecurity = "none"'
    tmp_path.chmod(0o700)
    mail_settings(tmp_path, plain, mode=0o644)
    tmp_path.chmod(0o755)
    mail_settings(tmp_path, plain, host="::1")
    mail_settings(tmp_path, "", host="mail.invalid", mode=0o644)
    assert caplog.messages == []
    mail_settings(tmp_path, plain, host="mail.invalid", mode=0o644)
    readable, unencrypted = caplog.messages
    assert readable.endswith("give it mode 600") and unencrypted.endswith("invalid unencrypted")
    assert "canary" not in caplog.text


def test_no_option_takes_a_secret():
    options = {option for each in commands().values() for option in each}
    assert "--data" in options
    assert [each for each in options if re.search("pass|token|secret|key", each)] == []


@posix_only
def test_passwords_are_never_the_same_and_files_are_private_whatever_the_umask(servers):
    before = os.umask(0)
    try:
        servers.folder.mkdir(mode=0o755)
        first = dict(servers.start("mock", "--no-window", "--no-robots", "--class").passwords)
    finally:
        os.umask(before)
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in servers.folder.rglob("*")}
    assert {"journal.sqlite-wal", "certificate.pem"} < modes.keys()
    assert {name for name, mode in modes.items() if mode & 0o077} == set()

    servers.folder = servers.folder.with_name("same-seed")
    second = servers.start("mock", "--no-window", "--no-robots", "--class").passwords
    assert len({*first.values(), *second.values()}) == 2 * len(first)
    assert min(map(len, first.values())) >= 16
    assert stat.S_IMODE(servers.folder.stat().st_mode) == 0o700
