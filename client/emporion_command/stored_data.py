"""The commands that look after an exchange's stored data."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from emporion_command.exchanges import AsJson
from emporion_shared.refusals import BadInput

commands = typer.Typer()


@commands.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new file, such as monday.zip.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="The exchange's folder.")],
    as_json: AsJson = False,
) -> None:
    """Copy an exchange into one checked file. It may be running."""
    from emporion_exchange.storage.backups import back_up

    made = back_up(data, file)
    _say(f"{file} holds {made.facts:,} facts.", made.facts, made.hash, as_json)


@commands.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the exchange.")],
    as_json: AsJson = False,
) -> None:
    """Check a backup, and make an exchange's folder of it."""
    from emporion_exchange.storage import backups

    held = backups.restore(file, data)
    words = f"{data} holds the {held.facts:,} facts saved on {held.made:%Y-%m-%d at %H:%M} UTC."
    _say(words, held.facts, held.hash, as_json)


@commands.command()
def audit(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A backup.")] = None,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="Or a folder.")] = None,
    holds: Annotated[
        str | None, typer.Option(metavar="HASH", help="A hash noted earlier, which must be there.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check the journal's hash chain and all else that is stored. Exits with 1 on damage."""
    from emporion_exchange import auditing

    place = file or data
    if place is None or (file and data):
        raise BadInput("give either a backup file or --data DIR")
    if not place.exists():
        raise BadInput(f"{place}: there is no such file or folder")
    if holds is not None and not re.fullmatch("[0-9a-f]{64}", holds := holds.strip().lower()):
        raise BadInput("--holds: a hash has 64 digits and letters from a to f")
    found = auditing.audit(place, holds)
    if as_json:
        print(json.dumps(asdict(found)))
    elif found.damage:
        print(f"{place} is damaged:", *found.damage, sep="\n  ")
    else:
        words = f"{place} is whole: {found.facts:,} facts, {found.publications:,} publications."
        _say(words, found.facts, found.hash, as_json)
    raise typer.Exit(bool(found.damage))


def _say(words: str, facts: int, last_hash: str, as_json: bool) -> None:
    plain = f"{words}\nThe last fact's hash is {last_hash}"
    print(json.dumps({"facts": facts, "hash": last_hash}) if as_json else plain)
