"""Short ways to write books and results, as their JSON."""

from collections import Counter

from emporion_exchange.auction.book_file import book_from_json
from emporion_exchange.auction.result_file import result_from_json
from emporion_exchange.auction.verifier.totals import welfare_of


def curve(key, side, *segments, **more):
    return {"id": key, "zone": "GR", "side": side, "mtu": 1, "segments": list(segments), **more}


def block(key, price, quantities, side="sell", **more):
    terms = {"price": price, "quantities": by_mtu(quantities)}
    return {"id": key, "zone": "GR", "side": side, **terms, **more}


def by_mtu(amounts):
    """One number for MTU 1, or a list from MTU 1 on."""
    amounts = amounts if isinstance(amounts, list) else [amounts]
    return {str(mtu): amount for mtu, amount in enumerate(amounts, 1) if amount is not None}


def link(source, sink, quantities, **more):
    return {"from": source, "to": sink, "quantities": by_mtu(quantities), **more}


def book(*orders, **more):
    """The orders are entered in the order given."""
    orders = [{"entered": number, **order} for number, order in enumerate(orders, 1)]
    return {
        "format": 1,
        "market": "DAM",
        "delivery_day": "2026-06-10",
        "mtu_minutes": 60,
        "min_price": -500,
        "max_price": 4000,
        "zones": ["GR"],
        "curves": [order for order in orders if "segments" in order],
        "blocks": [order for order in orders if "segments" not in order],
        **more,
    }


def result(for_book, prices, flows=(), **accepted):
    """Takes each curve's quantity and each block's ratio, 0 unless given, and fills in the rest."""
    prices = prices if isinstance(prices, dict) else {"GR": prices}
    positions = {zone: Counter() for zone in for_book["zones"]}
    for flow in flows:
        positions[flow["from"]].update(flow["quantities"])
        positions[flow["to"]].subtract(flow["quantities"])
    data = {
        "format": 1,
        "welfare": 0,
        "gap": 0,
        "prices": {zone: by_mtu(row) for zone, row in prices.items()},
        "net_positions": {zone: dict(row) for zone, row in positions.items()},
        "flows": list(flows),
        "curves": {order["id"]: accepted.get(order["id"], 0) for order in for_book["curves"]},
        "blocks": {
            order["id"]: {
                "ratio": (ratio := accepted.get(order["id"], 0)),
                "quantities": {t: round(q * ratio, 3) for t, q in order["quantities"].items()},
            }
            for order in for_book["blocks"]
        },
    }
    data["welfare"] = welfare_of(book_from_json(for_book), result_from_json(data)) / 100
    return data
