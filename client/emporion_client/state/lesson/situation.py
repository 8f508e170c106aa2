"""What the lesson knows: the exchange's record of the learner's day, and what is on the screen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Self
from zoneinfo import ZoneInfo

from emporion_client.sdk import Client
from emporion_client.state.drafts import Draft
from emporion_client.state.mirror import AuctionKey, Mirror
from emporion_client.state.session import LessonNotes
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import period_label
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.orders import LIVE, Order
from emporion_shared.messages.positions import Charge, Forward
from emporion_shared.messages.results import Outcome
from emporion_shared.orders import Side

SCENARIO, SEAT = "first-lesson", "producer"


@dataclass(frozen=True, slots=True)
class Record:
    """Fetched together, so that no step is judged by a new clock and an old position."""

    time: datetime
    auction: Auction
    forward: Forward
    charges: list[Charge]
    prices: dict[int, Decimal]  # the home zone's, once they are final
    outcomes: list[Outcome]

    @classmethod
    async def fetch(cls, client: Client, day: date) -> Self:
        time = (await client.clock()).time
        auction = next(each for each in await client.auctions(day) if each.market == DAY_AHEAD)
        prices, outcomes = {}, []
        if Phase(auction.phase).reached(Phase.FINAL):
            prices = (await client.result(day, DAY_AHEAD)).zones[auction.zones[0]].prices
            outcomes = await client.outcomes(day, DAY_AHEAD)
        forward, charges = await client.forward(day), await client.charges(day)
        return cls(time, auction, forward, charges, prices, outcomes)


@dataclass(frozen=True, slots=True)
class Typed:
    """On the continuous ticket."""

    entity: str
    side: Side
    contract: str
    filled: bool  # with a price and a quantity


@dataclass(frozen=True, slots=True)
class Glance:
    chosen: AuctionKey | None = None
    draft: Draft = field(default_factory=Draft)  # for the day-ahead auction
    unsent_curves: bool = False
    unsent_blocks: bool = False
    unsent_nominations: bool = False
    complaining: frozenset[str] = frozenset()  # the screens that show a refusal
    mtu: int | None = None  # on Results
    order: str = ""  # that was picked there
    ticket: Typed | None = None


@dataclass(frozen=True, slots=True)
class Situation:
    record: Record
    mirror: Mirror
    glance: Glance
    notes: LessonNotes
    zone: ZoneInfo

    @property
    def day(self) -> date:
        return self.record.auction.day

    @property
    def gates(self) -> dict[str, datetime]:
        return self.record.auction.gates

    def reached(self, phase: Phase) -> bool:
        return Phase(self.record.auction.phase).reached(phase)

    def charge(self, kind: str) -> Charge | None:
        return next((each for each in self.record.charges if each.kind == kind), None)

    def live_orders(self, market: str) -> Sequence[Order]:
        """Those that the learner entered."""
        return [
            order
            for order in self.mirror.orders.values()
            if (order.day, order.market) == (self.day, market)
            and order.status in LIVE
            and not order.made_from
        ]

    def latest_refusal(self) -> str:
        refusals = [each for each in self.mirror.messages.values() if each.level == "refusal"]
        return refusals[-1].code if refusals else ""

    def name(self, entity: str) -> str:
        return found.name if (found := self.mirror.entity(entity)) else entity

    def clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.zone):%H:%M}"

    def hours(self, mtus: Iterable[int]) -> str:
        listed = sorted(mtus)
        minutes = self.record.auction.mtu_minutes
        return period_label(self.day, minutes, listed[0], listed[-1], self.zone)
