"""The options of `emporion bids`, as the reader's setting."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import TypeVar

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.bid_sheets.titles import INTRADAY, markets_in
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import MTU_LENGTHS, parse_day
from emporion_shared.language import quoted, text
from emporion_shared.orders import Side
from emporion_shared.refusals import BadInput, Refusal

T = TypeVar("T")

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def setting_of(
    day: str | None,
    market: str | None,
    profile: str | None,
    entity: str | None,
    side: str | None,
    mark: str | None,
    minutes: str | None,
) -> Setting:
    chosen_side = _one_of("--side", side, {each.value: each for each in Side})
    return Setting(
        day=None if day is None else parse_day(day),
        market=None if market is None else _market(market),
        find_rules=None if profile is None else _rules_in(profile),
        entity=entity and entity.strip(),
        side=chosen_side,
        positive=chosen_side,
        mark=_one_of("--decimal-mark", mark, _MARKS),
        minutes=_one_of("--minutes", minutes, {str(each): each for each in MTU_LENGTHS}),
    )


def _one_of(option: str, typed: str | None, values: Mapping[str, T]) -> T | None:
    if typed is not None and typed.lower() not in values:
        words = " or ".join(filter(str.isalnum, values))
        raise BadInput(f"{option}: give {words}, not {quoted(typed)}")
    return None if typed is None else values[typed.lower()]


def _market(typed: str) -> str:
    markets = markets_in(typed, labelled=True)
    if len(markets) != 1 or markets == [INTRADAY]:
        raise BadInput(f"--market: give an auction such as DAM or IDA1, not {quoted(typed)}")
    return markets[0]


def _rules_in(name_or_file: str) -> Callable[[date | None, str | None], AuctionRules]:
    # Imported here, since pydantic takes longer to load than most sheets take to read.
    from emporion_shared.profiles import parse_profile
    from emporion_shared.settings_files import read_source

    auctions = parse_profile(read_source("profile", name_or_file), name_or_file).auctions

    def rules(day: date | None, market: str | None) -> AuctionRules:
        market = market or DAY_AHEAD
        if market not in auctions:
            words = text(
                "The profile has no {market}, only {known}",
                market=market,
                known=", ".join(auctions),
            )
            raise Refusal("unknown_market", words)
        if day is None:
            raise Refusal("no_day", text("The sheet names no day, so --profile needs --day"))
        return auctions[market].rules(market, day)

    return rules
