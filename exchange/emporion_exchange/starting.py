"""Starting an exchange on a folder: a new practice market, a resumed one, or any that is there."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from emporion_exchange.core import facts
from emporion_exchange.core.class_facts import MomentSaved
from emporion_exchange.core.seating import TRAINEE
from emporion_exchange.founding import Charter, found
from emporion_exchange.hosting import Hosting
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.runtime.door import Door
from emporion_exchange.runtime.event_loop import run_serving
from emporion_exchange.runtime.exchange import Exchange, Opening, Successor
from emporion_exchange.runtime.garbage import collect_seldom
from emporion_exchange.server import Stopping, serve
from emporion_exchange.standing_by import Node
from emporion_exchange.storage.database import Damaged
from emporion_exchange.storage.folder import locked, open_folder
from emporion_exchange.storage.follower import Follower
from emporion_exchange.storage.whereabouts import database_of, has_files, no_exchange
from emporion_exchange.views.market import entity_views
from emporion_shared.launch import Label, Ready, Seat, write_label
from emporion_shared.refusals import BadInput


def serve_stored(hosting: Hosting, database: str | None = None) -> None:
    """A folder that has been served from a database goes on being so."""
    try:
        if database := database or database_of(hosting.folder):
            _serve_shared(hosting, database)
        else:
            _serve_files(hosting)
    except Damaged as damage:
        raise Damaged(
            f"{damage}\n`emporion audit` lists all the damage, and `emporion restore` makes a new "
            "folder from a backup"
        ) from None


def _serve_files(hosting: Hosting) -> None:
    if hosting.public_url:
        raise BadInput("--public-url is for the servers that share a --journal")
    if not has_files(hosting.folder):
        raise no_exchange(hosting.folder)
    with open_folder(hosting.folder) as folder:
        if not folder.journal.last_number:
            raise no_exchange(hosting.folder)
        _host(hosting, Exchange(folder), {}, _opening(None, None))


def _serve_shared(hosting: Hosting, database: str) -> None:
    with locked(hosting.folder), hosting.listen() as listener:
        place = hosting.place(listener.getsockname()[0], listener.getsockname()[1], False)
        url = place.url
        if hosting.public_url:
            _, mark, pin = url.partition("#")
            url = hosting.public_url + (mark + pin) * ("#" not in hosting.public_url)

        def on_ready(standing_by: bool) -> None:
            hosting.on_ready(Ready(url=url, accounts=[], standby=standing_by))

        follower = Follower(database, hosting.folder, url)
        try:
            node = Node(follower, place.certificate)
            collect_seldom()
            run_serving(node.serve(listener, Stopping(hosting.with_parent), on_ready))
        finally:
            follower.let_go()


def serve_new_practice(hosting: Hosting, charter: Charter, speed: float) -> None:
    if hosting.port or not charter.for_class:
        hosting.listen().close()  # a busy port must not leave a market behind
    with open_folder(hosting.folder) as folder:
        passwords = found(folder, charter)
        first = [MomentSaved("")] if charter.for_class else []
        _host(hosting, Exchange(folder), passwords, _opening(charter.at, speed, *first))


def resume_practice(hosting: Hosting, speed: float | None) -> None:
    """The first passwords were not kept, so the seats get a second one; both log in."""
    with open_folder(hosting.folder) as folder:
        exchange = Exchange(folder)
        state = exchange.state
        if not state.practice:
            raise BadInput(f"{folder.path} is not a practice market; run it with `emporion serve`")
        seats = [name for name, user in state.users.items() if user.certificate != TRAINEE]
        passwords = folder.credentials.issue_passwords(seats, "resumed")
        paused = 0 if state.classroom and speed is None else speed  # until the trainees are back
        _host(hosting, exchange, passwords, _opening(None, paused))


def _opening(at: datetime | None, speed: float | None, *then: facts.Fact) -> Opening:
    async def prepare(exchange: Exchange) -> None:
        if at is not None:
            await exchange.conductor.jump(at)
        await exchange.writer.record(*([] if speed is None else [facts.ClockSet(speed)]), *then)

    return prepare


def _host(
    hosting: Hosting, exchange: Exchange, passwords: dict[str, str], opening: Opening
) -> None:
    """A class that is rewound goes on in its new folder, on the same port."""
    for_class = exchange.state.classroom is not None
    listener = hosting.listen(for_class)
    place = hosting.place(listener.getsockname()[0], listener.getsockname()[1], for_class)
    invitation, seats = place.invitation, _seats(exchange, passwords)
    practice = exchange.state.practice
    ready = Ready(
        url=place.url,
        accounts=seats,
        invitation=invitation and invitation.code,
        scenario=parse_scenario(practice.scenario).name if practice and seats else "",
    )
    stopping, door = Stopping(hosting.with_parent), Door(invitation) if invitation else None

    def run(exchange: Exchange, opening: Opening, on_ready: Callable[[], None]) -> Successor | None:
        async def prepare() -> None:
            await opening(exchange)
            _label(exchange)

        exchange.door = door
        run_serving(serve(exchange, listener, prepare, on_ready, stopping, place.certificate))
        _label(exchange)
        return exchange.successor.result() if exchange.successor.done() else None

    collect_seldom()
    with listener:
        successor = run(exchange, opening, lambda: hosting.on_ready(ready))
        while successor and not stopping.wanted:
            with open_folder(successor.folder) as folder:
                successor = run(Exchange(folder), successor.opening, lambda: None)


def _seats(exchange: Exchange, passwords: dict[str, str]) -> list[Seat]:
    """The one that the scenario suggests comes first."""
    state = exchange.state
    suggested = parse_scenario(state.practice.scenario).seat if state.practice else None
    return [
        Seat(
            user=user.name,
            password=passwords[user.name],
            role=user.role,
            company=state.participants[user.participant].name if user.participant else None,
            entities=entity_views(state, user.participant),
        )
        for user in sorted(state.users.values(), key=lambda user: user.name != suggested)
        if user.name in passwords
    ]


def _label(exchange: Exchange) -> None:
    if practice := exchange.state.practice:
        label = Label(
            scenario=parse_scenario(practice.scenario).name,
            profile=exchange.state.profile.name,
            day=practice.practice_day,
            time=exchange.writer.clock.now(),
            host=exchange.door.invitation.host if exchange.door else None,
            branch=room.branch if (room := exchange.state.classroom) else None,
        )
        with suppress(OSError):  # it only feeds the start window's list
            write_label(exchange.path, label)
