"""Rejection notices by e-mail (2.7(3)), to a server on loopback."""

import asyncio
import email
import email.policy
import socket

import pytest
from aiosmtpd.smtp import SMTP

from emporion_exchange.runtime import mailer


class Post:
    """Its port refuses connections until it is opened."""

    def __init__(self, market):
        self.market, self.mails, self.server = market, [], None
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        (market.path / "mail.toml").write_text(
            f'host = "127.0.0.1"\nport = {self.socket.getsockname()[1]}\nsecurity = "none"\n'
            'sender = "market@exchange.example"\n'
        )
        market.restart()

    def open(self):
        serving = self.market.loop.create_server(
            lambda: SMTP(self, hostname="localhost"), sock=self.socket
        )
        self.server = self.market.run(serving)

    async def handle_DATA(self, _server, _session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.mails.append((envelope.rcpt_tos, mail))
        return "250 OK"

    def wait_for(self, condition):
        while not condition():
            self.market.run(asyncio.sleep(0.005))


@pytest.fixture
def post(open_model, monkeypatch):
    monkeypatch.setattr(mailer, "SECONDS_GATHERED", 0)
    monkeypatch.setattr(mailer, "SECONDS_BEFORE_RETRY", 0.01)
    monkeypatch.setattr(socket, "getfqdn", lambda: "localhost")  # no look-up leaves the machine
    made = Post(open_model())
    yield made
    (made.server or made.socket).close()


def test_a_rejection_is_mailed_to_its_participant_alone(post):
    market = post.market
    post.open()
    market.refused("UNIT", "sell", 401)  # it has no address
    market.enter("LOAD", "buy", 10, 100)
    market.feed("financial-limits", participant="SUP", limit=500)
    post.wait_for(lambda: post.mails)
    market.refused("LOAD", "buy", 1, 100)
    post.wait_for(lambda: len(post.mails) == 2)

    assert [to for to, _ in post.mails] == [["desk@sup.example"]] * 2
    cut, refused = (mail.get_content() for _, mail in post.mails)
    assert ("Cut to 5 MW" in cut, "UNIT" in cut + refused) == (True, False)
    assert ("Refused for sup" in refused, "4.2.5(3)" in refused) == (True, True)
    assert "Περικόπηκε στα 5 MW" in cut


def test_a_participants_name_stays_text_in_the_header(post):
    post.open()
    names = [
        "=?utf-8?q?x=0D=0ABcc:_thief@else.example=0D=0A=0D=0AForged?=",
        'Ήλιος, "Α.Ε." <other@else.example>; ' + "and a very long name " * 3 + "Ltd",
    ]
    for count, name in enumerate(names, 1):
        post.market.register(participants=[{"id": "SUP", "name": name}])
        post.market.refused("LOAD", "sell", 1)
        post.wait_for(lambda count=count: len(post.mails) == count)
        to, mail = post.mails[-1]
        assert (to, mail["Bcc"]) == (["desk@sup.example"], None)
        assert mail["Subject"] == f"Rejection notice for {name}"
        assert "Forged" not in mail.get_content()


def test_a_dead_server_raises_one_alarm_and_holds_nothing_up(post, monkeypatch):
    market, tries, send = post.market, [], mailer._send
    monkeypatch.setattr(mailer, "_send", lambda *mail: (tries.append(mail), send(*mail)))
    market.register(participants=[{"id": "GEN", "email": "desk@gen.example"}])
    market.refused("LOAD", "sell", 1)
    market.refused("UNIT", "buy", 1)
    post.wait_for(lambda: len(tries) > 6)
    assert market.enter("LOAD", "buy", 1)["status"] == "valid"
    assert [n["level"] for n in market.notices("operator", "mail_failed")] == ["alarm"]
    assert market.notices("sup", "mail_failed") == []

    post.open()
    post.wait_for(lambda: len(post.mails) == 2)
    assert sorted(to for (to,), _ in post.mails) == ["desk@gen.example", "desk@sup.example"]


def test_a_silent_server_holds_no_order_up(post):
    post.socket.listen()
    post.socket.setblocking(False)
    post.market.refused("LOAD", "sell", 1)
    connection, _ = post.market.run(post.market.loop.sock_accept(post.socket))
    with connection:  # the mailer is now waiting for a greeting
        assert post.market.enter("LOAD", "buy", 1)["status"] == "valid"
        assert post.market.notices("operator", "mail_failed") == []
    post.socket.close()
