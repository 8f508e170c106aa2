"""The commands that run an exchange, or open a desk on one."""

import gc
import json
import logging
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from emporion_command.logs import start_log
from emporion_shared.refusals import BadInput, Refusal

if TYPE_CHECKING:
    from emporion_exchange.hosting import Hosting
    from emporion_shared.launch import Ready

T = TypeVar("T")

# How the desk starts an exchange of its own, without knowing the exchange's code.
SELF = (sys.executable, "-P", "-m", "emporion_command")

Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int | None, typer.Option(min=0, max=65535, help="The port; 0 picks a free one.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one line of JSON.")]
NAME_OR_FILE = "NAME_OR_FILE"
Scenario = Annotated[
    str | None, typer.Option(metavar=NAME_OR_FILE, help="The market's story.  [default: normal]")
]
Profile = Annotated[
    str | None, typer.Option(metavar=NAME_OR_FILE, help="rulebook, decoupled, today or a file.")
]
Day = Annotated[str | None, typer.Option(help="The delivery day D, such as 2026-06-10.")]
Seed = Annotated[int | None, typer.Option(help="Decides the weather.  [default: 1]")]

commands = typer.Typer()


@commands.command()
def mock(
    scenario: Scenario = None,
    profile: Profile = None,
    day: Day = None,
    real_day: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Bid into a day of HEnEx's workbooks.")
    ] = None,
    seed: Seed = None,
    at: Annotated[str | None, typer.Option(help='The time to start at, like "D-1 10:45".')] = None,
    speed: Annotated[float | None, typer.Option(help="Times real speed; 0 is paused.")] = None,
    no_robots: Annotated[bool, typer.Option("--no-robots", help="Nobody else trades.")] = False,
    for_class: Annotated[bool, typer.Option("--class", help="Host a class; see --host.")] = False,
    no_window: Annotated[bool, typer.Option("--no-window", help="Only the exchange.")] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep it here, or resume the one that is.")
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = None,
    as_json: AsJson = False,
    with_parent: Annotated[bool, typer.Option("--with-parent", hidden=True)] = False,
) -> None:
    """Start a practice market, and open the desk on it."""
    founding = {"scenario": scenario, "profile": profile, "day": day, "seed": seed, "at": at}
    founding["real-day"] = str(real_day) if real_day else None
    flags = ["--no-robots"] * no_robots + ["--class"] * for_class
    if not no_window:
        from emporion_client.opening import open_practice

        given = founding | {"speed": speed, "data": data, "host": host}
        given["port"] = port if for_class else port or 0
        options = [f"--{name}={value}" for name, value in given.items() if value is not None]
        on_ready = (lambda line: print(line, end="", flush=True)) if as_json else None
        raise typer.Exit(open_practice(SELF, options + flags, on_ready))

    _collect_nothing_yet()
    from emporion_exchange import starting
    from emporion_exchange.founding import practice_charter
    from emporion_exchange.storage.whereabouts import has_files
    from emporion_shared.delivery import DayTime, parse_day
    from emporion_shared.launch import new_practice_folder
    from emporion_shared.messages.market import FASTEST_SPEED

    if speed is not None and (math.isnan(speed) or not 0 <= speed <= FASTEST_SPEED):
        raise BadInput(f"--speed: {speed} is not between 0 and {FASTEST_SPEED}")
    hosting = _hosting(data or new_practice_folder(), host, port, as_json, with_parent)
    if has_files(hosting.folder):
        unused = [f"--{name}" for name, value in founding.items() if value is not None]
        if unused := unused + flags:
            logging.warning("Resuming %s as it was; %s has no effect", data, ", ".join(unused))
        starting.resume_practice(hosting, speed)
        return
    charter = practice_charter(
        scenario or "normal",
        profile,
        parsed_option("--day", parse_day, day),
        1 if seed is None else seed,
        parsed_option("--at", DayTime.parse, at),
        robots=not no_robots,
        for_class=for_class,
        workbooks=real_day,
    )
    starting.serve_new_practice(hosting, charter, int(not for_class) if speed is None else speed)


@commands.command()
def serve(
    data: Annotated[Path, typer.Option(metavar="DIR", help="The exchange's folder.")],
    host: Host = "127.0.0.1",
    port: Port = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For TLS: a key and its chain, in PEM.")
    ] = None,
    journal: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Keep it in postgresql://…, where a stand-by can follow."),
    ] = None,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Where desks fail over to reach this server.")
    ] = None,
    log_json: Annotated[
        bool, typer.Option("--log-json", help="Log all that happens, as lines of JSON.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Run an exchange without a window."""
    _collect_nothing_yet()
    from emporion_exchange.starting import serve_stored

    public_url = public_url and _public_url(public_url)
    hosting = _hosting(data, host, port, as_json, log_json=log_json)
    serve_stored(replace(hosting, certificate=certificate, public_url=public_url), journal)


@commands.command()
def init(
    data: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the exchange.")],
    profile: Annotated[str, typer.Option(metavar=NAME_OR_FILE, help="Its rules.")] = "rulebook",
    registry: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A workbook, or CSV files, of participants, entities and users."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Found an exchange on the real clock, and print its users' passwords, once."""
    from emporion_exchange.founding import found, real_charter
    from emporion_exchange.storage.folder import open_folder

    charter = real_charter(profile, registry or [])
    with open_folder(data) as folder:
        passwords = found(folder, charter)
    if as_json:
        print(json.dumps({"accounts": [{"user": u, "password": p} for u, p in passwords.items()]}))
    else:
        print(f"Founded an exchange in {data}. Its passwords are shown only now:")
        _print_passwords(passwords)


@commands.command()
def connect(
    url: Annotated[str, typer.Argument(help="Such as http://127.0.0.1:8750")],
    kiosk: Annotated[bool, typer.Option("--kiosk", help="Run as a common access point.")] = False,
) -> None:
    """Open the desk on an exchange."""
    from emporion_client.opening import open_login

    raise typer.Exit(open_login(SELF, url, kiosk))


def start_window() -> None:
    from emporion_client.opening import open_start

    raise typer.Exit(open_start(SELF))


def _collect_nothing_yet() -> None:
    """Looking for garbage would be a third of a start. The exchange sets its own pace later."""
    gc.set_threshold(0)


def _hosting(
    folder: Path,
    host: str,
    port: int | None,
    as_json: bool,
    with_parent: bool = False,
    log_json: bool = False,
) -> "Hosting":
    from emporion_exchange.hosting import Hosting
    from emporion_exchange.storage.whereabouts import database_of

    def say_ready(ready: "Ready") -> None:
        if as_json:
            said = ready.model_dump(mode="json", exclude={key for key, value in ready if not value})
            print(json.dumps(said, separators=(",", ":")))  # ASCII, whatever the pipe's code page
        elif ready.standby:
            print(f"This server stands by at {ready.url}, and takes over when the leader stops.")
        else:
            store = "PostgreSQL" if database_of(folder) else folder
            print(f"The exchange is at {ready.url}, and keeps its data in {store}")
            _print_passwords({seat.user: seat.password for seat in ready.accounts})
            if ready.invitation:
                print(f"Trainees join from the start window with the code {ready.invitation}")
            print(f"Open a desk with `emporion connect {ready.url}`. Ctrl+C stops the exchange.")
        sys.stdout.flush()

    start_log(log_json)
    return Hosting(folder, host, port, say_ready, with_parent)


def _public_url(typed: str) -> str:
    from emporion_client.sdk.addresses import server_url

    try:
        return server_url(typed)
    except ValueError as error:
        raise BadInput(f"--public-url: {error}") from None


def _print_passwords(passwords: dict[str, str]) -> None:
    width = max(map(len, passwords), default=0)
    for user, password in passwords.items():
        print(f"  {user:<{width}}  {password}")


def parsed_option(name: str, parse: Callable[[str], T], typed: str | None) -> T | None:
    try:
        return None if typed is None else parse(typed)
    except Refusal as refusal:
        raise BadInput(f"{name}: {refusal}") from None
