"""What a request asks for: read exactly, and matched to the orders that are live now."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from emporion_exchange.core.admission import own_entity, placements_of
from emporion_exchange.core.facts import Placement, Target
from emporion_exchange.core.records import AnyOrder, Order
from emporion_exchange.core.request_facts import Gate, Line, Selector, Wishes
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Submission, own_order, part_of_batch
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.delivery import check_day, parse_day
from emporion_shared.language import text
from emporion_shared.messages.requests import OnBehalfEntry, Selection
from emporion_shared.orders import Block, Curve
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.tables.inputs import BILATERAL_TRADES, NOMINATIONS
from emporion_shared.units import to_order_price, unless_none


def wishes_of(state: State, participant: str, entry: OnBehalfEntry) -> Wishes:
    changed = placements_of(state, participant, [each.order for each in entry.change], "change")
    tables = {NOMINATIONS.name: entry.nominations, BILATERAL_TRADES.name: entry.bilateral_trades}
    selectors = []
    for index, selection in enumerate(entry.remove):
        with part_of_batch(f"remove.{index}"):
            selectors.append(_selector(state, participant, selection))
    wishes = Wishes(
        placements_of(state, participant, entry.orders, "orders"),
        tuple(zip([Target(each.id, each.version) for each in entry.change], changed, strict=True)),
        tuple(Target(each.id, each.version) for each in entry.cancel),
        placements_of(state, participant, entry.replace, "replace"),
        tuple(selectors),
        {name: rows for name, rows in tables.items() if rows},
    )
    if wishes == Wishes():
        raise Refusal("empty_request", text("The request asks for nothing"), "2.3.2(4)")
    return wishes


def _selector(state: State, participant: str, asked: Selection) -> Selector:
    return Selector(
        asked.market, check_day(asked.day), own_entity(state, participant, asked.entity).id,
        asked.side, asked.mtu, asked.name, asked.contract and Contract.parse(asked.contract).code,
        unless_none(to_order_price, asked.price), asked.if_any,
    )  # fmt: skip


def placement_now(order: AnyOrder) -> Placement:
    placed = order.placed
    if isinstance(order, Order):
        return Placement(
            placed.client_id, order.placed.market, placed.day, placed.entity, order.placed.terms
        )
    offer = replace(order.placed.offer, price=order.price, quantity=order.remaining)
    return Placement(placed.client_id, CONTINUOUS, placed.day, placed.entity, offer)


def gates_of(lines: list[Line], wishes: Wishes) -> tuple[Gate, ...]:
    gates = [
        Gate(each.day, each.market, each.terms.contract if isinstance(each.terms, Offer) else None)
        for each in (line.placement for line in lines)
    ]
    gates += [
        Gate(parse_day(row.get("day", "")), name)
        for name, rows in wishes.tables.items()
        for row in rows
    ]
    return tuple(dict.fromkeys(gates))


def resolved(state: State, participant: str, wishes: Wishes) -> tuple[Submission, list[Line]]:
    """The lines are in the order of a submission's answer: added, changed and cancelled."""
    book = _Book(state, participant)
    add, change = list(wishes.add), list(wishes.change)
    cancel = {target.id: target for target in wishes.cancel}
    for index, selector in enumerate(wishes.remove):
        with part_of_batch(f"remove.{index}"):
            if not _sets_an_mtu(selector):
                cancel |= {key: Target(key) for key in book.selected(selector)}
    covered = book.curves_under(wishes, cancel.keys() | {target.id for target, _ in change})
    for index, placement in enumerate(wishes.replace):
        with part_of_batch(f"replace.{index}"):
            olds = book.replaced_by(placement, cancel)
        if olds:
            change.append((Target(olds[0].placed.id), _as_amendment(olds[0], placement)))
            cancel |= {old.placed.id: Target(old.placed.id) for old in olds[1:]}
        else:
            add.append(placement)
    changed = {target.id for target, _ in change}
    cancel |= {key: Target(key) for key in covered if key not in changed}

    def now(target: Target) -> Placement:
        return placement_now(own_order(state.order(target.id), participant))

    lines = [Line("add", placement) for placement in add]
    lines += [Line("change", placement, target.id, now(target)) for target, placement in change]
    lines += [Line("cancel", now(target), target.id) for target in cancel.values()]
    return Submission(None, tuple(add), tuple(change), tuple(cancel.values())), lines


def unmatched(state: State, participant: str, wishes: Wishes) -> Iterator[Refusal]:
    """Every cancellation and amendment that finds no order; `resolved` stops at the first."""
    book, going = _Book(state, participant), {target.id: target for target in wishes.cancel}
    for part in ("remove", "replace"):
        for index, wish in enumerate(getattr(wishes, part)):
            try:
                if isinstance(wish, Placement):
                    book.replaced_by(wish, going)
                elif not _sets_an_mtu(wish):
                    going |= {key: Target(key) for key in book.selected(wish)}
            except Refusal as refusal:
                refusal.item = f"{part}.{index}"
                yield refusal


def _sets_an_mtu(selector: Selector) -> bool:
    """As a bid sheet's quantity of 0 does."""
    rest = selector.name, selector.contract, selector.price
    return selector.if_any and None not in (selector.side, selector.mtu) and rest == (None,) * 3


def _as_amendment(old: AnyOrder, new: Placement) -> Placement:
    """Of a continuous order only the price and the quantity change."""
    if isinstance(old, Order) or not isinstance(new.terms, Offer):
        return new
    return replace(
        new, terms=replace(old.placed.offer, price=new.terms.price, quantity=new.terms.quantity)
    )


class _Book:
    def __init__(self, state: State, participant: str) -> None:
        self._live = [
            (placement_now(order), order)
            for day in state.days.values()
            for order in day.holdings[participant].orders
            if order.live and not (isinstance(order, Order) and order.placed.priority)
        ]
        self._slots: defaultdict[object, list[AnyOrder]] = defaultdict(list)
        self._by_entity: defaultdict[tuple[date, str, str], list[tuple[Placement, str]]] = (
            defaultdict(list)
        )
        for placement, order in self._live:
            self._slots[_slot(placement)].append(order)
            self._by_entity[placement.day, placement.market, placement.entity].append(
                (placement, order.placed.id)
            )

    def replaced_by(self, new: Placement, going: dict[str, Target]) -> list[AnyOrder]:
        """Each is replaced once: a second curve for the same MTU adds to the first."""
        olds = [old for old in self._slots.pop(_slot(new), []) if old.placed.id not in going]
        if isinstance(new.terms, Offer) and not olds:  # it may have traded, and would again
            words = text(
                "There is no live order in {contract} to amend", contract=new.terms.contract
            )
            raise Conflict("order_not_live", words, "2.3.2(3)")
        if isinstance(new.terms, Offer) and len(olds) > 1:
            words = text(
                "There are several such orders in {contract}; cancel one by its price, and add "
                "the new one",
                contract=new.terms.contract,
            )
            raise Conflict("ambiguous_order", words, "2.3.2(3)")
        return olds

    def curves_under(self, wishes: Wishes, settled: set[str]) -> list[str]:
        """Those in the MTUs that the request sets anew, be they hourly or shorter."""
        anew: defaultdict[object, set[int | None]] = defaultdict(set)
        for new in wishes.replace:
            if isinstance(new.terms, Curve):
                anew[new.day, new.market, new.entity, new.terms.side].update(new.terms.quantities)
        for zero in filter(_sets_an_mtu, wishes.remove):
            anew[zero.day, zero.market, zero.entity, zero.side].add(zero.mtu)
        found = []
        for old, order in self._live:
            mtus = anew.get((old.day, old.market, old.entity, old.terms.side), set())
            if not isinstance(old.terms, Curve) or order.placed.id in settled:
                continue
            if mtus >= old.terms.quantities.keys():
                found.append(order.placed.id)
            elif not mtus.isdisjoint(old.terms.quantities):
                words = text(
                    "The live curve {id} covers the hour from MTU {mtu}; give all of that hour",
                    id=order.placed.id, mtu=old.terms.mtu,
                )  # fmt: skip
                raise Conflict("ambiguous_order", words, "2.3.2(3)")
        return found

    def selected(self, selector: Selector) -> list[str]:
        candidates = self._by_entity[selector.day, selector.market, selector.entity]
        found = [key for placement, key in candidates if all(_matches(selector, placement))]
        if found or selector.if_any:
            return found
        words = text(
            "No live order in {market} {day} fits this cancellation",
            market=selector.market,
            day=selector.day,
        )
        raise Conflict("order_not_live", words, "2.3.2(3)")


def _slot(placement: Placement) -> object:
    terms, where = placement.terms, (placement.day, placement.market)
    if isinstance(terms, Block):
        return *where, terms.name or id(terms)
    within = terms.contract if isinstance(terms, Offer) else (terms.mtu, terms.span)
    return *where, placement.entity, terms.side, within


def _matches(selector: Selector, placement: Placement) -> Iterator[bool]:
    terms = placement.terms
    yield selector.side in (None, terms.side)
    yield selector.mtu is None or (isinstance(terms, Curve) and terms.mtu == selector.mtu)
    yield selector.name is None or (isinstance(terms, Block) and terms.name == selector.name)
    yield selector.contract is None or (
        isinstance(terms, Offer) and terms.contract == selector.contract
    )
    yield selector.price is None or (not isinstance(terms, Curve) and terms.price == selector.price)
