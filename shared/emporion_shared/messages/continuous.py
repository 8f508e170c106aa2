"""Continuous trading: its rules for a day, and the anonymous market data of one zone."""

from datetime import date, datetime
from typing import Literal

from emporion_shared.messages.common import Answer, Number, Request


class Continuous(Answer):
    day: date
    opens: datetime
    closes_minutes_before: int
    contract_minutes: list[int]
    min_price: Number
    max_price: Number
    zones: list[str]
    paused_quarters: list[int]


class Book(Answer):
    """Levels are [price, MW], the best first. The figures are of trades with a side in the zone."""

    day: date
    contract: str
    bids: list[tuple[Number, Number]]
    asks: list[tuple[Number, Number]]
    last: Number | None = None
    high: Number | None = None
    low: Number | None = None
    average: Number | None = None
    volume: Number | None = None  # MW


class Print(Answer):
    """A trade on the tape."""

    day: date
    number: int
    time: datetime
    contract: str
    price: Number
    quantity: Number
    buy_zone: str
    sell_zone: str
    cancels: int | None = None  # the number of a trade that the exchange has cancelled


class Border(Answer):
    """One direction, by quarter-hour from the day's first. `flows` is net, and of all markets."""

    day: date
    source: str
    sink: str
    offered: list[Number]
    flows: list[Number]


class Deactivation(Request):
    whose: Literal["mine", "company"] = "mine"
