"""What sending a draft would add, change and remove, and the batch that does it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from emporion_client.state.drafts import RowKey
from emporion_client.state.mirror import AuctionKey
from emporion_shared.language import Text, text
from emporion_shared.messages import orders
from emporion_shared.messages.orders import Batch, Cancellation, Order
from emporion_shared.messages.terms import entry_of, terms_of
from emporion_shared.orders import Bid, Block, Curve, Terms
from emporion_shared.units import price_text, quantity_text

# A curve this far from the day before's is queried.
SLIP_QUANTITY_FACTOR = 3
SLIP_PRICE = 200_000


@dataclass(frozen=True, slots=True)
class Change:
    source: RowKey | str  # the draft's row or block
    before: tuple[Order, ...]
    after: Bid | None

    @property
    def bid(self) -> Bid:
        return self.after or Bid(self.before[0].entity, terms_of(self.before[0]))


def signature(orders: Iterable[Order]) -> str:
    return " ".join(f"{order.id}/{order.version}" for order in orders)


def most_of(bids: Iterable[Terms], measure: Callable[[Terms], int]) -> int:
    """The sum of a measure, in which an exclusive group counts as its largest member."""
    total, groups = 0, dict[str, int]()
    for terms in bids:
        if isinstance(terms, Block) and (group := terms.exclusive_group):
            groups[group] = max(groups.get(group, 0), measure(terms))
        else:
            total += measure(terms)
    return total + sum(groups.values())


def batch_of(changes: Sequence[Change], key: AuctionKey) -> tuple[Batch, dict[str, Change]]:
    """Also gives the change behind each `item` that a refusal may name."""
    add: list[orders.OrderEntry] = []
    change: list[orders.Change] = []
    cancel: list[Cancellation] = []
    items: dict[str, Change] = {}
    for each in changes:
        surplus = each.before
        if each.after and each.before:
            kept, surplus = each.before[0], each.before[1:]
            entry = entry_of(each.after, key.market, key.day)
            items[f"change.{len(change)}"] = each
            change.append(orders.Change(id=kept.id, version=kept.version, order=entry))
        elif each.after:
            items[f"add.{len(add)}"] = each
            add.append(entry_of(each.after, key.market, key.day))
        for order in surplus:
            items[f"cancel.{len(cancel)}"] = each
            cancel.append(Cancellation(id=order.id, version=order.version))
    return Batch(add=add, change=change, cancel=cancel), items


def bids_after(book: Iterable[Order], changes: Sequence[Change]) -> list[Bid]:
    replaced = {order.id for change in changes for order in change.before}
    kept = [Bid(order.entity, terms_of(order)) for order in book if order.id not in replaced]
    return kept + [change.after for change in changes if change.after]


def slips(changes: Sequence[Change], day_before: Iterable[Order]) -> dict[RowKey | str, Text]:
    earlier = {
        RowKey(order.entity, order.side, terms.span, terms.mtu): terms
        for order in day_before
        if isinstance(terms := terms_of(order), Curve)
    }
    found: dict[RowKey | str, Text] = {}
    for change in changes:
        old = earlier.get(change.source) if isinstance(change.source, RowKey) else None
        new = change.after.terms if change.after else None
        if old and isinstance(new, Curve) and (words := _slip(new, old)):
            found[change.source] = words
    return found


def _slip(new: Curve, old: Curve) -> Text | None:
    smaller, larger = sorted((new.quantity, old.quantity))
    if larger > SLIP_QUANTITY_FACTOR * smaller:
        return text("The day before it was {quantity} MW", quantity=quantity_text(old.quantity))
    if abs(_mean_price(new) - _mean_price(old)) > SLIP_PRICE:
        mean = price_text(_mean_price(old) // 10 * 10)
        return text("The day before its mean price was {price} €/MWh", price=mean)
    return None


def _mean_price(curve: Curve) -> int:
    return sum(s.quantity * (s.first + s.last) for s in curve.segments) // (2 * curve.quantity)
