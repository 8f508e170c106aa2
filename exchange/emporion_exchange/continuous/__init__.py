"""The continuous matching engine: pure and deterministic, with no clock and no I/O."""

from emporion_exchange.continuous.effects import BorderQuantity, Effects, Fill, OrderState

__all__ = ["BorderQuantity", "Effects", "Fill", "OrderState"]
