"""A class in a practice market. These messages are internal."""

from datetime import date, datetime
from typing import Annotated

from pydantic import Field

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Name, Number, Request
from emporion_shared.messages.market import Limit

ShortText = Annotated[str, Field(min_length=1, max_length=40)]


class Knock(Request):
    door: ShortText


class Joining(Knock):
    name: ShortText
    company: Name | None = None  # none takes a free one


class Ticket(Answer):
    name: str
    user: str
    password: str


class OpenCompany(Answer):
    id: str
    name: str
    zone: str
    business: Text
    trainees: list[str]


class Gate(Answer):
    what: Text
    closes: datetime
    stop: datetime  # where the clock waits for it


class Trainee(Answer):
    user: str
    name: str
    company: str
    connected: bool
    ready: bool
    orders: int | None  # of its company, in the auction whose gate is next
    limit: Limit


class Moment(Answer):
    """One that the class can be rewound to, or that its scenario has in store."""

    id: str
    time: datetime
    what: Text


class Switches(Request):
    admitting: bool
    stops_before_gates: bool
    debriefing: bool


class Room(Answer):
    code: str
    address: str
    branch: int
    switches: Switches
    gate: Gate | None
    trainees: list[Trainee]
    companies: list[OpenCompany]
    moments: list[Moment]
    events: list[Moment]


class OwnPlace(Answer):
    name: str
    team: list[str]
    gate: Gate | None
    ready: bool


class Holding(Answer):
    """By quarter-hour, in MW."""

    entity: str
    sold: list[Number]  # net, so a purchase is negative
    offered: list[Number]
    bid: list[Number]


class Position(Answer):
    day: date
    holdings: list[Holding]


class Seating(Request):
    user: Name
    company: Name | None = None  # none takes the trainee out of the class


class Readiness(Request):
    ready: bool


class Named(Request):
    name: Name
