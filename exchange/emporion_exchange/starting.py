"""Starting an exchange on a folder: a new practice market, a resumed one, or any that is there."""

import asyncio
import gc
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from emporion_exchange.core import facts
from emporion_exchange.founding import Charter, found
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.server import listen, serve, url_of
from emporion_exchange.storage.folder import JOURNAL, Folder, open_folder
from emporion_exchange.views.market import entity_views
from emporion_shared.launch import Label, Ready, Seat, write_label
from emporion_shared.refusals import BadInput


@dataclass(frozen=True, slots=True)
class Hosting:
    folder: Path
    host: str
    port: int
    on_ready: Callable[[Ready], None]
    with_parent: bool = False


def holds_exchange(folder: Path) -> bool:
    return (folder / JOURNAL).is_file()


def serve_stored(hosting: Hosting) -> None:
    missing = BadInput(
        f"{hosting.folder} holds no exchange; make one with `emporion mock` or `emporion init`"
    )
    if not holds_exchange(hosting.folder):
        raise missing
    with open_folder(hosting.folder) as folder, listen(hosting.host, hosting.port) as listener:
        if not folder.journal.last_number:
            raise missing
        _run(hosting, folder, Exchange(folder), listener, {})


def serve_new_practice(hosting: Hosting, charter: Charter, speed: float) -> None:
    with listen(hosting.host, hosting.port) as listener, open_folder(hosting.folder) as folder:
        passwords = found(folder, charter)
        _run(hosting, folder, Exchange(folder), listener, passwords, charter.at, speed)


def resume_practice(hosting: Hosting, speed: float | None) -> None:
    """The first passwords were not kept, so the seats get a second one; both log in."""
    with open_folder(hosting.folder) as folder, listen(hosting.host, hosting.port) as listener:
        exchange = Exchange(folder)
        if not exchange.state.practice:
            raise BadInput(f"{folder.path} is not a practice market; run it with `emporion serve`")
        passwords = folder.credentials.issue_passwords(list(exchange.state.users), "resumed")
        _run(hosting, folder, exchange, listener, passwords, speed=speed)


def _run(
    hosting: Hosting,
    folder: Folder,
    exchange: Exchange,
    listener: socket.socket,
    passwords: dict[str, str],
    at: datetime | None = None,
    speed: float | None = None,
) -> None:
    async def prepare() -> None:
        if at is not None:
            await exchange.conductor.jump(at)
        await exchange.writer.record(*([] if speed is None else [facts.ClockSet(speed)]))
        _label(folder, exchange)

    def ready() -> None:
        hosting.on_ready(Ready(url=url_of(listener), accounts=_seats(exchange, passwords)))

    # Orders are many, live long and hold no cycles, so collecting often only costs time.
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    asyncio.run(serve(exchange, listener, prepare, ready, hosting.with_parent))
    _label(folder, exchange)


def _seats(exchange: Exchange, passwords: dict[str, str]) -> list[Seat]:
    state = exchange.state
    return [
        Seat(
            user=user.name,
            password=passwords[user.name],
            role=user.role,
            company=state.participants[user.participant].name if user.participant else None,
            entities=entity_views(state, user.participant),
        )
        for user in state.users.values()
        if user.name in passwords
    ]


def _label(folder: Folder, exchange: Exchange) -> None:
    if practice := exchange.state.practice:
        label = Label(
            scenario=parse_scenario(practice.scenario).name,
            profile=exchange.state.profile.name,
            day=practice.practice_day,
            time=exchange.writer.clock.now(),
        )
        with suppress(OSError):  # it only feeds the start window's list
            write_label(folder.path, label)
