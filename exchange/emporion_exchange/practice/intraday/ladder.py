"""What it costs an asset to move from its position, up by selling or down by buying."""

import math
from dataclasses import dataclass

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Pump, Thermal
from emporion_exchange.practice.commitment import SHORTEST_RUN
from emporion_exchange.practice.intraday.view import View, hour_of
from emporion_exchange.practice.offers import (
    LOST_LOAD,
    Offer,
    Tranche,
    above_minimum,
    plain_offers,
    step,
)
from emporion_exchange.practice.robots import pumping_offers
from emporion_shared.orders import Side


@dataclass(frozen=True, slots=True)
class Ladder:
    """From the lowest net sale that the asset can keep to, the cost of each further MW."""

    sold: float
    floor: float
    rungs: list[Tranche]

    def forced(self, side: Side) -> float:
        """The MW by which the position lies beyond what the asset can do."""
        ceiling = self.floor + sum(rung.megawatts for rung in self.rungs)
        return max(0.0, self.floor - self.sold if side is Side.SELL else self.sold - ceiling)

    def toward(self, side: Side) -> list[Tranche]:
        """The tranches that it would trade on that side, the keenest first."""
        ahead, bottom = [], self.floor
        for megawatts, first, last in self.rungs:
            below = max(0.0, min(megawatts, self.sold - bottom))
            here = first + (last - first) * below / megawatts if megawatts else first
            selling = side is Side.SELL
            ahead.append(
                Tranche(megawatts - below, here, last) if selling else Tranche(below, here, first)
            )
            bottom += megawatts
        forced = step(self.forced(side), -side.sign * LOST_LOAD)
        return [t for t in (forced, *ahead[:: side.sign]) if t.megawatts >= 0.1]


def ladder_of(asset: Asset, zone: str, quarters: range, view: View) -> Ladder:
    sold = view.sold(asset, quarters)
    if isinstance(asset, Thermal):
        return _thermal(asset, zone, quarters, sold, view)
    if isinstance(asset, Pump):
        offers = pumping_offers(asset, view.forecasts.day_ahead_prices[zone])[hour_of(quarters)]
    else:
        offers = plain_offers(asset, view.market, view.conditions(asset, quarters))
    return _of_offers(offers, sold)


def _of_offers(offers: list[Offer], sold: float) -> Ladder:
    floor = 0.0
    rungs: list[Tranche] = []
    for offer in offers:
        megawatts = math.fsum(tranche.megawatts for tranche in offer.tranches)
        if offer.priority:
            floor += offer.side.sign * megawatts
        elif offer.side is Side.SELL:
            rungs += offer.tranches
        else:
            floor -= megawatts
            rungs[:0] = [Tranche(t.megawatts, t.last, t.first) for t in reversed(offer.tranches)]
    return Ladder(sold, floor, rungs)


def _thermal(unit: Thermal, zone: str, quarters: range, sold: float, view: View) -> Ladder:
    """A running unit stays on. An idle one starts only for a block, or if no auction has traded."""
    cost = economics.variable_cost(unit, view.market.scenario.prices)
    minimum, headroom = view.unit_range(unit, quarters)
    if sold > 0:
        floor = min(sold, minimum)
        return Ladder(sold, floor, [step(minimum - floor, cost), *above_minimum(headroom, cost)])
    if view.auction_price(zone, quarters) is not None or not minimum + headroom:
        return Ladder(sold, 0, [])
    cost += unit.start_cost / (SHORTEST_RUN * (minimum + headroom))
    return Ladder(sold, 0, [step(minimum, cost), *above_minimum(headroom, cost)])
