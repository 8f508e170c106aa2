"""A continuous order as it is typed, read by the shared checks; and the warnings against slips."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from emporion_shared import units
from emporion_shared.clauses import CONTINUOUS, cited_in
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_count
from emporion_shared.language import Text, quoted, text
from emporion_shared.locales import local_number
from emporion_shared.messages.continuous import Continuous
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import read_typed

BASE_HOURS, PEAK_HOURS = (0, 24), (8, 20)  # CET

_CLOCK = re.compile(r"([01]?\d|2[0-3])[:.]?([0-5]\d)")


@dataclass(frozen=True, slots=True)
class Ticket:
    side: Side
    contract: str
    quantity: str
    price: str
    execution: Execution = Execution.NON
    peak: str | None = None  # None unless it is an iceberg
    peak_delta: str = ""
    valid_until: str = ""


def continuous_rules_of(trading: Continuous) -> ContinuousRules:
    return ContinuousRules(
        trading.day,
        tuple(trading.contract_minutes),
        units.to_order_price(trading.min_price),
        units.to_order_price(trading.max_price),
        trading.opens,
        trading.closes_minutes_before,
    )


def hours_block(day: date, start: int, end: int) -> Contract:
    """From one CET hour to another. Clocks change at night, so count from the day's end."""
    more = mtu_count(day, 60) - 24
    return Contract(60, start + 1 + (more if start else 0), end + more)


def read_ticket(ticket: Ticket, rules: ContinuousRules, now: datetime, zone: ZoneInfo) -> Offer:
    """Raises the first fault, with its field."""
    try:
        offer = _offer(ticket, now, zone)
    except Refusal as fault:
        raise cited_in(CONTINUOUS, fault) from None
    for broken in rules.faults(offer, now):
        raise broken
    if offer.valid_until and offer.valid_until > rules.closes(Contract.parse(offer.contract)):
        words = text("That time next comes after the contract's gate")
        raise Refusal("validity_past_the_gate", words, "5.5(3)(b)", field="valid_until")
    return offer


def _offer(ticket: Ticket, now: datetime, zone: ZoneInfo) -> Offer:
    code = "".join(ticket.contract.upper().split()).replace("Η", "H")  # a Greek keyboard's eta
    contract = Contract.parse(code)
    iceberg = ticket.peak is not None and not contract.is_block
    quantity = _number(ticket.quantity, units.to_quantity, "quantity")
    return Offer(
        ticket.side,
        contract.code,
        _number(ticket.price, units.to_order_price, "price"),
        quantity,
        Execution.AON if contract.is_block else ticket.execution,
        _number(ticket.peak or "", units.to_quantity, "peak") if iceberg else None,
        _number(ticket.peak_delta or "0", units.to_order_price, "peak_delta") if iceberg else 0,
        _next_time(ticket.valid_until, now, zone) if ticket.valid_until else None,
    )


def slips(
    offer: Offer, reference: Decimal | None, most_through: Decimal, most_quantity: Decimal
) -> Iterator[Text]:
    """A price that is too good for the other side, or a quantity that is unusually large."""
    if reference is not None:
        through = offer.side.sign * (reference - units.from_price(offer.price))
        if through > most_through:
            yield text(
                "The price is {through} €/MWh worse for you than the market's {reference} €/MWh.",
                through=local_number(through, 2), reference=local_number(reference, 2),
            )  # fmt: skip
    if units.from_quantity(offer.quantity) > most_quantity:
        yield text("The quantity is over your warning level of {most} MW.", most=most_quantity)


def _number(typed: str, convert: Callable[[Decimal, str], int], field: str) -> int:
    if not typed.strip():
        raise Refusal("incomplete_order", text("Fill in the order"), "5.6.2(1)", field=field)
    return convert(read_typed(typed, field), field)


def _next_time(typed: str, now: datetime, zone: ZoneInfo) -> datetime:
    """The next time that the clock on the screen reads so."""
    if not (found := _CLOCK.fullmatch(typed.strip())):
        words = text("{time} is not a time; write it like 17:30", time=quoted(typed))
        raise Refusal("not_a_time", words, field="valid_until")
    today = now.astimezone(zone).date()
    readings = (
        datetime.combine(
            today + timedelta(days), time(int(found[1]), int(found[2]), fold=fold), zone
        )
        for days in (0, 1)
        for fold in (0, 1)
    )
    return min(moment for local in readings if (moment := local.astimezone(UTC)) > now)
