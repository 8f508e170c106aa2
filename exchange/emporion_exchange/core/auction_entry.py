"""The part of a submission that concerns auctions."""

from dataclasses import replace

from emporion_exchange.core import facts
from emporion_exchange.core.admission import admit, open_auction
from emporion_exchange.core.facts import Fact, Note, OrderPlaced, Placement
from emporion_exchange.core.records import Auction, Order
from emporion_exchange.core.revalidation import turn_of
from emporion_exchange.core.submissions import Context, cannot_move, part_of_batch
from emporion_exchange.core.validation import Rehearsal
from emporion_exchange.core.valuations import valued
from emporion_shared.clauses import clause_in
from emporion_shared.continuous_orders import Offer
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.order_checks import block_set_faults
from emporion_shared.orders import Block, Curve, Segment, Side, Terms
from emporion_shared.refusals import Conflict, Forbidden, Refusal
from emporion_shared.registry import Entity
from emporion_shared.units import Quantity


class AuctionEntry:
    def __init__(self, context: Context) -> None:
        self._context, self._state = context, context.state
        self._outgoing: dict[str, tuple[OrderPlaced, str]] = {}
        self._incoming: list[tuple[OrderPlaced, str]] = []
        self._cancelled: list[Fact] = []

    def place(self, placement: Placement, terms: Terms, old: OrderPlaced | None, item: str) -> str:
        auction = self._state.days[placement.day].auctions[placement.market]
        entity = self._state.entities[placement.entity]
        placed = _placed(self._context, auction, entity, terms, old, placement.client_id)
        self._incoming.append((placed, item))
        return placed.id

    def change(self, order: Order, seen: int | None, placement: Placement, item: str) -> None:
        old, terms = self._take_out(order, seen, item), placement.terms
        if isinstance(terms, Offer) or (placement.market, placement.day) != (old.market, old.day):
            raise cannot_move()
        admit(self._state, self._context.participant, placement, self._context.now)
        self.place(placement, terms, old, item)

    def cancel(self, order: Order, seen: int | None, item: str) -> None:
        old = self._take_out(order, seen, item)
        self._cancelled.append(facts.OrderCancelled(old.day, old.id))

    def finish(self, rehearsal: Rehearsal) -> list[Fact]:
        """An order that does not fit is refused, unless it is pending: that one gets a warning."""
        self._check_families()
        judged: dict[str, Fact] = {}
        for placed, item in sorted(self._incoming, key=lambda each: turn_of(self._state, each[0])):
            with part_of_batch(item):
                judged[placed.id] = self._judged(placed, rehearsal)
        return [judged[placed.id] for placed, _ in self._incoming] + self._cancelled

    def _judged(self, placed: OrderPlaced, rehearsal: Rehearsal) -> OrderPlaced:
        day = self._state.days[placed.day]
        if not (refusal := rehearsal.try_adding(claim := day.claim_of(placed))):
            return placed
        if placed.status is Status.PENDING:
            return replace(placed, warning=Note.of(refusal))
        if day.profile.on_excess != "reduce" or not (cut := rehearsal.add_trimmed(placed, refusal)):
            raise refusal
        self._context.cut.append((claim, cut[1]))
        return replace(cut[0], warning=cut[1])

    def _take_out(self, order: Order, seen: int | None, item: str) -> OrderPlaced:
        placed = order.placed
        open_auction(self._state, placed.market, placed.day, self._context.now)
        if placed.priority:
            words = text("A priority order is entered on your behalf, and you cannot change it")
            raise Forbidden("priority_not_yours", words, clause_in(placed.market, "4.1.3.2"))
        self._context.take(order, placed.version, seen)
        self._outgoing[placed.id] = placed, item
        return placed

    def _check_families(self) -> None:
        touched = [*self._outgoing.values(), *self._incoming]
        items = {placed.id: item for placed, item in touched}
        for day, market in {(p.day, p.market) for p, _ in touched if isinstance(p.terms, Block)}:
            incoming = {
                placed.id: placed.terms
                for placed, _ in self._incoming
                if isinstance(placed.terms, Block) and (placed.day, placed.market) == (day, market)
            }
            blocks = self._standing(self._state.days[day].auctions[market], incoming) | incoming
            for order_id, refusal in block_set_faults(blocks):
                if order_id not in items and refusal.code == "unknown_parent":
                    raise _still_a_parent(blocks[order_id])
                refusal.item = items.get(order_id)
                raise refusal

    def _standing(self, auction: Auction, incoming: dict[str, Block]) -> dict[str, Block]:
        """If none leaves, only those that the new blocks name can matter, and not their parents."""
        participant = self._context.participant
        standing = auction.blocks[participant]
        if any(key in standing for key in self._outgoing):
            return {key: block for key, block in standing.items() if key not in self._outgoing}
        names = (name for block in incoming.values() for name in (block.name, block.parent) if name)
        keys = (auction.block_ids.get((participant, name), "") for name in names)
        return {key: replace(standing[key], parent=None) for key in keys if key in standing}


def _placed(
    context: Context,
    auction: Auction,
    entity: Entity,
    terms: Terms,
    old: OrderPlaced | None,
    client_id: str | None = None,
) -> OrderPlaced:
    day = auction.rules.day
    order_id = old.id if old else context.next_order_id(day)
    if isinstance(terms, Block) and not terms.name:
        kept = old.terms.name if old and isinstance(old.terms, Block) else None
        terms = replace(terms, name=kept or order_id)
    placed = OrderPlaced(
        day=day,
        id=order_id,
        version=old.version + 1 if old else 1,
        rank=context.next_rank(day),  # a changed order takes a new time too
        participant=entity.participant,
        client_id=old.client_id if old else client_id,
        market=auction.rules.market,
        entity=entity.id,
        zone=entity.zone,
        terms=terms,
        valuation=0,
        status=Status.VALID if auction.phase.reached(Phase.VALIDATING) else Status.PENDING,
        clearing_member=context.state.participants[entity.participant].clearing_member,
    )
    return valued(context.state, placed)


def priority_order(
    context: Context,
    auction: Auction,
    entity: Entity,
    category: str,
    side: Side,
    mtu: int,
    quantity: Quantity,
    old: OrderPlaced | None = None,
) -> OrderPlaced:
    """4.1.3.2(1), (2): one step at the price limit."""
    limit = auction.rules.min_price if side is Side.SELL else auction.rules.max_price
    curve = Curve(side, mtu, (Segment(quantity, limit, limit),), priority=category)
    return _placed(context, auction, entity, curve, old)


def _still_a_parent(child: Block) -> Refusal:
    words = text(
        "Block {parent} is the parent of {child}; cancel or relink that one with it",
        parent=quoted(child.parent), child=quoted(child.name),
    )  # fmt: skip
    return Conflict("still_a_parent", words, "4.1.3.1(1)(c)")
