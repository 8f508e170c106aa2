"""The part of a submission that concerns continuous trading: tried on the engine, then undone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from functools import partial

from emporion_exchange.continuous.effects import Effects
from emporion_exchange.continuous.engine import Engine
from emporion_exchange.core import facts, notices
from emporion_exchange.core.admission import admit, check_permitted
from emporion_exchange.core.continuous_market import claim_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import Fact, Note, OfferPlaced, Placement, Trade
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.records import ContinuousOrder
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Context, cannot_move, part_of_batch, stale
from emporion_exchange.core.validation import Rehearsal, cut_note
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.language import text
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Side
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.units import worth

Command = Callable[[Engine], object]


class ContinuousEntry:
    def __init__(self, context: Context, linked: bool) -> None:
        self._context, self._state, self._linked = context, context.state, linked
        self._claims: list[tuple[Claim, str]] = []
        self._commands: defaultdict[date, list[tuple[Command, str]]] = defaultdict(list)
        self._placed: dict[str, OfferPlaced] = {}
        self._amended: list[Fact] = []
        self._cancelled: defaultdict[date, list[str]] = defaultdict(list)
        self._activated: defaultdict[date, list[str]] = defaultdict(list)

    @property
    def adds_orders(self) -> bool:
        return bool(self._placed)

    def add(self, placement: Placement, offer: Offer, item: str) -> str:
        rank, entity = (
            self._context.next_rank(placement.day),
            self._state.entities[placement.entity],
        )
        placed = OfferPlaced(
            placement.day, self._context.next_order_id(placement.day), rank, entity.participant,
            placement.client_id, entity.id, entity.zone, offer, self._linked,
            self._state.participants[entity.participant].clearing_member,
        )  # fmt: skip
        self._placed[placed.id] = placed
        self._claims.append((claim_of(placed, offer.price, offer.quantity), item))
        if not self._linked:
            self._commands[placed.day].append((partial(self._submit, placed.id), item))
        return placed.id

    def amend(self, order: ContinuousOrder, seen: int | None, new: Placement, item: str) -> None:
        """5.10.4(15), (16): only the price and the remaining quantity can change."""
        placed, offer = order.placed, new.terms
        if not isinstance(offer, Offer) or new.day != placed.day:
            raise cannot_move()
        same = replace(placed.offer, price=offer.price, quantity=offer.quantity)
        self._take(order, seen, partial(_modify, order, offer), item)
        if (new.entity, offer) != (placed.entity, same):
            words = text("Only the price and the quantity of a continuous order can be amended")
            raise Refusal("not_amendable", words, "5.10.4(15)")
        admit(self._state, placed.participant, new, self._context.now)
        self._amended.append(facts.OfferAmended(placed.day, placed.id, offer.price, offer.quantity))
        if order.claim:
            self._claims.append((claim_of(placed, offer.price, offer.quantity), item))

    def cancel(self, order: ContinuousOrder, seen: int | None, item: str) -> None:
        self._take(order, seen, lambda engine: engine.cancel(order.placed.id), item)
        self._cancelled[order.placed.day].append(order.placed.id)

    def deactivate(self, order: ContinuousOrder, item: str) -> None:
        self._take(order, None, lambda engine: engine.deactivate(order.placed.id), item)
        if order.status is Status.INACTIVE:
            raise Conflict("already_inactive", text("The order is inactive already"), "5.10.4(11)")

    def activate(self, order: ContinuousOrder, item: str) -> None:
        self._take(order, None, lambda engine: engine.activate(order.placed.id), item)
        if order.status is Status.ACTIVE:
            raise Conflict("already_active", text("The order is active already"), "5.10.4(11)")
        waking = replace(order.placed.offer, price=order.price, quantity=order.remaining)
        placed = order.placed
        waking_order = Placement(None, CONTINUOUS, placed.day, placed.entity, waking)
        check_permitted(self._state, placed.participant, waking_order)
        self._claims.append((claim_of(order.placed, order.price, order.remaining), item))
        self._activated[placed.day].append(placed.id)

    def finish(self, rehearsal: Rehearsal) -> list[Fact]:
        for claim, item in self._claims:
            refusal = rehearsal.try_adding(claim)
            if refusal and not self._cut_to_fit(claim, refusal, rehearsal):
                refusal.item = item
                raise refusal
        placed = list(self._placed.values())
        if self._linked and placed:
            if len({each.day for each in placed}) > 1:
                words = text("Linked orders must all be for one delivery day")
                raise Refusal("linked_across_days", words, "5.5(1)(b)")
            self._commands[placed[0].day].append((self._submit_linked, ""))
        return [*placed, *self._amended, *(self._run(day, placed) for day in self._commands)]

    def _take(self, order: ContinuousOrder, seen: int | None, command: Command, item: str) -> None:
        self._context.take(order, order.version, seen)
        self._commands[order.placed.day].append((command, item))

    def _cut_to_fit(self, claim: Claim, refusal: Refusal, rehearsal: Rehearsal) -> bool:
        """Only a new order that may trade in part, and only if the profile says so."""
        placed = self._placed.get(claim.order_id)
        if placed is None or self._state.days[claim.day].profile.on_excess != "reduce":
            return False
        offer = placed.offer
        if offer.execution not in (Execution.NON, Execution.IOC):
            return False
        if fits := rehearsal.add_most_of(partial(claim_of, placed, offer.price), offer.quantity):
            if offer.peak and offer.peak >= fits:
                offer = replace(offer, peak=None, peak_delta=0)
            note = cut_note(refusal, fits)
            self._placed[placed.id] = replace(placed, offer=replace(offer, quantity=fits), cut=note)
            self._context.cut.append((claim, note))
        return fits > 0

    def _submit(self, order_id: str, engine: Engine) -> None:
        engine.submit(*_entry(self._placed[order_id]))

    def _submit_linked(self, engine: Engine) -> None:
        try:
            engine.submit_linked([_entry(placed) for placed in self._placed.values()])
        except Refusal as refusal:
            refusal.item = refusal.item and refusal.item.replace("orders", "add")
            raise

    def _run(self, date: date, placed: Sequence[OfferPlaced]) -> Fact:
        day = self._state.days[date]
        engine = day.continuous.engine
        with engine.trial() as trial:
            for command, item in self._commands[date]:
                with part_of_batch(item) if item else nullcontext():
                    command(engine)
            effects = trial.effects()
        trades = trades_of(day, effects, placed)
        cancelled, activated = tuple(self._cancelled[date]), tuple(self._activated[date])
        return facts.BooksChanged(date, effects, trades, cancelled, activated=activated)


def trades_of(
    day: Day, effects: Effects, new: Sequence[OfferPlaced] = (), numbered: int = 0
) -> tuple[Trade, ...]:
    """`new` are orders that the day has not seen yet, and `numbered` counts such trades."""
    unseen = {placed.id: placed for placed in new}
    trades: list[Trade] = []
    for code, buy, sell, price, quantity in effects.fills:
        contract = Contract.parse(code)
        for order_id, side in ((buy, Side.BUY), (sell, Side.SELL)):
            placed = unseen.get(order_id) or day.continuous.orders[order_id].placed
            trades.append(
                Trade(
                    make_id(day.date, "T", day.trade_count + numbered + len(trades) + 1),
                    order_id, placed.participant, side, contract.first, contract.minutes,
                    price, quantity, side.sign * worth(price, quantity, contract.duration), code,
                    placed.clearing_member,
                )
            )  # fmt: skip
    return tuple(trades)


def deactivate_all(
    state: State, caller: Caller, whole_company: bool, disconnected: bool = False
) -> Decision[list[str]]:
    """The caller's own orders are those that they entered, or amended last."""
    participant = caller.as_trader()
    made: list[Fact] = []
    ids: list[str] = []
    for day in state.days.values():
        active = [
            order_id
            for order_id, order in day.continuous.open_orders[participant].items()
            if order.status is Status.ACTIVE and (whole_company or order.stamp.actor == caller.user)
        ]
        if active:
            made.append(day.continuous.deactivation(active))
            ids += active
    if ids and disconnected:
        words = text(
            "{user} lost the connection, so their continuous orders were deactivated: {count}",
            user=caller.user, count=len(ids),
        )  # fmt: skip
        note = Note("deactivated_on_disconnect", words)
        made += notices.to_all_of(state, [caller.audience], "warning", note)
    return Decision(made, ids)


def _modify(order: ContinuousOrder, offer: Offer, engine: Engine) -> None:
    """An earlier part of the same batch may have traded with the order."""
    now = engine.order(order.placed.id)
    if now is None or now.remaining != order.remaining:
        raise stale()
    engine.modify(now.id, offer.price, offer.quantity)


def _entry(placed: OfferPlaced) -> tuple[str, str, str, str, Offer]:
    return placed.id, placed.participant, placed.entity, placed.zone, placed.offer
