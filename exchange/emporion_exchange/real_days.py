"""From HEnEx's workbooks to what a practice market keeps of a real day, and a profile to fit."""

from collections import Counter
from datetime import date
from pathlib import Path

import tomli_w

from emporion_exchange.core.background import REAL_MARKET
from emporion_exchange.core.facts import Fact, LimitSet, RealDay, Registered
from emporion_exchange.practice.limits import LEAST_LIMIT
from emporion_exchange.replay.published_day import PublishedDay, read_day
from emporion_exchange.replay.rebuilt_book import ZONE, rebuild_book
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.codes import complete_eic
from emporion_shared.delivery import mtu_count
from emporion_shared.henex_files import KINDS, Workbooks, complete_days, find_workbooks
from emporion_shared.launch import REAL_DAY_PROFILE
from emporion_shared.orders import Side
from emporion_shared.profiles import settings_of
from emporion_shared.refusals import BadInput
from emporion_shared.registry import (
    Admission,
    Capacity,
    Entity,
    EntityKind,
    Participant,
    Registry,
    Standing,
)
from emporion_shared.settings_files import read_source
from emporion_shared.units import Quantity, from_order_price, quantity_text

_NEGLIGIBLE: Quantity = 100
_WIDEST_LIMIT = 9_999_000  # that of the intra-day markets


def only_day(folder: Path) -> date:
    days = complete_days(folder)
    if not days:
        raise BadInput(
            f"{folder}: no day has all of HEnEx's {', '.join(KINDS)} workbooks, "
            "named like 20260115_EL-DAM_AggrCurves_EN_v01.xlsx"
        )
    if len(days) > 1:
        latest = ", ".join(map(str, days[-5:]))
        raise BadInput(f"--day: choose one of the {len(days)} days in {folder}, such as {latest}")
    return days[0]


def read_real_day(folder: Path, day: date) -> tuple[RealDay, str]:
    """With the text of its profile."""
    published, files = read_day(folder, day), find_workbooks(folder, day)
    _check_whole(published, files)
    _check_balance(published, files)
    curves = tuple(entry.terms for entry in rebuild_book(published).curves)
    return RealDay(published.mtu_minutes, curves, published.prices), _profile_for(published)


def real_market_facts() -> list[Fact]:
    """The participant whose orders the real curves are. It clears for itself, and has no user."""
    name = "The real market"
    party, resource = (complete_eic(f"29{kind}REALMARKET00") or "" for kind in "XW")
    participant = Participant(
        REAL_MARKET, name, party, "A9000000X.GR", (Capacity.TRADER,),
        markets=(Admission.DAY_AHEAD,), clearing_member=REAL_MARKET, balance_contract="BRP-000",
        licence="PRACTICE-L000", status=Standing.ACTIVE,
    )  # fmt: skip
    entity = Entity(
        id=REAL_MARKET, name=name, participant=REAL_MARKET, kind=EntityKind.TRADING_PORTFOLIO,
        zone=ZONE, eic=resource,
    )  # fmt: skip
    return [
        Registered(Registry((participant,), (entity,))),
        LimitSet(REAL_MARKET, "clearing_house", LEAST_LIMIT),
    ]


def _check_whole(published: PublishedDay, files: Workbooks) -> None:
    count = mtu_count(published.day, published.mtu_minutes)
    if lacking := set(range(1, count + 1)) - published.net_positions.keys():
        raise BadInput(
            f"{files.results}: there is no result for MTU {min(lacking)}, "
            f"and a practice market needs all {count} of the day"
        )
    if max(-published.min_price, published.max_price) > _WIDEST_LIMIT:
        raise BadInput(f"{files.curves}: the curves reach beyond ±9,999 €/MWh")


def _check_balance(published: PublishedDay, files: Workbooks) -> None:
    offered = Counter[tuple[Side, int]]()
    for curve in published.curves:
        offered.update({(curve.side, mtu): size for mtu, size in curve.quantities.items()})
    for mtu, exported in published.net_positions.items():
        supply = published.block_sales.get(mtu, 0) - exported
        side = Side.BUY if supply > 0 else Side.SELL
        if abs(supply) > offered[side, mtu] + _NEGLIGIBLE:
            raise BadInput(
                f"{files.curves}: the {side} curve of MTU {mtu} has "
                f"{quantity_text(offered[side, mtu])} MW, but the blocks in {files.blocks.name} "
                f"and the net position in {files.results.name} need "
                f"{quantity_text(abs(supply))} MW; do the three workbooks belong together?"
            )


def _profile_for(published: PublishedDay) -> str:
    """Greece alone, since the real flows are in the background, and with no second auction."""
    usual = read_source("profile", "rulebook" if published.mtu_minutes == 60 else "today")
    profile = settings_of(usual, {})
    profile.pop("second_auction", None)
    profile |= {"name": REAL_DAY_PROFILE, "zones": {ZONE: profile["zones"][ZONE]}}
    profile["auctions"][DAY_AHEAD] |= {
        "mtu_minutes": published.mtu_minutes,
        "min_price": from_order_price(published.min_price),
        "max_price": from_order_price(published.max_price),
    }
    return tomli_w.dumps(profile)
