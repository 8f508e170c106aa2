"""The day's story in figures."""

from collections import Counter

from emporion_exchange.core.accounts import balances_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction, quarters_of
from emporion_exchange.practice.scenario import parse_scenario
from emporion_exchange.simulation.playing import Played
from emporion_exchange.simulation.story import Json, auction_story, day_story
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import mtu_count
from emporion_shared.settlement import Kind


def summary_of(played: Played) -> Json:
    state, day = played.state, played.day
    assert state.practice
    deals, transfers = day.continuous.deals.values(), day.ledger.transfers
    energy = sum(deal.buy.quantity * len(quarters_of(deal.buy)) for deal in deals)
    sold, house = Counter[str](), Counter[str]()
    for each in transfers:
        sold[each.market] += each.sold if each.kind is Kind.ENERGY else 0
    for account, balance in balances_of(transfers).items():
        if not account.holder and balance:
            house[account.name] += balance
    return {
        "format": 1,
        "day": day.date.isoformat(),
        "hours": mtu_count(day.date, 60),
        "scenario": parse_scenario(state.practice.scenario).name,
        "profile": day.profile.name,
        "seed": state.practice.seed,
        "second_auction": day.auctions[DAY_AHEAD].second,
        "continuous_trades": len(deals),
        "continuous_energy": energy / 4000,
        "auctions": {
            market: _auction(day, auction)
            | auction_story(day, auction)
            | {"energy": sold[market] / 60_000}
            for market, auction in day.auctions.items()
        },
        "statements": len({each.account.participant for each in transfers} - {None}),
        "house": {name: cents / 100 for name, cents in house.items()},
    } | day_story(played)


def _auction(day: Day, auction: Auction) -> Json:
    """Prices are the home zone's, in the MTUs in which it traded."""
    home, result = day.profile.home, auction.result
    found = result.prices[home].items() if result else ()
    prices = [price / 1000 for mtu, price in found if (home, mtu) in auction.traded]
    blocks = result.blocks.values() if result else ()
    return {
        "cancelled": result is None,
        "orders": len(auction.book),
        "blocks": len(blocks),
        "blocks_accepted": sum(block.ratio > 0 for block in blocks),
        "lowest_price": min(prices, default=None),
        "mean_price": round(sum(prices) / len(prices), 2) if prices else None,
        "highest_price": max(prices, default=None),
    }
