"""An order's terms, between their exact form and their form on the wire."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from emporion_shared import units
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.delivery import check_day
from emporion_shared.language import text
from emporion_shared.messages.orders import OrderContent, OrderEntry
from emporion_shared.orders import Bid, Block, Curve, Segment, Terms
from emporion_shared.refusals import Refusal

_BLOCK_FIELDS = ("name", "price", "quantities", "min_ratio", "parent", "exclusive_group")
_CURVE_FIELDS = ("mtu", "segments", "span", "priority")
_OFFER_FIELDS = ("contract", "quantity", "execution", "peak", "peak_delta", "valid_until")


def any_terms_of(order: OrderEntry | OrderContent) -> Terms | Offer:
    return offer_of(order) if order.market == CONTINUOUS else terms_of(order)


def offer_of(order: OrderEntry | OrderContent) -> Offer:
    if order.contract is None or order.price is None or order.quantity is None:
        words = text("A continuous order needs a contract, a price and a quantity")
        raise Refusal("incomplete_order", words, "5.6.2(1)")
    _refuse_any(order, [field for field in _CURVE_FIELDS + _BLOCK_FIELDS if field != "price"])
    contract = Contract.parse(order.contract)
    usual = Execution.AON if contract.is_block else Execution.NON
    return Offer(
        order.side,
        contract.code,
        units.to_order_price(order.price),
        units.to_quantity(order.quantity),
        Execution(order.execution or usual),
        None if order.peak is None else units.to_quantity(order.peak, "peak"),
        units.to_order_price(order.peak_delta or 0, "peak_delta"),
        order.valid_until and _in_utc(order.valid_until),
    )


def terms_of(order: OrderEntry | OrderContent) -> Terms:
    _refuse_any(order, _OFFER_FIELDS)
    if order.mtu is not None and order.segments is not None:
        _refuse_any(order, _BLOCK_FIELDS)
        segments = tuple(_segment(index, numbers) for index, numbers in enumerate(order.segments))
        span = 1 if order.span is None else order.span
        return Curve(order.side, order.mtu, segments, span, order.priority)
    if order.price is not None and order.quantities is not None:
        _refuse_any(order, _CURVE_FIELDS)
        return Block(
            order.side,
            order.name or order.client_id or "",
            units.to_order_price(order.price),
            {
                mtu: units.to_quantity(quantity, f"quantities.{mtu}")
                for mtu, quantity in sorted(order.quantities.items())
            },
            units.WHOLE_RATIO if order.min_ratio is None else units.to_ratio(order.min_ratio),
            order.parent,
            order.exclusive_group,
        )
    words = text("An order needs mtu and segments (a curve), or price and quantities (a block)")
    raise Refusal("incomplete_order", words, "4.1.3.3(1)")


def fields_of(terms: Terms | Offer) -> dict[str, Any]:
    if isinstance(terms, Offer):
        return {
            "side": terms.side,
            "contract": terms.contract,
            "price": units.from_order_price(terms.price),
            "quantity": units.from_quantity(terms.quantity),
            "execution": terms.execution,
            "peak": None if terms.peak is None else units.from_quantity(terms.peak),
            "peak_delta": units.from_order_price(terms.peak_delta) if terms.peak_delta else None,
            "valid_until": terms.valid_until,
        }
    if isinstance(terms, Curve):
        return {
            "side": terms.side,
            "mtu": terms.mtu,
            "segments": [_numbers(segment) for segment in terms.segments],
            "span": terms.span,
            "priority": terms.priority,
        }
    return {
        "side": terms.side,
        "name": terms.name or None,
        "price": units.from_order_price(terms.price),
        "quantities": {mtu: units.from_quantity(q) for mtu, q in terms.quantities.items()},
        "min_ratio": units.from_ratio(terms.min_ratio),
        "parent": terms.parent,
        "exclusive_group": terms.exclusive_group,
    }


def entry_of(bid: Bid, market: str, day: date) -> OrderEntry:
    return OrderEntry(market=market, day=day, entity=bid.entity, **fields_of(bid.terms))


def _in_utc(moment: datetime) -> datetime:
    check_day(moment.date())
    return moment.astimezone(UTC)


def _segment(index: int, numbers: Sequence[Decimal]) -> Segment:
    return Segment(
        units.to_quantity(numbers[0], f"segments.{index}.quantity"),
        units.to_order_price(numbers[1], f"segments.{index}.price"),
        units.to_order_price(numbers[-1], f"segments.{index}.price_to"),
    )


def _numbers(segment: Segment) -> list[Decimal]:
    prices = segment[1:] if segment.first != segment.last else segment[1:2]
    return [units.from_quantity(segment.quantity), *map(units.from_order_price, prices)]


def _refuse_any(order: OrderEntry | OrderContent, fields: Sequence[str]) -> None:
    for field in fields:
        if getattr(order, field) is not None:
            words = text("The field {field} does not belong to this type of order", field=field)
            raise Refusal("mixed_order", words, "4.1.3.3(1)(e)", field=field)
