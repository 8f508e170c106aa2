"""The rules of continuous trading on one day, and the checks on an order's contract and time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Offer, offer_faults
from emporion_shared.contracts import Contract
from emporion_shared.delivery import moment_text, mtu_count, mtu_start
from emporion_shared.language import text
from emporion_shared.order_checks import gate_not_open
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.units import Price


@dataclass(frozen=True, slots=True)
class ContinuousRules:
    """Stored in the journal."""

    day: date
    contract_minutes: tuple[int, ...]
    min_price: Price
    max_price: Price
    opens: datetime
    lead_minutes: int

    def contracts(self) -> list[Contract]:
        """The single periods, by start and then the longest first."""
        periods = [
            Contract(minutes, number, number)
            for minutes in self.contract_minutes
            for number in range(1, mtu_count(self.day, minutes) + 1)
        ]
        return sorted(periods, key=lambda period: (period.quarters.start, -period.minutes))

    def starts(self, contract: Contract) -> datetime:
        return mtu_start(self.day, contract.minutes, contract.first)

    def closes(self, contract: Contract) -> datetime:
        """5.2.2.3(2)."""
        return self.starts(contract) - timedelta(minutes=self.lead_minutes)

    def faults(self, offer: Offer, now: datetime) -> Iterator[Refusal]:
        """The form, the price, the contract and the time."""
        yield from (faults := list(offer_faults(offer, self.min_price, self.max_price)))
        if any(fault.field == "contract" for fault in faults):
            return
        contract = Contract.parse(offer.contract)
        if contract.minutes not in self.contract_minutes:
            words = text("{minutes}-minute contracts are not traded", minutes=contract.minutes)
            yield Refusal("no_such_contract", words, "5.3(9)", field="contract")
        elif contract.last > mtu_count(self.day, contract.minutes):
            words = text("{day} has no contract {code}", day=self.day, code=contract.code)
            yield Refusal("no_such_contract", words, "5.3(4)", field="contract")
        elif now < self.opens:
            yield gate_not_open(CONTINUOUS, self.day, self.opens)
        elif now >= self.closes(contract):
            words = text(
                "The gate of {code} closed at {time}",
                code=contract.code, time=moment_text(self.closes(contract)),
            )  # fmt: skip
            yield Conflict("gate_closed", words, "5.2.2.3(2)", field="contract")
        if offer.valid_until is not None and offer.valid_until <= now:
            words = text("The order's validity has already ended")
            yield Refusal("validity_in_the_past", words, "5.5(3)(b)", field="valid_until")
