"""Requests to trade on behalf (2.3.2)."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Name, Number, Problem, Request, at_most
from emporion_shared.messages.market import Limit
from emporion_shared.messages.orders import (
    MOST_IN_A_BATCH,
    Cancellation,
    Change,
    Count,
    Order,
    OrderContent,
    OrderEntry,
    Trade,
)
from emporion_shared.messages.tables import Rows
from emporion_shared.orders import Side

MOST_FILE_BYTES = 5 * 2**20


class Selection(Request):
    """Live orders, named without the exchange's ids. What is left out matches all."""

    market: Name
    day: date
    entity: Name
    side: Side | None = None
    mtu: Count | None = None
    name: Name | None = None
    contract: Name | None = None
    price: Number | None = None
    if_any: bool = False  # it is no fault if none matches


class OnBehalfEntry(Request):
    client_id: Name | None = None
    orders: Annotated[list[OrderEntry], at_most(MOST_IN_A_BATCH)] = []
    change: Annotated[list[Change], at_most(MOST_IN_A_BATCH)] = []
    cancel: Annotated[list[Cancellation], at_most(MOST_IN_A_BATCH)] = []
    # Each takes the place of the curves of its MTU, the block of its name or its contract's order.
    replace: Annotated[list[OrderEntry], at_most(MOST_IN_A_BATCH)] = []
    remove: Annotated[list[Selection], at_most(MOST_IN_A_BATCH)] = []
    nominations: Rows = []
    bilateral_trades: Rows = []


class FileEntry(Request):
    """A request workbook or a bid sheet. Staff say from whom it came, and when."""

    client_id: Name
    name: Name
    content: Annotated[str, Field(max_length=MOST_FILE_BYTES * 4 // 3 + 4)]  # base64
    day: date
    market: Name
    trader: Name | None = None
    sender: Name | None = None  # such as the address of the e-mail
    received: AwareDatetime | None = None
    answers: dict[Name, Name] = {}  # to what the file leaves ambiguous


class Handling(Request):
    reason: Annotated[str, Field(max_length=500)] = ""


class RequestStep(Answer):
    step: str
    user: str
    time: datetime
    reason: str


class RequestLine(Answer):
    action: Literal["add", "change", "cancel"]
    order: OrderContent
    before: OrderContent | None = None
    order_id: str | None = None  # of a new order, once it is entered
    status: str | None = None
    warning: Problem | None = None


class OnBehalfRequest(Answer):
    id: str
    client_id: str | None
    status: str  # waiting, claimed, executed, returned, withdrawn or expired
    participant: str
    participant_name: str
    requested_by: str
    time: datetime  # of receipt
    closes: datetime
    summary: Text
    sender: str | None = None
    file_name: str | None = None
    claimed_by: str | None = None
    approved_by: str | None = None
    needs_approval: bool = False
    steps: list[RequestStep] = []
    order_ids: list[str] = []
    commission: Number | None = None


class RequestDetail(Answer):
    """What a request would do now, or what it did."""

    request: OnBehalfRequest
    lines: list[RequestLine]
    tables: dict[str, list[dict[str, str]]]
    entity_names: dict[str, str]
    problem: Problem | None = None  # why it cannot be executed now
    limit: Limit | None = None
    used_after: Number | None = None
    file_digest: str | None = None
    commission_working: Text | None = None
    notes: list[Text] = []  # on how the file was read


class FileQuestion(Answer):
    topic: str
    text: Text
    answers: dict[str, Text]


class FileReceipt(Answer):
    """The request, or why the file gave none."""

    request: OnBehalfRequest | None = None
    faults: list[Text] = []
    questions: list[FileQuestion] = []


class Traders(Answer):
    companies: dict[str, str]  # by user


class Standing(Answer):
    """For a trader who is offline."""

    participant_name: str
    entity_names: dict[str, str]
    orders: list[Order]
    trades: list[Trade]
