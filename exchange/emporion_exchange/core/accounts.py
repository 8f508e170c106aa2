"""A day's ledger, and what outlasts its day: objections, invoices and debts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from emporion_exchange.core import ledger_facts as facts
from emporion_exchange.core.facts import Fact, Stamp
from emporion_exchange.core.ledger_facts import BANK, Account, Transfer
from emporion_shared.language import text
from emporion_shared.settlement import Kind, Stage


@dataclass(slots=True)
class DayLedger:
    stage: Stage = Stage.RUNNING
    transfers: list[Transfer] = field(default_factory=list)  # it only grows


def balances_of(transfers: Iterable[Transfer]) -> Counter[Account]:
    balances = Counter[Account]()
    for transfer in transfers:
        balances[transfer.account] += transfer.amount
        balances[transfer.contra] -= transfer.amount
    return balances


@dataclass(slots=True)
class Objection:
    made: facts.Objected
    time: datetime
    decided: facts.ObjectionDecided | None = None

    @property
    def participant(self) -> str:
        return self.made.disputed.account.holder[1]


@dataclass(slots=True)
class Invoice:
    issued: facts.Invoiced
    time: datetime
    default: facts.DefaultDeclared | None = None
    paid: tuple[facts.InvoicePaid, datetime] | None = None

    def shares(self) -> Counter[str]:
        shares = Counter[str]()
        for account, balance in self.issued.balances:
            shares[account.holder[1]] += balance
        return shares

    def payment(self) -> Iterator[Transfer]:
        memo = text("Invoice {id}", id=self.issued.id)
        for account, balance in self.issued.balances if self.paid else ():
            yield Transfer(Kind.PAYMENT, account.book or "", account, BANK, -balance, memo)


class Accounts:
    def __init__(self) -> None:
        self.billed: set[str] = set()
        self.objections: dict[str, Objection] = {}
        self.invoices: dict[str, Invoice] = {}
        self.unpaid: dict[str, Invoice] = {}
        self.owed = Counter[str]()  # by participant: its debits on unpaid invoices

    def payments_for(self, day: date) -> Iterator[Transfer]:
        for invoice in self.invoices.values():
            if invoice.issued.day == day:
                yield from invoice.payment()

    def holders_in(self, fact: Fact) -> set[str]:
        """The participants and clearing members whose money an applied fact is about."""
        accounts: Iterable[Account] = ()
        match fact:
            case facts.Posted():
                accounts = (transfer.account for transfer in fact.transfers)
            case facts.Objected() | facts.ObjectionDecided():
                accounts = [self.objections[fact.id].made.disputed.account]
            case facts.Invoiced() | facts.InvoicePaid() | facts.DefaultDeclared():
                accounts = (account for account, _ in self.invoices[fact.id].issued.balances)
        return {key for account in accounts if account.participant for key in account.holder}

    def apply(self, fact: facts.AccountFact, stamp: Stamp) -> None:
        match fact:
            case facts.FeesBilled():
                self.billed.update(fact.keys)
            case facts.Objected():
                self.objections[fact.id] = Objection(fact, stamp.market_time)
            case facts.ObjectionDecided():
                self.objections[fact.id].decided = fact
            case facts.Invoiced():
                invoice = Invoice(fact, stamp.market_time)
                self.invoices[fact.id] = self.unpaid[fact.id] = invoice
                self.owed += -invoice.shares()  # negating a Counter keeps only its debits
            case facts.InvoicePaid():
                invoice = self.unpaid.pop(fact.id)
                invoice.paid = fact, stamp.market_time
                self.owed -= -invoice.shares()
            case facts.DefaultDeclared():
                self.invoices[fact.id].default = fact
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")
