"""The facts of settlement. They are stored, as those of `facts.py` are."""

from dataclasses import dataclass
from datetime import date, datetime

from emporion_exchange.core.facts import DayFact, Fact
from emporion_shared.language import Text
from emporion_shared.settlement import Kind, Stage, book_of
from emporion_shared.units import Money

MEMBERS = "members"


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    book: str | None = None  # the reserve and the bank serve both markets
    holder: tuple[str, ...] = ()  # a zone; or a clearing member and a participant

    @classmethod
    def of(cls, market: str, member: str, participant: str) -> "Account":
        return cls(MEMBERS, book_of(market), (member, participant))

    @property
    def participant(self) -> str | None:
        return self.holder[1] if self.name == MEMBERS else None

    def __str__(self) -> str:
        return ":".join(filter(None, (self.book, self.name, *self.holder)))


BANK, RESERVE = Account("bank"), Account("reserve")


@dataclass(frozen=True, slots=True)
class Transfer:
    """Two postings: `account` is credited with the amount, and `contra` is debited with it.

    A participant's account is never the `contra`, so a debit of theirs is a negative amount.
    """

    kind: Kind
    market: str
    account: Account
    contra: Account
    amount: Money
    memo: Text | None = None
    working: tuple[Text, ...] = ()
    zone: str | None = None
    sold: int = 0  # kW × minutes
    bought: int = 0


@dataclass(frozen=True)
class Posted(DayFact, stored_as="posted"):
    transfers: tuple[Transfer, ...]


@dataclass(frozen=True)
class StageReached(DayFact, stored_as="stage_reached"):
    stage: Stage


@dataclass(frozen=True)
class AccountFact(Fact):
    """It may matter after its day has ended."""


@dataclass(frozen=True)
class FeesBilled(AccountFact, stored_as="fees_billed"):
    keys: tuple[str, ...]  # of fees that belong to no delivery day


@dataclass(frozen=True)
class Objected(AccountFact, stored_as="objected"):
    id: str
    day: date
    line: str
    disputed: Transfer
    claimed: Money
    reason: str


@dataclass(frozen=True)
class ObjectionDecided(AccountFact, stored_as="objection_decided"):
    id: str
    reason: str
    awarded: Money = 0
    posted_on: date | None = None


@dataclass(frozen=True)
class Invoiced(AccountFact, stored_as="invoiced"):
    id: str
    day: date
    member: str
    due: datetime
    balances: tuple[tuple[Account, Money], ...]

    @property
    def amount(self) -> Money:
        return sum(balance for _, balance in self.balances)


@dataclass(frozen=True)
class InvoicePaid(AccountFact, stored_as="invoice_paid"):
    """It brings each of the invoice's balances to zero, against the bank."""

    id: str
    reference: str = ""


@dataclass(frozen=True)
class DefaultDeclared(AccountFact, stored_as="default_declared"):
    id: str
    measures: tuple[str, ...]  # the suspensions, which payment lifts
