"""Sessions, the clock, auctions and messages."""

from datetime import date, datetime
from enum import StrEnum
from typing import Annotated

from pydantic import Field

from emporion_shared.messages.common import Answer, Name, Number, Problem, Request

FASTEST_SPEED = 3600


class Phase(StrEnum):
    """How far an auction has come, in order."""

    LISTED = "listed"
    OPEN = "open"
    VALIDATING = "validating"
    CLOSED = "closed"
    PRELIMINARY = "preliminary"
    FINAL = "final"
    PUBLISHED = "published"  # with its aggregated curves
    CANCELLED = "cancelled"  # counts as closed, and comes no further

    def reached(self, other: "Phase") -> bool:
        return _PHASE_ORDER[self] >= _PHASE_ORDER[other]


_PHASE_ORDER = {phase: index for index, phase in enumerate(Phase)}
_PHASE_ORDER[Phase.CANCELLED] = _PHASE_ORDER[Phase.CLOSED]


class Login(Request):
    user: Name
    password: Annotated[str, Field(max_length=1024)]
    access_point: Name | None = None  # the key of a common access point (2.3.3)


class Token(Answer):
    token: str


class Entity(Answer):
    id: str
    name: str
    kind: str
    zone: str
    eic: str
    capacity: Number | None = None
    voltage_level: str | None = None
    technology: str | None = None
    border: str | None = None
    sides: list[str] = []  # on which its traders may enter orders


class Participant(Answer):
    id: str
    name: str
    eic: str
    acer_code: str
    status: str
    capacities: list[str]
    markets: list[str]
    clearing_member: str | None = None


class Limit(Answer):
    """The financial limit (2.7), in euros: the lowest of those that are set."""

    limit: Number
    used: Number
    clearing_house: Number | None = None
    clearing_member: Number | None = None
    own: Number | None = None


class OwnLimitsEntry(Request):
    """What a participant allows any one of its orders. What is left out is not limited."""

    max_quantity: Annotated[Number, Field(gt=0)] | None = None
    max_buy_price: Number | None = None
    min_sell_price: Number | None = None


class OwnLimits(Answer):
    max_quantity: Number | None = None
    max_buy_price: Number | None = None
    min_sell_price: Number | None = None


class Account(Answer):
    user: str
    role: str
    exchange: str  # tells one exchange from another, whatever its address
    participant: Participant | None = None
    entities: list[Entity] = []
    limit: Limit | None = None
    own_limits: OwnLimits | None = None
    access_point: str | None = None  # where this session is
    idle_minutes: int | None = None  # after which a desk there locks


class Clock(Answer):
    time: datetime
    speed: float
    practice: bool
    classroom: bool = False  # an instructor drives this practice market
    hindsight: bool = False  # what-if and the debrief are open
    real_day: bool = False  # HEnEx's published curves of `day` are its background
    day: date | None = None  # what "D" means in a practice market
    held_at: datetime | None = None  # it stops here: for a solver, or for a clock put back
    suspended: str | None = None  # why all trading is


class ClockChange(Request):
    to: Name | None = None  # "D-1 13:00", or an ISO time with its offset
    speed: Annotated[float, Field(ge=0, le=FASTEST_SPEED)] | None = None


class Auction(Answer):
    day: date
    market: str
    phase: str
    gates: dict[str, datetime]  # the day-ahead auction's include nominations and settlement
    zones: list[str]
    mtu_minutes: int
    first_mtu: int
    last_mtu: int
    min_price: Number
    max_price: Number
    order_types: list[str]
    max_segments: int | None
    curves_available: bool
    failure: Problem | None = None
    run: int = 1  # each reopening or new clearing counts
    second_auction: bool = False
    fallback: bool = False
    decoupled: list[str] = []
    confirmations: dict[str, bool] = {}  # of the preliminary results, by role
    held: dict[str, datetime] = {}  # those of its `gates` that an outage holds, and until when


class Intervention(Request):
    reason: Annotated[str, Field(min_length=1, max_length=500, pattern=r"\S")]


class Delay(Intervention):
    minutes: Annotated[int, Field(ge=1, le=24 * 60)]


class Message(Problem):
    id: str
    time: datetime
    level: str  # info, warning, refusal or alarm
