"""A way to nominate a whole forward position."""

from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from emporion_shared.messages.positions import Allocation, Forward
from emporion_shared.orders import Side

KILOWATT = Decimal("0.001")


def propose(
    forward: Forward, borders: Container[str]
) -> Iterator[tuple[Allocation, list[Decimal]]]:
    """Long-term rights go first, since they are used anyway. Loads then take even shares, and
    units fill up in their order. What nothing can take is left."""
    for side, owed in ((Side.SELL, forward.to_deliver), (Side.BUY, forward.to_take)):
        entities = [each for each in forward.allocations if each.side is side]
        entities.sort(key=lambda each: (each.entity not in borders, each.most is not None))
        by_mtu = [_shares(entities, index, quantity) for index, quantity in enumerate(owed)]
        for place, entity in enumerate(entities):
            yield entity, [shares[place] for shares in by_mtu]


def _shares(entities: Sequence[Allocation], index: int, left: Decimal) -> list[Decimal]:
    shares, unbounded = [], sum(each.most is None for each in entities)
    for each in entities:
        if each.most is None:
            shares.append((left / unbounded).quantize(KILOWATT))
            unbounded -= 1
        else:
            shares.append(min(left, each.most[index]))
        left -= shares[-1]
    return shares
