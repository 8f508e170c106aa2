"""The facts of trading on behalf. They are stored, as those of `facts.py` are."""

import base64
import hashlib
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from emporion_exchange.core.facts import DayFact, Note, Placement, Target
from emporion_shared.language import Text
from emporion_shared.orders import Side
from emporion_shared.units import Money, Price


@dataclass(frozen=True, slots=True)
class Selector:
    """Live orders, named without their ids. What is None matches all."""

    market: str
    day: date
    entity: str
    side: Side | None = None
    mtu: int | None = None
    name: str | None = None
    contract: str | None = None
    price: Price | None = None
    if_any: bool = False


@dataclass(frozen=True, slots=True)
class Wishes:
    add: tuple[Placement, ...] = ()
    change: tuple[tuple[Target, Placement], ...] = ()
    cancel: tuple[Target, ...] = ()
    replace: tuple[Placement, ...] = ()
    remove: tuple[Selector, ...] = ()
    tables: dict[str, list[dict[str, str]]] = field(default_factory=dict)


class Gate(NamedTuple):
    day: date
    market: str  # or a table's name
    contract: str | None = None


@dataclass(frozen=True, slots=True)
class KeptFile:
    name: str
    content: str  # base64
    answers: dict[str, str]  # to what it left ambiguous
    notes: tuple[Text, ...] = ()  # on how it was read

    @property
    def digest(self) -> str:
        return hashlib.sha256(base64.b64decode(self.content)).hexdigest()


@dataclass(frozen=True, slots=True)
class Line:
    """One order, as a request acts on it."""

    action: Literal["add", "change", "cancel"]
    placement: Placement
    order_id: str | None = None
    before: Placement | None = None
    status: str | None = None
    warning: Note | None = None
    repeat: bool = False  # the trader had done it already


@dataclass(frozen=True)
class RequestFact(DayFact):
    id: str


@dataclass(frozen=True)
class RequestReceived(RequestFact, stored_as="request_received"):
    participant: str
    trader: str
    client_id: str | None
    received: datetime
    gates: tuple[Gate, ...]
    closes: datetime  # the first of them, as it was then
    wishes: Wishes
    sender: str | None = None
    file: KeptFile | None = None


@dataclass(frozen=True)
class RequestHandled(RequestFact, stored_as="request_handled"):
    step: Literal["claimed", "released", "approved", "returned", "withdrawn", "expired"]
    reason: str = ""
    closes: datetime | None = None  # its gate at that moment


@dataclass(frozen=True)
class RequestExecuted(RequestFact, stored_as="request_executed"):
    lines: tuple[Line, ...]
    commission: Money  # 3.12.5
    reason: str = ""  # for passing an earlier request
    closes: datetime | None = None
    working: Text | None = None  # of the commission


@dataclass(frozen=True)
class EnteredOnBehalf(DayFact, stored_as="entered_on_behalf"):
    """With the day of the orders, which need not be that of the request."""

    trader: str
    order_ids: tuple[str, ...]
