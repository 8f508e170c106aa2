"""Why the engine refuses a command. Each check runs before anything has changed."""

from collections.abc import Mapping, Sequence

from emporion_exchange.continuous.book import Order
from emporion_exchange.continuous.market import Market, state_of
from emporion_shared.continuous_orders import MOST_QUANTITY, Execution, Offer, offer_faults
from emporion_shared.contracts import MOST_QUARTERS, Contract
from emporion_shared.language import quoted, text
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.units import Price, Quantity, quantity_text

Entry = tuple[str, str, str, str, Offer]  # id, participant, entity, zone, offer

MOST_LINKED = 100

_NON = Execution.NON  # looking a member up in its enum is slow


def is_plain(market: Market, order_id: str, offer: Offer) -> bool:
    """Most orders are, and so pass `check_entry`, which takes several times as long."""
    return (
        offer.execution is _NON
        and offer.peak is None
        and not offer.peak_delta
        and 0 < offer.quantity <= MOST_QUANTITY
        and market.min_price <= offer.price <= market.max_price
        and offer.contract in market.period_books
        and order_id not in market.used_ids
    )


def check_entry(market: Market, order_id: str, offer: Offer) -> None:
    if order_id in market.used_ids:
        raise _id_taken(order_id)
    for fault in offer_faults(offer, market.min_price, market.max_price):
        raise fault
    if market.paused and offer.execution in (Execution.IOC, Execution.FOK):
        _check_not_paused(market, offer)


def _id_taken(order_id: str) -> Refusal:
    words = text("The id {id} has been used before", id=quoted(order_id))
    return Conflict("id_taken", words, "5.10.4(5)", field="id")


def _check_not_paused(market: Market, offer: Offer) -> None:
    if market.is_paused(Contract.parse(offer.contract).quarters):
        words = text(
            "Trading in {contract} is paused, and an order that is {execution} cannot wait",
            contract=offer.contract, execution=offer.execution,
        )  # fmt: skip
        raise Conflict("trading_paused", words, "5.10.4(11)(d)", field="execution")


def check_linked(market: Market, entries: Sequence[Entry]) -> None:
    """5.5(1)(b). A fault's `item` names the leg."""
    if not 0 < len(entries) <= MOST_LINKED:
        words = text("Link 1 to {most} orders, not {count}", most=MOST_LINKED, count=len(entries))
        raise Refusal("bad_linked_count", words, "5.5(1)(b)", field="orders")
    ids: set[str] = set()
    for index, (order_id, *_, offer) in enumerate(entries):
        try:
            if offer.execution != Execution.FOK:
                words = text("Linked orders must all be fill or kill (FOK)")
                raise Refusal("linked_not_fok", words, "5.5(1)(b)", field="execution")
            if order_id in ids:
                raise _id_taken(order_id)
            check_entry(market, order_id, offer)
        except Refusal as fault:
            fault.item = f"orders.{index}"
            raise
        ids.add(order_id)


def open_order(market: Market, order_id: str) -> Order:
    if order := market.orders.get(order_id):
        return order
    words = text("There is no open order {id}", id=quoted(order_id))
    raise NotFound("no_open_order", words, "5.10.4(5)", field="id")


def check_amendment(
    market: Market, order: Order, price: Price | None, quantity: Quantity | None
) -> None:
    """The amended order must be one that could be entered."""
    if price is None and quantity is None:
        words = text("An amendment needs a new price, a new quantity or both")
        raise Refusal("nothing_to_modify", words, "5.10.4(15)", field="price")
    state = state_of(order)
    amended = Offer(
        state.side,
        state.contract,
        state.price if price is None else price,
        state.remaining if quantity is None else quantity,
        Execution.AON if order.book.size else Execution.NON,
        state.peak,
        state.peak_delta,
    )
    for fault in offer_faults(amended, market.min_price, market.max_price):
        raise fault


def check_active(order: Order) -> None:
    if not order.active:
        words = text("The order {id} is inactive already", id=quoted(order.id))
        raise Conflict("already_inactive", words, "5.10.4(11)", field="id")


def check_inactive(order: Order) -> None:
    if order.active:
        words = text("The order {id} is active already", id=quoted(order.id))
        raise Conflict("already_active", words, "5.10.4(11)", field="id")


def check_capacity(source: str, sink: str, quantities: Mapping[int, Quantity]) -> None:
    if source == sink:
        words = text("A border joins two zones, not {zone} with itself", zone=quoted(source))
        raise Refusal("not_a_border", words, "5.10.4(7)", field="to")
    for quarter, quantity in quantities.items():
        check_quarter(quarter)
        if not 0 <= quantity <= MOST_QUANTITY:
            words = text(
                "The capacity {quantity} MW must lie between 0 and {most} MW",
                quantity=quantity_text(quantity), most=quantity_text(MOST_QUANTITY),
            )  # fmt: skip
            raise Refusal("bad_capacity", words, "5.10.4(7)", field="quantity")


def check_quarter(quarter: int) -> None:
    if not 1 <= quarter <= MOST_QUARTERS:
        words = text("No delivery day has a quarter-hour {quarter}", quarter=quarter)
        raise Refusal("no_such_quarter", words, "5.3(6)", field="quarter")
