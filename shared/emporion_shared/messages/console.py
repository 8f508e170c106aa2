"""The operator's console. These messages are internal."""

from datetime import date, datetime
from typing import Annotated

from pydantic import Field

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Name, Number, Request
from emporion_shared.messages.orders import Order
from emporion_shared.messages.tables import Rows


class ActionEntry(Request):
    """With `check`, nothing is done, and the answer says what would be."""

    cells: Annotated[dict[str, str], Field(max_length=20)]
    check: bool = False


class Effect(Answer):
    lines: list[Text]
    secret: str | None = None  # an access point's key, shown once


class EmergencyEntry(Request):
    table: Name
    participant: Name | None = None  # for its bilateral trades or nominations
    reason: Annotated[str, Field(min_length=1, max_length=500, pattern=r"\S")]
    rows: Rows
    check: bool = False


class BoardLine(Answer):
    day: date
    market: str
    orders: int
    state: list[Text]
    missing: list[Text]
    alarming: bool
    actions: list[str]


class Board(Answer):
    suspended: str | None
    lines: list[BoardLine]


class Happening(Answer):
    time: datetime
    user: str
    words: Text


class IncidentReport(Answer):
    """4.6(8)."""

    day: date
    declared: datetime
    reason: str
    restored: datetime | None
    findings: str
    events: list[Happening]
    outcome: list[Text]


class NamedOrder(Answer):
    entity: str
    order: Order


class Deal(Answer):
    """A continuous trade with both its sides."""

    id: str
    day: date
    time: datetime
    contract: str
    price: Number
    quantity: Number
    buyer: str
    seller: str
    cancelled: bool


class Measure(Answer):
    id: str
    kind: str
    time: datetime
    participant: str | None
    scope: Text
    reason: str | None  # for the operator and the participant
    state: str  # in_force, lifted, over or given
    binds_you: bool = False  # it is in force against the caller or their company
    closed_markets: list[str] = []  # where it bars every order


class Setting(Answer):
    key: str
    title: Text
    value: str


class ScheduledChange(Answer):
    id: str
    first_day: date
    last_day: date | None
    what: Text
    reason: str


class CalendarDay(Answer):
    day: date
    sessions: dict[str, tuple[datetime, datetime]]  # by market, its opening and its closure
    notes: list[str]


class Rules(Answer):
    first_free_day: date  # earlier days are listed, and keep their values
    settings: list[Setting]
    changes: list[ScheduledChange]
    calendar: list[CalendarDay]


class Presence(Answer):
    id: str
    user: str
    participant: str | None
    origin: str | None
    access_point: str | None
    since: datetime
    connected: bool


class Visit(Answer):
    access_point: str
    user: str
    participant: str
    began: datetime
    ended: datetime | None
    hours: int
    commission: Number


class Access(Answer):
    sessions: list[Presence]
    access_points: list[str]
    visits: list[Visit]


class AuditLine(Answer):
    number: int
    time: datetime
    wall_time: datetime
    user: str
    participant: str | None
    origin: str | None
    words: Text


class Alert(Answer):
    id: str
    day: date
    kind: str
    participant: str
    words: Text
    verdict: str | None = None
    note: str = ""
