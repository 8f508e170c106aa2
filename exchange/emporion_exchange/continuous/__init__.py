"""The continuous matching engine: pure and deterministic, with no clock and no I/O."""

from emporion_exchange.continuous.checks import MOST_LINKED, Entry
from emporion_exchange.continuous.depth import Level
from emporion_exchange.continuous.effects import BorderQuantity, Effects, Fill, OrderState
from emporion_exchange.continuous.engine import Engine, Trial

__all__ = [
    "MOST_LINKED",
    "BorderQuantity",
    "Effects",
    "Engine",
    "Entry",
    "Fill",
    "Level",
    "OrderState",
    "Trial",
]
