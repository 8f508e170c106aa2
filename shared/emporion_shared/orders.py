"""What an auction order offers (4.1.3.1). These classes are stored in the journal."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Literal, NamedTuple

from emporion_shared.units import WHOLE_RATIO, Price, Quantity, Ratio


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @cached_property
    def sign(self) -> int:
        """Sales count as positive, as exports do."""
        return 1 if self is Side.SELL else -1

    @cached_property
    def opposite(self) -> "Side":
        return Side.BUY if self is Side.SELL else Side.SELL


class Segment(NamedTuple):
    """A step if both prices are equal, else linear."""

    quantity: Quantity
    first: Price
    last: Price


@dataclass(frozen=True, slots=True)
class Curve:
    side: Side
    mtu: int
    segments: tuple[Segment, ...]
    span: int = 1  # 4 for an hourly curve among quarter-hours
    priority: str | None = None
    type: Literal["curve"] = "curve"

    @property
    def quantity(self) -> Quantity:
        return sum([segment.quantity for segment in self.segments])

    @property
    def quantities(self) -> dict[int, Quantity]:
        return dict.fromkeys(range(self.mtu, self.mtu + self.span), self.quantity)


@dataclass(frozen=True, slots=True)
class Block:
    side: Side
    name: str
    price: Price
    quantities: dict[int, Quantity]
    min_ratio: Ratio = WHOLE_RATIO
    parent: str | None = None  # a block's name
    exclusive_group: str | None = None
    type: Literal["block"] = "block"


Terms = Curve | Block


@dataclass(frozen=True, slots=True)
class Bid:
    """Terms offered for an entity."""

    entity: str
    terms: Terms
