"""What commands did to the engine. The journal stores these for ever: only add, with defaults."""

from dataclasses import dataclass
from typing import NamedTuple

from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity


class Fill(NamedTuple):
    contract: str
    buy: str  # an order's id
    sell: str
    price: Price
    quantity: Quantity


@dataclass(frozen=True, slots=True)
class OrderState:
    """All that the engine knows of an open order."""

    id: str
    participant: str
    entity: str
    zone: str
    side: Side
    contract: str
    price: Price  # of the present slice
    remaining: Quantity  # hidden quantity included
    shown: Quantity
    rank: int  # stands for its timestamp: the lower, the older
    active: bool = True
    peak: Quantity | None = None
    peak_delta: Price = 0


class BorderQuantity(NamedTuple):
    source: str
    sink: str
    quarter: int
    quantity: Quantity


@dataclass(frozen=True, slots=True)
class Effects:
    """Every value is the new one, not a difference."""

    last_rank: int
    fills: tuple[Fill, ...] = ()  # as made
    orders: tuple[OrderState, ...] = ()  # touched, and still open
    closed: tuple[str, ...] = ()  # filled, killed or cancelled
    offered: tuple[BorderQuantity, ...] = ()
    flows: tuple[BorderQuantity, ...] = ()  # net, once a border; negative from sink to source
    paused: tuple[int, ...] | None = None  # all the paused quarters, or None if unchanged
