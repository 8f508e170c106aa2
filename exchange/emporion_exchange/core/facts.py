"""The facts that the journal stores. Each carries its outcome, so a restart decides nothing again.

A released fact keeps its name and meaning. A new field needs a default; any other change needs a
new version, and a way to read the old one.
"""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import ClassVar, Literal

from emporion_exchange.auction.book import Link, PositionLimit, RampLimit
from emporion_exchange.auction.result import Result, Trial
from emporion_exchange.continuous.effects import Effects
from emporion_exchange.core.inputs import Key, Values
from emporion_shared.auction_rules import AuctionRules, ForwardGates, Gates
from emporion_shared.continuous_orders import Offer
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.language import Text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Curve, Side, Terms
from emporion_shared.own_limits import OwnLimits
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, Registry, Standing
from emporion_shared.units import Money, Price, Quantity

ROBOT = "robot"  # the actor, in a practice market

FACT_TYPES: dict[str, type["Fact"]] = {}


@dataclass(frozen=True)
class Fact:
    TYPE: ClassVar[str]
    VERSION: ClassVar[int] = 1

    def __init_subclass__(cls, stored_as: str = "") -> None:
        if stored_as:
            cls.TYPE = stored_as
            FACT_TYPES[stored_as] = cls


@dataclass(frozen=True)
class DayFact(Fact):
    """Belongs to one delivery day, and leaves memory with it."""

    day: date


@dataclass(frozen=True, slots=True)
class Stamp:
    """When a fact came about, and through whom."""

    market_time: datetime
    actor: str = ""  # empty for the exchange itself
    participant: str | None = None  # for whom
    origin: str | None = None
    command_id: str | None = None


@dataclass(frozen=True, slots=True)
class Note:
    code: str
    text: Text
    rule: str | None = None

    @classmethod
    def of(cls, refusal: Refusal) -> "Note":
        return cls(refusal.code, refusal.text, refusal.rule)


@dataclass(frozen=True, slots=True)
class Placement:
    """An order as it was asked for."""

    client_id: str | None
    market: str
    day: date
    entity: str
    terms: Terms | Offer


@dataclass(frozen=True, slots=True)
class Target:
    """An order, as of the version that the trader saw."""

    id: str
    version: int | None = None


@dataclass(frozen=True, slots=True)
class Trade:
    """One side of a trade."""

    id: str
    order_id: str
    participant: str
    side: Side
    mtu: int
    minutes: int
    price: Price
    quantity: Quantity
    amount: Money  # a credit is positive
    contract: str | None = None  # in continuous trading, where `mtu` is its first period
    clearing_member: str | None = None  # the order's (3.6.2(3))
    cancels: str | None = None


@dataclass(frozen=True)
class ExchangeFounded(Fact, stored_as="exchange_founded"):
    id: str
    first_day: date


@dataclass(frozen=True)
class ProfileSet(Fact, stored_as="profile_set"):
    """For the days that are listed from now on."""

    source: str


@dataclass(frozen=True)
class Registered(Fact, stored_as="registered"):
    """Adds to the registry; an id that is there already is replaced."""

    registry: Registry


@dataclass(frozen=True)
class StandingChanged(Fact, stored_as="standing_changed"):
    participant: str
    status: Standing
    reason: str = ""


@dataclass(frozen=True)
class LimitSet(Fact, stored_as="limit_set"):
    """A financial limit. The lowest counts, and without the clearing house's there is none."""

    participant: str
    by: Literal["clearing_house", "clearing_member", "own"]
    limit: Money | None


@dataclass(frozen=True)
class ReferenceValuesSet(Fact, stored_as="reference_values_set"):
    key: Key
    values: Values  # by the clock's 96 quarter-hours


@dataclass(frozen=True)
class OfferMissed(Fact, stored_as="offer_missed"):
    """Counts toward the year's NEO (4.4.2.1), long after its day has ended."""

    participant: str
    missed: date


@dataclass(frozen=True)
class OwnLimitsSet(Fact, stored_as="own_limits_set"):
    participant: str
    limits: OwnLimits


@dataclass(frozen=True, slots=True)
class RealDay:
    """What HEnEx published of a day-ahead auction."""

    mtu_minutes: int
    curves: tuple[Curve, ...]  # in their order of entry; blocks and flows take any price
    published_prices: dict[int, Price]  # only ever shown


@dataclass(frozen=True)
class PracticeBegun(Fact, stored_as="practice_begun"):
    scenario: str
    seed: int
    practice_day: date
    robots: bool
    starts: datetime | None = None  # where the clock stood when people came in
    simulated: bool = False  # robots take the seats too, and no other day is listed
    real_day: RealDay | None = field(default=None, hash=False)  # then the market's only day


@dataclass(frozen=True)
class ClockSet(Fact, stored_as="clock_set"):
    """A practice clock's reading is this fact's market time."""

    speed: float


@dataclass(frozen=True)
class DayEnded(Fact, stored_as="day_ended"):
    """No fact of its day, since a restart must know of it without reading that day."""

    ended: date


@dataclass(frozen=True)
class DayListed(DayFact, stored_as="day_listed"):
    profile: str
    ends: datetime
    forward_gates: ForwardGates
    changes: dict[str, str] = field(default_factory=dict)  # to the profile, for this day


@dataclass(frozen=True)
class SeriesSet(DayFact, stored_as="series_set"):
    """It may come before its day is listed."""

    key: Key
    values: Values
    participant: str | None = None  # whose orders it bounds
    carried: bool = False  # on from the day before


@dataclass(frozen=True)
class Nominated(DayFact, stored_as="nominated"):
    """Replaces the entity's last. Each MTU has a rank, from `rank` on, which its order takes."""

    participant: str
    entity: str
    side: Side
    quantities: dict[int, Quantity]
    rank: int
    valuation: Money


@dataclass(frozen=True)
class DeadlinePassed(DayFact, stored_as="deadline_passed"):
    name: str
    short: tuple[str, ...] = ()  # the participants that get extra time


@dataclass(frozen=True)
class UnitsObliged(DayFact, stored_as="units_obliged"):
    """Those that had to be offered (4.1.4(1)), as registered at the day-ahead gate's closure."""

    units: tuple[Entity, ...]


@dataclass(frozen=True)
class Charged(DayFact, stored_as="charged"):
    participant: str
    kind: str
    rule: str
    amount: Money
    summary: Text
    working: tuple[Text, ...]
    entity: str | None = None  # the first that it is about
    mtu: int | None = None


@dataclass(frozen=True)
class AuctionListed(DayFact, stored_as="auction_listed"):
    rules: AuctionRules
    gates: Gates


@dataclass(frozen=True)
class PhaseReached(DayFact, stored_as="phase_reached"):
    market: str
    phase: Phase


@dataclass(frozen=True)
class CapacitiesLeft(DayFact, stored_as="capacities_left"):
    """What earlier markets had left of the borders when this auction closed."""

    market: str
    capacities: tuple[Link, ...]
    position_limits: tuple[PositionLimit, ...] = ()
    ramp_limits: tuple[RampLimit, ...] = ()


@dataclass(frozen=True)
class AuctionDelayed(DayFact, stored_as="auction_delayed"):
    market: str
    gates: Gates


@dataclass(frozen=True)
class AuctionCancelled(DayFact, stored_as="auction_cancelled"):
    """Its orders are cancelled with it."""

    market: str
    cause: Note


@dataclass(frozen=True)
class AuctionSolved(DayFact, stored_as="auction_solved"):
    market: str
    run: int
    result: Result
    trials: dict[str, Trial]
    breaches: tuple[tuple[str, int, Price], ...] = ()  # zones and MTUs at a threshold of 4.5


@dataclass(frozen=True)
class AuctionFailed(DayFact, stored_as="auction_failed"):
    market: str
    run: int
    cause: Note


@dataclass(frozen=True)
class RunOrdered(DayFact, stored_as="run_ordered"):
    market: str
    run: int


@dataclass(frozen=True)
class TradesMade(DayFact, stored_as="trades_made"):
    """An auction's trades. They end its orders: what did not trade has lapsed."""

    market: str
    trades: tuple[Trade, ...]


@dataclass(frozen=True)
class OrderPlaced(DayFact, stored_as="order_placed"):
    """A new order, or a later version of one."""

    id: str
    version: int
    rank: int  # its place in time among the day's entries
    participant: str
    client_id: str | None
    market: str
    entity: str
    zone: str
    terms: Terms
    valuation: Money
    status: Status
    warning: Note | None = None  # if pending, why it would fail; if valid, why it was cut
    clearing_member: str | None = None
    made_from: Literal["nomination", "rights", "transfer"] | None = None  # by the exchange

    @property
    def priority(self) -> bool:
        return isinstance(self.terms, Curve) and self.terms.priority is not None


@dataclass(frozen=True)
class OrderAdjusted(DayFact, stored_as="order_adjusted"):
    """The exchange cut it, valued it anew or changed its warning. It keeps its time."""

    id: str
    terms: Terms
    valuation: Money
    note: Note | None


@dataclass(frozen=True)
class OrderCancelled(DayFact, stored_as="order_cancelled"):
    id: str
    cause: Note | None = None  # if the exchange did it


@dataclass(frozen=True)
class OrderRejected(DayFact, stored_as="order_rejected"):
    id: str
    cause: Note


@dataclass(frozen=True)
class OrdersValidated(DayFact, stored_as="orders_validated"):
    ids: tuple[str, ...]


@dataclass(frozen=True)
class ContinuousFact(DayFact):
    pass


@dataclass(frozen=True)
class ContinuousListed(DayFact, stored_as="continuous_listed"):
    rules: ContinuousRules


@dataclass(frozen=True)
class ContinuousOpened(ContinuousFact, stored_as="continuous_opened"):
    pass


@dataclass(frozen=True)
class OfferPlaced(ContinuousFact, stored_as="offer_placed"):
    """A continuous order as it was entered. The `BooksChanged` after it says what came of it."""

    id: str
    rank: int
    participant: str
    client_id: str | None
    entity: str
    zone: str
    offer: Offer
    linked: bool = False
    clearing_member: str | None = None
    cut: Note | None = None


@dataclass(frozen=True)
class OfferAmended(ContinuousFact, stored_as="offer_amended"):
    id: str
    price: Price
    remaining: Quantity


@dataclass(frozen=True)
class BooksChanged(ContinuousFact, stored_as="books_changed"):
    """`trades` has the buyer's and then the seller's side of each fill."""

    effects: Effects
    trades: tuple[Trade, ...] = ()
    cancelled: tuple[str, ...] = ()
    expired: tuple[str, ...] = ()
    activated: tuple[str, ...] = ()
    cause: Note | None = None  # if the exchange cancelled them


@dataclass(frozen=True)
class NameUsed(DayFact, stored_as="name_used"):
    """A client id, what it was used for, and the ids of what it made or touched."""

    participant: str
    client_id: str
    fingerprint: str
    ids: tuple[str, ...]


@dataclass(frozen=True)
class NoticeSent(DayFact, stored_as="notice_sent"):
    audience: str  # see audiences.py
    level: str
    note: Note


@dataclass(frozen=True)
class RobotsActed(DayFact, stored_as="robots_acted"):
    turn: str  # an auction's market, or the name of another of their duties
