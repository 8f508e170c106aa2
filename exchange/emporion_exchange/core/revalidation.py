"""Orders are judged again: at the validation gate, and whenever a capacity or a limit changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from emporion_exchange.core import facts, notices
from emporion_exchange.core.console_facts import AuctionReopened, TradeCancelled
from emporion_exchange.core.day import Day
from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import Fact, Note, OrderPlaced
from emporion_exchange.core.records import Auction, Order
from emporion_exchange.core.state import State
from emporion_exchange.core.validation import Rehearsal
from emporion_exchange.core.valuations import valued, valued_nomination
from emporion_shared.language import Text, quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Block, Side
from emporion_shared.participation import imports_only_for_itself
from emporion_shared.refusals import Refusal
from emporion_shared.registry import EntityKind

MOST_ORDERS_TO_RETRY = 2000  # past this, a warning stays until the gate though room was made


def called_for_by(state: State, made: Iterable[Fact]) -> list[str]:
    """The participants whose orders may no longer fit, or fit again, after these applied facts."""
    concerned: set[str] = set()
    for fact in made:
        match fact:
            case facts.OrderPlaced() if fact.priority:
                concerned.add(fact.participant)
            case facts.OrderPlaced() if fact.version == 1:
                if fact.participant not in concerned and _backs_an_import(state, fact):
                    concerned.add(fact.participant)
            case facts.OrderPlaced() | facts.OrderCancelled():
                participant = state.days[fact.day].orders[fact.id].placed.participant
                if participant not in concerned and _others_depend_on_it(state, participant):
                    concerned.add(participant)
            case facts.OrdersValidated():
                placed = (state.days[fact.day].orders[key].placed for key in fact.ids)
                concerned.update(each.participant for each in placed if each.priority)
            case facts.SeriesSet() | facts.LimitSet() | facts.Nominated() if fact.participant:
                concerned.add(fact.participant)
            case facts.Registered():
                concerned.update(entity.participant for entity in fact.registry.entities)
                concerned.update(participant.id for participant in fact.registry.participants)
            case TradeCancelled():
                concerned.update(side.participant for side in fact.reversals)
            case facts.ReferenceValuesSet() | AuctionReopened():
                concerned.update(state.participants)
    return sorted(each for each in concerned if state.live_orders(each) or _nominated(state, each))


def _backs_an_import(state: State, placed: OrderPlaced) -> bool:
    """4.2.5(5)(c): only a self-supplying consumer's new order can make room for another."""
    return (
        bool(state.days[placed.day].holdings[placed.participant].warned)
        and state.entities[placed.entity].kind is EntityKind.LOAD_PORTFOLIO
        and imports_only_for_itself(state.participants[placed.participant])
        and state.live_orders(placed.participant) <= MOST_ORDERS_TO_RETRY
    )


def _nominated(state: State, participant: str) -> list[facts.Nominated]:
    """The nominations that still stand in for their orders."""
    return [
        nomination.fact
        for day in state.days.values()
        if day.forward_phase != "closed"
        for nomination in day.holdings[participant].nominations.values()
    ]


def _others_depend_on_it(state: State, participant: str) -> bool:
    warned = any(day.holdings[participant].warned for day in state.days.values())
    return imports_only_for_itself(state.participants[participant]) or (
        warned and state.live_orders(participant) <= MOST_ORDERS_TO_RETRY
    )


def turn_of(state: State, placed: OrderPlaced) -> tuple[bool, bool, int]:
    """In order of entry, but after the orders on which an order's margin depends."""
    entity = state.entities[placed.entity]
    imports = entity.kind is EntityKind.INTERCONNECTION and placed.terms.side is Side.SELL
    waits = imports and imports_only_for_itself(state.participants[placed.participant])
    return not placed.priority, waits, placed.rank


def validate_pending(state: State, day: Day, auction: Auction) -> list[Fact]:
    waiting: defaultdict[str, list[Order]] = defaultdict(list)
    for order in sorted(auction.book.values(), key=lambda order: turn_of(state, order.placed)):
        if order.status is Status.PENDING:
            waiting[order.placed.participant].append(order)
    made: list[Fact] = []
    for participant, orders in waiting.items():
        review = _Review(state, participant, orders)
        for case in review.cases:
            review.release(case)
        for case in review.cases:
            may_cut = case.placed.priority or day.profile.on_excess == "reduce"
            review.enforce(case, may_cut, ahead=case.placed.priority)
        valid = tuple(case.placed.id for case in review.cases if not case.removed)
        made.append(facts.OrdersValidated(day.date, valid))
        made += review.facts(text("at the validation gate"))
    return made


def revalidate(state: State, participant: str) -> list[Fact]:
    """Newest first, and priority orders last. After its gate's closure an order stands."""
    nominated = _nominated(state, participant)
    if revalued := [new for old in nominated if (new := valued_nomination(state, old)) != old]:
        return list(revalued)  # which calls for this again
    orders = [
        order
        for day in state.days.values()
        for order in day.holdings[participant].orders
        if isinstance(order, Order)
        and order.live
        and not day.auctions[order.placed.market].phase.reached(Phase.CLOSED)
    ]
    if _all_fit(state, participant, orders):
        return []
    orders.sort(key=lambda order: turn_of(state, order.placed))
    review = _Review(state, participant, orders)
    pending = [case for case in review.cases if case.order.status is Status.PENDING]
    for case in pending:
        review.release(case)
    for case in pending:
        if case.placed.priority:
            review.warn(case)
            if case.note and case.note.code == "over_financial_limit" and not case.order.note:
                review.make_room_for(case)
    review.cut_newest_first()
    for case in pending:
        if not case.placed.priority:
            review.warn(case)
    return review.facts(text("because a capacity or a limit changed"))


def _all_fit(state: State, participant: str, orders: list[Order]) -> bool:
    """The usual case, which needs no review order by order."""
    rehearsal, fitting = Rehearsal(state, participant), set[object]()
    resting = (
        o for d in state.days.values() for o in d.continuous.open_orders[participant].values()
    )
    return (
        all(valued(state, o.placed) is o.placed for o in orders if o.placed.priority)
        and all(o.claim and rehearsal.fits(o.claim, fitting) for o in orders)
        and all(rehearsal.fits(o.claim, fitting) for o in resting if o.claim)
    )


@dataclass(slots=True)
class _Case:
    order: Order
    placed: OrderPlaced  # as it will be
    held: Claim | None
    note: Note | None = None
    removed: bool = False


class _Review:
    def __init__(self, state: State, participant: str, orders: list[Order]) -> None:
        self._state, self._participant = state, participant
        self._rehearsal = Rehearsal(state, participant)
        self.cases = [_Case(order, valued(state, order.placed), order.claim) for order in orders]
        self._deactivated: dict[str, tuple[Claim, Note]] = {}
        self._children: defaultdict[object, list[_Case]] = defaultdict(list)
        self._groups: defaultdict[object, list[_Case]] = defaultdict(list)
        for case in self.cases:
            if case.held and case.held.value != case.placed.valuation:
                self.release(case)
                self._hold(case)
            if isinstance(block := case.placed.terms, Block):
                self._children[_within(case, block.parent)].append(case)
                self._groups[_within(case, block.exclusive_group)].append(case)

    def release(self, case: _Case) -> None:
        if case.held:
            self._rehearsal.remove(case.held)
        case.held = None

    def warn(self, case: _Case) -> None:
        refusal = self._try(case, ahead=case.placed.priority)
        case.note = Note.of(refusal) if refusal else None

    def make_room_for(self, case: _Case) -> None:
        """Ordinary orders give way to a pending priority order before it is warned."""
        self._hold(case)
        self.cut_newest_first(priority_too=False)
        self.release(case)
        self.warn(case)

    def enforce(self, case: _Case, may_cut: bool, ahead: bool = False) -> bool:
        """True if the order had to give way."""
        if case.removed or not (refusal := self._try(case, ahead)):
            return False
        if may_cut and (cut := self._rehearsal.add_trimmed(case.placed, refusal, ahead)):
            case.placed, case.note = cut
            case.held = self._claim(case.placed)
        else:
            self._remove(case, Note.of(refusal))
        return True

    def cut_newest_first(self, priority_too: bool = True) -> None:
        """Again and again, since a correction's margin is another order."""
        by_age: list[tuple[tuple[bool, datetime, int], _Case | Claim]] = [
            ((not case.placed.priority, case.order.stamp.market_time, case.placed.rank), case)
            for case in self.cases
            if case.order.status is Status.VALID and (priority_too or not case.placed.priority)
        ]
        for day in self._state.days.values():
            by_age += [
                ((True, order.stamp.market_time, order.placed.rank), order.claim)
                for order in day.continuous.open_orders[self._participant].values()
                if order.claim
            ]
        by_age.sort(key=lambda aged: aged[0], reverse=True)
        while self._cut_once([each for _, each in by_age]):
            pass

    def facts(self, occasion: Text) -> list[Fact]:
        made: list[Fact] = []
        hit: list[tuple[Claim, Note]] = list(self._deactivated.values())
        warned: list[tuple[Claim, Note]] = []
        for case in self.cases:
            placed, before = case.placed, case.order
            only_warned = case.note is not None and case.held is None and not case.removed
            if case.removed and case.note:
                made.append(facts.OrderRejected(placed.day, placed.id, case.note))
            elif placed != before.placed or _warning_changed(case):
                note = case.note or (before.note if before.status is Status.VALID else None)
                made.append(
                    facts.OrderAdjusted(placed.day, placed.id, placed.terms, placed.valuation, note)
                )
            if case.note and not (only_warned and before.note):
                (warned if only_warned else hit).append((self._claim(placed), case.note))
        state, participant = self._state, self._participant
        return [
            *made,
            *self._deactivations(),
            *notices.of_cuts(state, participant, hit, occasion),
            *notices.of_warnings(state, participant, warned),
        ]

    def _cut_once(self, newest_first: list[_Case | Claim]) -> int:
        fitting, cuts = set[object](), 0
        for each in newest_first:
            claim = each if isinstance(each, Claim) else each.held
            if claim and not self._rehearsal.fits(claim, fitting):
                cuts += self._cut(each)
        return cuts

    def _cut(self, each: _Case | Claim) -> bool:
        if isinstance(each, Claim):
            if each.order_id in self._deactivated:
                return False
            self._rehearsal.remove(each)
            if refusal := self._rehearsal.try_adding(each):
                self._deactivated[each.order_id] = each, Note.of(refusal)
            return refusal is not None
        # A member of an exclusive group is judged alone, or the largest would take all with it.
        terms = each.placed.terms
        group = terms.exclusive_group if isinstance(terms, Block) else None
        members = self._groups[_within(each, group)] if group else [each]
        for member in members:
            self.release(member)
        gave_way = self.enforce(each, may_cut=True)
        for member in members:
            if member is not each and not member.removed:
                self._hold(member)
        return gave_way

    def _hold(self, case: _Case) -> None:
        case.held = self._claim(case.placed)
        self._rehearsal.add(case.held)

    def _try(self, case: _Case, ahead: bool) -> Refusal | None:
        claim = self._claim(case.placed)
        if not (refusal := self._rehearsal.try_adding(claim, ahead)):
            case.held = claim
        return refusal

    def _remove(self, case: _Case, cause: Note) -> None:
        falling = [(case, cause)]
        while falling:
            fallen, cause = falling.pop()
            fallen.removed, fallen.note = True, cause
            self.release(fallen)
            if isinstance(block := fallen.placed.terms, Block):
                words = text("Its parent block {name} was rejected", name=quoted(block.name))
                note = Note("parent_rejected", words, "4.1.3.1(1)(c)")
                orphans = self._children.pop(_within(fallen, block.name), [])
                falling += [(orphan, note) for orphan in orphans if not orphan.removed]

    def _deactivations(self) -> Iterator[Fact]:
        for day in self._state.days.values():
            if ids := [key for key, (c, _) in self._deactivated.items() if c.day == day.date]:
                yield day.continuous.deactivation(ids)

    def _claim(self, placed: OrderPlaced) -> Claim:
        return self._state.days[placed.day].claim_of(placed)


def _within(case: _Case, name: str | None) -> object:
    return case.placed.day, case.placed.market, name


def _warning_changed(case: _Case) -> bool:
    return case.order.status is Status.PENDING and case.note != case.order.note
