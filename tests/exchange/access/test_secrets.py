"""Secrets are random, are shown once, and are found nowhere afterwards."""

import asyncio
import logging
import os
import re
import socket
import stat
from contextlib import closing

import pytest

from emporion_client.sdk import Client, Unreachable
from emporion_client.sdk.transport import Transport
from tests.exchange.access.cast import Cast, ask
from tests.exchange.access.line import Line, token_of
from tests.exchange.access.test_api_keys import make
from tests.exchange.access.who_may import NOBODY, ROUTES
from tests.stored.interface import commands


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
        secrets += cast._tokens.values()
        seen += [path.read_bytes() for path in cast.path.iterdir() if path.name != "lock"]
    everything = b"".join([*seen, caplog.text.encode()])
    assert b"Booth" in everything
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


def test_no_option_takes_a_secret():
    options = {option for each in commands().values() for option in each}
    assert "--data" in options
    assert [each for each in options if re.search("pass|token|secret|key", each)] == []


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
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
