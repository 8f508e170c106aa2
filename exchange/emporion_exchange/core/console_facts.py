"""The facts of the operator's console. They are stored, as those of `facts.py` are."""

from dataclasses import dataclass, field
from datetime import date, datetime

from emporion_exchange.core.facts import ContinuousFact, DayFact, Fact, Trade
from emporion_shared.auction_rules import ForwardGates, Gates
from emporion_shared.language import Text
from emporion_shared.registry import Role
from emporion_shared.units import Money, Price


@dataclass(frozen=True)
class OversightFact(Fact):
    pass


@dataclass(frozen=True)
class TradingSuspended(OversightFact, stored_as="trading_suspended"):
    reason: str | None  # None resumes it


@dataclass(frozen=True)
class MeasureTaken(OversightFact, stored_as="measure_taken"):
    """Against a participant or a trader (3.7.2), or on a product for everyone (2.5.2.1)."""

    id: str
    kind: str
    reason: str
    participant: str | None = None
    user: str | None = None
    markets: tuple[str, ...] = ()  # where it bars orders
    types: tuple[str, ...] = ()  # none bars them all
    first_day: date | None = None  # delivery days for a product, and else days of the calendar
    last_day: date | None = None
    amount: Money = 0


@dataclass(frozen=True)
class MeasureLifted(OversightFact, stored_as="measure_lifted"):
    id: str
    ran_out: bool = False


@dataclass(frozen=True)
class ChangeScheduled(OversightFact, stored_as="change_scheduled"):
    """Of the profile, for the days in its range that are listed from now on."""

    id: str
    values: dict[str, str]  # by dotted key
    first_day: date
    last_day: date | None
    what: Text
    reason: str


@dataclass(frozen=True)
class ChangeWithdrawn(OversightFact, stored_as="change_withdrawn"):
    id: str


@dataclass(frozen=True)
class AccessPointSet(OversightFact, stored_as="access_point_set"):
    name: str
    exists: bool


@dataclass(frozen=True)
class VisitBegan(OversightFact, stored_as="visit_began"):
    access_point: str
    user: str
    participant: str


@dataclass(frozen=True)
class VisitEnded(OversightFact, stored_as="visit_ended"):
    access_point: str
    ended: datetime
    hours: int
    commission: Money  # 3.12.6


@dataclass(frozen=True)
class ConductFact(DayFact):
    pass


@dataclass(frozen=True)
class Acted(ConductFact, stored_as="acted"):
    """For the audit trail: what someone did, in the words that they confirmed."""

    action: str
    words: Text


@dataclass(frozen=True)
class FallbackDeclared(ConductFact, stored_as="fallback_declared"):
    reason: str


@dataclass(frozen=True)
class FallbackEnded(ConductFact, stored_as="fallback_ended"):
    findings: str


@dataclass(frozen=True)
class Decoupled(ConductFact, stored_as="decoupled"):
    zones: tuple[str, ...]  # from the home zone, in the day-ahead auction


@dataclass(frozen=True)
class ShadowAuctionRun(ConductFact, stored_as="shadow_auction_run"):
    """Its rights are given by the `SeriesSet` facts beside it."""

    zone: str
    entities: tuple[str, ...]
    prices: dict[str, dict[int, Price]] = field(default_factory=dict)  # by direction and MTU
    costs: dict[str, Money] = field(default_factory=dict)  # by participant


@dataclass(frozen=True)
class AlertReviewed(ConductFact, stored_as="alert_reviewed"):
    id: str
    verdict: str
    note: str


@dataclass(frozen=True)
class ForwardGatesMoved(DayFact, stored_as="forward_gates_moved"):
    gates: ForwardGates


@dataclass(frozen=True)
class ResultsJudged(DayFact, stored_as="results_judged"):
    market: str
    by: Role
    confirmed: bool


@dataclass(frozen=True)
class AuctionReopened(DayFact, stored_as="auction_reopened"):
    """Its result, if any, is void. Unless the book opens, it is only cleared again."""

    market: str
    run: int
    gates: Gates
    opens_book: bool
    second: bool = False


@dataclass(frozen=True)
class TradeCancelled(ContinuousFact, stored_as="trade_cancelled"):
    """The buyer's and the seller's side again, with quantity and amount negated."""

    reversals: tuple[Trade, Trade]
