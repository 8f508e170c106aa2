"""What a robot may know of a delivery day, and what it may do about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Protocol

from emporion_exchange.continuous.depth import Level
from emporion_exchange.continuous.effects import OrderState
from emporion_exchange.practice.bounds import Bounds, ByMtu
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity


@dataclass(frozen=True, slots=True)
class BilateralTrade:
    """As the other side has registered it."""

    counterparty: str  # its name
    side: Side  # the company's own
    quantities: ByMtu
    counts: bool
    counterparty_id: str


@dataclass(frozen=True, slots=True)
class Forward:
    """A company's forward position, by day-ahead MTU. A sell is a delivery."""

    minutes: int
    exchange: ByMtu  # net sales
    trades: tuple[BilateralTrade, ...]
    owed: Mapping[Side, ByMtu]
    # The most, by entity: its capacity, its long-term rights, or None if nothing bounds it.
    nominable: Mapping[tuple[str, Side], ByMtu | None]


class Sight(Protocol):
    """Public data, and a company's own. A robot asks only about its own entities and orders."""

    @property
    def day(self) -> date: ...

    @property
    def now(self) -> datetime: ...

    def sold(self, entity: str, quarter: int) -> Quantity:
        """The net position that trades in all markets have made; purchases are negative."""

    def room(self, entity: str, side: Side, quarter: int) -> Quantity | None:
        """What the margin leaves beside the entity's live orders. None if it has no margin."""

    def offered(self, entity: str, side: Side, quarter: int) -> Quantity:
        """In the entity's live orders."""

    def available(self, entity: str, quarter: int) -> Quantity: ...

    def minimum(self, entity: str, quarter: int) -> Quantity:
        """The technical minimum, as the system operator gave it."""

    def bounds(self, entity: str) -> Bounds: ...

    def intraday_rights(self, entity: str) -> Mapping[Side, ByMtu]: ...

    def forward(self, participant: str) -> Forward: ...

    def auction_price(self, zone: str, quarter: int) -> Price | None:
        """Of the latest final auction that traded in that zone and quarter-hour."""

    def contracts(self) -> Sequence[Contract]:
        """The single periods that are open and not paused, the earliest first."""

    def depth(self, zone: str, contract: str, side: Side, most: int) -> list[Level]: ...

    def last_price(self, zone: str, contract: str) -> Price | None: ...

    def open_orders(self, participant: str) -> Sequence[OrderState]: ...


@dataclass(frozen=True, slots=True)
class Move:
    """One robot's turn in continuous trading, sent all or nothing: first it cancels, then adds."""

    participant: str
    cancel: tuple[str, ...] = ()
    add: tuple[tuple[str, Offer], ...] = ()  # each with its entity
