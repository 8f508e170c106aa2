"""An auction's public results, and each order's outcome."""

from datetime import date
from typing import Annotated

from emporion_shared.messages.common import Answer, Number, Problem, Request, at_most
from emporion_shared.messages.orders import MOST_IN_A_BATCH, OrderEntry
from emporion_shared.orders import Side


class ZoneResult(Answer):
    """By MTU."""

    prices: dict[int, Number]
    bought: dict[int, Number]
    sold: dict[int, Number]
    net_positions: dict[int, Number]


class Flow(Answer):
    source: str
    sink: str
    quantities: dict[int, Number]
    capacities: dict[int, Number]


class AuctionResult(Answer):
    day: date
    market: str
    final: bool
    welfare: Number
    gap: Number
    zones: dict[str, ZoneResult]
    flows: list[Flow]


class PublishedPrices(Answer):
    """HEnEx's, of a real day, by MTU."""

    prices: dict[int, Number]


class CrossingCurves(Answer):
    """Corner points of [MW, price]. Accepted blocks and net flows count as price-taking."""

    zone: str
    mtu: int
    price: Number | None
    volume: Number
    sell: list[list[Number]]
    buy: list[list[Number]]


class Outcome(Answer):
    order_id: str
    type: str
    name: str | None
    entity: str
    zone: str
    side: Side
    offered: dict[int, Number]
    accepted: dict[int, Number]
    amount: Number  # in euros; a credit is positive
    reason: Problem
    trial_prices: dict[int, Number] = {}  # had a paradoxically rejected block been accepted


class WhatIfEntry(Request):
    """These orders take the place of all the caller's own."""

    orders: Annotated[list[OrderEntry], at_most(MOST_IN_A_BATCH)]


class WhatIf(Answer):
    result: AuctionResult
    outcomes: list[Outcome]
