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
        self._changes = list(changes)
        gone = {order.id for change in self._changes for order in change.before}
        after = [change.after for change in self._changes if change.after]
        before, failing = list[Bid](), list[Bid]()
        for order in book:
            bid = Bid(order.entity, terms_of(order))
            if not (fails := order.status == Status.PENDING and order.note):
                before.append(bid)
            if order.id not in gone:
                (failing if fails else after).append(bid)
        self._more, self._more_with_failing = _offered(after), _offered([*after, *failing])
        for more in (self._more, self._more_with_failing):
            more.subtract(_offered(before))

    def left(self, entity: str, side: Side, mtus: Iterable[int]) -> Decimal | None:
        """With the orders that would fail, to show by how much."""
        return self._left(entity, side, mtus, self._more_with_failing)

    def excesses(self) -> Iterator[tuple[Change, Decimal]]:
        """As the exchange counts: an order that would fail takes no room from a new one."""
        for change in self._changes:
            if bid := change.after:
                left = self._left(bid.entity, bid.terms.side, bid.terms.quantities, self._more)
                if left is not None and left < 0:
                    yield change, -left

    def _left(
        self, entity: str, side: Side, mtus: Iterable[int], more: Counter[Place]
    ) -> Decimal | None:
        found = []
        for mtu in mtus:
            if (left := self._room.left(entity, side, quarters(mtu, self._minutes))) is not None:
                found.append(left - from_quantity(more[entity, side, mtu]))
        return min(found, default=None)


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
