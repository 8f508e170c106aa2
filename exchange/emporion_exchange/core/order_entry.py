"""Entering, changing and cancelling auction orders (4.2.4), all or nothing."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime

from emporion_exchange.core import facts
from emporion_exchange.core.admission import admit, open_auction
from emporion_exchange.core.day import Order
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Fact, Note, OrderPlaced, Placement
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.names import earlier_answer, fingerprint, name_taken
from emporion_exchange.core.state import State
from emporion_exchange.core.validation import Rehearsal
from emporion_shared.language import quoted, text
from emporion_shared.messages.orders import Status
from emporion_shared.order_checks import block_set_faults
from emporion_shared.orders import Block
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.valuation import valuation

MOST_LIVE_ORDERS = 50_000


@dataclass(frozen=True, slots=True)
class Target:
    """An order, as of the version that the trader saw."""

    id: str
    version: int | None = None


@dataclass(frozen=True, slots=True)
class Submission:
    client_id: str | None = None
    add: tuple[Placement, ...] = ()
    change: tuple[tuple[Target, Placement], ...] = ()
    cancel: tuple[Target, ...] = ()


def submit(
    state: State, participant: str, submission: Submission, now: datetime
) -> Decision[tuple[str, ...]]:
    """The answer holds the ids of the added, the changed and the cancelled orders, in turn."""
    name = submission.client_id
    digest = fingerprint("batch", submission) if name else ""
    if (ids := earlier_answer(state, participant, name, digest)) is not None:
        return Decision([], ids)

    entry = _Entry(state, participant, now, name)
    cancelled = [entry.cancel(target, f"cancel.{n}") for n, target in enumerate(submission.cancel)]
    changed = [entry.change(*pair, f"change.{n}") for n, pair in enumerate(submission.change)]
    added = [entry.add(placement, f"add.{n}") for n, placement in enumerate(submission.add)]
    made = entry.finish()
    ids = (*added, *changed, *cancelled)
    if name and entry.days:
        made.append(facts.NameUsed(max(entry.days), participant, name, digest, ids))
    return Decision(made, ids)


def own_order(order: Order | None, participant: str | None) -> Order:
    if order is None or order.placed.participant != participant:
        raise NotFound("unknown_order", text("You have no such order"))
    return order


@contextmanager
def part_of_batch(item: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.item = item
        raise


class _Entry:
    """Gathers one submission's facts without touching the state."""

    def __init__(self, state: State, participant: str, now: datetime, name: str | None) -> None:
        self._state, self._participant, self._now = state, participant, now
        self._names = {name}
        self._ranks: Counter[date] = Counter()
        self._outgoing: dict[str, tuple[OrderPlaced, str]] = {}
        self._incoming: list[tuple[OrderPlaced, str]] = []
        self._other_facts: list[Fact] = []
        self.days: set[date] = set()

    def add(self, placement: Placement, item: str) -> str:
        with part_of_batch(item):
            name = placement.client_id
            digest = fingerprint("order", placement) if name else ""
            if name is not None and name in self._names:
                raise name_taken(name)
            self._names.add(name)
            if ids := earlier_answer(self._state, self._participant, name, digest):
                return ids[0]
            placed = self._place(placement, None, item)
            if name:
                used = facts.NameUsed(placed.day, self._participant, name, digest, (placed.id,))
                self._other_facts.append(used)
            return placed.id

    def change(self, target: Target, placement: Placement, item: str) -> str:
        with part_of_batch(item):
            old = self._take_out(target, item)
            if (placement.market, placement.day) != (old.market, old.day):
                words = text("An order cannot move to another market or day; enter a new one")
                raise Refusal("order_cannot_move", words, "4.2.4(1)")
            return self._place(placement, old, item).id

    def cancel(self, target: Target, item: str) -> str:
        with part_of_batch(item):
            order = own_order(self._state.order(target.id), self._participant)
            if order.status is not Status.CANCELLED:  # a repeat is no error
                old = self._take_out(target, item)
                self._other_facts.append(facts.OrderCancelled(old.day, old.id))
            return target.id

    def finish(self) -> list[Fact]:
        self._check_count()
        self._check_families()
        rehearsal = Rehearsal(self._state, self._participant)
        money_before = rehearsal.money
        for old, _ in self._outgoing.values():
            rehearsal.remove(old)
        made: list[Fact] = []
        for placed, item in self._incoming:
            refusal = rehearsal.try_adding(placed, tolerated=money_before)
            if refusal and placed.status is Status.VALID:
                refusal.item = item
                raise refusal
            made.append(replace(placed, warning=Note.of(refusal)) if refusal else placed)
        return made + self._other_facts

    def _take_out(self, target: Target, item: str) -> OrderPlaced:
        order = own_order(self._state.order(target.id), self._participant)
        placed = order.placed
        open_auction(self._state, placed.market, placed.day, self._now)
        if placed.id in self._outgoing:
            raise Refusal("order_named_twice", text("The batch names this order twice"))
        if not order.live:
            raise Conflict("order_not_live", text("The order is no longer in the book"), "4.2.4(1)")
        if target.version not in (None, placed.version):
            words = text(
                "{user} has changed this order since you saw it; look at it again first",
                user=order.stamp.actor,
            )
            raise Conflict("stale_version", words)
        self._outgoing[placed.id] = placed, item
        self.days.add(placed.day)
        return placed

    def _place(self, placement: Placement, old: OrderPlaced | None, item: str) -> OrderPlaced:
        admit(self._state, self._participant, placement, self._now)
        day = self._state.days[placement.day]
        auction = day.auctions[placement.market]
        self._ranks[day.date] += 1
        rank = day.last_rank + self._ranks[day.date]  # a changed order takes a new time too
        order_id = old.id if old else make_id(day.date, "O", rank)
        terms = placement.terms
        if isinstance(terms, Block) and not terms.name:
            kept = old.terms.name if old and isinstance(old.terms, Block) else None
            terms = replace(terms, name=kept or order_id)
        placed = OrderPlaced(
            day=day.date,
            id=order_id,
            version=old.version + 1 if old else 1,
            rank=rank,
            participant=self._participant,
            client_id=old.client_id if old else placement.client_id,
            market=placement.market,
            entity=placement.entity,
            zone=self._state.entities[placement.entity].zone,
            terms=terms,
            valuation=valuation(terms, auction.rules.mtu_minutes, day.profile.reference_value),
            status=Status.PENDING if self._now < auction.gates.validation else Status.VALID,
        )
        self._incoming.append((placed, item))
        self.days.add(day.date)
        return placed

    def _check_count(self) -> None:
        live = sum(day.holdings[self._participant].live_orders for day in self._state.days.values())
        if live + len(self._incoming) - len(self._outgoing) > MOST_LIVE_ORDERS:
            words = text("A participant may have {most} live orders", most=f"{MOST_LIVE_ORDERS:,}")
            raise Conflict("too_many_orders", words)

    def _check_families(self) -> None:
        touched = [*self._outgoing.values(), *self._incoming]
        items = {placed.id: item for placed, item in touched}
        for day, market in {(p.day, p.market) for p, _ in touched if isinstance(p.terms, Block)}:
            standing = self._state.days[day].auctions[market].blocks[self._participant]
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
