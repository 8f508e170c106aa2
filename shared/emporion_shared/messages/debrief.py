"""A practice day in hindsight. Series are by quarter-hour, and a sale is positive."""

from datetime import date, datetime
from typing import Literal

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Number

Tone = Literal["mistake", "event", "result", "action"]


class Line(Answer):
    """In euros; a cost is negative."""

    key: str
    own: Number
    robot: Number | None


class Gap(Answer):
    """Quarter-hours in a row in which an entity was short, or long."""

    first: int
    last: int
    energy: float  # MWh delivered beyond the schedule
    price: float  # the mean imbalance price
    amount: Number  # settled at it
    cost: Number  # against trading the same at the day-ahead price


class Fill(Answer):
    time: datetime
    market: str
    first: int
    last: int
    megawatts: float
    price: float


class EntityDay(Answer):
    id: str
    name: str
    schedule: list[float]
    actual: list[float]
    robot_schedule: list[float] | None
    gaps: list[Gap]
    fills: list[Fill]


class Moment(Answer):
    """The day's profit, had there been no trade after this time."""

    time: datetime
    own: float
    robot: float | None


class Profit(Answer):
    total: Line
    imbalance_cost: Line
    by_market: list[Line]
    by_kind: list[Line]
    course: list[Moment]
    entities: list[EntityDay]
    day_ahead_prices: list[float]
    short_prices: list[float]
    long_prices: list[float]


class Entry(Answer):
    time: datetime
    tone: Tone
    kind: str
    words: Text
    user: str | None = None
    rule: str | None = None
    cost: Number | None = None
    better: Text | None = None
    working: list[Text] = []


class Debrief(Answer):
    day: date
    company: str
    name: str
    people: list[str]
    caveats: list[Text]  # what is provisional, and why there is no robot's figure
    awaits_robot: bool
    profit: Profit | None  # from the day-ahead results on
    timeline: list[Entry]


class Place(Answer):
    """Another company's has no money in it, unless the instructor asks."""

    company: str
    name: str
    people: list[str]
    rank: int | None
    score: Number | None
    opens: bool  # the caller may see its debrief
    profit: Number | None = None
    robot: Number | None = None
    imbalance_cost: Number | None = None
    charges: Number | None = None


class Candidate(Answer):
    user: str
    name: str
    company: str


class Leaderboard(Answer):
    day: date
    ranking: Text  # how it ranks
    awaits_robot: bool
    places: list[Place]
    candidates: list[Candidate]  # those whose readiness the caller may see


class Task(Answer):
    key: str
    title: Text
    rule: str
    times: int
    first: datetime | None = None
    evidence: Text | None = None  # or why it could not be done
    possible: bool = True


class Readiness(Answer):
    user: str
    name: str
    company: str  # its name
    scenario: str
    profile: str
    seed: int
    since: datetime
    until: datetime
    tasks: list[Task]
    refusals: int
