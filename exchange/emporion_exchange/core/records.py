"""The things that a delivery day holds."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from emporion_exchange.auction.result import Result, Trial
from emporion_exchange.core import facts
from emporion_exchange.core.exposure import Claim, Exposure
from emporion_exchange.core.facts import Note, OrderPlaced, Stamp, Trade
from emporion_exchange.core.inputs import Inputs
from emporion_shared.auction_rules import AuctionRules, Gates
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import quarters
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import LIVE, Status
from emporion_shared.orders import Block, Side
from emporion_shared.registry import Role
from emporion_shared.units import Price, Quantity


@dataclass(slots=True)
class Order:
    placed: OrderPlaced
    stamp: Stamp
    status: Status
    note: Note | None
    executed: int = 0  # kW × minutes
    claim: Claim | None = None  # none for a pending order that would fail
    on_behalf_of: str | None = None

    @property
    def live(self) -> bool:
        return self.status in LIVE


@dataclass(slots=True)
class ContinuousOrder:
    placed: facts.OfferPlaced
    stamp: Stamp  # of its entry, or its last amendment
    price: Price
    remaining: Quantity
    shown: Quantity = 0
    executed: Quantity = 0
    status: Status = Status.ACTIVE
    version: int = 0  # a fill counts too, so that an amendment never undoes one unseen
    claim: Claim | None = None
    note: Note | None = None  # why the exchange cancelled it
    on_behalf_of: str | None = None

    @property
    def live(self) -> bool:
        return self.status in LIVE


AnyOrder = Order | ContinuousOrder


@dataclass(frozen=True, slots=True)
class Reckoning:
    """How far the day's trading had come at some moment."""

    trades: dict[str, int]  # how many, by participant
    flows: dict[tuple[str, str], list[Quantity]]  # net, by quarter-hour


@dataclass(frozen=True, slots=True)
class Nomination:
    fact: facts.Nominated
    stamp: Stamp
    claim: Claim  # it stands in for the orders until they are made


@dataclass(slots=True)
class Auction:
    rules: AuctionRules
    gates: Gates
    phase: Phase = Phase.LISTED
    run: int = 1
    result: Result | None = None
    trials: dict[str, Trial] = field(default_factory=dict)
    failure: Note | None = None
    breaches: tuple[tuple[str, int, Price], ...] = ()
    second: bool = False
    judgements: dict[Role, bool] = field(default_factory=dict)  # of the preliminary results
    capacities: facts.CapacitiesLeft | None = None  # from its closure on
    inputs: Inputs | None = None  # as they stood then
    first_inputs: Inputs | None = None  # at its first closure, if it was reopened
    after: Reckoning | None = None  # once final
    traded: set[tuple[str, int]] = field(default_factory=set)  # zones and MTUs, once final
    book: dict[str, Order] = field(default_factory=dict)  # never the cancelled or the rejected
    blocks: defaultdict[str, dict[str, Block]] = field(default_factory=lambda: defaultdict(dict))
    block_ids: dict[tuple[str, str], str] = field(default_factory=dict)  # the last of each name

    @property
    def finished(self) -> bool:
        return self.phase is Phase.CANCELLED or self.phase.reached(Phase.FINAL)

    @property
    def rejected(self) -> bool:
        return not all(self.judgements.values())

    @property
    def awaits_solver(self) -> bool:
        return self.phase is Phase.CLOSED and self.result is None and self.failure is None


@dataclass(frozen=True, slots=True)
class Notice:
    id: str
    sent: facts.NoticeSent
    time: datetime


@dataclass(slots=True)
class Holdings:
    """What one participant has on the day. The lists only grow, which keeps pages stable."""

    orders: list[AnyOrder] = field(default_factory=list)
    trades: list[tuple[Trade, datetime]] = field(default_factory=list)
    exposure: Exposure = field(default_factory=Exposure)
    names: dict[str, facts.NameUsed] = field(default_factory=dict)
    nominations: dict[tuple[str, Side], Nomination] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)  # pending orders that would fail
    cancellations: list[datetime] = field(default_factory=list)  # of continuous orders
    live_orders: int = 0

    def set_claim(self, order: AnyOrder, claim: Claim | None) -> None:
        if order.claim:
            self.exposure.remove(order.claim)
        if claim:
            self.exposure.add(claim)
        order.claim = claim

    def add_trade(self, order: AnyOrder, trade: Trade, time: datetime) -> None:
        self.trades.append((trade, time))
        market = order.placed.market if isinstance(order, Order) else CONTINUOUS
        self.exposure.add_trade(
            order.placed.entity,
            trade.side,
            quarters_of(trade),
            trade.quantity,
            trade.amount,
            market,
        )


def quarters_of(trade: Trade) -> range:
    if trade.contract:
        return Contract.parse(trade.contract).quarters
    return quarters(trade.mtu, trade.minutes)
