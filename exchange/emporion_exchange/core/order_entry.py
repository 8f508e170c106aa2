"""Entering, changing and cancelling orders of any market (4.2.4, 5.9.3), all or nothing."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import TypeVar

from emporion_exchange.core import facts, notices
from emporion_exchange.core.admission import admit
from emporion_exchange.core.auction_entry import AuctionEntry
from emporion_exchange.core.continuous_entry import ContinuousEntry
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Fact, Placement, Target
from emporion_exchange.core.names import earlier_answer, fingerprint, name_taken
from emporion_exchange.core.records import ContinuousOrder
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import (
    Context,
    Submission,
    own_order,
    part_of_batch,
)
from emporion_exchange.core.validation import Rehearsal
from emporion_shared.continuous_orders import Offer
from emporion_shared.language import text
from emporion_shared.locales import local_number
from emporion_shared.messages.orders import Status
from emporion_shared.refusals import Conflict, Refusal

T = TypeVar("T")

MOST_LIVE_ORDERS = 50_000


def submit(
    state: State, participant: str, submission: Submission, now: datetime
) -> Decision[tuple[str, ...]]:
    """The answer has the ids of the added, changed, cancelled, activated and deactivated orders."""
    name = submission.client_id
    digest = fingerprint("batch", submission) if name else ""
    if (ids := earlier_answer(state, participant, name, digest)) is not None:
        return Decision([], ids)

    context = Context(state, participant, now)
    entry = _Entry(context, submission)
    # What makes room goes first.
    cancelled = _each("cancel", entry.cancel, submission.cancel)
    deactivated = _each("deactivate", entry.deactivate, submission.deactivate)
    changed = _each("change", entry.change, submission.change)
    activated = _each("activate", entry.activate, submission.activate)
    added = _each("add", entry.add, submission.add)
    made = entry.finish()
    ids = (*added, *changed, *cancelled, *activated, *deactivated)
    if name and context.days:
        made.append(facts.NameUsed(max(context.days), participant, name, digest, ids))
    return Decision(made, ids)


def _each(part: str, act: Callable[[T, str], str], things: Iterable[T]) -> list[str]:
    ids = []
    for index, thing in enumerate(things):
        with part_of_batch(item := f"{part}.{index}"):
            ids.append(act(thing, item))
    return ids


class _Entry:
    """Gathers one submission's facts without touching the state."""

    def __init__(self, context: Context, submission: Submission) -> None:
        self._context, self._state, self._participant = context, context.state, context.participant
        self._auctions = AuctionEntry(context)
        self._continuous = ContinuousEntry(context, submission.linked)
        self._linked = submission.linked
        self._names = {submission.client_id}
        self._named: list[Fact] = []
        self._repeats = 0

    def add(self, placement: Placement, item: str) -> str:
        name, terms = placement.client_id, placement.terms
        digest = fingerprint("order", placement) if name else ""
        if name is not None and name in self._names:
            raise name_taken(name)
        self._names.add(name)
        if ids := earlier_answer(self._state, self._participant, name, digest):
            self._repeats += 1
            return ids[0]
        admit(self._state, self._participant, placement, self._context.now)
        if isinstance(terms, Offer):
            order_id = self._continuous.add(placement, terms, item)
        elif self._linked:
            raise Refusal(
                "linked_not_fok", text("Only continuous orders can be linked"), "5.5(1)(b)"
            )
        else:
            order_id = self._auctions.place(placement, terms, None, item)
        self._context.more_live_orders += 1
        if name:
            self._named.append(
                facts.NameUsed(placement.day, self._participant, name, digest, (order_id,))
            )
        return order_id

    def change(self, change: tuple[Target, Placement], item: str) -> str:
        target, placement = change
        order = own_order(self._state.order(target.id), self._participant)
        if isinstance(order, ContinuousOrder):
            self._continuous.amend(order, target.version, placement, item)
        else:
            self._auctions.change(order, target.version, placement, item)
        return target.id

    def cancel(self, target: Target, item: str) -> str:
        order = own_order(self._state.order(target.id), self._participant)
        if order.status is not Status.CANCELLED:  # a repeat is no error
            if isinstance(order, ContinuousOrder):
                self._continuous.cancel(order, target.version, item)
            else:
                self._auctions.cancel(order, target.version, item)
            self._context.more_live_orders -= 1
        return target.id

    def activate(self, order_id: str, item: str) -> str:
        self._continuous.activate(self._continuous_order(order_id), item)
        return order_id

    def deactivate(self, order_id: str, item: str) -> str:
        self._continuous.deactivate(self._continuous_order(order_id), item)
        return order_id

    def finish(self) -> list[Fact]:
        self._check_count()
        if self._linked and self._repeats and self._continuous.adds_orders:
            words = text("Some of these linked orders were sent before, and some were not")
            raise Conflict("client_id_reused", words, "5.5(1)(b)")
        rehearsal = Rehearsal(self._state, self._participant)
        rehearsal.tolerate_present_use()
        for claim in self._context.freed:
            rehearsal.remove(claim)
        made = self._auctions.finish(rehearsal) + self._continuous.finish(rehearsal)
        made += notices.of_cuts(self._state, self._participant, self._context.cut, text("on entry"))
        return made + self._named

    def _continuous_order(self, order_id: str) -> ContinuousOrder:
        order = own_order(self._state.order(order_id), self._participant)
        if not isinstance(order, ContinuousOrder):
            words = text("Only a continuous order can be activated or deactivated")
            raise Refusal("not_continuous", words, "5.10.4(11)")
        return order

    def _check_count(self) -> None:
        live = self._state.live_orders(self._participant)
        if live + self._context.more_live_orders > MOST_LIVE_ORDERS:
            words = text(
                "A participant may have {most} live orders", most=local_number(MOST_LIVE_ORDERS, 0)
            )
            raise Conflict("too_many_orders", words)
