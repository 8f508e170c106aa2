"""Our own workbooks go back through `emporion replay`, and the page's curves cross at the price."""

import json
import random
import sys
from contextlib import closing
from datetime import date

import pytest

from emporion_command.main import main
from emporion_exchange.publications.page.crossing import curves_at, quantities_at
from emporion_exchange.publications.sheets import Item, day_period
from tests.exchange.model_market import ModelMarket
from tests.exchange.publications.public import download, file_name, records
from tests.exchange.publications.settled import settled_mtus

DAYS = {"2026-03-29": 23, "2026-06-10": 24, "2026-10-25": 25}


def random_orders(market, dice):
    profile = market.exchange.state.profile
    span = 60 // profile.day_ahead.mtu_minutes
    mtus = range(1, DAYS[market.day] * span + 1)

    def curve(zone, side, mtu, most, **more):
        prices = sorted(
            (dice.randrange(-2000, 20000) / 100 for _ in range(6)), reverse=side == "buy"
        )
        segments = [
            [str(dice.randrange(1000, most * 1000) / 1000), *map(str, ends[: dice.choice((1, 2))])]
            for ends in zip(prices[::2], prices[1::2], strict=True)
        ]
        return market.order(f"BOOK-{zone}", side, 0, mtu=mtu, segments=segments, **more)

    for side in ("buy", "sell"):
        yield from (curve("GR", side, mtu, 200) for mtu in mtus)
        yield from (curve("BG", side, mtu, 90) for mtu in mtus[::2] if "BG" in profile.zones)
        yield from (curve("GR", side, mtu, 20, span=span) for mtu in mtus[::span] if span > 1)
    for side, price in (("sell", 5), ("sell", 900), ("buy", 700)):
        hours = dict.fromkeys(mtus[span : 6 * span], dice.randrange(10, 40))
        yield market.block_order("BOOK-GR", side, f"{side} {price}", hours, price)


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("profile", ["rulebook", "decoupled", "today"])
def test_the_published_day_gives_our_prices_again(profile, day, tmp_path, monkeypatch, capsys):
    with closing(ModelMarket.founded(tmp_path / "market", profile, day)) as market:
        market.go("D-1 10:45")
        for ends in (("GR", "BG"), ("BG", "GR")) * (profile != "decoupled"):
            market.feed("border-capacities", from_zone=ends[0], to_zone=ends[1], capacity=25)
        orders = list(random_orders(market, random.Random(profile + day)))
        market.ok("maker", "POST", "/orders/batch", {"add": orders})
        market.go("D-1 14:00")
        for kind in ("AggrCurves", "BLKORDRs", "PrelimResults"):
            name = file_name(market, f"DAM_{kind}")
            (tmp_path / name).write_bytes(download(market, name))
        auction = market.exchange.state.days[date.fromisoformat(day)].auctions["DAM"]
        check_balance(records(market, "DAM_Results"), auction.rules.mtus)
        check_crossings(market.run(market.exchange.publisher.library()), auction.rules.day)

    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setattr(sys, "argv", ["emporion", "replay", str(tmp_path), "--day", day, "--json"])
    with pytest.raises(SystemExit) as ended:
        main()
    out, warnings = capsys.readouterr()
    assert (ended.value.code, warnings) == (0, "")
    again, settled = json.loads(out)["prices"]["GR"], settled_mtus(auction)
    assert len(again) == len(auction.rules.mtus) < 2 * len(settled)
    for mtu in settled:
        assert again[str(mtu)] == pytest.approx(auction.result.prices["GR"][mtu] / 1000, abs=0.01)


def check_balance(results, mtus):
    net = dict.fromkeys(mtus, 0)
    for row in results:
        net[row["SORT"]] += round(row["TOTAL_TRADES"] * 1000) * (row["SIDE_DESCR"] == "Buy" or -1)
    assert set(net.values()) == {0}


def check_crossings(library, day):
    curves, blocks, prices = (
        library.edition(Item(day_period(day), "DAM", kind)).content[0]
        for kind in ("AggrCurves", "BLKORDRs", "Prices")
    )
    for row in (row for row in prices.records() if row["ZONE"] == "GR" and row["MCP"] is not None):
        for curve in curves_at(curves, blocks, row).values():
            near = [q for by in (-0.001, 0.001) for q in quantities_at(curve, row["MCP"] + by)]
            assert min(near) - 0.01 <= max(row["BOUGHT_MW"], row["SOLD_MW"]) <= max(near) + 0.01
