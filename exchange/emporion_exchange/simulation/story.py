"""The part of a summary that tells what was unusual about a day."""

from collections import Counter
from typing import Any

from emporion_exchange.auction.reasons import paradoxically_rejected
from emporion_exchange.core import audiences, facts
from emporion_exchange.core.auctions import book_of, orders_in
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import Auction
from emporion_exchange.simulation.playing import Played
from emporion_shared.delivery import CET
from emporion_shared.orders import Curve, Side
from emporion_shared.registry import Role

Json = dict[str, Any]


def day_story(played: Played) -> Json:
    day = played.day
    requests = Counter(str(each.status) for each in day.requests.values())
    to_staff = day.notices[audiences.of_role(Role.ON_BEHALF)]
    requests["refused"] = sum(notice.sent.level == "refusal" for notice in to_staff)
    nominations = (n.fact for each in day.holdings.values() for n in each.nominations.values())
    nominated = sum(sum(each.quantities.values()) for each in nominations)
    return {
        "events": [
            {"time": each.event.time.astimezone(CET).isoformat(), "type": each.event.kind}
            | {key: cell for key, cell in each.cells.items() if cell}
            for each in played.state.events
        ],
        "decoupled": list(day.conduct.decoupled),
        "shadow_auctions": list(day.conduct.shadow_auctions),
        "batch_trades": sum(
            len(fact.effects.fills)
            for fact, _ in day.order_history
            if isinstance(fact, facts.BooksChanged)
            and (fact.effects.offered or fact.effects.paused is not None)
        ),
        "nominated_energy": nominated * day.profile.day_ahead.mtu_minutes / 60_000,
        "on_behalf": {key: requests[key] for key in ("executed", "returned", "expired", "refused")},
        "charges": sum(map(len, day.charges.values())),
    }


def auction_story(day: Day, auction: Auction) -> Json:
    home, result = day.profile.home, auction.result
    prices = result.prices if result else {home: {}}
    at_home = {mtu: price for mtu, price in prices[home].items() if (home, mtu) in auction.traded}
    paradoxes = (
        paradoxically_rejected(book_of(day, auction, orders_in(auction)), result) if result else []
    )
    return {
        "blocks_paradoxically_rejected": len(paradoxes),
        "negative_price_mtus": sum(price < 0 for price in at_home.values()),
        "split_price_mtus": sum(
            any(zone.get(mtu, price) != price for zone in prices.values())
            for mtu, price in at_home.items()
        ),
        "curtailed_buy_energy": _curtailed(auction, home, Side.BUY, priority_only=False),
        "curtailed_sell_energy": _curtailed(auction, home, Side.SELL, priority_only=False),
        "curtailed_priority_sell_energy": _curtailed(auction, home, Side.SELL, priority_only=True),
    }


def _curtailed(auction: Auction, zone: str, side: Side, priority_only: bool) -> float:
    """The MWh that were bid at the price limit and not accepted."""
    rules, accepted = auction.rules, auction.result.curves if auction.result else {}
    limit, short = rules.max_price if side is Side.BUY else rules.min_price, 0
    for placed in (each for each in orders_in(auction) if each.zone == zone):
        terms = placed.terms
        if (
            isinstance(terms, Curve)
            and terms.side is side
            and (placed.priority or not priority_only)
        ):
            firm = sum(each.quantity for each in terms.segments if each.last == limit)
            short += max(0, firm - accepted.get(placed.id, 0)) * len(terms.quantities)
    return short * rules.mtu_minutes / 60_000
