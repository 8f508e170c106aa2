"""The command that plays a whole delivery day with robots."""

import json
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from emporion_command.exchanges import Day, Profile, Scenario, Seed, parsed_option
from emporion_shared.refusals import BadInput

_OWN_FILES = ("auctions/*.json", "publications/*_EL-*.xlsx", "publications/*-prices-*.xml")
_DAY_AHEAD_NEWS = {
    "curtailed_buy_energy": "MWh of buy orders curtailed",
    "curtailed_priority_sell_energy": "MWh of priority sell orders curtailed",
    "blocks_paradoxically_rejected": "blocks paradoxically rejected",
}

commands = typer.Typer()


@commands.command()
def simulate(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or an earlier run's.")],
    scenario: Scenario = None,
    profile: Profile = None,
    day: Day = None,
    seed: Seed = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Play a whole delivery day with robots, through to its final statements."""
    from emporion_exchange.founding import practice_charter
    from emporion_exchange.simulation.files import write_files
    from emporion_exchange.simulation.playing import play
    from emporion_exchange.simulation.summary import summary_of
    from emporion_shared.delivery import parse_day

    logging.basicConfig(format="emporion: %(message)s")
    charter = practice_charter(
        scenario or "normal", profile, parsed_option("--day", parse_day, day),
        1 if seed is None else seed, at=None, robots=True, simulated=True,
    )  # fmt: skip
    try:
        out.mkdir(parents=True, exist_ok=True)
        summary = summary_of(played := play(charter))
        _remove_earlier_run(out)
        write_files(played, summary, out)
    except OSError as error:
        raise BadInput(
            f"--out: {error.filename or out} cannot be written: {error.strerror}"
        ) from None
    print(json.dumps(summary) if as_json else "\n".join(_story(summary, out)))


def _remove_earlier_run(out: Path) -> None:
    """Another profile or day has other auctions and workbooks, which would mix with these."""
    if (out / "summary.json").is_file() and (out / "ledger.csv").is_file():
        for pattern in _OWN_FILES:
            for path in out.glob(pattern):
                path.unlink()


def _story(summary: dict[str, Any], out: Path) -> Iterator[str]:
    yield "{day} ({hours} hours), profile {profile}, seed {seed}\n".format(**summary)
    yield f"{'Auction':<8}{'Orders':>8}{'MWh':>12}{'Lowest':>10}{'Mean':>10}{'Highest':>10}"
    for market, auction in summary["auctions"].items():
        prices = (auction[f"{name}_price"] for name in ("lowest", "mean", "highest"))
        shown = "".join(f"{'–':>10}" if each is None else f"{each:>10.2f}" for each in prices)
        yield f"{market:<8}{auction['orders']:>8,}{auction['energy']:>12,.1f}{shown}"
    yield ""
    if summary["second_auction"]:
        yield "The day-ahead market needed a second auction."
    for key, words in _DAY_AHEAD_NEWS.items():
        if figure := summary["auctions"]["DAM"][key]:
            yield f"Day-ahead, {words}: {figure:,.0f}"
    if summary["decoupled"]:
        yield f"Decoupled from {', '.join(summary['decoupled'])}."
    if requests := [f"{count} {end}" for end, count in summary["on_behalf"].items() if count]:
        yield f"Requests on behalf: {', '.join(requests)}"
    yield "Continuous trading: {continuous_trades:,} trades, {continuous_energy:,.1f} MWh".format(
        **summary
    )
    house = (f"{name.replace('_', ' ')} {eur:,.2f} €" for name, eur in summary["house"].items())
    yield f"Final statements: {summary['statements']}. The house holds: {', '.join(house)}"
    yield f"The files are in {out}"
