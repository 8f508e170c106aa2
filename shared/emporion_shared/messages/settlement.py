"""Statements, objections and invoices. Amounts are in euros, and a credit is positive."""

from datetime import date, datetime

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Number
from emporion_shared.messages.orders import Trade


class StatementLine(Answer):
    id: str | None  # once it is posted
    kind: str
    market: str  # or IDM, for what belongs to the intra-day market as a whole
    clearing_member: str
    amount: Number
    zone: str | None = None  # for energy and its fee
    sold: Number | None = None  # MWh
    bought: Number | None = None
    memo: Text | None = None
    working: list[Text] = []


class Statement(Answer):
    participant: str
    lines: list[StatementLine]
    total: Number
    invoices: dict[str, str] = {}  # the status of each that nets it, by id


class Objection(Answer):
    id: str
    day: date
    participant: str
    line: str
    subject: Text
    claimed: Number
    reason: str
    time: datetime
    status: str  # open, upheld or rejected
    decision: str | None = None
    awarded: Number | None = None
    posted_on: date | None = None  # the day whose statement has the correction


class Invoice(Answer):
    id: str
    day: date
    clearing_member: str
    amount: Number
    shares: dict[str, Number]  # by participant
    issued: datetime
    due: datetime
    status: str  # open, overdue, in_default or paid
    paid: datetime | None = None
    reference: str | None = None


class Matters(Answer):
    invoices: list[Invoice]
    objections: list[Objection]
    names: dict[str, str]  # of the participants and clearing members that are mentioned


class Settlement(Matters):
    day: date
    stage: str  # running, initial, objections_closed, final, payments_due or closed
    gates: dict[str, datetime]
    statements: list[Statement]


class StatementTrades(Answer):
    """Internal, as the ledger is."""

    trades: list[Trade]
    entity_names: dict[str, str]


class Posting(Answer):
    book: str | None
    account: str
    holder: list[str]  # a zone; or a clearing member and a participant
    participant: str | None  # whose line of a statement it is, or mirrors
    line: StatementLine  # its amount is this account's


class Ledger(Answer):
    postings: list[Posting]
    names: dict[str, str]
