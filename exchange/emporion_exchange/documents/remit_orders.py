"""An order's terms, in the words of REMIT's Table 1."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from emporion_exchange.core.day import Day
from emporion_exchange.documents.lifecycle import OrderStep
from emporion_exchange.documents.markup import group, leaf
from emporion_exchange.documents.remit_contracts import clock_times, timestamp
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Block, Curve
from emporion_shared.units import (
    WHOLE_RATIO,
    Price,
    Quantity,
    from_money,
    from_order_price,
    from_price,
    from_quantity,
    from_ratio,
    worth,
)

_CONDITIONS = {Execution.IOC: "FAK", Execution.FOK: "FOK", Execution.AON: "AON"}
_FOR_THE_SESSION = group("orderDuration", leaf("duration", "SES"))


@dataclass(frozen=True, slots=True)
class Worded:
    contract: Contract
    kind: str
    figures: list[str]  # elements, as are `volumes` and `duration`
    conditions: list[str] = field(default_factory=list)
    volumes: str = ""
    duration: str = _FOR_THE_SESSION
    remarks: list[str] = field(default_factory=list)


def worded(day: Day, step: OrderStep) -> Worded:
    if isinstance(step.terms, Offer):
        return _offer(step, step.terms)
    minutes = day.auctions[step.market].rules.mtu_minutes
    if isinstance(step.terms, Block):
        return _block(day, step.terms, minutes)
    return _curve(day, step.terms, minutes)


def priced(price: Price, quantity: Quantity, minutes: int, hidden: Quantity = 0) -> list[str]:
    """The notional amount has no sign, even at a negative price."""
    amount = from_money(abs(worth(price, quantity, minutes)))
    return [
        group("priceDetails", leaf("price", from_price(price)), leaf("priceCurrency", "EUR")),
        group(
            "notionalAmountDetails", leaf("notionalAmount", amount), leaf("notionalCurrency", "EUR")
        ),
        _power("quantity", quantity - hidden),
        _energy(quantity * minutes),
    ]


def _offer(step: OrderStep, offer: Offer) -> Worded:
    contract = Contract.parse(offer.contract)
    conditions = [_CONDITIONS[offer.execution]] if offer.execution in _CONDITIONS else []
    duration = _FOR_THE_SESSION
    if offer.valid_until:
        until = leaf("expirationDateTime", timestamp(offer.valid_until))
        duration = group("orderDuration", leaf("duration", "GTT"), until)
    return Worded(
        contract,
        "LIN" if step.family else "BLO" if contract.is_block else "LIM",
        priced(offer.price, offer.quantity, contract.duration, step.hidden),
        ["HVO"] if offer.peak else conditions,
        _power("undisclosedVolume", step.hidden) if offer.peak else "",
        duration,
        [f"PeakPriceDelta=={from_order_price(offer.peak_delta)}"] if offer.peak_delta else [],
    )


def _curve(day: Day, curve: Curve, minutes: int) -> Worded:
    length, first = minutes * curve.span, (curve.mtu - 1) // curve.span + 1
    contract = Contract(length, first, first)
    if curve.priority:
        return Worded(
            contract, "MAR", [_power("quantity", curve.quantity), _energy(curve.quantity * length)]
        )
    linear = any(segment.first != segment.last for segment in curve.segments)
    if len(curve.segments) == 1 and not linear:
        return Worded(contract, "LIM", priced(curve.segments[0].first, curve.quantity, length))
    times = clock_times(day.date, contract.quarters)
    points = _corners(curve) if linear else ((s.quantity, s.first) for s in curve.segments)
    figures = [_energy(curve.quantity * length), *(_interval(times, *point) for point in points)]
    return Worded(contract, "LIS" if linear else "STP", figures)


def _corners(curve: Curve) -> Iterator[tuple[Quantity, Price]]:
    """Each quantity is added evenly from the price before, so a jump in price adds 0."""
    reached = None
    for quantity, first, last in curve.segments:
        if first != reached:
            yield 0, first
        yield quantity, last
        reached = last


def _block(day: Day, block: Block, minutes: int) -> Worded:
    sizes = {mtu: quantity for mtu, quantity in sorted(block.quantities.items()) if quantity}
    sizes = sizes or block.quantities
    contract = Contract(minutes, min(sizes), max(sizes))
    figures = [_energy(sum(sizes.values()) * minutes)]
    for mtu, quantity in sizes.items():
        times = clock_times(day.date, Contract(minutes, mtu, mtu).quarters)
        figures.append(_interval(times, quantity, block.price))
    kind = "BLO" if len(set(sizes.values())) == 1 else "VBL"
    kind = "EXC" if block.exclusive_group else "LIN" if block.parent else kind
    if block.min_ratio == WHOLE_RATIO:
        return Worded(contract, kind, figures, ["AON"])
    least = -(-max(sizes.values()) * block.min_ratio // WHOLE_RATIO)
    return Worded(
        contract, kind, figures, ["MEV"], _power("minimumExecuteVolume", least),
        remarks=[f"MinimumAcceptanceRatio=={from_ratio(block.min_ratio):f}"],
    )  # fmt: skip


def _power(name: str, quantity: Quantity) -> str:
    return group(name, leaf("value", from_quantity(quantity)), leaf("unit", "MW"))


def _energy(kilowatt_minutes: int) -> str:
    value = leaf("value", f"{Decimal(kilowatt_minutes) / 60_000:f}")
    return group("totalNotionalContractQuantity", value, leaf("unit", "MWh"))


def _interval(times: tuple[str, str], quantity: Quantity, price: Price) -> str:
    return group(
        "priceIntervalQuantityDetails",
        leaf("intervalStartTime", times[0]),
        leaf("intervalEndTime", times[1]),
        leaf("quantity", from_quantity(quantity)),
        leaf("unit", "MW"),
        group(
            "priceTimeIntervalQuantity", leaf("value", from_price(price)), leaf("currency", "EUR")
        ),
    )
