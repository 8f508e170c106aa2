"""What an order in continuous trading offers (5.5), and the checks on its form and price."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Final, Literal

from emporion_shared.contracts import Contract
from emporion_shared.language import text
from emporion_shared.locales import local_number
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal
from emporion_shared.units import Price, Quantity, price_text, quantity_text

MOST_QUANTITY: Quantity = 10**9  # 1,000,000 MW
MOST_SLICES = 10_000  # each is a trade, and one order must not hold up the market


class Execution(StrEnum):
    """5.5(2)."""

    NON = "NON"  # trades what it can, and the rest waits
    IOC = "IOC"  # trades what it can, and the rest is deleted
    FOK = "FOK"  # trades in full at once, or is deleted
    AON = "AON"  # trades in full against one order, or waits


@dataclass(slots=True, unsafe_hash=True)
class Offer:
    """Stored in the journal. Final, not frozen: freezing would slow matching by a tenth."""

    side: Final[Side]
    contract: Final[str]  # its code
    price: Final[Price]
    quantity: Final[Quantity]
    execution: Final[Execution] = Execution.NON
    peak: Final[Quantity | None] = None  # makes it an iceberg
    peak_delta: Final[Price] = 0  # how much worse each new slice's price is
    valid_until: Final[datetime | None] = None  # good till date; None is good for the session
    type: Final[Literal["continuous"]] = "continuous"


def offer_faults(offer: Offer, min_price: Price, max_price: Price) -> Iterator[Refusal]:
    try:
        contract = Contract.parse(offer.contract)
    except Refusal as fault:
        yield fault
    else:
        yield from _block_faults(contract, offer.execution)
    yield from _price_faults(offer.price, min_price, max_price)
    yield from quantity_faults(offer.quantity)
    yield from _iceberg_faults(offer)
    yield from _validity_faults(offer)


def quantity_faults(quantity: Quantity) -> Iterator[Refusal]:
    if not 0 < quantity <= MOST_QUANTITY:
        words = text(
            "The quantity {quantity} MW must be above 0 and at most {most} MW",
            quantity=quantity_text(quantity), most=quantity_text(MOST_QUANTITY),
        )  # fmt: skip
        yield Refusal("bad_quantity", words, "5.6.2(1)(h)", field="quantity")


def _price_faults(price: Price, min_price: Price, max_price: Price) -> Iterator[Refusal]:
    if not min_price <= price <= max_price:
        words = text(
            "The price {price} €/MWh is outside the limits of {lowest} to {highest} €/MWh",
            price=price_text(price), lowest=price_text(min_price), highest=price_text(max_price),
        )  # fmt: skip
        yield Refusal("price_outside_limits", words, "5.9.3(2)", field="price")


def _block_faults(contract: Contract, execution: Execution) -> Iterator[Refusal]:
    if contract.is_block and contract.minutes == 15:
        words = text("A block is made of hours or half-hours, not of quarter-hours")
        yield Refusal("block_of_quarters", words, "5.3(9)(c)", field="contract")
    if contract.is_block and execution != Execution.AON:
        words = text("A block is always all or none (AON), not {execution}", execution=execution)
        yield Refusal("block_not_aon", words, "5.5(1)(a)", field="execution")
    if execution == Execution.AON and not contract.is_block:
        words = text("Only a block can be all or none (AON)")
        yield Refusal("aon_not_block", words, "5.5(2)(d)", field="execution")


def _iceberg_faults(offer: Offer) -> Iterator[Refusal]:
    if offer.peak_delta < 0:
        words = text("The peak price delta cannot be negative; it makes each slice's price worse")
        yield Refusal("negative_peak_delta", words, "5.5(1)(c)", field="peak_delta")
    if offer.peak is None:
        if offer.peak_delta > 0:
            words = text("A peak price delta needs a peak")
            yield Refusal("delta_without_peak", words, "5.5(1)(c)", field="peak_delta")
    elif offer.execution != Execution.NON:
        words = text("An order that is {execution} cannot be an iceberg", execution=offer.execution)
        yield Refusal("iceberg_not_non", words, "5.5(1)(c)", field="peak")
    elif not 0 < offer.peak <= MOST_QUANTITY:
        words = text(
            "The peak {peak} MW must be above 0 and at most {most} MW",
            peak=quantity_text(offer.peak), most=quantity_text(MOST_QUANTITY),
        )  # fmt: skip
        yield Refusal("bad_peak", words, "5.5(1)(c)", field="peak")
    elif offer.quantity > offer.peak * MOST_SLICES:
        words = text(
            "A peak of {peak} MW cuts this order into more than {most} slices",
            peak=quantity_text(offer.peak), most=local_number(MOST_SLICES, 0),
        )  # fmt: skip
        yield Refusal("too_many_slices", words, "5.5(1)(c)", field="peak")


def _validity_faults(offer: Offer) -> Iterator[Refusal]:
    if offer.valid_until is not None and offer.execution in (Execution.FOK, Execution.IOC):
        words = text(
            "An order that is {execution} cannot be good till a date", execution=offer.execution
        )
        clause = "5.5(2)(b)" if offer.execution == Execution.FOK else "5.5(2)(c)"
        yield Refusal("validity_not_allowed", words, clause, field="execution")
