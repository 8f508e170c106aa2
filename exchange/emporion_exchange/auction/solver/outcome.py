"""What a selection of blocks comes to: its exact optimum, if there are lawful prices for it."""

from dataclasses import dataclass

from emporion_exchange.auction.solver import prices
from emporion_exchange.auction.solver.held_back import gain_when_held_back, hold_back
from emporion_exchange.auction.solver.prices import Pins
from emporion_exchange.auction.solver.relaxation import Point, Relaxation
from emporion_exchange.auction.solver.volumes import settled_volumes


@dataclass(frozen=True, slots=True)
class Outcome:
    """Quantities that have lawful prices."""

    point: Point
    gain: float
    pins: Pins | None = None


def judge(relaxation: Relaxation, optimum: Point) -> Outcome | None:
    """The optimum's active blocks must all have reached their minimum ratios."""
    market = relaxation.market
    if prices.duals_are_lawful(market, optimum) or prices.lawful_prices(market, optimum):
        return Outcome(optimum, optimum.gain)
    if prices.duals_within_limits(market, optimum) or prices.supporting_prices(market, optimum):
        return None
    accepted = market.accepted(optimum.columns)
    if held := hold_back(relaxation, optimum, *market.bounds_with(accepted, ~accepted)):
        point, pins = held
        # The welfare here depends on the prices, and so on the open volumes.
        for choice in settled_volumes(market, point):
            if lawful := prices.lawful_prices(market, choice, pins):
                return Outcome(choice, gain_when_held_back(market, choice, lawful), pins)
    return None
