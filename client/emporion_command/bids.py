"""The `bids` command's options."""

from pathlib import Path
from typing import Annotated

import typer

from emporion_command.auctions import AsJson

commands = typer.Typer()


@commands.command()
def bids(
    path: Annotated[Path, typer.Argument(metavar="SHEET", help="A CSV file or a workbook.")],
    day: Annotated[
        str | None,
        typer.Option("--day", metavar="DAY", help="Such as 2026-06-10. Another day is a fault."),
    ] = None,
    market: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Such as DAM or IDA1. Another market is a fault."),
    ] = None,
    profile: Annotated[
        str | None,
        typer.Option(metavar="NAME_OR_FILE", help="Check the bids by this profile's rules."),
    ] = None,
    entity: Annotated[
        str | None, typer.Option(metavar="CODE", help="For a sheet that names none.")
    ] = None,
    side: Annotated[
        str | None,
        typer.Option(metavar="buy|sell", help="Of positive quantities, if the sheet names none."),
    ] = None,
    decimal_mark: Annotated[
        str | None, typer.Option(metavar="point|comma", help="Says which number 1.250 is.")
    ] = None,
    minutes: Annotated[
        str | None,
        typer.Option(metavar="60|30|15", help="Of each row's period, if the sheet does not tell."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show how a bid sheet is read, without sending it."""
    from emporion_command.bids_report import show_bids
    from emporion_command.bids_setting import setting_of

    show_bids(path, as_json, setting_of(day, market, profile, entity, side, decimal_mark, minutes))
