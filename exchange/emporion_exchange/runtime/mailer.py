"""Rejection notices by e-mail (2.7(3)), where the data folder has a `mail.toml`."""

import asyncio
import logging
import os
import stat
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, SecretStr

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.loopback import is_loopback
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_exchange.storage.journal import Record
from emporion_shared.delivery import moment_text
from emporion_shared.language import joined, text
from emporion_shared.messages.common import Name
from emporion_shared.refusals import with_clause
from emporion_shared.registry import Role
from emporion_shared.settings_files import MOST_BYTES, Section, parse_settings
from emporion_shared.text_files import read_text

SECONDS_GATHERED = 2.0  # a burst of refusals makes one mail
SECONDS_BEFORE_RETRY = 30.0
MOST_IN_A_MAIL = 200

log = logging.getLogger(__name__)


class MailSettings(Section):
    host: Name
    port: Annotated[int, Field(ge=1, le=65535)] = 587
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: Annotated[str, Field(pattern=r"^[^\s@<>,;]+@[^\s@<>,;]+$")]
    user: Name | None = None
    password: SecretStr = SecretStr("")


def read_mail_settings(folder: Path) -> MailSettings | None:
    path = folder / "mail.toml"
    if not path.exists():
        return None
    settings = parse_settings(MailSettings, read_text(path, MOST_BYTES), str(path))
    if settings.password.get_secret_value() and _others_can_read(path):
        log.warning("%s holds a password that other users can read; give it mode 600", path)
    if settings.security == "none" and not is_loopback(settings.host):
        log.warning(
            '%s: with security = "none", notices and any password go to %s unencrypted',
            path, settings.host,
        )  # fmt: skip
    return settings


def _others_can_read(path: Path) -> bool:
    file, folder = path.stat().st_mode, path.parent.stat().st_mode
    rights = (stat.S_IRGRP, stat.S_IXGRP), (stat.S_IROTH, stat.S_IXOTH)
    return os.name == "posix" and any(file & read and folder & enter for read, enter in rights)


class Mailer:
    """Trading never waits for it. The journal's notice is the record; a mail is its copy."""

    def __init__(self, writer: Writer, settings: MailSettings) -> None:
        self._writer, self._settings = writer, settings
        self._lines: defaultdict[str, list[str]] = defaultdict(list)  # by participant
        self._waiting = asyncio.Event()
        self._failing: dict[str, str] = {}  # the cause, by participant
        writer.listeners.append(self._note)

    async def run(self) -> None:
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(SECONDS_BEFORE_RETRY if self._failing else None):
                    await self._waiting.wait()
            await asyncio.sleep(SECONDS_GATHERED)
            self._waiting.clear()
            for participant in list(self._lines):
                await self._deliver(participant)

    def _note(self, records: list[Record]) -> None:
        for fact, stamp in records:
            if isinstance(fact, facts.NoticeSent) and fact.level == "refusal":
                participant = audiences.participant_in(fact.audience)
                if participant and len(lines := self._lines[participant]) < MOST_IN_A_MAIL:
                    words = joined([moment_text(stamp.market_time), fact.note.text], "  ")
                    each = (with_clause(said, fact.note.rule) for said in words.in_every_language())
                    lines.append("\n".join(each))
                    self._waiting.set()

    async def _deliver(self, participant: str) -> None:
        lines, own = self._lines[participant][:], self._writer.state.participants[participant]
        try:
            if own.email:
                await asyncio.to_thread(_send, self._settings, own.email, own.name, lines)
        except (OSError, ValueError) as error:  # smtplib's and ssl's errors are OSErrors
            await self._raise_alarm(participant, error)
            return
        self._failing.pop(participant, None)
        del self._lines[participant][: len(lines)]
        if not self._lines[participant]:
            del self._lines[participant]

    async def _raise_alarm(self, participant: str, error: Exception) -> None:
        """Once for a participant, and once for a cause that many share."""
        known = participant in self._failing or str(error) in self._failing.values()
        self._failing[participant] = str(error)
        if known:
            return
        words = text(
            "A rejection notice could not be mailed to {name}, and will be tried again: {cause}",
            name=self._writer.state.participants[participant].name, cause=error,
        )  # fmt: skip
        note, told = Note("mail_failed", words, "2.7(3)"), [audiences.of_role(Role.OPERATOR)]
        log.warning("%s", words)
        try:
            await self._writer.run(
                lambda s, _: Decision(notices.to_all_of(s, told, "alarm", note), None)
            )
        except NotStored:
            del self._failing[participant]


def _send(settings: MailSettings, address: str, name: str, lines: list[str]) -> None:
    # Loaded here, since most exchanges send no mail.
    import smtplib
    import ssl
    from email.header import Header
    from email.message import EmailMessage
    from email.policy import default
    from email.utils import formatdate, make_msgid

    mail = EmailMessage(default.clone(refold_source="none"))
    mail["From"], mail["To"], mail["Date"] = settings.sender, address, formatdate()
    mail["Message-ID"] = make_msgid(domain=settings.sender.rpartition("@")[2])
    # Assigned plainly, a name like "=?utf-8?q?=0A…?=" would be decoded into further headers.
    mail.set_raw("Subject", Header(f"Rejection notice for {name}", "utf-8", 76, "Subject").encode())
    rest = text("The rest are on the desk's Messages screen.")
    more = rest.in_every_language() * (len(lines) >= MOST_IN_A_MAIL)
    mail.set_content("\n\n".join([*lines, *more]))
    server = (
        smtplib.SMTP_SSL(
            settings.host, settings.port, timeout=10, context=ssl.create_default_context()
        )
        if settings.security == "tls"
        else smtplib.SMTP(settings.host, settings.port, timeout=10)
    )
    with server:
        if settings.security == "starttls":
            server.starttls(context=ssl.create_default_context())
        if settings.user:
            server.login(settings.user, settings.password.get_secret_value())
        server.send_message(mail)
