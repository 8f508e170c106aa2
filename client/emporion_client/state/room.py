"""What an entity's margin leaves, before an order is sent."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from emporion_client.state.changes import Change
from emporion_shared.delivery import quarters
from emporion_shared.messages.orders import Order, Status
from emporion_shared.messages.positions import Margin
from emporion_shared.messages.terms import terms_of
from emporion_shared.orders import Bid, Block, Side
from emporion_shared.units import from_quantity

Place = tuple[str, Side, int]  # an entity, a side and an MTU


class Room:
    def __init__(self, margins: Iterable[Margin]) -> None:
        self._left = {
            (each.entity, each.side): [m - u for m, u in zip(each.margin, each.used, strict=True)]
            for each in margins
        }

    def left(self, entity: str, side: Side, during: range) -> Decimal | None:
        """In the tightest of those quarter-hours. None if nothing bounds it."""
        left = self._left.get((entity, side), [])[during.start - 1 : during.stop - 1]
        return min(left, default=None)


UNBOUNDED = Room([])


class RoomAfter:
    """In one auction, if the changes were sent."""

    def __init__(
        self, room: Room, minutes: int, book: Iterable[Order], changes: Iterable[Change]
    ) -> None:
        self._room, self._minutes = room, minutes
        counted = [order for order in book if not (order.status == Status.PENDING and order.note)]
        self._changes = list(changes)
        gone = {order.id for change in self._changes for order in change.before}
        before = {order.id: Bid(order.entity, terms_of(order)) for order in counted}
        after = [bid for key, bid in before.items() if key not in gone]
        self._more = _offered([*after, *(change.after for change in self._changes if change.after)])
        self._more.subtract(_offered(before.values()))

    def left(self, entity: str, side: Side, mtus: Iterable[int]) -> Decimal | None:
        found = []
        for mtu in mtus:
            if (left := self._room.left(entity, side, quarters(mtu, self._minutes))) is not None:
                found.append(left - from_quantity(self._more[entity, side, mtu]))
        return min(found, default=None)

    def excesses(self) -> Iterator[tuple[Change, Decimal]]:
        for change in self._changes:
            if bid := change.after:
                left = self.left(bid.entity, bid.terms.side, bid.terms.quantities)
                if left is not None and left < 0:
                    yield change, -left


def _offered(bids: Iterable[Bid]) -> Counter[Place]:
    """An exclusive group counts as its largest member."""
    offered = Counter[Place]()
    groups: defaultdict[str, Counter[Place]] = defaultdict(Counter)
    for bid in bids:
        terms = bid.terms
        own = Counter({(bid.entity, terms.side, m): q for m, q in terms.quantities.items()})
        if isinstance(terms, Block) and terms.exclusive_group:
            groups[terms.exclusive_group] |= own
        else:
            offered.update(own)
    for largest in groups.values():
        offered.update(largest)
    return offered
