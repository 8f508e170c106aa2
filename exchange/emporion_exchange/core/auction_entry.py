"""The part of a submission that concerns auctions."""

from dataclasses import replace

from emporion_exchange.core import facts
from emporion_exchange.core.admission import admit, open_auction
from emporion_exchange.core.facts import Fact, Note, OrderPlaced, Placement
from emporion_exchange.core.records import Order
from emporion_exchange.core.submissions import Context, cannot_move
from emporion_exchange.core.validation import Rehearsal
from emporion_shared.continuous_orders import Offer
from emporion_shared.language import quoted, text
from emporion_shared.messages.orders import Status
from emporion_shared.order_checks import block_set_faults
from emporion_shared.orders import Block, Terms
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.units import Money
from emporion_shared.valuation import valuation


class AuctionEntry:
    def __init__(self, context: Context) -> None:
        self._context, self._state = context, context.state
        self._outgoing: dict[str, tuple[OrderPlaced, str]] = {}
        self._incoming: list[tuple[OrderPlaced, str]] = []
        self._cancelled: list[Fact] = []

    def place(self, placement: Placement, terms: Terms, old: OrderPlaced | None, item: str) -> str:
        context, day = self._context, self._state.days[placement.day]
        auction = day.auctions[placement.market]
        rank = context.next_rank(day.date)  # a changed order takes a new time too
        order_id = old.id if old else context.next_order_id(day.date)
        if isinstance(terms, Block) and not terms.name:
            kept = old.terms.name if old and isinstance(old.terms, Block) else None
            terms = replace(terms, name=kept or order_id)
        placed = OrderPlaced(
            day=day.date,
            id=order_id,
            version=old.version + 1 if old else 1,
            rank=rank,
            participant=context.participant,
            client_id=old.client_id if old else placement.client_id,
            market=placement.market,
            entity=placement.entity,
            zone=self._state.entities[placement.entity].zone,
            terms=terms,
            valuation=valuation(terms, auction.rules.mtu_minutes, day.profile.reference_value),
            status=Status.PENDING if context.now < auction.gates.validation else Status.VALID,
        )
        self._incoming.append((placed, item))
        return order_id

    def change(self, order: Order, seen: int | None, placement: Placement, item: str) -> None:
        old, terms = self._take_out(order, seen, item), placement.terms
        if isinstance(terms, Offer) or (placement.market, placement.day) != (old.market, old.day):
            raise cannot_move()
        admit(self._state, self._context.participant, placement, self._context.now)
        self.place(placement, terms, old, item)

    def cancel(self, order: Order, seen: int | None, item: str) -> None:
        old = self._take_out(order, seen, item)
        self._cancelled.append(facts.OrderCancelled(old.day, old.id))

    def finish(self, rehearsal: Rehearsal, tolerated: Money) -> list[Fact]:
        """An order that does not fit is refused, unless it is pending: that one gets a warning."""
        self._check_families()
        made: list[Fact] = []
        for placed, item in self._incoming:
            refusal = rehearsal.try_adding(self._state.days[placed.day].claim_of(placed), tolerated)
            if refusal and placed.status is Status.VALID:
                refusal.item = item
                raise refusal
            made.append(replace(placed, warning=Note.of(refusal)) if refusal else placed)
        return made + self._cancelled

    def _take_out(self, order: Order, seen: int | None, item: str) -> OrderPlaced:
        placed = order.placed
        open_auction(self._state, placed.market, placed.day, self._context.now)
        self._context.take(order, placed.version, seen)
        self._outgoing[placed.id] = placed, item
        return placed

    def _check_families(self) -> None:
        touched = [*self._outgoing.values(), *self._incoming]
        items = {placed.id: item for placed, item in touched}
        for day, market in {(p.day, p.market) for p, _ in touched if isinstance(p.terms, Block)}:
            standing = self._state.days[day].auctions[market].blocks[self._context.participant]
            blocks = {key: block for key, block in standing.items() if key not in self._outgoing}
            for placed, _ in self._incoming:
                if isinstance(placed.terms, Block) and (placed.day, placed.market) == (day, market):
                    blocks[placed.id] = placed.terms
            for order_id, refusal in block_set_faults(blocks):
                if order_id not in items and refusal.code == "unknown_parent":
                    raise _still_a_parent(blocks[order_id])
                refusal.item = items.get(order_id)
                raise refusal


def _still_a_parent(child: Block) -> Refusal:
    words = text(
        "Block {parent} is the parent of {child}; cancel or relink that one with it",
        parent=quoted(child.parent), child=quoted(child.name),
    )  # fmt: skip
    return Conflict("still_a_parent", words, "4.1.3.1(1)(c)")
