"""Traders on coupled borders: their standing shadow bids, and the use of the rights they win."""

from collections.abc import Iterator

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Rights
from emporion_exchange.practice.bounds import fitted
from emporion_exchange.practice.feeding.filing import Filing, Series
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import TRADING_MARGIN, plain_offers
from emporion_exchange.practice.order_writer import curve_bids, quantity
from emporion_exchange.practice.outlook import Outlook
from emporion_exchange.practice.sight import Sight
from emporion_shared.orders import Bid
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import SHADOW_BIDS


def standing_bids(outlook: Outlook) -> Iterator[Filing]:
    """Each bids for all that it can use, at 60 to 90% of the spread that it expects."""
    market = outlook.market
    at_home = outlook.expected_prices(market.home)
    for company, rights in market.dormant:
        border, share = market.coupled[rights.border], 0.75 + 0.15 * outlook.whim(rights, "shadow")
        spreads = [
            at_home[hour.hour] - economics.price_abroad(border, hour.conditions)
            for hour in outlook.hours
        ]
        columns: dict[str, Series] = {}
        for direction, sign in (("import", 1), ("export", -1)):
            columns[direction] = [quantity(rights.capacity)] * len(spreads)
            columns[f"{direction}_price"] = [
                round(100 * share * max(0, sign * spread - TRADING_MARGIN)) * 10
                for spread in spreads
            ]
        yield Filing(SHADOW_BIDS, Role.TRADER, {(rights.id,): columns}, participant=company.id)


def bids_on_rights(
    zone: str, outlook: Outlook, sight: Sight, people: frozenset[str]
) -> dict[str, list[Bid]]:
    """By robot, as it would bid if that border were never coupled."""
    market, bids = outlook.market, dict[str, list[Bid]]()
    apart = Market.of(market.scenario, (market.home,))
    for company, rights in market.dormant:
        if rights.border == zone and company.id not in people:
            bids.setdefault(company.id, []).extend(_bids(rights, apart, outlook, sight))
    return {company: own for company, own in bids.items() if own}


def _bids(rights: Rights, apart: Market, outlook: Outlook, sight: Sight) -> Iterator[Bid]:
    bounds = sight.bounds(rights.id)
    for period in outlook.mtus:
        offers = fitted(rights, plain_offers(rights, apart, period.conditions), bounds, period.mtus)
        yield from curve_bids(rights.id, period, offers, outlook.rules)
