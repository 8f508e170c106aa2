"""The command that builds an offline installer."""

import sys
from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()


@commands.command()
def bundle(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or an earlier bundle.")],
    platform: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="windows, macos, linux or linux-arm; may be repeated."),
    ] = None,
    python: Annotated[
        list[str] | None, typer.Option(metavar="VERSION", help="Such as 3.13; may be repeated.")
    ] = None,
) -> None:
    """Build a folder that installs Emporion with no internet, by default on a machine like this."""
    from emporion_command.bundling.folder import build
    from emporion_command.bundling.product import product_into
    from emporion_command.bundling.targets import targets_of

    targets = targets_of(platform or [], python or [])
    size = build(out, targets, product_into, lambda words: print(words, file=sys.stderr))
    print(f"{out} holds {size / 1e6:.0f} MB. Copy all of it; its README.txt says how to start.")
