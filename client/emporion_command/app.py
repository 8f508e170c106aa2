"""The command's subcommands and options. Each imports what it needs only when it runs."""

import typer

from emporion_command import auctions, bids, bundle, exchanges, simulate, stored_data

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(exchanges.commands)
app.add_typer(stored_data.commands)
app.add_typer(simulate.commands)
app.add_typer(auctions.commands)
app.add_typer(bids.commands)
app.add_typer(bundle.commands)


@app.callback(invoke_without_command=True)
def _emporion(context: typer.Context) -> None:
    """A trading desk and a local power exchange. Without a command, opens the start window."""
    if context.invoked_subcommand is None:
        exchanges.start_window()
