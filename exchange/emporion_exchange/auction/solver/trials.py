"""What accepting a rejected block would have done to the prices."""

from collections.abc import Iterable

import numpy as np

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result, Trial
from emporion_exchange.auction.solver import prices
from emporion_exchange.auction.solver.arrays import THOUSAND, Flags, Floats
from emporion_exchange.auction.solver.dispatch import optimum_within
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.publishing import by_zone, round_prices
from emporion_exchange.auction.solver.relaxation import Point, Relaxation

LOSS_SEEN = 0.001  # euros per MWh: less than this does not show in a published price


def try_rejected(book: Book, result: Result, block_ids: Iterable[str]) -> dict[str, Trial]:
    """Force each block in, whole, with its ancestors and without their rivals in a group."""
    block_ids = list(block_ids)
    if not block_ids:
        return {}
    market = Market(book, twins_in_order=False)
    published = [result.prices.get(zone, {}).get(mtu, 0) for zone, mtu in market.nodes]
    relaxation = Relaxation(market, market.mean_prices(np.array(published) / THOUSAND))
    accepted = np.array([result.blocks[entry.id].ratio > 0 for entry in market.blocks.entries])
    actual = _optimum(relaxation, accepted, np.zeros_like(accepted))
    trials = {}
    for block_id in block_ids:
        block = market.blocks.index[block_id]
        forced = np.zeros_like(accepted)
        forced[list(market.blocks.lineage(block))] = True
        point = _optimum(relaxation, forced | (accepted & ~_displaced(market, forced)), forced)
        trials[block_id] = (
            _trial(market, block, forced, point, actual) if point and actual else Trial()
        )
    return trials


def _displaced(market: Market, forced: Flags) -> Flags:
    """4.3.3(7), (6)(a): the forced blocks' rivals, and their descendants."""
    rivals = np.zeros_like(forced)
    for members in market.blocks.groups:
        rivals[members] = forced[members].any()
    return market.blocks.families.times(rivals & ~forced) > 0


def _optimum(relaxation: Relaxation, accepted: Flags, whole: Flags) -> Point | None:
    market = relaxation.market
    lower, upper = market.bounds_with(accepted, ~accepted)
    lower[market.block_columns][whole] = market.blocks.peak[whole]
    return optimum_within(relaxation, lower, upper)


def _trial(market: Market, block: int, forced: Flags, point: Point, actual: Point) -> Trial:
    blocks, entry = market.blocks, market.blocks.entries[block]
    tried = np.arange(blocks.count) == block
    node_prices = _prices(market, tried, forced, point)
    margins = blocks.family_margins(market.ratios(point.columns), blocks.surplus_at(node_prices))
    zone_prices = by_zone(market, round_prices(node_prices))[entry.zone]
    return Trial(
        prices={mtu: zone_prices[mtu] for mtu in sorted(entry.terms.quantities)},
        others_would_lose=bool((margins[~tried] < -LOSS_SEEN).any()),
        welfare_change=round(100 * market.hours * (point.gain - actual.gain)),
    )


def _prices(market: Market, tried: Flags, forced: Flags, point: Point) -> Floats:
    """Lawful prices if there are any; else those that at least spare the other blocks."""
    found = (
        prices.lawful_prices(market, point)
        or prices.lawful_prices(market, point, exempt=tried)
        or prices.lawful_prices(market, point, exempt=forced)
        or prices.supporting_prices(market, point, exempt=forced)
    )
    if found:
        return found.chosen(market, point)
    return np.clip(point.duals[: market.node_count], market.ladders.floor, market.ladders.cap)
