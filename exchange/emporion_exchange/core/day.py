"""The state of one delivery day, built from its facts alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from emporion_exchange.auction.book import Link
from emporion_exchange.continuous.effects import BorderQuantity
from emporion_exchange.core import console_facts, facts, ledger_facts, outage_facts, request_facts
from emporion_exchange.core.accounts import DayLedger
from emporion_exchange.core.continuous_market import ContinuousMarket
from emporion_exchange.core.exposure import Claim
from emporion_exchange.core.facts import DayFact, Note, OrderPlaced, Stamp
from emporion_exchange.core.holds import Holds
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.inputs import Inputs
from emporion_exchange.core.oversight import Conduct
from emporion_exchange.core.records import (
    AnyOrder,
    Auction,
    Holdings,
    Nomination,
    Notice,
    Order,
    Reckoning,
)
from emporion_exchange.core.requests import Request
from emporion_shared.auction_rules import AuctionRules, ForwardGates
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import mtu_count, quarters
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Block
from emporion_shared.profiles import changed_profile
from emporion_shared.refusals import NotFound
from emporion_shared.settlement import Kind, Stage
from emporion_shared.units import Quantity

_FORWARD_PHASES = (
    ("registration_closes", "registration"),
    ("nominations_close", "nomination"),
    ("extra_time_closes", "extra_time"),
)
_OF_ORDERS = (
    facts.ContinuousFact, OrderPlaced, facts.OrderAdjusted, facts.OrderCancelled,
    facts.OrderRejected, facts.TradesMade, facts.AuctionCancelled, request_facts.EnteredOnBehalf,
)  # fmt: skip


class Day:
    def __init__(self, listed: facts.DayListed, inputs: Inputs) -> None:
        self.date = listed.day
        self.ends = listed.ends
        self.profile = changed_profile(listed.profile, listed.changes)
        self.forward_gates = listed.forward_gates
        self.settlement_gates = self.profile.settlement.on(self.date)
        self.ledger = DayLedger()
        self.inputs = inputs
        self.deadlines: dict[str, facts.DeadlinePassed] = {}  # those that have passed
        self.charges: defaultdict[str, list[facts.Charged]] = defaultdict(list)
        self.obliged: facts.UnitsObliged | None = None  # from the day-ahead closure on
        self.robot_turns: set[str] = set()
        self.auctions: dict[str, Auction] = {}
        self.orders: dict[str, Order] = {}
        self.order_history: list[tuple[DayFact, Stamp]] = []  # REMIT wants every step
        self.holdings: defaultdict[str, Holdings] = defaultdict(Holdings)
        self.requests: dict[str, Request] = {}
        self.open_requests: dict[str, Request] = {}
        self.conduct = Conduct()
        self.holds = Holds()
        self.notices: defaultdict[str, list[Notice]] = defaultdict(list)
        self.continuous = ContinuousMarket(self.date, self.holdings)
        self.last_rank = 0
        self.trade_count = 0
        self.notice_count = 0

    def auction(self, market: str) -> Auction:
        if market not in self.auctions:
            words = text(
                "There is no auction {market} for {day}; there is {known}",
                market=quoted(market), day=self.date, known=", ".join(self.auctions),
            )  # fmt: skip
            raise NotFound("unknown_market", words, field="market")
        return self.auctions[market]

    def order(self, order_id: str) -> AnyOrder | None:
        return self.orders.get(order_id) or self.continuous.orders.get(order_id)

    @property
    def day_ahead_mtus(self) -> range:
        return range(1, mtu_count(self.date, self.profile.day_ahead.mtu_minutes) + 1)

    @property
    def forward_phase(self) -> str:
        return next(
            (phase for gate, phase in _FORWARD_PHASES if gate not in self.deadlines), "closed"
        )

    def claim_of(self, placed: OrderPlaced) -> Claim:
        terms, minutes = placed.terms, self.auctions[placed.market].rules.mtu_minutes
        group = terms.exclusive_group if isinstance(terms, Block) else None
        return Claim(
            placed.id, self.date, placed.market, minutes, placed.entity, terms.side,
            _power(terms.quantities, minutes), placed.valuation, placed.priority,
            None if group is None else (placed.market, group),
            placed.made_from in ("nomination", "transfer"),
        )  # fmt: skip

    def reckoning(self) -> Reckoning:
        trades = {participant: len(each.trades) for participant, each in self.holdings.items()}
        return Reckoning(trades, self.continuous.flows())

    def apply(self, fact: DayFact, stamp: Stamp) -> None:
        if isinstance(fact, _OF_ORDERS):
            self.order_history.append((fact, stamp))
        match fact:
            case facts.OrderPlaced():
                self._place(fact, stamp)
            case facts.ContinuousFact():
                self._apply_to_continuous(fact, stamp)
            case facts.ContinuousListed():
                self.continuous.begin(fact.rules)
            case facts.NameUsed():
                self.holdings[fact.participant].names[fact.client_id] = fact
            case facts.OrderCancelled():
                self._withdraw(self.orders[fact.id], Status.CANCELLED, fact.cause)
            case facts.OrderRejected():
                self._withdraw(self.orders[fact.id], Status.REJECTED, fact.cause)
            case facts.OrdersValidated():
                for order_id in fact.ids:
                    self._validate(self.orders[order_id])
            case facts.TradesMade():
                self._execute(fact, stamp)
            case facts.NoticeSent():
                self.notice_count += 1
                notice_id = make_id(self.date, "M", self.notice_count)
                self.notices[fact.audience].append(Notice(notice_id, fact, stamp.market_time))
            case facts.OrderAdjusted():
                self._adjust(self.orders[fact.id], fact)
            case facts.SeriesSet():
                self.inputs.set(fact.key, fact.values, fact.carried)
            case facts.Nominated():
                self._nominate(fact, stamp)
            case facts.DeadlinePassed():
                self._pass(fact)
            case facts.Charged():
                self.charges[fact.participant].append(fact)
            case facts.RobotsActed():
                self.robot_turns.add(fact.turn)
            case request_facts.RequestReceived():
                self.requests[fact.id] = self.open_requests[fact.id] = Request(fact, stamp)
            case request_facts.RequestFact():
                self.requests[fact.id].apply(fact, stamp)
                if not self.requests[fact.id].open:
                    del self.open_requests[fact.id]
            case request_facts.EnteredOnBehalf():
                for order in filter(None, map(self.order, fact.order_ids)):
                    order.on_behalf_of = fact.trader
            case console_facts.ConductFact():
                self.conduct.apply(fact, stamp)
            case console_facts.ForwardGatesMoved():
                self._move_forward_gates(fact.gates)
            case outage_facts.GatesHeld() | outage_facts.GateLetClose():
                self.holds.apply(fact)
            case outage_facts.StillRunning():
                pass
            case ledger_facts.Posted() | ledger_facts.StageReached():
                self._settle(fact)
            case _:
                self._apply_to_auction(fact)

    def _move_forward_gates(self, gates: ForwardGates) -> None:
        for gate, _ in _FORWARD_PHASES:
            if getattr(gates, gate) != getattr(self.forward_gates, gate):
                self.holds.end(gate)
        self.forward_gates = gates

    def _settle(self, fact: ledger_facts.Posted | ledger_facts.StageReached) -> None:
        if isinstance(fact, ledger_facts.Posted):
            self.ledger.transfers += fact.transfers
            for each in fact.transfers:
                if each.account.participant and each.kind is not Kind.ENERGY:  # counted as traded
                    self.holdings[each.account.participant].exposure.add_money(each.amount)
            return
        self.ledger.stage = fact.stage
        for holdings in self.holdings.values() if fact.stage is Stage.FINAL else ():
            holdings.exposure.hand_to_invoice()

    def _apply_to_continuous(self, fact: facts.ContinuousFact, stamp: Stamp) -> None:
        self.continuous.apply(fact, stamp)
        if isinstance(fact, facts.OfferPlaced):
            self.last_rank = max(self.last_rank, fact.rank)
        elif isinstance(fact, facts.BooksChanged):
            self.trade_count += len(fact.trades)
        elif isinstance(fact, console_facts.TradeCancelled):
            self.trade_count += len(fact.reversals)

    def _apply_to_auction(self, fact: DayFact) -> None:
        match fact:
            case facts.AuctionListed():
                self.auctions[fact.rules.market] = Auction(fact.rules, fact.gates)
            case facts.PhaseReached():
                self.auctions[fact.market].phase = fact.phase
            case facts.CapacitiesLeft():
                auction = self.auctions[fact.market]
                auction.capacities, auction.inputs = fact, auction.inputs or self.inputs.as_now()
            case facts.UnitsObliged():
                self.obliged = fact
            case facts.AuctionDelayed():
                if fact.gates.closes != self.auctions[fact.market].gates.closes:
                    self.holds.end(fact.market)
                self.auctions[fact.market].gates = fact.gates
            case facts.AuctionCancelled():
                self.holds.end(fact.market)
                auction = self.auctions[fact.market]
                auction.phase, auction.result, auction.failure = Phase.CANCELLED, None, None
                for order in list(auction.book.values()):
                    self._withdraw(order, Status.CANCELLED, fact.cause)
            case facts.AuctionSolved():
                auction = self.auctions[fact.market]
                auction.result, auction.trials = fact.result, fact.trials
                auction.breaches = fact.breaches
            case console_facts.ResultsJudged():
                self.auctions[fact.market].judgements[fact.by] = fact.confirmed
            case console_facts.AuctionReopened():
                self._reopen(self.auctions[fact.market], fact)
            case facts.AuctionFailed():
                self.auctions[fact.market].failure = fact.cause
            case facts.RunOrdered():
                auction = self.auctions[fact.market]
                auction.run, auction.failure = fact.run, None
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")

    def _reopen(self, auction: Auction, fact: console_facts.AuctionReopened) -> None:
        auction.run, auction.gates = fact.run, fact.gates
        auction.second |= fact.second
        auction.result, auction.failure, auction.breaches, auction.judgements = None, None, (), {}
        auction.phase = Phase.VALIDATING if fact.opens_book else Phase.CLOSED
        if fact.opens_book:
            auction.first_inputs, auction.inputs = auction.first_inputs or auction.inputs, None

    def _place(self, placed: OrderPlaced, stamp: Stamp) -> None:
        holdings, auction = self.holdings[placed.participant], self.auctions[placed.market]
        if placed.made_from == "nomination":
            stamp = holdings.nominations[placed.entity, placed.terms.side].stamp
        if order := self.orders.get(placed.id):
            self._release(order)
            order.placed, order.stamp, order.on_behalf_of = placed, stamp, None
            order.status, order.note = placed.status, placed.warning
        else:
            order = self.orders[placed.id] = Order(placed, stamp, placed.status, placed.warning)
            holdings.orders.append(order)
        self._count(order)
        holdings.live_orders += 1
        auction.book[placed.id] = order
        if isinstance(placed.terms, Block):
            auction.blocks[placed.participant][placed.id] = placed.terms
            auction.block_ids[placed.participant, placed.terms.name] = placed.id
        self.last_rank = max(self.last_rank, placed.rank)

    def _adjust(self, order: Order, adjusted: facts.OrderAdjusted) -> None:
        version = order.placed.version + (adjusted.terms != order.placed.terms)
        order.placed = replace(
            order.placed, terms=adjusted.terms, valuation=adjusted.valuation, version=version
        )
        order.note = adjusted.note
        self._count(order)

    def _validate(self, order: Order) -> None:
        order.status, order.note = Status.VALID, None
        if order.claim is None:
            self._count(order)

    def _count(self, order: Order) -> None:
        """A pending order that would fail ties nothing up."""
        holdings = self.holdings[order.placed.participant]
        warned = order.status is Status.PENDING and order.note is not None
        holdings.set_claim(order, None if warned else self.claim_of(order.placed))
        (holdings.warned.add if warned else holdings.warned.discard)(order.placed.id)

    def _nominate(self, fact: facts.Nominated, stamp: Stamp) -> None:
        holdings, minutes = self.holdings[fact.participant], self.profile.day_ahead.mtu_minutes
        claim = Claim(
            "", self.date, DAY_AHEAD, minutes, fact.entity, fact.side,
            _power(fact.quantities, minutes), fact.valuation, priority=True, nominated=True,
        )  # fmt: skip
        if last := holdings.nominations.get((fact.entity, fact.side)):
            holdings.exposure.remove(last.claim)
            stamp = last.stamp if last.fact.rank == fact.rank else stamp  # only valued anew
        holdings.exposure.add(claim)
        holdings.nominations[fact.entity, fact.side] = Nomination(fact, stamp, claim)
        self.last_rank = max(self.last_rank, fact.rank + len(self.day_ahead_mtus) - 1)

    def _pass(self, deadline: facts.DeadlinePassed) -> None:
        self.deadlines[deadline.name] = deadline
        if deadline.name == "extra_time_closes":  # the orders follow
            for holdings in self.holdings.values():
                for nomination in holdings.nominations.values():
                    holdings.exposure.remove(nomination.claim)

    def _explicit_flows(self, made: facts.TradesMade) -> Iterator[BorderQuantity]:
        """What shadow rights carry uses the border too."""
        zones = {e: run.zone for run in self.conduct.shadow_auctions.values() for e in run.entities}
        for trade in made.trades if zones else ():
            placed = self.orders[trade.order_id].placed
            if placed.entity in zones and not placed.made_from:
                for quarter in quarters(trade.mtu, trade.minutes):
                    yield BorderQuantity(
                        zones[placed.entity], placed.zone, quarter, trade.side.sign * trade.quantity
                    )

    def _release(self, order: Order) -> None:
        placed = order.placed
        holdings = self.holdings[placed.participant]
        holdings.set_claim(order, None)
        holdings.warned.discard(placed.id)
        holdings.live_orders -= 1
        self.auctions[placed.market].blocks[placed.participant].pop(placed.id, None)

    def _withdraw(self, order: Order, status: Status, note: Note | None) -> None:
        self._release(order)
        del self.auctions[order.placed.market].book[order.placed.id]
        order.status, order.note = status, note

    def _execute(self, made: facts.TradesMade, stamp: Stamp) -> None:
        auction = self.auctions[made.market]
        for trade in made.trades:
            order, holdings = self.orders[trade.order_id], self.holdings[trade.participant]
            order.executed += trade.quantity * trade.minutes
            holdings.add_trade(order, trade, stamp.market_time)
            auction.traded.add((order.placed.zone, trade.mtu))
        self.trade_count += len(made.trades)
        assert auction.result
        self.continuous.add_flows(_by_quarter(auction.result.flows, auction.rules))
        if made.market == DAY_AHEAD:
            self.continuous.add_flows(self._explicit_flows(made))
        auction.after = self.reckoning()
        for order in auction.book.values():
            self._release(order)
            offered = sum(order.placed.terms.quantities.values()) * auction.rules.mtu_minutes
            if order.executed == offered:
                order.status = Status.EXECUTED
            else:
                order.status = Status.PARTLY_EXECUTED if order.executed else Status.NOT_EXECUTED


def _power(quantities: dict[int, Quantity], minutes: int) -> dict[int, Quantity]:
    return {q: size for mtu, size in quantities.items() for q in quarters(mtu, minutes)}


def _by_quarter(links: tuple[Link, ...], rules: AuctionRules) -> list[BorderQuantity]:
    return [
        BorderQuantity(link.source, link.sink, quarter, quantity)
        for link in links
        for mtu, quantity in link.quantities.items()
        for quarter in quarters(mtu, rules.mtu_minutes)
    ]
