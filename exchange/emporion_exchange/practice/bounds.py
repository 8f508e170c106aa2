"""What binds an entity's day-ahead orders, and how an offer is fitted to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from emporion_exchange.practice.assets import Asset, Baseload, Hydro, Rights, Thermal
from emporion_exchange.practice.offers import Offer, Tranche, beyond, limited
from emporion_shared.orders import Side
from emporion_shared.units import Quantity

ByMtu = Mapping[int, Quantity]


@dataclass(frozen=True, slots=True)
class Bounds:
    """By day-ahead MTU."""

    most: Mapping[Side, ByMtu] = field(default_factory=dict)  # available capacity or daily rights
    taken: ByMtu = field(default_factory=dict)  # of that, by nominations and priority orders

    def taken_in(self, mtus: Iterable[int]) -> Quantity:
        return max(self.taken.get(mtu, 0) for mtu in mtus)

    def room(self, side: Side, mtus: Iterable[int]) -> Quantity | None:
        """For ordinary orders, in the tightest of these MTUs. None if nothing bounds them."""
        if (most := self.most.get(side)) is None:
            return None
        return max(0, min(most[mtu] - self.taken.get(mtu, 0) for mtu in mtus))

    def is_even(self, mtus: range) -> bool:
        every = self.taken, *self.most.values()
        return all(len({by_mtu.get(mtu, 0) for mtu in mtus}) == 1 for by_mtu in every)


def must_offer(asset: Asset) -> bool:
    """4.4.2.1: a generating unit offers all its available capacity."""
    nuclear = isinstance(asset, Baseload) and asset.type == "nuclear"
    return nuclear or isinstance(asset, Thermal | Hydro)


def fitted(asset: Asset, offers: Iterable[Offer], bounds: Bounds, mtus: range) -> list[Offer]:
    """The ordinary offers, net of what is sold or bought with priority, and within the margin."""
    return [_fitted(asset, offer, bounds, mtus) for offer in offers if not offer.priority]


def _fitted(asset: Asset, offer: Offer, bounds: Bounds, mtus: range) -> Offer:
    room = bounds.room(offer.side, mtus)
    if room is not None and (must_offer(asset) or isinstance(asset, Rights)):
        whole = sum(tranche.megawatts for tranche in offer.tranches)
        scale = room / 1000 / whole if whole else 0
        scaled = [Tranche(size * scale, first, last) for size, first, last in offer.tranches]
        return Offer(offer.side, scaled, total=room)
    rest = beyond(offer.tranches, bounds.taken_in(mtus) / 1000)
    return Offer(offer.side, rest if room is None else limited(rest, room / 1000))
