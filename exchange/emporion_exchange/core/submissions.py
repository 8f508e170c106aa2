"""What a participant sends in one go, and the bookkeeping that both kinds of market share."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime

from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import Note, Placement, Target
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.records import AnyOrder
from emporion_exchange.core.state import State
from emporion_shared.language import text
from emporion_shared.refusals import Conflict, NotFound, Refusal


@dataclass(frozen=True, slots=True)
class Submission:
    client_id: str | None = None
    add: tuple[Placement, ...] = ()
    change: tuple[tuple[Target, Placement], ...] = ()
    cancel: tuple[Target, ...] = ()
    activate: tuple[str, ...] = ()
    deactivate: tuple[str, ...] = ()
    linked: bool = False


@dataclass(slots=True)
class Context:
    state: State
    participant: str
    now: datetime
    ranks: Counter[date] = field(default_factory=Counter)  # taken, by all who share the decision
    days: set[date] = field(default_factory=set)
    more_live_orders: int = 0
    freed: list[Claim] = field(default_factory=list)  # of the orders that are acted on
    cut: list[tuple[Claim, Note]] = field(default_factory=list)
    _new_orders: Counter[date] = field(default_factory=Counter)
    _taken: set[str] = field(default_factory=set)

    def next_rank(self, day: date) -> int:
        self.days.add(day)
        self.ranks[day] += 1
        return self.state.days[day].last_rank + self.ranks[day]

    def next_order_id(self, day: date) -> str:
        """Counted for each participant, so that it tells nothing of others in a sealed book."""
        self._new_orders[day] += 1
        number = len(self.state.days[day].holdings[self.participant].orders) + self._new_orders[day]
        return make_id(day, f"O{self.state.participant_numbers[self.participant]}-", number)

    def take(self, order: AnyOrder, version: int, seen: int | None) -> None:
        """The order may be acted on: once, while it is live, and as the trader last saw it."""
        placed = order.placed
        if placed.id in self._taken:
            raise Refusal("order_named_twice", text("The batch names this order twice"))
        if not order.live:
            raise Conflict("order_not_live", text("The order is no longer in the book"))
        if seen not in (None, version):
            raise stale()
        self._taken.add(placed.id)
        self.days.add(placed.day)
        if order.claim:
            self.freed.append(order.claim)


def own_order(order: AnyOrder | None, participant: str | None) -> AnyOrder:
    if order is None or order.placed.participant != participant:
        raise NotFound("unknown_order", text("You have no such order"))
    return order


def stale() -> Refusal:
    words = text("A colleague or a trade has changed this order since you saw it")
    return Conflict("stale_version", words)


def cannot_move() -> Refusal:
    words = text("An order cannot move to another market or day; enter a new one")
    return Refusal("order_cannot_move", words)


class part_of_batch:  # as a generator it would cost far more, on every order
    def __init__(self, item: str) -> None:
        self._item = item

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: object, _traceback: object) -> None:
        if isinstance(error, Refusal):
            error.item = self._item
